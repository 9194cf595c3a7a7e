//! Telling whether two paths lead to one file.

use std::path::Path;

/// The same for every spelling of an existing file's path, and for links to it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FileId(#[cfg(unix)] [u64; 2], #[cfg(not(unix))] std::path::PathBuf);

impl FileId {
    /// `None` when there is no such file.
    #[cfg(unix)]
    pub(crate) fn of(path: &Path) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        let file = path.metadata().ok()?;
        Some(Self([file.dev(), file.ino()]))
    }

    /// Hard links look like different files here. That loses nothing: outputs replace a name, and
    /// never write into the file that had it.
    #[cfg(not(unix))]
    pub(crate) fn of(path: &Path) -> Option<Self> {
        path.canonicalize().ok().map(Self)
    }
}
