//! Private folders for converted files and rendered pages, which go when they are dropped.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempDir;

/// The folders that exist, for [`remove_scratch`].
static FOLDERS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

pub(crate) struct Scratch(TempDir);

fn folders() -> MutexGuard<'static, Vec<PathBuf>> {
    FOLDERS.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Scratch {
    pub(crate) fn new() -> io::Result<Self> {
        let folder = tempfile::Builder::new().prefix("icas-").tempdir()?;
        folders().push(folder.path().into());
        Ok(Self(folder))
    }

    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        folders().retain(|folder| folder != self.path());
    }
}

/// Removes them all, when a signal stops the program.
pub(crate) fn remove_scratch() {
    for folder in folders().drain(..) {
        let _ = std::fs::remove_dir_all(folder);
    }
}
