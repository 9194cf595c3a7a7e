//! A file of any size that is written from start to end.

use std::io;
use std::path::Path;

use super::pending::PendingFile;
use super::{OutputError, Staged};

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

    /// Ends the file, which then waits for the rest of its set.
    pub fn stage(self) -> Result<Staged, OutputError> {
        Ok(Staged::of(self.files))
    }

    /// Ends a file that stands alone, and gives it its name.
    pub fn finish(self) -> Result<(), OutputError> {
        self.stage()?.publish().map(drop)
    }
}

/// Its errors can be downcast to [`OutputError`].
impl io::Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.append(bytes).map_err(io::Error::other)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
