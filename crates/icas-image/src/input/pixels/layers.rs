//! Splits stored pixels into their colour, their alpha and their spots.

use super::value::Value;
use crate::input::{Color, Sample};

/// A pixel's alpha sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::input) struct Alpha {
    /// Its place among the pixel's samples.
    pub(in crate::input) index: usize,
    pub(in crate::input) kind: AlphaKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::input) enum AlphaKind {
    Straight,
    /// The colour has been composited onto black already.
    OverBlack,
    /// The colour has been composited onto paper already.
    OverPaper,
}

/// A sample that is handed on as a plane of its own.
#[derive(Clone, Copy, Debug)]
pub(in crate::input) struct Plane {
    /// Its place among the pixel's samples.
    pub(in crate::input) index: usize,
    pub(in crate::input) inverted: bool,
}

/// What the `samples` samples of a stored pixel are. Its colour comes first.
#[derive(Clone, Debug)]
pub(in crate::input) struct Layering {
    pub(in crate::input) color: Color,
    pub(in crate::input) sample: Sample,
    pub(in crate::input) samples: usize,
    pub(in crate::input) alpha: Option<Alpha>,
    pub(in crate::input) spots: Vec<Plane>,
}

impl Layering {
    /// For colour that is followed by straight alpha or by nothing.
    pub(in crate::input) fn straight(color: Color, sample: Sample, has_alpha: bool) -> Self {
        Self {
            color,
            sample,
            samples: color.channels() + usize::from(has_alpha),
            alpha: has_alpha.then_some(Alpha {
                index: color.channels(),
                kind: AlphaKind::Straight,
            }),
            spots: Vec::new(),
        }
    }

    /// Whether a stored pixel is nothing but its colour.
    pub(in crate::input) fn is_plain(&self) -> bool {
        self.samples == self.color.channels()
    }

    pub(in crate::input) fn stored_pixel_bytes(&self) -> usize {
        self.samples * self.sample.bytes()
    }

    /// The alpha, if there is one, and then the spots.
    pub(in crate::input) fn planes(&self) -> impl Iterator<Item = Plane> {
        let alpha = self.alpha.map(|Alpha { index, .. }| Plane {
            index,
            inverted: false,
        });
        alpha.into_iter().chain(self.spots.iter().copied())
    }

    /// Copies one sample of each pixel to `out`, as `U8` or else as `U16`.
    pub(in crate::input) fn write_plane(
        &self,
        stored: &[u8],
        plane: Plane,
        sample: Sample,
        out: &mut [u8],
    ) {
        match self.sample {
            Sample::U8 => self.write_plane_of::<u8>(stored, plane, sample, out),
            Sample::U16 => self.write_plane_of::<u16>(stored, plane, sample, out),
            Sample::F32 => self.write_plane_of::<f32>(stored, plane, sample, out),
        }
    }

    fn write_plane_of<T: Value>(
        &self,
        stored: &[u8],
        plane: Plane,
        sample: Sample,
        out: &mut [u8],
    ) {
        let flip = if plane.inverted { u16::MAX } else { 0 };
        let pixels = stored.chunks_exact(self.stored_pixel_bytes());
        let values = pixels.map(|pixel| T::read(&pixel[plane.index * size_of::<T>()..]));
        let values = values.map(|value| value.to_u16() ^ flip);
        if sample == Sample::U8 {
            for (byte, value) in out.iter_mut().zip(values) {
                *byte = ((u32::from(value) + 128) / 257) as u8;
            }
        } else {
            for (bytes, value) in out.as_chunks_mut().0.iter_mut().zip(values) {
                *bytes = value.to_ne_bytes();
            }
        }
    }

    /// Writes each pixel's colour, and tells whether any pixel is less than opaque.
    ///
    /// The colour is that on paper or, with `keep_alpha`, the pixel's own. A clear pixel is paper.
    pub(in crate::input) fn write_colors(
        &self,
        stored: &[u8],
        keep_alpha: bool,
        out: &mut [u8],
    ) -> bool {
        match self.sample {
            Sample::U8 => self.write_colors_of::<u8>(stored, keep_alpha, out),
            Sample::U16 => self.write_colors_of::<u16>(stored, keep_alpha, out),
            Sample::F32 => self.write_colors_of::<f32>(stored, keep_alpha, out),
        }
    }

    fn write_colors_of<T: Value>(&self, stored: &[u8], keep: bool, out: &mut [u8]) -> bool {
        // Constant channel counts let the common loops unroll.
        match self.color {
            Color::Gray => self.composite(&[T::FULL], stored, keep, out),
            Color::Rgb => self.composite(&[T::FULL; 3], stored, keep, out),
            Color::Lab => self.composite(&T::LAB_WHITE, stored, keep, out),
            Color::Cmyk => self.composite(&[T::ZERO; 4], stored, keep, out),
            Color::Inks(count) => self.composite(&vec![T::ZERO; count], stored, keep, out),
        }
    }

    #[inline(always)]
    fn composite<T: Value>(&self, paper: &[T], stored: &[u8], keep: bool, out: &mut [u8]) -> bool {
        let size = size_of::<T>();
        let color_bytes = size_of_val(paper);
        let mut is_transparent = false;
        let pixels = stored.chunks_exact(self.samples * size);
        for (pixel, color) in pixels.zip(out.chunks_exact_mut(color_bytes)) {
            color.copy_from_slice(&pixel[..color_bytes]);
            let Some(Alpha { index, kind }) = self.alpha else {
                continue;
            };
            let alpha = T::read(&pixel[index * size..]);
            if alpha == T::FULL {
                continue;
            }
            is_transparent = true;
            for (channel, (bytes, &paper)) in color.chunks_exact_mut(size).zip(paper).enumerate() {
                let value = T::read(bytes);
                // Black and paper have the same a* and b*.
                let kind = match kind {
                    AlphaKind::OverBlack if self.color == Color::Lab && channel > 0 => {
                        AlphaKind::OverPaper
                    }
                    kind => kind,
                };
                let result = match (kind, keep) {
                    _ if alpha == T::ZERO => paper,
                    (AlphaKind::Straight, true) | (AlphaKind::OverPaper, false) => value,
                    (AlphaKind::Straight, false) => value.mix(paper, alpha),
                    (AlphaKind::OverBlack, false) => value.lift(paper, alpha),
                    (AlphaKind::OverBlack, true) => self.bounded(value.unmix(T::ZERO, alpha)),
                    (AlphaKind::OverPaper, true) => self.bounded(value.unmix(paper, alpha)),
                };
                result.write(bytes);
            }
        }
        is_transparent
    }

    /// Dividing by a small alpha can take a float out of its range.
    fn bounded<T: Value>(&self, value: T) -> T {
        match value {
            _ if self.color == Color::Lab => value,
            _ if value < T::ZERO => T::ZERO,
            _ if value > T::FULL => T::FULL,
            _ => value,
        }
    }
}
