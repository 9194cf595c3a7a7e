//! A folder of things that are slow to build.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::{fs, io};

/// A folder in which fitted presses, tables and profiles are kept between runs.
///
/// Entries are named by a hash of their inputs and of this build, carry a checksum, and appear
/// whole or not at all. So a damaged, read-only or shared folder can cost time, but never changes a
/// result or fails a job. It may be deleted at any moment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cache {
    folder: Option<PathBuf>,
}

const EXTENSION: &str = "icas-cache";
/// Beyond this many bytes in the folder, the oldest entries go.
const CAPACITY: u64 = 256 << 20;

impl Cache {
    /// No cache: nothing is read or written. This is the default.
    pub const NONE: Self = Self { folder: None };

    /// A cache in `folder`, which is created when it is first needed.
    pub fn in_folder(folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: Some(folder.into()),
        }
    }

    /// The bytes kept under `key`, else those that `build` makes.
    pub(crate) fn get_or<E>(
        &self,
        key: &[&[u8]],
        build: impl FnOnce() -> Result<Vec<u8>, E>,
    ) -> Result<Vec<u8>, E> {
        let Some(folder) = &self.folder else {
            return build();
        };
        let mut hasher = blake3::Hasher::new();
        // Whatever computes an entry: this crate, the solver and kernels, and Little CMS.
        let build_id: [&[u8]; 4] = [
            env!("CARGO_PKG_VERSION").as_bytes(),
            env!("ICAS_FINGERPRINT").as_bytes(),
            icas_core::FINGERPRINT.as_bytes(),
            &lcms2::version().to_le_bytes(),
        ];
        for part in build_id.iter().chain(key) {
            hasher
                .update(&(part.len() as u64).to_le_bytes())
                .update(part);
        }
        let key = hasher.finalize();
        let path = folder.join(&key.to_hex()[..32]).with_extension(EXTENSION);
        if let Some(bytes) = read(&path, key.as_bytes()) {
            return Ok(bytes);
        }
        let bytes = build()?;
        // A cache that cannot be written only makes the next run slower.
        let _ = write(folder, &path, key.as_bytes(), &bytes).and_then(|()| trim(folder));
        Ok(bytes)
    }
}

fn read(path: &Path, key: &[u8; 32]) -> Option<Vec<u8>> {
    let size = fs::metadata(path)
        .ok()
        .filter(|entry| entry.is_file() && entry.len() < CAPACITY)?
        .len();
    let mut bytes = Vec::with_capacity(size as usize);
    fs::File::open(path).ok()?.read_to_end(&mut bytes).ok()?;
    let (content, checksum) = bytes.split_last_chunk()?;
    let length = (blake3::keyed_hash(key, content) == *checksum).then_some(content.len())?;
    bytes.truncate(length);
    Some(bytes)
}

fn write(folder: &Path, path: &Path, key: &[u8; 32], bytes: &[u8]) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    let suffix = format!(".{EXTENSION}");
    let mut builder = tempfile::Builder::new();
    // A temporary file is private by default, which would shut other users out of a shared cache.
    // These are the permissions of any new file, from which the system takes the umask.
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.suffix(&suffix).tempfile_in(folder)?;
    file.write_all(bytes)?;
    file.write_all(blake3::keyed_hash(key, bytes).as_bytes())?;
    file.persist(path)?;
    Ok(())
}

fn trim(folder: &Path) -> io::Result<()> {
    let ours = |entry: &fs::DirEntry| entry.path().extension().is_some_and(|end| end == EXTENSION);
    let describe = |entry: fs::DirEntry| {
        let details = entry.metadata().ok()?;
        Some((details.modified().ok()?, details.len(), entry.path()))
    };
    let mut entries: Vec<_> = fs::read_dir(folder)?
        .flatten()
        .filter(ours)
        .filter_map(describe)
        .collect();
    entries.sort();
    let mut total = 0;
    for (_, size, path) in entries.iter().rev() {
        total = size.saturating_add(total);
        if total > CAPACITY {
            fs::remove_file(path)?;
        }
    }
    Ok(())
}
