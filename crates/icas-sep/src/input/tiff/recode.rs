//! Brings TIFF's many encodings of colour to the one that each colour model has here.

use super::ycbcr::YCbCr;
use crate::input::normalize::Value;
use crate::input::{Color, Sample};

pub(super) enum Encoding {
    Plain,
    /// Grey with white as zero.
    Inverted,
    /// A power of two of colours, in the range of the widened sample.
    Palette(Vec<[u16; 3]>),
    YCbCr(YCbCr),
    /// Lab with a* and b* in two's complement.
    SignedLab,
    /// 16-bit Lab in which 0xFF00 is full scale.
    Version2Lab,
    /// The widened codes of no ink and of a solid, for each ink.
    DotRange(Vec<[f32; 2]>),
}

/// Works on chunky, widened pixels of `samples` samples.
pub(super) struct Recode {
    pub(super) encoding: Encoding,
    pub(super) color: Color,
    pub(super) sample: Sample,
    pub(super) samples: usize,
}

impl Recode {
    pub(super) fn pixel_bytes(&self) -> usize {
        self.samples * self.sample.bytes()
    }

    pub(super) fn changes_nothing(&self) -> bool {
        matches!(self.encoding, Encoding::Plain) && self.sample != Sample::F32
    }

    pub(super) fn palette(&self) -> Option<&[[u16; 3]]> {
        match &self.encoding {
            Encoding::Palette(colors) => Some(colors),
            _ => None,
        }
    }

    /// Recodes everything but a palette, which needs more room: see [`look_up`](Self::look_up).
    pub(super) fn apply(&self, pixels: &mut [u8]) {
        if self.sample == Sample::F32 {
            return self.apply_to_floats(pixels);
        }
        let size = self.sample.bytes();
        let pixels = pixels.chunks_exact_mut(self.pixel_bytes());
        let version_4 = |code: u16| code.saturating_add(((u32::from(code) + 128) >> 8) as u16);
        match (&self.encoding, self.sample) {
            (Encoding::Plain | Encoding::Palette(_), _) => {}
            (Encoding::Inverted, Sample::U8) => pixels.for_each(|pixel| pixel[0] = !pixel[0]),
            (Encoding::Inverted, _) => pixels.for_each(|pixel| (!u16::read(pixel)).write(pixel)),
            (Encoding::YCbCr(ycbcr), _) => pixels.for_each(|pixel| ycbcr.to_rgb(pixel)),
            (Encoding::SignedLab, Sample::U8) => pixels.for_each(|pixel| {
                pixel[1] ^= 0x80;
                pixel[2] ^= 0x80;
            }),
            (Encoding::SignedLab, _) => {
                for sample in pixels.flat_map(|pixel| pixel[2..6].chunks_exact_mut(2)) {
                    version_4(u16::read(sample) ^ 0x8000).write(sample);
                }
            }
            (Encoding::Version2Lab, _) => {
                for sample in pixels.flat_map(|pixel| pixel[..6].chunks_exact_mut(2)) {
                    version_4(u16::read(sample)).write(sample);
                }
            }
            (Encoding::DotRange(ranges), _) => {
                let inks = pixels.flat_map(|pixel| pixel.chunks_exact_mut(size).zip(ranges));
                for (sample, [none, solid]) in inks {
                    let area = |code: f32| (code - none) / (solid - none);
                    if size == 1 {
                        sample[0] = (area(sample[0].into()) * 255.0 + 0.5) as u8;
                    } else {
                        ((area(u16::read(sample).into()) * 65535.0 + 0.5) as u16).write(sample);
                    }
                }
            }
        }
    }

    /// Clips floats to their range. A colour sample that is not a number becomes paper.
    fn apply_to_floats(&self, pixels: &mut [u8]) {
        let inverted = matches!(self.encoding, Encoding::Inverted);
        for pixel in pixels.chunks_exact_mut(self.pixel_bytes()) {
            for (channel, sample) in pixel.chunks_exact_mut(4).enumerate() {
                let (least, most, paper) = match (self.color, channel) {
                    (Color::Lab, 0) => (0.0, 100.0, 100.0),
                    (Color::Lab, 1 | 2) => (-128.0, 128.0, 0.0),
                    (Color::Gray, 0) | (Color::Rgb, ..3) => (0.0, 1.0, 1.0),
                    _ => (0.0, 1.0, 0.0),
                };
                let value = match f32::read(sample) {
                    value if value.is_nan() => paper,
                    value if inverted && channel == 0 => 1.0 - value,
                    value => value,
                };
                value.clamp(least, most).write(sample);
            }
        }
    }

    /// Replaces each pixel's index with its three colour samples, and keeps its extra samples.
    pub(super) fn look_up(&self, palette: &[[u16; 3]], indexed: &[u8], out: &mut [u8]) {
        let size = self.sample.bytes();
        // Widening leaves the index in the top bits.
        let shift = 8 * size as u32 - palette.len().ilog2();
        let pixels = indexed.chunks_exact(self.pixel_bytes());
        for (pixel, out) in pixels.zip(out.chunks_exact_mut(self.pixel_bytes() + 2 * size)) {
            if size == 1 {
                let color = palette[usize::from(pixel[0] >> shift)];
                out[..3].copy_from_slice(&color.map(|value| value as u8));
            } else {
                let color = palette[usize::from(u16::read(pixel) >> shift)];
                out[..6].copy_from_slice(color.map(u16::to_ne_bytes).as_flattened());
            }
            if self.samples > 1 {
                out[3 * size..].copy_from_slice(&pixel[size..]);
            }
        }
    }
}
