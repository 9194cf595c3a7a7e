//! Giving complete files their final names: all of them or none, and never over an old file
//! unless that was asked for.

use std::fs::{self, File};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

use super::OutputError;
use super::hidden::{HiddenName, Running};
use super::pending::{Destination, PendingFile, nameless, sync};
use super::turn::{ABANDONED_AFTER, Turn};

/// Writes a small file, which appears complete or not at all.
pub fn write_file(path: &Path, bytes: &[u8], replace: bool) -> Result<(), OutputError> {
    let files = PendingFile::create_all(&[path.to_owned()], replace)?;
    files[0].write_at(bytes, 0)?;
    publish(files).map(drop)
}

/// Waits until finished files and their names are on disk, so that they outlast a power cut.
///
/// Call it before deleting or moving the original that they were made from.
///
/// # Errors
/// When a file is missing, or the disk reports that it could not be written.
pub fn make_durable<P: AsRef<Path>>(files: &[P]) -> Result<(), OutputError> {
    let mut folders = Vec::new();
    for path in files.iter().map(AsRef::as_ref) {
        let failed = |cause| OutputError::io(path, cause);
        // Windows only flushes a file that is open for writing.
        let file = File::options().read(true).write(cfg!(windows)).open(path);
        file.and_then(|file| sync(&file)).map_err(failed)?;
        let mut folder = fs::canonicalize(path).map_err(failed)?;
        folder.pop();
        if !folders.iter().any(|(known, _)| *known == folder) {
            folders.push((folder, path));
        }
    }
    for (folder, path) in folders {
        // A folder cannot be opened on Windows, nor a drop box that may only be written to.
        if let Ok(folder) = File::open(folder) {
            sync(&folder).map_err(|cause| OutputError::io(path, cause))?;
        }
    }
    Ok(())
}

/// Gives one or more files their names, and returns those. After an error, all is as it was.
pub(super) fn publish(files: Vec<PendingFile>) -> Result<Vec<PathBuf>, OutputError> {
    publish_on(&Naming::SYSTEM, files)
}

/// The ways of naming a file that some shares lack. Tests put failing ones in their place.
pub(super) struct Naming {
    /// Gives a nameless file a name, unless that is taken.
    pub(super) link_nameless: fn(&File, &Path) -> io::Result<()>,
    /// Gives a file a second name, unless that is taken.
    pub(super) hard_link: fn(&Path, &Path) -> io::Result<()>,
}

impl Naming {
    const SYSTEM: Self = Self {
        link_nameless: nameless::link,
        hard_link: |from, to| fs::hard_link(from, to),
    };
}

pub(super) fn publish_on(
    naming: &Naming,
    mut files: Vec<PendingFile>,
) -> Result<Vec<PathBuf>, OutputError> {
    // Whatever is slow or likely to fail comes first, so that the names change within moments.
    for file in &mut files {
        file.check_written()?;
        give_hidden_name(naming, file)?;
    }
    let (turn, occupied) = take_turn(&mut files)?;

    let mut old_files = Vec::new();
    let outcome = name_all(naming, &turn.running, &mut files, &occupied, &mut old_files);
    if outcome.is_err() {
        files.iter().zip(old_files.drain(..)).for_each(take_back);
    }
    // Freeing a large old file takes a while, and others may be waiting for their turn.
    drop(turn);
    drop(old_files);
    outcome.map(|()| files.iter().map(|file| file.path().to_owned()).collect())
}

/// Only a rename replaces a file in one step, and it needs a name to start from.
fn give_hidden_name(naming: &Naming, pending: &mut PendingFile) -> Result<(), OutputError> {
    if pending.hidden.is_some() {
        return Ok(());
    }
    let destination = &pending.destination;
    let running = Running::hold().ok_or_else(|| destination.interrupted())?;
    let link = |path: &Path| (naming.link_nameless)(&pending.file, path);
    if let Ok(((), name)) = running.hide(destination.folder(), link) {
        pending.hidden = Some(name);
        return Ok(());
    }
    drop(running);

    // The file system makes nameless files, but has no links with which to name them.
    let mut copy = PendingFile::create_hidden(destination.clone())?;
    let copied = pending.file.rewind();
    copied
        .and_then(|()| io::copy(&mut pending.file, &mut copy.file))
        .map_err(|cause| copy.error(cause))?;
    copy.check_written()?;
    *pending = copy;
    Ok(())
}

