//! A picture's samples, as its file has them.

use kurbo::Affine;
use rayon::prelude::*;

use crate::error::{Result, too_large};
use crate::image::Samples;
use crate::limits;

/// How much of a picture is read at a time, in bytes.
const READ_BYTES: usize = 1 << 20;

/// Rows of samples from the top. Each row begins on a whole byte, and high bytes come first.
#[derive(Default)]
pub struct Raster {
    /// In pixels.
    pub width: usize,
    /// In pixels.
    pub height: usize,
    /// The samples of a pixel.
    pub channels: usize,
    /// Of a sample: 1, 2, 4, 8 or 16.
    pub bits: usize,
    /// All the rows.
    pub data: Vec<u8>,
    row_bytes: usize,
}

/// A raster in its place.
#[derive(Clone)]
pub struct Picture {
    /// Its place among the scene's rasters.
    pub raster: usize,
    /// From the unit square to the page.
    pub matrix: Affine,
    /// What its codes stand for.
    pub decode: Decode,
}

/// From a pixel's codes to its values.
#[derive(Clone)]
pub enum Decode {
    /// For each channel, the values of the lowest and the highest code.
    Ranges(Vec<[f32; 2]>),
    /// One channel's code stands for a whole colour.
    Palette {
        /// The channel that is read.
        channel: usize,
        /// The values of one colour.
        channels: usize,
        /// A colour for every code.
        values: std::sync::Arc<[f32]>,
    },
}

impl Decode {
    /// The values of one colour.
    pub fn channels(&self) -> usize {
        match self {
            Self::Ranges(ranges) => ranges.len(),
            Self::Palette { channels, .. } => *channels,
        }
    }

    /// The colour of the pixel in this column and row.
    #[inline]
    pub fn read(&self, raster: &Raster, at: [usize; 2], color: &mut [f32]) {
        match self {
            Self::Ranges(ranges) => {
                let highest = f32::from(raster.highest());
                for (channel, (value, [low, high])) in color.iter_mut().zip(ranges).enumerate() {
                    *value = low + f32::from(raster.code(at, channel)) / highest * (high - low);
                }
            }
            Self::Palette {
                channel, values, ..
            } => {
                let entry = &values[usize::from(raster.code(at, *channel)) * color.len()..];
                color
                    .iter_mut()
                    .zip(entry)
                    .for_each(|(to, from)| *to = *from);
            }
        }
    }
}

impl Raster {
    /// Room for the samples, which are not there yet.
    pub(super) fn new([width, height]: [usize; 2], channels: usize, bits: usize) -> Result<Self> {
        let row_bytes = (width * channels * bits).div_ceil(8);
        let bytes = row_bytes.saturating_mul(height);
        let mut data = Vec::new();
        if bytes > limits::PAGE_PICTURE_BYTES || data.try_reserve_exact(bytes).is_err() {
            return Err(too_many_bytes());
        }
        Ok(Self {
            width,
            height,
            channels,
            bits,
            data,
            row_bytes,
        })
    }

    pub(super) fn read(samples: &mut Samples<'_>) -> Result<Self> {
        let mut raster = Self::new(
            [samples.width, samples.height],
            samples.channels,
            samples.bits,
        )?;
        let rows = (READ_BYTES / raster.row_bytes).max(1);
        for first in (0..raster.height).step_by(rows) {
            raster
                .data
                .extend(samples.read(rows.min(raster.height - first))?);
        }
        samples.finish()?;
        Ok(raster)
    }

    pub(super) fn size(&self) -> [usize; 2] {
        [self.width, self.height]
    }

    pub(super) fn highest(&self) -> u16 {
        ((1u32 << self.bits) - 1) as u16
    }

    /// A sample of the pixel in this column and row.
    #[inline]
    pub fn code(&self, [column, row]: [usize; 2], channel: usize) -> u16 {
        let start = row * self.row_bytes;
        let place = column * self.channels + channel;
        match self.bits {
            8 => self.data[start + place].into(),
            16 => u16::from_be_bytes([
                self.data[start + 2 * place],
                self.data[start + 2 * place + 1],
            ]),
            bits => {
                let byte = self.data[start + place * bits / 8];
                ((byte << (place * bits % 8)) >> (8 - bits)).into()
            }
        }
    }

    /// Whether two pixels have the same samples.
    #[inline]
    pub fn are_equal(&self, one: [usize; 2], other: [usize; 2]) -> bool {
        (0..self.channels).all(|channel| self.code(one, channel) == self.code(other, channel))
    }

    /// Whether something holds for the column and row of every pixel.
    pub(super) fn all(&self, holds: impl Fn([usize; 2]) -> bool + Sync) -> bool {
        let holds_in = |row| (0..self.width).all(|column| holds([column, row]));
        // A photograph nearly always fails in its first rows, which need no threads.
        holds_in(self.height / 2) && (0..self.height).into_par_iter().all(holds_in)
    }

    /// The same pixels with other values, in 16 bits over `ranges`. `change` is given each row's
    /// number and colours.
    pub(super) fn changed(
        &self,
        decode: &Decode,
        ranges: &[[f32; 2]],
        change: impl Fn(usize, Vec<f32>) -> Result<Vec<f32>> + Sync,
    ) -> Result<Self> {
        let mut raster = Self::new(self.size(), ranges.len(), 16)?;
        raster.data.resize(raster.row_bytes * raster.height, 0);
        let rows = raster.data.par_chunks_mut(raster.row_bytes).enumerate();
        rows.try_for_each(|(row, bytes)| {
            let mut values = vec![0.0; self.width * decode.channels()];
            for (column, color) in values.chunks_exact_mut(decode.channels()).enumerate() {
                decode.read(self, [column, row], color);
            }
            let values = change(row, values)?.into_iter().zip(ranges.iter().cycle());
            for (code, (value, [low, high])) in bytes.as_chunks_mut().0.iter_mut().zip(values) {
                *code = (((value - low) / (high - low) * 65535.0 + 0.5) as u16).to_be_bytes();
            }
            Ok::<_, crate::Error>(())
        })?;
        Ok(raster)
    }
}

pub(super) fn too_many_bytes() -> crate::Error {
    too_large(
        "the size of a page's pictures in MiB",
        limits::PAGE_PICTURE_BYTES >> 20,
    )
}
