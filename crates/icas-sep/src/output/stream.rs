//! A file of any size that is written from start to end.

use std::fs::File;
use std::io;
use std::path::Path;

use super::pending::PendingFile;
use super::{OutputError, publish};

/// A file that appears complete or not at all. Dropping it leaves nothing behind.
pub(crate) struct Stream(Vec<PendingFile>);

impl Stream {
    /// Checks that the name can be written, and starts the file.
    pub(crate) fn create(path: &Path, replace: bool) -> Result<Self, OutputError> {
        PendingFile::create_all(&[path.to_owned()], replace).map(Self)
    }

    /// A handle to write through. Drop it before [`Stream::finish`].
    pub(crate) fn writer(&self) -> Result<File, OutputError> {
        let handle = self.0[0].file.try_clone();
        handle.map_err(|cause| self.error(cause))
    }

    /// Writes the whole of the content.
    pub(crate) fn write(&self, bytes: &[u8]) -> Result<(), OutputError> {
        self.0[0].write_at(bytes, 0)
    }

    /// A failure to write, with the file's name.
    pub(crate) fn error(&self, cause: io::Error) -> OutputError {
        self.0[0].error(cause)
    }

    /// Gives the file its name.
    pub(crate) fn finish(self) -> Result<(), OutputError> {
        publish::publish(self.0).map(drop)
    }
}
