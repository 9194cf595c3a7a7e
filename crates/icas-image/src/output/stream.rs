//! A file of any size that is written from start to end.

use std::io;
use std::path::Path;

use super::pending::PendingFile;
use super::{OutputError, publish};

/// A file that appears complete or not at all. Dropping it leaves nothing behind.
pub struct Stream {
    files: Vec<PendingFile>,
    length: u64,
}

impl Stream {
    /// Checks that the name can be written, and starts the file.
    pub fn create(path: &Path, replace: bool) -> Result<Self, OutputError> {
        let files = PendingFile::create_all(&[path.to_owned()], replace)?;
        Ok(Self { files, length: 0 })
    }

    pub fn append(&mut self, bytes: &[u8]) -> Result<(), OutputError> {
        self.files[0].write_at(bytes, self.length)?;
        self.length += bytes.len() as u64;
        Ok(())
    }

    /// A failure to make the content, with the file's name.
    pub fn error(&self, cause: io::Error) -> OutputError {
        self.files[0].error(cause)
    }

    /// Gives the file its name.
    pub fn finish(self) -> Result<(), OutputError> {
        publish::publish(self.files).map(drop)
    }
}
