//! What can go wrong while writing.

use std::io;
use std::path::{Path, PathBuf};

/// Why a file could not be written. Every message names the file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OutputError {
    /// The name's extension is not that of a format that can be written.
    #[error("{}: unknown output format; end the name in .tif, .psd, .psb or .pdf", .path.display())]
    #[non_exhaustive]
    UnknownFormat {
        /// The file.
        path: PathBuf,
    },
    /// The image does not fit the format, or is not one that can be written at all.
    #[error("{}: {reason}", .path.display())]
    #[non_exhaustive]
    Unsuitable {
        /// The file.
        path: PathBuf,
        /// What does not fit, and what to do.
        reason: String,
    },
    /// The name is taken, and replacing was not asked for.
    #[error("{} already exists; use --force to replace it", .path.display())]
    #[non_exhaustive]
    Exists {
        /// The file.
        path: PathBuf,
    },
    /// The name is that of a folder, a device, a pipe or a socket.
    #[error("{} is a folder, device or pipe; give the name of an ordinary file", .path.display())]
    #[non_exhaustive]
    NotAFile {
        /// The name.
        path: PathBuf,
    },
    /// The folder that should hold the file is missing.
    #[error("cannot write {}: its folder does not exist; create it first", .path.display())]
    #[non_exhaustive]
    NoFolder {
        /// The file.
        path: PathBuf,
    },
    /// The disk or the quota is full, or the file is larger than the system allows.
    #[error("no room for {}: {cause}; free some space or write to another disk", .path.display())]
    #[non_exhaustive]
    NoRoom {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// Any other failure of the system.
    #[error("cannot write {}: {cause}", .path.display())]
    #[non_exhaustive]
    Io {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The file was finished before all its rows were written.
    #[error("{} was not written: only {written} of its {height} rows were given", .path.display())]
    #[non_exhaustive]
    Incomplete {
        /// The file.
        path: PathBuf,
        /// The rows written.
        written: u32,
        /// The rows of the image.
        height: u32,
    },
    /// The program is being stopped.
    #[error("{} was not written: interrupted", .path.display())]
    #[non_exhaustive]
    Interrupted {
        /// The file.
        path: PathBuf,
    },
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
