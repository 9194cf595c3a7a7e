//! A job's complete files, which wait so as to get their names together.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

use super::hidden::{HiddenName, Running};
use super::pending::{Destination, PendingFile, sync};
use super::publish::{Naming, publish};
use super::{OutputError, Unsuitable};

/// A file without a name lasts only while it is open, and many systems let a process have only 256
/// or 1,024 open. So a set that has more than this many gives them hidden names, and closes them.
const MOST_OPEN: usize = 32;

/// Complete files that do not have their names yet. Dropping it leaves nothing behind.
#[derive(Default)]
#[must_use = "the files are removed unless they are published"]
pub struct Staged {
    /// The earlier files.
    closed: Vec<ClosedFile>,
    /// The later ones.
    open: Vec<PendingFile>,
    /// The name that was given for each target.
    given: HashMap<PathBuf, PathBuf>,
}

/// A complete file under a hidden name.
pub(super) struct ClosedFile {
    pub(super) name: HiddenName,
    pub(super) destination: Destination,
    pub(super) is_on_disk: bool,
}

impl Staged {
    pub(super) fn of(files: Vec<PendingFile>) -> Self {
        let names = files.iter().map(|file| &file.destination);
        Self {
            given: names
                .map(|to| (to.target.clone(), to.path.clone()))
                .collect(),
            closed: Vec::new(),
            open: files,
        }
    }

    /// The names that the files are to have, in the order in which they were added.
    pub fn paths(&self) -> Vec<PathBuf> {
        let closed = self.closed.iter().map(|file| &file.destination);
        let open = self.open.iter().map(|file| &file.destination);
        closed.chain(open).map(|to| to.path.clone()).collect()
    }

    /// Takes in more files. After an error, the set is only fit to be dropped.
    pub fn add(&mut self, mut more: Self) -> Result<(), OutputError> {
        for (target, path) in more.given {
            if let Some(other) = self.given.insert(target, path.clone()) {
                return Err(Unsuitable::SameFile(other).at(&path));
            }
        }
        if !more.closed.is_empty() || self.open.len() + more.open.len() > MOST_OPEN {
            self.close(&Naming::SYSTEM)?;
        }
        self.closed.append(&mut more.closed);
        self.open.append(&mut more.open);
        Ok(())
    }

    /// Removes the file that was to be `path`.
    pub fn discard(&mut self, path: &Path) {
        self.closed.retain(|file| file.destination.path != path);
        self.open.retain(|file| file.destination.path != path);
        self.given.retain(|_, given| given != path);
    }

    /// A name under which the file that is to be `path` can be read, until the set is published.
    pub fn readable(&mut self, path: &Path) -> Result<PathBuf, OutputError> {
        self.close(&Naming::SYSTEM)?;
        let found = self
            .closed
            .iter()
            .find(|file| file.destination.path == path);
        let found = found.ok_or_else(|| OutputError::io(path, io::ErrorKind::NotFound.into()))?;
        Ok(found.name.path.to_path_buf())
    }

    /// Gives all the files their names, and returns those. After an error, all is as it was.
    pub fn publish(self) -> Result<Vec<PathBuf>, OutputError> {
        self.publish_on(&Naming::SYSTEM)
    }

    pub(super) fn publish_on(mut self, naming: &Naming) -> Result<Vec<PathBuf>, OutputError> {
        // Whatever is slow or likely to fail comes first, so that the names change within moments.
        self.close(naming)?;
        let paths = self.paths();
        publish(naming, self.closed).map(|()| paths)
    }

    fn close(&mut self, naming: &Naming) -> Result<(), OutputError> {
        for file in self.open.drain(..) {
            self.closed.push(ClosedFile::of(file, naming)?);
        }
        Ok(())
    }
}

impl ClosedFile {
    fn of(mut pending: PendingFile, naming: &Naming) -> Result<Self, OutputError> {
        pending.check_written()?;
        let destination = pending.destination.clone();
        let name = match pending.hidden.take() {
            Some(name) => Some(name),
            None => {
                let running = Running::hold().ok_or_else(|| destination.interrupted())?;
                let link = |path: &Path| (naming.link_nameless)(&pending.file, path);
                let linked = running.hide(destination.folder(), link).ok();
                linked.map(|((), name)| name)
            }
        };
        if let Some(name) = name {
            return Ok(Self {
                name,
                destination,
                is_on_disk: false,
            });
        }
        // The file system makes nameless files, but has no links with which to name them.
        let mut copy = PendingFile::create_hidden(destination)?;
        let copied = pending.file.rewind();
        copied
            .and_then(|()| io::copy(&mut pending.file, &mut copy.file))
            .map_err(|cause| copy.error(cause))?;
        Self::of(copy, naming)
    }

    /// Waits until the file is on disk.
    pub(super) fn force_to_disk(&mut self) -> Result<(), OutputError> {
        force_to_disk(&self.name.path).map_err(|cause| self.destination.error(cause))?;
        self.is_on_disk = true;
        Ok(())
    }
}

pub(super) fn force_to_disk(path: &Path) -> io::Result<()> {
    // Windows only flushes a file that is open for writing.
    sync(&File::options().read(true).write(cfg!(windows)).open(path)?)
}
