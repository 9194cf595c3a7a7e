//! Sources of normalised rows.

use std::ops::Range;

use super::orient::{Orientation, Shape};
use super::spill::Spilled;
use super::{InputError, Result, limits};

/// A turned stream of up to this size is held in memory; a larger one goes through a file.
const TURN_IN_MEMORY_BYTES: u64 = 64 << 20;
/// How much of a stream is taken at a time in order to turn it.
const TURN_BAND_BYTES: usize = 16 << 20;

/// A source of normalised rows. Ranges are never empty.
pub(super) trait Raster: Send + Sync {
    /// Does the work on the next band that cannot be left to [`rows`](Self::rows).
    fn load(&mut self, rows: Range<usize>) -> Result<()>;

    /// Rows within the band that was loaded last.
    fn rows<'a>(&'a self, rows: Range<usize>, scratch: &'a mut Vec<u8>) -> Result<&'a [u8]>;
}

/// Decodes a whole image to normalised rows.
pub(super) type Decode = Box<dyn FnOnce() -> Result<Vec<u8>> + Send + Sync>;

/// An image's pixels, in the order in which the file stores them.
pub(super) enum Stored {
    Streamed(Box<dyn Raster>),
    Whole(Decode),
}

impl Stored {
    pub(super) fn upright(self, shape: Shape, orientation: Orientation) -> Box<dyn Raster> {
        let band_rows = (TURN_BAND_BYTES / shape.row_bytes()).max(1);
        let decode: Decode = match self {
            Self::Streamed(raster) if orientation == Orientation::UPRIGHT => return raster,
            Self::Streamed(raster) if shape.bytes() > TURN_IN_MEMORY_BYTES => {
                return Box::new(Spilled::new(raster, shape, orientation, band_rows));
            }
            Self::Streamed(raster) => Box::new(move || collect(raster, shape, band_rows)),
            Self::Whole(decode) => decode,
        };
        Box::new(InMemory {
            decode: Some(decode),
            pixels: Vec::new(),
            shape,
            orientation,
        })
    }
}

/// Splits `rows` at every multiple of `step`.
pub(super) fn split_at_multiples(
    rows: Range<usize>,
    step: usize,
) -> impl Iterator<Item = Range<usize>> {
    (rows.start / step..rows.end.div_ceil(step))
        .map(move |index| (index * step).max(rows.start)..((index + 1) * step).min(rows.end))
}

fn collect(mut raster: Box<dyn Raster>, shape: Shape, band_rows: usize) -> Result<Vec<u8>> {
    let mut pixels = Vec::with_capacity(shape.bytes() as usize);
    let mut scratch = Vec::new();
    for band in split_at_multiples(0..shape.height, band_rows) {
        raster.load(band.clone())?;
        pixels.extend_from_slice(raster.rows(band, &mut scratch)?);
    }
    Ok(pixels)
}

/// An image that is decoded in one piece, and turned as its rows are taken.
struct InMemory {
    decode: Option<Decode>,
    pixels: Vec<u8>,
    shape: Shape,
    orientation: Orientation,
}

impl Raster for InMemory {
    fn load(&mut self, _: Range<usize>) -> Result<()> {
        if let Some(decode) = self.decode.take() {
            self.pixels = decode()?;
        }
        if self.pixels.len() as u64 != self.shape.bytes() {
            return Err(InputError::damaged("its data and header differ in size"));
        }
        Ok(())
    }

    fn rows<'a>(&'a self, rows: Range<usize>, scratch: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        let row_bytes = self.orientation.upright(self.shape).row_bytes();
        if self.orientation == Orientation::UPRIGHT {
            return Ok(&self.pixels[rows.start * row_bytes..rows.end * row_bytes]);
        }
        let out = limits::grow_rows(scratch, rows.len(), row_bytes)?;
        self.orientation.turn(&self.pixels, self.shape, rows, out);
        Ok(out)
    }
}
