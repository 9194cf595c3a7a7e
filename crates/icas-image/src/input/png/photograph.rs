//! A quicker way through the pixels of a large PNG in 8-bit RGB or RGBA.
//!
//! A PNG must be decoded in order, so one thread's pace limits the whole job. The `png` crate spends
//! nearly half of a photograph's time on the filters. Here that thread only inflates, and the workers
//! take turns to undo the filters, which [`unfilter`] does in half the time.

use std::io::{self, BufRead, Read};

use flate2::Crc;
use flate2::bufread::ZlibDecoder;

use super::unfilter::{self, ROWS};
use crate::input::file::{InputFile, ReadAt, Section};
use crate::input::raster::{Ahead, Shape};
use crate::input::{Damage, InputError, limits};

/// A smaller picture takes a few milliseconds either way.
pub(super) const LEAST_PIXELS: u64 = 1 << 19;
/// How many pieces may be inflated before their filters are undone. They bridge the time in which
/// all the workers are separating.
const PIECES_IN_HAND: usize = 16;
/// Some encoders leave a little data after the last row.
const MOST_SURPLUS_BYTES: u64 = 1 << 20;

/// The picture's rows, in pieces of `piece_rows`, which must be a multiple of [`ROWS`].
///
/// `first_chunk` is the offset of the first IDAT chunk.
pub(super) fn pieces(
    file: &InputFile,
    first_chunk: u64,
    shape: Shape,
    piece_rows: usize,
) -> Ahead<Vec<u8>> {
    let row_bytes = shape.row_bytes();
    let count = shape.height.div_ceil(piece_rows);
    let mut stream = ZlibDecoder::new(ImageData {
        input: file.section(first_chunk, file.len() - first_chunk),
        left: 0,
        crc: None,
        has_ended: false,
    });
    let inflate = move |index: usize, piece: &mut Vec<u8>| {
        let rows = piece_rows.min(shape.height - index * piece_rows);
        let piece = limits::grow_rows(piece, piece_rows, row_bytes + 1)?;
        let (present, absent) = piece.split_at_mut(rows * (row_bytes + 1));
        stream.read_exact(present).map_err(error)?;
        absent.fill(0);
        if index + 1 == count {
            // The last checksums follow the last row.
            let mut surplus = (&mut stream).take(MOST_SURPLUS_BYTES);
            io::copy(&mut surplus, &mut io::sink()).map_err(error)?;
            io::copy(stream.get_mut(), &mut io::sink()).map_err(error)?;
        }
        Ok(())
    };
    let mut inflated = Ahead::new(count, shape.width as u64 * shape.height as u64, inflate);

    let restore = match shape.pixel_bytes {
        3 => unfilter::restore::<3>,
        _ => unfilter::restore::<4>,
    };
    let mut above = vec![0; row_bytes];
    Ahead::without_thread(count, move |index, piece: &mut Vec<u8>| {
        inflated.want(index..index + PIECES_IN_HAND);
        let filtered = inflated.get(index)?;
        let groups = limits::grow_rows(piece, piece_rows, row_bytes)?.chunks_mut(ROWS * row_bytes);
        for (rows, filtered) in groups.zip(filtered.chunks(ROWS * (row_bytes + 1))) {
            restore(filtered, &above, rows).ok_or_else(corrupt)?;
            above.copy_from_slice(&rows[(ROWS - 1) * row_bytes..]);
        }
        Ok(())
    })
}

fn corrupt() -> InputError {
    Damage::Data { coding: "PNG" }.into()
}

/// The chunks are all there, so any fault but the system's is damage.
fn error(error: io::Error) -> InputError {
    match error.raw_os_error() {
        Some(_) => error.into(),
        None => corrupt(),
    }
}

/// The data of a run of IDAT chunks, each checked against its checksum.
struct ImageData {
    input: Section,
    /// The bytes that are left of the current chunk.
    left: usize,
    /// Of the current chunk so far, if one has been started.
    crc: Option<Crc>,
    has_ended: bool,
}

impl ImageData {
    fn word(&mut self) -> io::Result<[u8; 4]> {
        let mut bytes = [0; 4];
        self.input.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    fn next_chunk(&mut self) -> io::Result<()> {
        if let Some(crc) = self.crc.take()
            && self.word()? != crc.sum().to_be_bytes()
        {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let length = u32::from_be_bytes(self.word()?);
        let name = self.word()?;
        self.has_ended = &name != b"IDAT";
        if !self.has_ended {
            self.left = length as usize;
            self.crc.insert(Crc::new()).update(&name);
        }
        Ok(())
    }
}

impl BufRead for ImageData {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.left == 0 && !self.has_ended {
            self.next_chunk()?;
        }
        let bytes = self.input.fill_buf()?;
        Ok(&bytes[..bytes.len().min(self.left)])
    }

    fn consume(&mut self, count: usize) {
        if let Some(crc) = &mut self.crc {
            crc.update(&self.input.buffered()[..count]);
        }
        self.input.consume(count);
        self.left -= count;
    }
}

impl Read for ImageData {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}
