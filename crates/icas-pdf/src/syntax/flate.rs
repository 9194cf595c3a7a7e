//! Deflate: a reader that notices damage, and compression in pieces that threads make apart.

use std::io::{self, BufRead, Read, Write};

use flate2::write::DeflateEncoder;
use flate2::{Compression, Decompress, FlushDecompress, Status};
use icas_image::adler::Adler32;

/// Level 1 has no Huffman codes of its own and hardly shrinks a photograph. Levels above 2 take
/// half as long again for a few per cent.
const LEVEL: u32 = 2;

/// Reads a zlib stream. A wrong checksum is an error. A missing one is not, and nor is a stream that
/// was flushed and never closed: programs write both, and no data is lost.
pub(super) struct Inflater<R> {
    input: R,
    state: Decompress,
    checksum: Adler32,
    /// The last four bytes that went in.
    tail: u32,
    started: bool,
    done: bool,
}

impl<R: BufRead> Inflater<R> {
    pub(super) fn new(input: R) -> Self {
        Self {
            input,
            state: Decompress::new(false),
            checksum: Adler32::EMPTY,
            tail: 0,
            started: false,
            done: false,
        }
    }

    fn next_bytes(&mut self, count: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.input.by_ref().take(count).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn check(&mut self) -> io::Result<()> {
        self.done = true;
        match <[u8; 4]>::try_from(self.next_bytes(4)?).map(u32::from_be_bytes) {
            Ok(stated) if stated != self.checksum.sum && stated != 0 => {
                Err(io::Error::other("its Flate checksum is wrong"))
            }
            _ => Ok(()),
        }
    }
}

impl<R: BufRead> Read for Inflater<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        const FLUSH_MARK: u32 = 0x0000_FFFF;
        let corrupt = || io::Error::other("its Flate data is corrupt");
        if !std::mem::replace(&mut self.started, true) {
            match self.next_bytes(2)?[..] {
                [method, _] if method & 15 == 8 => {}
                ref empty if empty.iter().all(u8::is_ascii_whitespace) => self.done = true,
                _ => return Err(corrupt()),
            }
        }
        while !self.done && !out.is_empty() {
            let input = self.input.fill_buf()?;
            let read_before = self.state.total_in();
            let written_before = self.state.total_out();
            let status = self.state.decompress(input, out, FlushDecompress::None);
            let status = status.map_err(|_| corrupt())?;
            let read = (self.state.total_in() - read_before) as usize;
            let written = (self.state.total_out() - written_before) as usize;
            for &byte in &input[read.saturating_sub(4)..read] {
                self.tail = self.tail << 8 | u32::from(byte);
            }
            self.input.consume(read);
            self.checksum = self.checksum.followed_by(Adler32::of(&out[..written]));
            if status == Status::StreamEnd {
                self.check()?;
            } else if read == 0 && written == 0 {
                if self.tail != FLUSH_MARK {
                    let cut = io::ErrorKind::UnexpectedEof;
                    return Err(io::Error::new(cut, "its Flate data is cut short"));
                }
                self.done = true;
            }
            if written > 0 {
                return Ok(written);
            }
        }
        Ok(0)
    }
}

/// The length of the zlib stream with which `data` begins, without its checksum.
pub(crate) fn zlib_length(data: &[u8], limit: usize) -> Option<usize> {
    let mut inflater = Inflater::new(data);
    io::copy(&mut inflater.by_ref().take(limit as u64), &mut io::sink()).ok()?;
    inflater
        .done
        .then(|| 2 + inflater.state.total_in() as usize)
}

/// A compressed part of a longer stream.
pub(crate) struct Piece {
    bytes: Vec<u8>,
    checksum: Adler32,
}

impl Piece {
    /// A draft is only stored, which is quicker.
    pub(crate) fn new(data: &[u8], is_draft: bool) -> Self {
        let level = if is_draft { 0 } else { LEVEL };
        let mut encoder = DeflateEncoder::new(Vec::new(), Compression::new(level));
        // Writing to a vector cannot fail. The flush ends the piece on a whole byte.
        let _ = encoder.write_all(data).and_then(|()| encoder.flush());
        Self {
            bytes: std::mem::take(encoder.get_mut()),
            checksum: Adler32::of(data),
        }
    }

    /// Its bytes, as the next part of the stream that has this checksum so far.
    pub(crate) fn join(&self, checksum: &mut Adler32) -> &[u8] {
        *checksum = checksum.followed_by(self.checksum);
        &self.bytes
    }
}
