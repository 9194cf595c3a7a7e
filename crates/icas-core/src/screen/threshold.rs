//! Comparing tones with thresholds.

use super::enlarge::{SPAN, Span};
use super::tile::TileRow;
use super::{LANES, SLICES, Tile, ToneRows};
use crate::Backend;
use crate::simd::{Simd, Task};

/// Rows of a plate, and their place on the page. The first pixel is the high bit, and 1 is ink.
pub struct DotRows<'a> {
    /// The rows. Bits after a row's last pixel become 0; bytes after it are not touched.
    pub bytes: &'a mut [u8],
    /// Bytes from one row to the next.
    pub stride: usize,
    /// The first pixel's column and row on the page, in the plate's pixels.
    pub origin: [usize; 2],
    /// Pixels across and down.
    pub size: [usize; 2],
}

/// Enlarges `tones` and screens them into `dots`, without allocating. A bit depends only on its
/// place on the page and the tone there.
///
/// # Panics
/// If `tones` do not cover `dots`, or a buffer is too short.
pub fn threshold(backend: Backend, tile: &Tile, tones: ToneRows, dots: DotRows) {
    backend.run(Threshold { tile, tones, dots });
}

struct Threshold<'a> {
    tile: &'a Tile,
    tones: ToneRows<'a>,
    dots: DotRows<'a>,
}

impl Task for Threshold<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let Self { tile, tones, dots } = self;
        let [left, top] = dots.origin;
        let [width, height] = dots.size;
        let mut span = Span::new();
        let mut y = top;
        while y < top + height {
            // These plate rows all show one row of the picture, which is enlarged once.
            let picture_row = tones.scale[1].picture_pixel(y);
            let end = match tones.stride {
                0 => top + height,
                _ => (top + height).min(tones.scale[1].plate_start(picture_row + 1)),
            };
            for x in (0..width).step_by(SPAN) {
                let count = SPAN.min(width - x);
                span.load(&tones, picture_row, left + x, count);
                for y in y..end {
                    let start = (y - top) * dots.stride + x / SLICES;
                    let bytes = &mut dots.bytes[start..start + count.div_ceil(SLICES)];
                    compare_row(&span, tile.row_from(left + x, y), bytes);
                    if count % SLICES != 0 {
                        bytes[count / SLICES] &= !(0xFF >> (count % SLICES));
                    }
                }
            }
            y = end;
        }
    }
}

#[inline(always)]
fn compare_row(span: &Span, mut thresholds: TileRow, bytes: &mut [u8]) {
    for (bytes, tones) in bytes.chunks_mut(LANES).zip(&span.blocks) {
        let block = compare_block(tones, &thresholds);
        match bytes.first_chunk_mut() {
            Some(whole) => *whole = block,
            None => bytes.copy_from_slice(&block[..bytes.len()]),
        }
        thresholds.advance();
    }
}

#[inline(always)]
fn compare_block(tones: &[[i16; LANES]; SLICES], row: &TileRow) -> [u8; LANES] {
    let mut thresholds = [&[0; LANES]; SLICES];
    for (slice, thresholds) in thresholds.iter_mut().enumerate() {
        *thresholds = row.slice(slice);
    }
    let mut bytes = [0; LANES];
    for lane in 0..LANES {
        let mut bits = 0u16;
        for slice in 0..SLICES {
            let ink = u16::from(tones[slice][lane] > thresholds[slice][lane]);
            // In the high half, so that the compiler narrows the lanes once and not for each slice.
            bits |= ink.wrapping_neg() & (0x8000 >> slice);
        }
        bytes[lane] = (bits >> 8) as u8;
    }
    bytes
}
