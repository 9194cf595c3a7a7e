//! What can go wrong while writing.

use std::io;
use std::path::{Path, PathBuf};

/// Why a file could not be written. Every message names the file.
#[derive(Debug, thiserror::Error)]
pub(crate) enum OutputError {
    /// The name's extension is not that of a format that can be written.
    #[error("{}: unknown output format; end the name in .tif, .psd, .psb or .pdf", .path.display())]
    UnknownFormat { path: PathBuf },
    /// The image does not fit the format, or is not one that can be written at all.
    #[error("{}: {reason}", .path.display())]
    Unsuitable { path: PathBuf, reason: String },
    /// The name is taken, and replacing was not asked for.
    #[error("{} already exists; use --force to replace it", .path.display())]
    Exists { path: PathBuf },
    /// The name is that of a folder, a device, a pipe or a socket.
    #[error("{} is a folder, device or pipe; give the name of an ordinary file", .path.display())]
    NotAFile { path: PathBuf },
    /// The folder that should hold the file is missing.
    #[error("cannot write {}: its folder does not exist; create it first", .path.display())]
    NoFolder { path: PathBuf },
    /// The disk or the quota is full, or the file is larger than the system allows.
    #[error("no room for {}: {cause}; free some space or write to another disk", .path.display())]
    NoRoom { path: PathBuf, cause: io::Error },
    /// Any other failure of the system.
    #[error("cannot write {}: {cause}", .path.display())]
    Io { path: PathBuf, cause: io::Error },
    /// The file was finished before all its rows were written.
    #[error("{} was not written: only {written} of its {height} rows were given", .path.display())]
    Incomplete {
        path: PathBuf,
        written: u32,
        height: u32,
    },
    /// The program is being stopped.
    #[error("{} was not written: interrupted", .path.display())]
    Interrupted { path: PathBuf },
}

impl OutputError {
    pub(super) fn io(path: &Path, cause: io::Error) -> Self {
        let path = path.to_owned();
        match cause.kind() {
            io::ErrorKind::AlreadyExists => Self::Exists { path },
            io::ErrorKind::StorageFull
            | io::ErrorKind::QuotaExceeded
            | io::ErrorKind::FileTooLarge => Self::NoRoom { path, cause },
            _ => Self::Io { path, cause },
        }
    }

    pub(super) fn unsuitable(path: &Path, reason: impl Into<String>) -> Self {
        Self::Unsuitable {
            path: path.to_owned(),
            reason: reason.into(),
        }
    }
}
