//! Giving complete files their final names: all of them or none, and never over an old file
//! unless that was asked for.

use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard};
use std::{fs, io};

use tempfile::TempPath;

use super::OutputError;
use super::pending::{Destination, PendingFile, nameless};

/// Whether the process is stopping. Names only change under a read lock on it, so
/// [`remove_pending`] never sees half a set of plates.
static STOPPING: RwLock<bool> = RwLock::new(false);

/// Every hidden name in use.
static HIDDEN: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// Writes a small file, which appears complete or not at all.
pub(crate) fn write_file(path: &Path, bytes: &[u8], replace: bool) -> Result<(), OutputError> {
    let files = PendingFile::create_all(&[path.to_owned()], replace)?;
    files[0].write_at(bytes, 0)?;
    publish(files).map(drop)
}

/// Removes the unfinished files that have names. For a Ctrl-C handler thread, just before exit.
///
/// It waits for files that are being given their final names. No file is given one afterwards:
/// for the rest of the process, that fails with [`OutputError::Interrupted`].
pub(crate) fn remove_pending() {
    let mut stopping = STOPPING.write().unwrap_or_else(PoisonError::into_inner);
    *stopping = true;
    for path in hidden_names().drain(..) {
        fs::remove_file(path).ok();
    }
}

/// A name like `.icas-x7Qa2b.tmp`, which hot folders ignore. Dropping it removes the file.
pub(super) struct HiddenName {
    path: TempPath,
    _listing: Listing,
}

/// A hidden name's entry in [`HIDDEN`].
struct Listing(PathBuf);

impl Drop for Listing {
    fn drop(&mut self) {
        hidden_names().retain(|path| *path != self.0);
    }
}

fn hidden_names() -> MutexGuard<'static, Vec<PathBuf>> {
    HIDDEN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Has `create` make a file under a new hidden name beside `destination`.
pub(super) fn hide<T>(
    destination: &Destination,
    create: impl FnMut(&Path) -> io::Result<T>,
) -> Result<(T, HiddenName), OutputError> {
    let _running = keep_running(destination)?;
    HiddenName::make(destination, create).map_err(|cause| destination.error(cause))
}

impl HiddenName {
    fn make<T>(
        beside: &Destination,
        create: impl FnMut(&Path) -> io::Result<T>,
    ) -> io::Result<(T, Self)> {
        let (made, path) = tempfile::Builder::new()
            .prefix(".icas-")
            .suffix(".tmp")
            .make_in(beside.folder(), create)?
            .into_parts();
        hidden_names().push(path.to_path_buf());
        let _listing = Listing(path.to_path_buf());
        Ok((made, Self { path, _listing }))
    }
}

fn keep_running(destination: &Destination) -> Result<RwLockReadGuard<'static, bool>, OutputError> {
    let stopping = STOPPING.read().unwrap_or_else(PoisonError::into_inner);
    if *stopping {
        let path = destination.path.clone();
        return Err(OutputError::Interrupted { path });
    }
    Ok(stopping)
}

/// Gives one or more files their names, and returns those. After an error, all is as it was.
pub(super) fn publish(mut files: Vec<PendingFile>) -> Result<Vec<PathBuf>, OutputError> {
    files.iter().try_for_each(PendingFile::check_written)?;
    let _running = keep_running(&files[0].destination)?;

    // Whatever is slow or likely to fail comes first, so that the names change within moments.
    let several = files.len() > 1;
    let mut old_files = Vec::new();
    for file in &mut files {
        let occupied = prepare(file)?;
        let spare = (occupied && several).then(|| spare_name(&file.destination));
        old_files.push(spare.transpose().map_err(|cause| file.error(cause))?);
    }
    for index in 0..files.len() {
        if let Err(cause) = give_name(&mut files[index]) {
            files[..index].iter().zip(old_files).for_each(take_back);
            return Err(files[index].error(cause));
        }
    }
    Ok(files.iter().map(|file| file.path().to_owned()).collect())
}

/// Looks at the destination again, and says whether there is an old file to replace.
fn prepare(pending: &mut PendingFile) -> Result<bool, OutputError> {
    let Some(old) = pending.destination.occupant()? else {
        return Ok(false);
    };
    // A private file stays private. Not every file system has permissions to set.
    #[cfg(unix)]
    if old.is_file() {
        use std::os::unix::fs::PermissionsExt;
        let permissions = fs::Permissions::from_mode(old.permissions().mode() & 0o777);
        pending.file.set_permissions(permissions).ok();
    }
    #[cfg(not(unix))]
    drop(old);
    // Only a rename replaces a file in one step, and it needs a name to start from.
    if pending.hidden.is_none() {
        let link = |path: &Path| nameless::link(&pending.file, path);
        let made = HiddenName::make(&pending.destination, link);
        pending.hidden = Some(made.map_err(|cause| pending.error(cause))?.1);
    }
    Ok(true)
}

/// Keeps an old file within reach while it is replaced: by a second link, or else by a copy.
fn spare_name(destination: &Destination) -> io::Result<HiddenName> {
    let old = &destination.target;
    if let Ok(((), name)) = HiddenName::make(destination, |path| fs::hard_link(old, path)) {
        return Ok(name);
    }
    let (mut copy, name) = HiddenName::make(destination, |path| fs::File::create_new(path))?;
    io::copy(&mut fs::File::open(old)?, &mut copy)?;
    Ok(name)
}

fn give_name(pending: &mut PendingFile) -> io::Result<()> {
    let target = &pending.destination.target;
    match pending.hidden.take() {
        Some(hidden) if pending.destination.replace => Ok(hidden.path.persist(target)?),
        Some(hidden) => Ok(hidden.path.persist_noclobber(target)?),
        None => match nameless::link(&pending.file, target) {
            // Another process took the name since it was looked at.
            Err(cause)
                if cause.kind() == io::ErrorKind::AlreadyExists && pending.destination.replace =>
            {
                let link = |path: &Path| nameless::link(&pending.file, path);
                let ((), hidden) = HiddenName::make(&pending.destination, link)?;
                Ok(hidden.path.persist(target)?)
            }
            linked => linked,
        },
    }
}

/// Undoes [`give_name`]. An old file that cannot be put back stays under its hidden name.
fn take_back((new, old): (&PendingFile, Option<HiddenName>)) {
    let target = &new.destination.target;
    match old.map(|old| old.path.persist(target)) {
        Some(Ok(())) => {}
        Some(Err(failure)) => drop(failure.path.keep()),
        None => drop(fs::remove_file(target)),
    }
}