/// Waits for the turn, and says which of the files replace old ones. Those are on disk by then, so
/// that a power cut leaves the old or the new one whole.
fn take_turn(files: &mut [PendingFile]) -> Result<(Turn, Vec<bool>), OutputError> {
    loop {
        let first = &files[0].destination;
        let turn =
            Turn::take(first.folder(), ABANDONED_AFTER).map_err(|cause| first.error(cause))?;
        let turn = turn.ok_or_else(|| first.interrupted())?;
        let occupied = files.iter().map(prepare_to_replace);
        let occupied = occupied.collect::<Result<Vec<_>, _>>()?;
        let replacing = files.iter_mut().zip(&occupied).filter(|&(_, &old)| old);
        let mut late = replacing.filter(|(file, _)| !file.is_on_disk()).peekable();
        if late.peek().is_none() {
            return Ok((turn, occupied));
        }
        // The disk can take minutes, and a turn must stay short.
        drop(turn);
        late.try_for_each(|(file, _)| file.force_to_disk())?;
    }
}

/// Looks at the destination again, and says whether there is an old file to replace.
fn prepare_to_replace(pending: &PendingFile) -> Result<bool, OutputError> {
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
    Ok(true)
}

/// Names the files in order. For each that it has named, `old_files` gets what was there before.
fn name_all(
    naming: &Naming,
    running: &Running,
    files: &mut [PendingFile],
    occupied: &[bool],
    old_files: &mut Vec<Option<HiddenName>>,
) -> Result<(), OutputError> {
    let several = files.len() > 1;
    for (file, &occupied) in files.iter_mut().zip(occupied) {
        let old = match (occupied, several) {
            (true, true) => set_aside(naming, running, &file.destination).map(Some),
            (true, false) => Ok(second_name(naming, running, &file.destination)),
            (false, _) => Ok(None),
        };
        let old = old.map_err(|cause| file.error(cause))?;
        if let Err(cause) = give_name(naming, file) {
            old.into_iter().for_each(|old| put_back(old, file));
            return Err(file.error(cause));
        }
        old_files.push(old);
    }
    Ok(())
}

/// A hidden link to the old file, where the file system has links.
fn second_name(naming: &Naming, running: &Running, at: &Destination) -> Option<HiddenName> {
    let link = |path: &Path| (naming.hard_link)(&at.target, path);
    let linked = running.hide(at.folder(), link).ok();
    linked.map(|((), name)| name)
}

/// Keeps an old file within reach while it is replaced: by a second link, or else by moving it.
fn set_aside(naming: &Naming, running: &Running, at: &Destination) -> io::Result<HiddenName> {
    if let Some(name) = second_name(naming, running, at) {
        return Ok(name);
    }
    let ((), name) = running.hide(at.folder(), |path| File::create_new(path).map(drop))?;
    fs::rename(&at.target, &name.path)?;
    Ok(name)
}

fn give_name(naming: &Naming, pending: &mut PendingFile) -> io::Result<()> {
    let target = &pending.destination.target;
    let hidden = pending.hidden.take().ok_or(io::ErrorKind::NotFound)?;
    if !pending.destination.replace {
        // A link fails if the name is taken, even by a program that does not wait for its turn.
        match (naming.hard_link)(&hidden.path, target) {
            Err(cause) if cause.kind() != io::ErrorKind::AlreadyExists => {}
            linked => return linked,
        }
        if fs::symlink_metadata(target).is_ok() {
            return Err(io::ErrorKind::AlreadyExists.into());
        }
    }
    Ok(hidden.path.persist(target)?)
}

/// Undoes [`give_name`].
fn take_back((new, old): (&PendingFile, Option<HiddenName>)) {
    match old {
        Some(old) => put_back(old, new),
        None => drop(fs::remove_file(&new.destination.target)),
    }
}

/// An old file that cannot be put back stays under its hidden name.
fn put_back(old: HiddenName, new: &PendingFile) {
    // Renaming one link over another to the same file leaves both, and dropping `old` mends that.
    if fs::rename(&old.path, &new.destination.target).is_err() {
        old.path.keep().ok();
    }
}
