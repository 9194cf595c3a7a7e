//! Positioned reads, which any number of threads can make on one open file.
//!
//! Input is never mapped: mapped pages count as resident, and a file that shrinks under a
//! mapping kills the process.

use std::fs::File;
use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;

use super::{InputError, Result, limits};

/// Bytes that can be read at any offset.
pub(super) trait ReadAt {
    fn len(&self) -> u64;

    fn read_at(&self, offset: u64, out: &mut [u8]) -> io::Result<()>;

    fn holds(&self, offset: u64, length: u64) -> bool {
        offset
            .checked_add(length)
            .is_some_and(|end| end <= self.len())
    }

    /// Reads a range, allocating only if it exists.
    fn read_vec(&self, offset: u64, length: u64) -> Result<Vec<u8>> {
        if !self.holds(offset, length) {
            return Err(InputError::Truncated);
        }
        let mut bytes = limits::buffer(length)?;
        self.read_at(offset, &mut bytes)?;
        Ok(bytes)
    }
}

impl ReadAt for &[u8] {
    fn len(&self) -> u64 {
        <[u8]>::len(self) as u64
    }

    fn read_at(&self, offset: u64, out: &mut [u8]) -> io::Result<()> {
        let rest = usize::try_from(offset).ok().and_then(|at| self.get(at..));
        rest.unwrap_or_default().read_exact(out)
    }
}

#[cfg(unix)]
type Handle = File;
#[cfg(not(unix))]
type Handle = std::sync::Mutex<File>;

/// A shared handle on an open file.
#[derive(Clone)]
pub(super) struct InputFile {
    handle: Arc<Handle>,
    len: u64,
}

impl InputFile {
    pub(super) fn open(path: &Path) -> Result<Self> {
        // Asked before opening, which would wait for ever on a named pipe.
        if !path.metadata()?.is_file() {
            return Err(InputError::NotAFile);
        }
        Ok(Self::new(File::open(path)?)?)
    }

    pub(super) fn new(file: File) -> io::Result<Self> {
        Ok(Self {
            len: file.metadata()?.len(),
            handle: Arc::<Handle>::new(Handle::from(file)),
        })
    }

    /// A buffered stream over `length` bytes from `offset`.
    pub(super) fn section(&self, offset: u64, length: u64) -> Section {
        Section {
            file: self.clone(),
            offset,
            length,
            fetched: 0,
            buffer: Vec::new(),
            consumed: 0,
            reverse_bits: false,
        }
    }
}

impl ReadAt for InputFile {
    fn len(&self) -> u64 {
        self.len
    }

    #[cfg(unix)]
    fn read_at(&self, offset: u64, out: &mut [u8]) -> io::Result<()> {
        std::os::unix::fs::FileExt::read_exact_at(&*self.handle, out, offset)
    }

    #[cfg(not(unix))]
    fn read_at(&self, offset: u64, out: &mut [u8]) -> io::Result<()> {
        let mut file = self.handle.lock().unwrap_or_else(|e| e.into_inner());
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(out)
    }
}

/// A stretch of a file, read as a stream with a position of its own.
pub(super) struct Section {
    file: InputFile,
    offset: u64,
    length: u64,
    /// The position that follows the buffer's last byte.
    fetched: u64,
    buffer: Vec<u8>,
    consumed: usize,
    reverse_bits: bool,
}

impl Section {
    const BUFFER_BYTES: u64 = 64 << 10;

    /// What the last `fill_buf` gave, less what has been consumed.
    pub(super) fn buffered(&self) -> &[u8] {
        &self.buffer[self.consumed..]
    }

    /// Mirrors the bits of every byte, for TIFF's second fill order.
    pub(super) fn reversing_bits(self, reverse_bits: bool) -> Self {
        Self {
            reverse_bits,
            ..self
        }
    }
}

impl BufRead for Section {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.consumed == self.buffer.len() && self.fetched < self.length {
            let count = (self.length - self.fetched).min(Self::BUFFER_BYTES);
            self.buffer.resize(count as usize, 0);
            self.consumed = self.buffer.len();
            self.file
                .read_at(self.offset + self.fetched, &mut self.buffer)?;
            if self.reverse_bits {
                self.buffer.iter_mut().for_each(|b| *b = b.reverse_bits());
            }
            self.fetched += count;
            self.consumed = 0;
        }
        Ok(self.buffered())
    }

    fn consume(&mut self, count: usize) {
        self.consumed = (self.consumed + count).min(self.buffer.len());
    }
}

impl Read for Section {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}

impl Seek for Section {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let here = self.fetched - (self.buffer.len() - self.consumed) as u64;
        let target = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(delta) => here.checked_add_signed(delta),
            SeekFrom::End(delta) => self.length.checked_add_signed(delta),
        }
        .ok_or(io::ErrorKind::InvalidInput)?;
        if target != here {
            self.fetched = target;
            self.consumed = self.buffer.len();
        }
        Ok(target)
    }
}
