//! The hidden names that unfinished files have, and their removal when the process is stopped.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock, RwLockReadGuard};
use std::{fs, io};

use tempfile::TempPath;

/// Whether the process is stopping. Names only change under a read lock on it, so
/// [`remove_pending`] never sees half a set of plates.
static STOPPING: RwLock<bool> = RwLock::new(false);

/// Every hidden name in use.
static HIDDEN: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

/// Removes the unfinished files that have names. For a Ctrl-C handler thread, just before exit.
///
/// It waits for files that are being given their final names. No file is given one afterwards:
/// for the rest of the process, that fails as interrupted.
pub fn remove_pending() {
    let mut stopping = STOPPING.write().unwrap_or_else(PoisonError::into_inner);
    *stopping = true;
    for path in std::mem::take(&mut *hidden_names()) {
        fs::remove_file(path).ok();
    }
}

/// While this is held, [`remove_pending`] waits. A thread must not hold two.
pub struct Running {
    _guard: RwLockReadGuard<'static, bool>,
}

impl Running {
    /// `None` once the process is stopping.
    pub fn hold() -> Option<Self> {
        let stopping = STOPPING.read().unwrap_or_else(PoisonError::into_inner);
        (!*stopping).then_some(Self { _guard: stopping })
    }

    /// Has `create` make a file under a new hidden name in `folder`.
    pub(super) fn hide<T>(
        &self,
        folder: &Path,
        create: impl FnMut(&Path) -> io::Result<T>,
    ) -> io::Result<(T, HiddenName)> {
        let (made, path) = tempfile::Builder::new()
            .prefix(".icas-")
            .suffix(".tmp")
            .make_in(folder, create)?
            .into_parts();
        hidden_names().insert(path.to_path_buf());
        let _listing = Listing(path.to_path_buf());
        Ok((made, HiddenName { path, _listing }))
    }
}

/// A name like `.icas-x7Qa2b.tmp`, which hot folders ignore. Dropping it removes the file.
pub(super) struct HiddenName {
    pub(super) path: TempPath,
    _listing: Listing,
}

/// A hidden name's entry in [`HIDDEN`].
struct Listing(PathBuf);

impl Drop for Listing {
    fn drop(&mut self) {
        hidden_names().remove(&self.0);
    }
}

fn hidden_names() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    HIDDEN.lock().unwrap_or_else(PoisonError::into_inner)
}
