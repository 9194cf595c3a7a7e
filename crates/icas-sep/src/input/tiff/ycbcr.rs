//! YCbCr that is not wrapped in JPEG: its subsampling and its conversion to RGB.

use super::codec::ChunkReader;
use crate::input::Result;
use crate::input::ifd::{Directory, garbled, tag};

/// Gives every pixel the chroma of its block, as libtiff does.
pub(super) struct Upsampler {
    reader: Box<dyn ChunkReader>,
    across: usize,
    down: usize,
    width: usize,
    /// One row of blocks. A block is its luma samples row by row, then Cb and Cr.
    blocks: Vec<u8>,
    row: usize,
}

impl Upsampler {
    pub(super) fn new(
        reader: Box<dyn ChunkReader>,
        (across, down): (usize, usize),
        width: usize,
    ) -> Self {
        Self {
            reader,
            across,
            down,
            width,
            blocks: vec![0; width.div_ceil(across) * (across * down + 2)],
            row: 0,
        }
    }
}

impl ChunkReader for Upsampler {
    fn read_rows(&mut self, rows: &mut [u8]) -> Result<()> {
        let area = self.across * self.down;
        for row in rows.chunks_exact_mut(self.width * 3) {
            if self.row == 0 {
                self.reader.read_rows(&mut self.blocks)?;
            }
            let groups = row.as_chunks_mut::<3>().0.chunks_mut(self.across);
            for (pixels, block) in groups.zip(self.blocks.chunks_exact(area + 2)) {
                for (pixel, &luma) in pixels.iter_mut().zip(&block[self.row * self.across..]) {
                    *pixel = [luma, block[area], block[area + 1]];
                }
            }
            self.row = (self.row + 1) % self.down;
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        self.reader.finish()
    }
}

/// The conversion of section 21 of TIFF 6.0.
pub(super) struct YCbCr {
    /// The shares of red, green and blue in luma.
    weights: [f32; 3],
    /// The zero code of each channel, and the value of one step from it.
    coding: [(f32, f32); 3],
}

impl YCbCr {
    pub(super) fn read(page: &Directory<'_>) -> Result<Self> {
        let weights = match page.reals(tag::YCBCR_COEFFICIENTS, 3)?[..] {
            [] => [0.299, 0.587, 0.114],
            [r, g, b] if [r, g, b].iter().all(|w| (0.001..1.0).contains(w)) => [r, g, b],
            _ => return Err(garbled(tag::YCBCR_COEFFICIENTS)),
        };
        let mut reference = page.reals(tag::REFERENCE_BLACK_WHITE, 6)?;
        if reference.is_empty() {
            reference = vec![0.0, 255.0, 128.0, 255.0, 128.0, 255.0];
        }
        let channel = |index: usize, range: f64| match reference.as_chunks().0.get(index) {
            Some(&[zero, full]) if full.is_finite() && zero.is_finite() && full > zero => {
                Ok((zero as f32, (range / (full - zero)) as f32))
            }
            _ => Err(garbled(tag::REFERENCE_BLACK_WHITE)),
        };
        Ok(Self {
            weights: weights.map(|weight| weight as f32),
            coding: [channel(0, 255.0)?, channel(1, 127.0)?, channel(2, 127.0)?],
        })
    }

    /// Converts the first three samples of a pixel.
    pub(super) fn to_rgb(&self, pixel: &mut [u8]) {
        let [y, cb, cr] = std::array::from_fn(|channel| {
            let (zero, step) = self.coding[channel];
            (f32::from(pixel[channel]) - zero) * step
        });
        let [in_red, in_green, in_blue] = self.weights;
        let red = y + cr * (2.0 - 2.0 * in_red);
        let blue = y + cb * (2.0 - 2.0 * in_blue);
        let green = (y - in_red * red - in_blue * blue) / in_green;
        pixel[..3].copy_from_slice(&[red, green, blue].map(|value| (value + 0.5) as u8));
    }
}
