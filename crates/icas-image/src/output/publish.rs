//! Giving complete files their final names: all of them or none, and never over an old file
//! unless that was asked for.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use super::hidden::{HiddenName, Running};
use super::pending::{Destination, nameless, sync};
use super::staged::{ClosedFile, force_to_disk};
use super::turn::{ABANDONED_AFTER, Turn};
use super::{OutputError, Stream};

/// Writes a small file, which appears complete or not at all.
pub fn write_file(path: &Path, bytes: &[u8], replace: bool) -> Result<(), OutputError> {
    let mut file = Stream::create(path, replace)?;
    file.append(bytes)?;
    file.finish()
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
        force_to_disk(path).map_err(failed)?;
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

/// The ways of naming a file that some shares lack. Tests put failing ones in their place.
pub(super) struct Naming {
    /// Gives a nameless file a name, unless that is taken.
    pub(super) link_nameless: fn(&File, &Path) -> io::Result<()>,
    /// Gives a file a second name, unless that is taken.
    pub(super) hard_link: fn(&Path, &Path) -> io::Result<()>,
}

impl Naming {
    pub(super) const SYSTEM: Self = Self {
        link_nameless: nameless::link,
        hard_link: |from, to| fs::hard_link(from, to),
    };
}

/// Gives the files their names. After an error, all is as it was.
pub(super) fn publish(naming: &Naming, mut files: Vec<ClosedFile>) -> Result<(), OutputError> {
    if files.is_empty() {
        return Ok(());
    }
    let (mut turn, occupied) = take_turn(&mut files)?;
    let mut changes = Changes::default();
    let outcome = changes.make(naming, &mut turn, files, &occupied);
    if outcome.is_err() {
        changes.undo();
    }
    // Freeing a large old file takes a while, and others may be waiting for their turn.
    drop(turn);
    drop(changes);
    outcome
}

/// Waits for the turn, and says which of the files replace old ones. Those are on disk by then, so
/// that a power cut leaves the old or the new one whole.
fn take_turn(files: &mut [ClosedFile]) -> Result<(Turn, Vec<bool>), OutputError> {
    loop {
        let first = &files[0].destination;
        let turn =
            Turn::take(first.folder(), ABANDONED_AFTER).map_err(|cause| first.error(cause))?;
        let mut turn = turn.ok_or_else(|| first.interrupted())?;
        let occupied = files.iter().map(|file| {
            turn.show_life();
            prepare_to_replace(file)
        });
        let occupied = occupied.collect::<Result<Vec<_>, _>>()?;
        let replacing = files.iter_mut().zip(&occupied).filter(|&(_, &old)| old);
        let mut late = replacing.filter(|(file, _)| !file.is_on_disk).peekable();
        if late.peek().is_none() {
            return Ok((turn, occupied));
        }
        // The disk can take minutes, and a turn must stay short.
        drop(turn);
        late.try_for_each(|(file, _)| file.force_to_disk())?;
    }
}

/// Looks at the destination again, and says whether there is an old file to replace.
fn prepare_to_replace(new: &ClosedFile) -> Result<bool, OutputError> {
    let old = new.destination.occupant()?;
    // A private file stays private. Not every file system has permissions to set.
    #[cfg(unix)]
    if let Some(old) = old.as_ref().filter(|old| old.is_file() && new.is_on_disk) {
        use std::os::unix::fs::PermissionsExt;
        let permissions = fs::Permissions::from_mode(old.permissions().mode() & 0o777);
        fs::set_permissions(&new.name.path, permissions).ok();
    }
    Ok(old.is_some())
}

/// What has been done to the names so far. Dropping it removes the old files.
#[derive(Default)]
struct Changes {
    /// The old files, and where each was.
    old: Vec<(HiddenName, Destination)>,
    /// Where there are new files.
    new: Vec<Destination>,
}

impl Changes {
    /// All the old files of a set go before the first new one comes. So even a kill cannot leave
    /// old beside new, where a RIP would take them for one job. A lone file is replaced in one step.
    fn make(
        &mut self,
        naming: &Naming,
        turn: &mut Turn,
        files: Vec<ClosedFile>,
        occupied: &[bool],
    ) -> Result<(), OutputError> {
        for (file, _) in files.iter().zip(occupied).filter(|&(_, &old)| old) {
            turn.show_life();
            let at = &file.destination;
            let old = match files.len() {
                1 => second_name(naming, &turn.running, at),
                _ => Some(set_aside(&turn.running, at).map_err(|cause| at.error(cause))?),
            };
            self.old.extend(old.map(|old| (old, at.clone())));
        }
        for file in files {
            turn.show_life();
            let at = file.destination;
            give_name(naming, file.name, &at).map_err(|cause| at.error(cause))?;
            self.new.push(at);
        }
        Ok(())
    }

    /// An old file that cannot be put back stays under its hidden name.
    fn undo(&mut self) {
        for at in self.new.drain(..) {
            fs::remove_file(at.target).ok();
        }
        for (old, at) in self.old.drain(..) {
            // Renaming one link over another to the same file leaves both. Dropping `old` mends that.
            if fs::rename(&old.path, at.target).is_err() {
                old.path.keep().ok();
            }
        }
    }
}

/// A hidden link to the old file, where the file system has links.
fn second_name(naming: &Naming, running: &Running, at: &Destination) -> Option<HiddenName> {
    let link = |path: &Path| (naming.hard_link)(&at.target, path);
    let linked = running.hide(at.folder(), link).ok();
    linked.map(|((), name)| name)
}

/// Moves an old file to a hidden name.
fn set_aside(running: &Running, at: &Destination) -> io::Result<HiddenName> {
    let ((), name) = running.hide(at.folder(), |path| File::create_new(path).map(drop))?;
    fs::rename(&at.target, &name.path)?;
    Ok(name)
}

fn give_name(naming: &Naming, hidden: HiddenName, at: &Destination) -> io::Result<()> {
    if !at.replace {
        // A link fails if the name is taken, even by a program that does not wait for its turn.
        match (naming.hard_link)(&hidden.path, &at.target) {
            Err(cause) if cause.kind() != io::ErrorKind::AlreadyExists => {}
            linked => return linked,
        }
        if fs::symlink_metadata(&at.target).is_ok() {
            return Err(io::ErrorKind::AlreadyExists.into());
        }
    }
    Ok(hidden.path.persist(&at.target)?)
}
