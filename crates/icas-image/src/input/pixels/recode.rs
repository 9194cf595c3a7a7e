//! Brings the formats' many encodings of colour to the one that each colour model has here.

use super::value::Value;
use super::ycbcr::YCbCr;
use crate::input::info::{LateNotice, LateNotices};
use crate::input::{Color, InputError, Result, Sample};

/// A float over this is more than rounding or the overshoot of a sharpening filter.
const BEYOND_RANGE: f32 = 1.25;
/// No ink comes near this. Light may, but seldom does unless its scale is not 0 to 1.
const FAR_BEYOND_RANGE: f32 = 2.5;

pub(in crate::input) enum Encoding {
    Plain,
    /// Grey with white as zero, or inks with a solid as zero.
    Inverted,
    /// A power of two of colours, in the range of the widened sample.
    Palette(Vec<[u16; 3]>),
    YCbCr(YCbCr),
    /// Lab with a* and b* in two's complement.
    SignedLab,
    /// 16-bit Lab in which 0xFFFF is full lightness, but 0x8000 is neutral.
    PhotoshopLab,
    /// 16-bit Lab in which 0xFF00 is full scale.
    Version2Lab,
    /// The widened codes of no ink and of a solid, for each ink.
    DotRange(Vec<[f32; 2]>),
}

/// Works on chunky, widened pixels of `samples` samples.
pub(in crate::input) struct Recode {
    pub(in crate::input) encoding: Encoding,
    pub(in crate::input) color: Color,
    pub(in crate::input) sample: Sample,
    pub(in crate::input) samples: usize,
    /// For each sample of a float pixel, the values that stand for 0 and 1. Empty if those do.
    pub(in crate::input) ranges: Vec<[f32; 2]>,
    pub(in crate::input) late_notices: LateNotices,
}

impl Recode {
    pub(in crate::input) fn pixel_bytes(&self) -> usize {
        self.samples * self.sample.bytes()
    }

    pub(in crate::input) fn changes_nothing(&self) -> bool {
        matches!(self.encoding, Encoding::Plain) && self.sample != Sample::F32
    }

    /// The bytes of a pixel once it is recoded. A palette's index becomes three samples.
    pub(in crate::input) fn recoded_pixel_bytes(&self) -> usize {
        self.pixel_bytes() + self.palette().map_or(0, |_| 2 * self.sample.bytes())
    }

    pub(in crate::input) fn palette(&self) -> Option<&[[u16; 3]]> {
        match &self.encoding {
            Encoding::Palette(colors) => Some(colors),
            _ => None,
        }
    }

    /// Recodes everything but a palette, which needs more room: see [`look_up`](Self::look_up).
    pub(in crate::input) fn apply(&self, pixels: &mut [u8]) -> Result<()> {
        if self.sample == Sample::F32 {
            return self.apply_to_floats(pixels);
        }
        let size = self.sample.bytes();
        let pixels = pixels.chunks_exact_mut(self.pixel_bytes());
        let version_4 = |code: u16| code.saturating_add(((u32::from(code) + 128) >> 8) as u16);
        match (&self.encoding, self.sample) {
            (Encoding::Plain | Encoding::Palette(_), _) => {}
            (Encoding::Inverted, _) => {
                let color_bytes = self.color.channels() * size;
                for pixel in pixels {
                    pixel[..color_bytes]
                        .iter_mut()
                        .for_each(|byte| *byte = !*byte);
                }
            }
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
            (Encoding::PhotoshopLab, _) => {
                for sample in pixels.flat_map(|pixel| pixel[2..6].chunks_exact_mut(2)) {
                    version_4(u16::read(sample)).write(sample);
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
        Ok(())
    }

    /// Scales floats, and clips them to their range. A colour that is not a number becomes paper.
    fn apply_to_floats(&self, pixels: &mut [u8]) -> Result<()> {
        let inverted = matches!(self.encoding, Encoding::Inverted);
        let colors = self.color.channels();
        // The highest colour sample, as a multiple of the top of its range.
        let mut highest = 0.0_f32;
        for pixel in pixels.chunks_exact_mut(self.pixel_bytes()) {
            for (channel, sample) in pixel.chunks_exact_mut(4).enumerate() {
                let (least, most, paper) = match (self.color, channel) {
                    (Color::Lab, 0) => (0.0, 100.0, 100.0),
                    (Color::Lab, 1 | 2) => (-128.0, 128.0, 0.0),
                    (Color::Gray, 0) | (Color::Rgb, ..3) => (0.0, 1.0, 1.0),
                    _ => (0.0, 1.0, 0.0),
                };
                let mut value = f32::read(sample);
                if let Some([zero, one]) = self.ranges.get(channel) {
                    value = (value - zero) / (one - zero);
                }
                if channel < colors && value.is_finite() {
                    highest = highest.max(value / most);
                }
                let value = match value {
                    _ if value.is_nan() => paper,
                    _ if inverted && channel < colors => 1.0 - value,
                    _ => value,
                };
                value.clamp(least, most).write(sample);
            }
        }
        match self.color {
            Color::Cmyk | Color::Inks(_) if highest > FAR_BEYOND_RANGE => {
                return Err(InputError::InkScale);
            }
            _ if highest > BEYOND_RANGE => self.late_notices.add(LateNotice::ClippedFloats),
            _ => {}
        }
        Ok(())
    }

    /// Replaces each pixel's index with its three colour samples, and keeps its extra samples.
    pub(in crate::input) fn look_up(&self, palette: &[[u16; 3]], indexed: &[u8], out: &mut [u8]) {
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
