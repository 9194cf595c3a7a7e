//! Reading and writing small files, so that no piece of work replaces a file that it was given.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::identity::FileId;
use crate::{Error, ErrorKind, output};

/// Far above any press, profile or measurement file, and far below the memory of any machine.
const LARGEST_MIB: u64 = 256;

/// Why [`Files`] would not read or write a file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FileError {
    /// The system could not read it.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// It is too large to be the press, profile or list that it was given as.
    #[error("the file is over {LARGEST_MIB} MiB; check that it is the right one")]
    TooLarge,
    /// It is protected.
    #[error("{} is an input or another output of this command{}, and is never replaced; choose another name", .path.display(), alias(.path, .known_as))]
    Protected {
        /// The name that was to be written.
        path: PathBuf,
        /// The name under which the same file is protected.
        known_as: PathBuf,
    },
}

fn alias(path: &Path, known_as: &Path) -> String {
    match path == known_as {
        true => String::new(),
        false => format!(" (as {})", known_as.display()),
    }
}

/// The files that one piece of work has read or written, and so must not replace, even when
/// replacing is allowed. A file is known by any link to it and any spelling of its name.
#[derive(Clone, Debug, Default)]
pub struct Files(HashMap<FileId, PathBuf>);

impl Files {
    /// Keeps an existing file from being replaced.
    pub fn protect(&mut self, path: &Path) {
        if let Some(id) = FileId::of(path) {
            self.0.entry(id).or_insert_with(|| path.to_owned());
        }
    }

    /// The name under which the file at `path` is protected, if it is.
    pub(crate) fn protected(&self, path: &Path) -> Option<&Path> {
        self.0.get(&FileId::of(path)?).map(PathBuf::as_path)
    }

    /// Reads a small file whole, and protects it.
    ///
    /// # Errors
    /// [`ErrorKind::Input`] when it cannot be read, or is over 256 MiB.
    pub fn read(&mut self, path: &Path) -> Result<Vec<u8>, Error> {
        let bytes = read(path).map_err(|reason| Error::in_file(ErrorKind::Input, path, reason))?;
        self.protect(path);
        Ok(bytes)
    }

    /// Checks that `path` may be written. Call it before slow work, and after reading the inputs.
    ///
    /// # Errors
    /// [`ErrorKind::Exists`] or [`ErrorKind::Output`].
    pub fn check_output(&self, path: &Path, replace: bool) -> Result<(), Error> {
        self.check_unprotected(path)?;
        Ok(output::check_name(path, replace)?)
    }

    pub(crate) fn check_unprotected(&self, path: &Path) -> Result<(), Error> {
        let Some(known_as) = self.protected(path) else {
            return Ok(());
        };
        let reason = FileError::Protected {
            path: path.to_owned(),
            known_as: known_as.to_owned(),
        };
        Err(Error::new(ErrorKind::Output, reason))
    }

    /// Writes a small file, which appears complete or not at all, and protects it.
    ///
    /// # Errors
    /// As for [`Files::check_output`].
    pub fn write(&mut self, path: &Path, bytes: &[u8], replace: bool) -> Result<(), Error> {
        self.check_unprotected(path)?;
        output::write_file(path, bytes, replace)?;
        self.protect(path);
        Ok(())
    }
}

fn read(path: &Path) -> Result<Vec<u8>, FileError> {
    let largest = LARGEST_MIB << 20;
    let file = File::open(path)?;
    let length = file.metadata()?.len();
    if length > largest {
        return Err(FileError::TooLarge);
    }
    let mut bytes = Vec::new();
    let reserved = bytes.try_reserve_exact(length as usize);
    reserved.map_err(io::Error::from)?;
    // A pipe has no length to go by.
    file.take(largest + 1).read_to_end(&mut bytes)?;
    match bytes.len() as u64 > largest {
        true => Err(FileError::TooLarge),
        false => Ok(bytes),
    }
}

/// Whether the name ends in `.extension`, in any case.
pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|own| own.eq_ignore_ascii_case(extension))
}
