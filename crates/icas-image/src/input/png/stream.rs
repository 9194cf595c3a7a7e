//! The rows of a PNG that is not interlaced, decoded ahead of the workers.

use std::ops::Range;

use png::{BitDepth, ColorType, DecodingError};

use super::chunks::Chunks;
use super::{photograph, unfilter};
use crate::input::file::{InputFile, Section};
use crate::input::header::Header;
use crate::input::pixels::to_native_order;
use crate::input::raster::{Ahead, Raster, Shape, split_at_multiples};
use crate::input::{InputError, Result, Sample, limits};

pub(super) type Reader = png::Reader<Section>;

/// The size to aim at for the rows that the decoder hands over at once. Each handing over may wake
/// the workers.
const PIECE_BYTES: usize = 512 << 10;

pub(super) fn error(error: DecodingError) -> InputError {
    match error {
        DecodingError::IoError(error) => error.into(),
        other => InputError::decoder("PNG", other),
    }
}

pub(super) struct Stream {
    /// Rows as the file has them, with the high byte of a sample first.
    pieces: Ahead<Vec<u8>>,
    piece_rows: usize,
    row_bytes: usize,
    sample: Sample,
}

impl Stream {
    pub(super) fn new(reader: Reader, file: &InputFile, chunks: &Chunks, header: &Header) -> Self {
        let shape = header.shape();
        let row_bytes = shape.row_bytes();
        let piece_rows = PIECE_BYTES
            .div_ceil(row_bytes)
            .next_multiple_of(unfilter::ROWS);
        let info = reader.info();
        let area = u64::from(info.width) * u64::from(info.height);
        let is_photograph = matches!(info.color_type, ColorType::Rgb | ColorType::Rgba)
            && info.trns.is_none()
            && info.bit_depth == BitDepth::Eight
            && area >= photograph::LEAST_PIXELS;
        let pieces = match chunks.first_data {
            Some(start) if is_photograph => photograph::pieces(file, start, shape, piece_rows),
            _ => pieces(reader, shape, piece_rows),
        };
        Self {
            pieces,
            piece_rows,
            row_bytes,
            sample: header.layering.sample,
        }
    }
}

/// The rows of any PNG, through the `png` crate.
fn pieces(mut reader: Reader, shape: Shape, piece_rows: usize) -> Ahead<Vec<u8>> {
    let decode = move |index: usize, piece: &mut Vec<u8>| {
        let rows_left = shape.height - index * piece_rows;
        let piece = limits::grow_rows(piece, piece_rows.min(rows_left), shape.row_bytes())?;
        for row in piece.chunks_exact_mut(shape.row_bytes()) {
            let read = reader.read_row(row).map_err(error)?;
            read.ok_or(InputError::Truncated)?;
        }
        if rows_left <= piece_rows {
            // The last checksum follows the last row.
            reader.finish().map_err(error)?;
        }
        Ok(())
    };
    let area = shape.width as u64 * shape.height as u64;
    Ahead::new(shape.height.div_ceil(piece_rows), area, decode)
}

impl Raster for Stream {
    fn load(&mut self, rows: Range<usize>) -> Result<()> {
        let pieces = rows.start / self.piece_rows..rows.end.div_ceil(self.piece_rows);
        self.pieces.want(pieces);
        Ok(())
    }

    fn rows<'a>(&'a self, rows: Range<usize>, scratch: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        let out = limits::grow_rows(scratch, rows.len(), self.row_bytes)?;
        for part in split_at_multiples(rows.clone(), self.piece_rows) {
            let piece = self.pieces.get(part.start / self.piece_rows)?;
            let length = part.len() * self.row_bytes;
            let stored = &piece[part.start % self.piece_rows * self.row_bytes..][..length];
            out[(part.start - rows.start) * self.row_bytes..][..length].copy_from_slice(stored);
        }
        to_native_order(out, self.sample.bytes(), true);
        Ok(out)
    }
}
