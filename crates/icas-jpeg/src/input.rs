//! The bytes of a JPEG: marker segments, and the coded data that follows the header of a scan.
//!
//! In coded data a byte of 0xFF is followed by a zero, to tell it from a marker. The zeros are taken
//! out in bulk here, so that reading bits needs no test.

use std::io::BufRead;

use crate::{Error, Result};

pub(crate) const FIRST_RESTART: u8 = 0xD0;
pub(crate) const LAST_RESTART: u8 = 0xD7;
pub(crate) const START_OF_IMAGE: u8 = 0xD8;
pub(crate) const END_OF_IMAGE: u8 = 0xD9;

/// More than any block takes: 64 codes of 16 bits, each with a value of 15.
const BLOCK_BYTES: usize = 256;
/// Bits are fetched a word at a time, so a little more must be there to be read.
const WINDOW_BYTES: usize = BLOCK_BYTES + size_of::<u64>();
/// The coded data that is kept at hand. It fits in any first-level cache, with the tables.
const BUFFER_BYTES: usize = 8 << 10;

/// What ends a run of coded data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Marker(u8),
    File,
}

pub(crate) struct Input<'a> {
    reader: Box<dyn BufRead + Send + 'a>,
    /// `length` coded bytes, and then a window of zeros.
    coded: Vec<u8>,
    length: usize,
    /// The next bit of `coded`.
    position: usize,
    /// Set once the reader has passed the end of the current run.
    end: Option<End>,
}

/// What is left of a run of coded data after its last block.
pub(crate) struct Leftover {
    /// Whether there are whole bytes other than 0x00 and 0xFF, with which encoders pad.
    pub(crate) has_data: bool,
    /// Whether the last block's byte is filled up with ones, as the standard demands.
    pub(crate) is_filled_with_ones: bool,
    /// Whether the last block's byte and the one after it are both zero.
    pub(crate) is_amid_zeros: bool,
    pub(crate) end: End,
}

impl<'a> Input<'a> {
    pub(crate) fn new(reader: Box<dyn BufRead + Send + 'a>) -> Result<Self> {
        let mut input = Self {
            reader,
            coded: vec![0; BUFFER_BYTES + WINDOW_BYTES],
            length: 0,
            position: 0,
            end: None,
        };
        let mut signature = [0; 2];
        input.reader.read_exact(&mut signature)?;
        if signature != [0xFF, START_OF_IMAGE] {
            return Err(Error::Garbled);
        }
        Ok(input)
    }

    /// Goes on to the next marker, and passes it. Stray bytes before it are common and harmless.
    pub(crate) fn next_marker(&mut self) -> Result<End> {
        loop {
            self.length = 0;
            self.position = 0;
            if let Some(end) = self.end.take() {
                return Ok(end);
            }
            self.reader.skip_until(0xFF)?;
            self.end = self.after_escape()?;
        }
    }

    /// The body of the segment whose marker has just been passed.
    pub(crate) fn segment(&mut self) -> Result<Vec<u8>> {
        let mut length = [0; 2];
        self.reader.read_exact(&mut length)?;
        let mut body = vec![0; u16::from_be_bytes(length).saturating_sub(2).into()];
        self.reader.read_exact(&mut body)?;
        Ok(body)
    }

    /// Reads what follows a byte of 0xFF. `None` means that the byte was data.
    fn after_escape(&mut self) -> Result<Option<End>> {
        loop {
            let Some(&byte) = self.reader.fill_buf()?.first() else {
                return Ok(Some(End::File));
            };
            self.reader.consume(1);
            match byte {
                0xFF => {}
                0x00 => return Ok(None),
                marker => return Ok(Some(End::Marker(marker))),
            }
        }
    }

