//! Gives a format's stored rows as upright ones, from memory or through a temporary file.

use std::ops::Range;

use super::orient::{Orientation, Shape};
use super::source::{Raster, split_at_multiples};
use super::spill::Spilled;
use crate::input::error::guarded;
use crate::input::{Damage, Result, limits};

/// A turned stream of up to this size is held in memory; a larger one goes through a file.
const TURN_IN_MEMORY_BYTES: u64 = 64 << 20;
/// How much of a stream is taken at a time in order to turn it.
const TURN_BAND_BYTES: usize = 16 << 20;

/// Decodes a whole image to rows as a [`Raster`] gives them.
pub(in crate::input) type Decode = Box<dyn FnOnce() -> Result<Vec<u8>> + Send + Sync>;

/// An image's pixels, in the order in which the file stores them.
pub(in crate::input) enum Stored {
    Streamed(Box<dyn Raster>),
    Whole(Decode),
}

impl Stored {
    pub(in crate::input) fn upright(
        self,
        shape: Shape,
        orientation: Orientation,
    ) -> Box<dyn Raster> {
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

fn collect(mut raster: Box<dyn Raster>, shape: Shape, band_rows: usize) -> Result<Vec<u8>> {
    let mut pixels = limits::buffer(shape.bytes())?;
    let mut scratch = Vec::new();
    for band in split_at_multiples(0..shape.height, band_rows) {
        raster.load(band.clone())?;
        let start = band.start * shape.row_bytes();
        let rows = raster.rows(band, &mut scratch)?;
        pixels[start..][..rows.len()].copy_from_slice(rows);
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
            self.pixels = guarded(decode)?;
        }
        if self.pixels.len() as u64 != self.shape.bytes() {
            return Err(Damage::OtherSize.into());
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
