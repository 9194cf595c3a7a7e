//! Puts pixels onto paper: composites alpha, and leaves out channels that are not colour.

use super::{Color, Sample};

/// A pixel's alpha sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Alpha {
    /// Its place among the pixel's samples.
    pub(super) index: usize,
    pub(super) kind: AlphaKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum AlphaKind {
    Straight,
    /// The colour has been composited onto black already.
    OverBlack,
    /// Premultiplied in an encoding whose zero is paper, which leaves nothing to add.
    OverPaper,
}

/// Reduces pixels of `samples` samples, colour first, to their colour on paper.
#[derive(Clone, Copy, Debug)]
pub(super) struct Flatten {
    pub(super) color: Color,
    pub(super) sample: Sample,
    pub(super) samples: usize,
    pub(super) alpha: Option<Alpha>,
}

impl Flatten {
    /// For colour that is followed by straight alpha or by nothing.
    pub(super) fn straight(color: Color, sample: Sample, has_alpha: bool) -> Self {
        Self {
            color,
            sample,
            samples: color.channels() + usize::from(has_alpha),
            alpha: has_alpha.then_some(Alpha {
                index: color.channels(),
                kind: AlphaKind::Straight,
            }),
        }
    }

    pub(super) fn is_needed(&self) -> bool {
        self.samples != self.color.channels()
    }

    pub(super) fn stored_pixel_bytes(&self) -> usize {
        self.samples * self.sample.bytes()
    }

    pub(super) fn flat_pixel_bytes(&self) -> usize {
        self.color.channels() * self.sample.bytes()
    }

    pub(super) fn apply(&self, stored: &[u8], out: &mut [u8]) {
        match self.sample {
            Sample::U8 => self.apply_to::<u8>(stored, out),
            Sample::U16 => self.apply_to::<u16>(stored, out),
            Sample::F32 => self.apply_to::<f32>(stored, out),
        }
    }

    /// Flattens a whole image within its own buffer.
    pub(super) fn apply_in_place(&self, pixels: &mut Vec<u8>) {
        const PIXELS_AT_A_TIME: usize = 4096;
        if !self.is_needed() {
            return;
        }
        let (from, to) = (self.stored_pixel_bytes(), self.flat_pixel_bytes());
        let total = pixels.len() / from;
        let mut flat = vec![0; PIXELS_AT_A_TIME * to];
        for first in (0..total).step_by(PIXELS_AT_A_TIME) {
            let count = PIXELS_AT_A_TIME.min(total - first);
            let flat = &mut flat[..count * to];
            self.apply(&pixels[first * from..][..count * from], flat);
            pixels[first * to..][..count * to].copy_from_slice(flat);
        }
        pixels.truncate(total * to);
    }

    fn apply_to<T: Value>(&self, stored: &[u8], out: &mut [u8]) {
        // Constant channel counts let the common loops unroll.
        match self.color {
            Color::Gray => self.composite(&[T::FULL], stored, out),
            Color::Rgb => self.composite(&[T::FULL; 3], stored, out),
            Color::Lab => self.composite(&T::LAB_WHITE, stored, out),
            Color::Cmyk => self.composite(&[T::ZERO; 4], stored, out),
            Color::Inks(count) => self.composite(&vec![T::ZERO; count], stored, out),
        }
    }

    #[inline(always)]
    fn composite<T: Value>(&self, paper: &[T], stored: &[u8], out: &mut [u8]) {
        let size = size_of::<T>();
        let flat_bytes = size_of_val(paper);
        let pixels = stored.chunks_exact(self.samples * size);
        for (pixel, flat) in pixels.zip(out.chunks_exact_mut(flat_bytes)) {
            flat.copy_from_slice(&pixel[..flat_bytes]);
            let Some(Alpha { index, kind }) = self.alpha else {
                continue;
            };
            let alpha = T::read(&pixel[index * size..]);
            if alpha == T::FULL {
                continue;
            }
            for (channel, (bytes, &paper)) in flat.chunks_exact_mut(size).zip(paper).enumerate() {
                let value = T::read(bytes);
                let on_paper = match kind {
                    _ if alpha == T::ZERO => paper,
                    AlphaKind::Straight => value.mix(paper, alpha),
                    // Black and paper have the same a* and b*.
                    AlphaKind::OverBlack if self.color == Color::Lab && channel > 0 => value,
                    AlphaKind::OverBlack => value.lift(paper, alpha),
                    AlphaKind::OverPaper => value,
                };
                on_paper.write(bytes);
            }
        }
    }
}

/// A sample at any alignment.
pub(super) trait Value: bytemuck::Pod + PartialEq {
    const ZERO: Self;
    const FULL: Self;
    const LAB_WHITE: [Self; 3];

    #[inline(always)]
    fn read(bytes: &[u8]) -> Self {
        bytemuck::pod_read_unaligned(&bytes[..size_of::<Self>()])
    }

    #[inline(always)]
    fn write(self, bytes: &mut [u8]) {
        bytes[..size_of::<Self>()].copy_from_slice(bytemuck::bytes_of(&self));
    }

    /// `self * alpha + paper * (1 - alpha)`
    fn mix(self, paper: Self, alpha: Self) -> Self;

    /// `self + paper * (1 - alpha)`, and no lighter than paper.
    fn lift(self, paper: Self, alpha: Self) -> Self;
}

macro_rules! integer_value {
    ($type:ty, neutral: $neutral:expr) => {
        impl Value for $type {
            const ZERO: Self = 0;
            const FULL: Self = Self::MAX;
            const LAB_WHITE: [Self; 3] = [Self::MAX, $neutral, $neutral];

            #[inline(always)]
            fn mix(self, paper: Self, alpha: Self) -> Self {
                let (full, alpha) = (u32::from(Self::MAX), u32::from(alpha));
                let sum = u32::from(self) * alpha + u32::from(paper) * (full - alpha);
                ((sum + full / 2) / full) as Self
            }

            #[inline(always)]
            fn lift(self, paper: Self, alpha: Self) -> Self {
                self.saturating_add(Self::ZERO.mix(paper, alpha))
            }
        }
    };
}
integer_value!(u8, neutral: 0x80);
integer_value!(u16, neutral: 0x8080);

impl Value for f32 {
    const ZERO: Self = 0.0;
    const FULL: Self = 1.0;
    const LAB_WHITE: [Self; 3] = [100.0, 0.0, 0.0];

    fn mix(self, paper: Self, alpha: Self) -> Self {
        paper + (self - paper) * alpha
    }

    fn lift(self, paper: Self, alpha: Self) -> Self {
        (self + paper * (1.0 - alpha)).min(paper)
    }
}

/// Brings samples of `size` bytes into native byte order.
pub(super) fn to_native_order(bytes: &mut [u8], size: usize, big_endian: bool) {
    if big_endian == cfg!(target_endian = "big") {
        return;
    }
    if size == 2 {
        for pair in bytes.as_chunks_mut::<2>().0 {
            *pair = u16::from_ne_bytes(*pair).swap_bytes().to_ne_bytes();
        }
    } else if size > 2 {
        bytes.chunks_exact_mut(size).for_each(<[u8]>::reverse);
    }
}