    /// Fills the buffer, or reads to the end of the run.
    #[cold]
    fn refill(&mut self) -> Result<()> {
        // The last byte that was used stays, for `leftover` to look at.
        let done = (self.position / 8).saturating_sub(1);
        self.coded.copy_within(done..self.length, 0);
        self.length -= done;
        self.position -= 8 * done;
        while self.end.is_none() && self.length < BUFFER_BYTES {
            let bytes = self.reader.fill_buf()?;
            let bytes = &bytes[..bytes.len().min(BUFFER_BYTES - self.length)];
            let escape = memchr::memchr(0xFF, bytes);
            let count = escape.map_or(bytes.len(), |at| at + 1);
            self.coded[self.length..][..count].copy_from_slice(&bytes[..count]);
            self.length += count;
            self.reader.consume(count);
            if count == 0 {
                self.end = Some(End::File);
            } else if escape.is_some() {
                self.end = self.after_escape()?;
                self.length -= usize::from(self.end.is_some());
            }
        }
        self.coded[self.length..][..WINDOW_BYTES].fill(0);
        Ok(())
    }

    #[inline(always)]
    fn make_ready(&mut self) -> Result<()> {
        if self.length < self.position / 8 + WINDOW_BYTES && self.end.is_none() {
            self.refill()?;
        }
        Ok(())
    }

    /// Lets `decode` read the bits of one block. It is an error if it returns `None`, or takes bits
    /// that the file does not have.
    #[inline(always)]
    pub(crate) fn block(&mut self, decode: impl FnOnce(&mut Bits<'_>) -> Option<()>) -> Result<()> {
        self.make_ready()?;
        let first = self.position / 8;
        let Some(window) = self.coded[first..].first_chunk() else {
            return Err(Error::Corrupt);
        };
        let mut bits = Bits {
            window,
            position: self.position % 8,
        };
        let is_valid = decode(&mut bits).is_some();
        let position = 8 * first + bits.position;
        if !is_valid || position > 8 * self.length {
            return Err(self.fault());
        }
        self.position = position;
        Ok(())
    }

    /// The error for coded data that does not give the block that is due.
    pub(crate) fn fault(&self) -> Error {
        match self.end {
            Some(End::File) => Error::CutShort,
            _ => Error::Corrupt,
        }
    }

    /// The next coded byte. An arithmetic coder leaves out the zeros before a marker.
    pub(crate) fn byte(&mut self) -> Result<u8> {
        self.make_ready()?;
        if self.position / 8 < self.length {
            self.position += 8;
            Ok(self.coded[self.position / 8 - 1])
        } else if self.end == Some(End::File) {
            Err(Error::CutShort)
        } else {
            Ok(0)
        }
    }

    /// Whether the run ends in the current byte, and only ones are left of that.
    pub(crate) fn is_used_up(&mut self) -> bool {
        self.end.is_some()
            && self.position.div_ceil(8) == self.length
            && self.leftover().is_ok_and(|left| left.is_filled_with_ones)
    }

    /// What follows the last block that was read, as far as the buffer holds it.
    pub(crate) fn leftover(&mut self) -> Result<Leftover> {
        if self.end.is_none() {
            self.refill()?;
        }
        let (used, rest) = self.coded[..self.length].split_at(self.position.div_ceil(8));
        let last = used.last().copied().unwrap_or(0xFF);
        let spare_bits = (8 - self.position % 8) % 8;
        Ok(Leftover {
            has_data: rest.iter().any(|&byte| byte != 0 && byte != 0xFF),
            is_filled_with_ones: last.trailing_ones() as usize >= spare_bits,
            is_amid_zeros: last == 0 && rest.first() == Some(&0),
            end: self.end.unwrap_or(End::File),
        })
    }
}

/// The bits of one block, highest first.
pub(crate) struct Bits<'a> {
    window: &'a [u8; WINDOW_BYTES],
    position: usize,
}

impl Bits<'_> {
    /// The next 57 bits or more, from the top of the word.
    #[inline(always)]
    pub(crate) fn peek(&self) -> u64 {
        // The remainder changes nothing, but spares the bounds check.
        let bytes = &self.window[self.position / 8 % BLOCK_BYTES..];
        let word = bytes.first_chunk().map_or(0, |b| u64::from_be_bytes(*b));
        word << (self.position % 8)
    }

    #[inline(always)]
    pub(crate) fn skip(&mut self, count: u32) {
        self.position += count as usize;
    }

    /// The next `count` bits, at most 32.
    #[inline(always)]
    pub(crate) fn take(&mut self, count: u32) -> u32 {
        let value = (self.peek() >> 32 >> (32 - count)) as u32;
        self.skip(count);
        value
    }
}
