//! The first stage: bytes become planes of values from 0 to 1.

use super::block::{Plane, vectors};
use crate::simd::{MAX_LANES, ROW, Simd};

/// How one value is stored, in native byte order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sample {
    /// 0 to 255.
    U8,
    /// 0 to 65535.
    U16,
    /// 0 to 1.
    F32,
}

impl Sample {
    /// Its size.
    pub const fn bytes(self) -> usize {
        match self {
            Self::U8 => 1,
            Self::U16 => 2,
            Self::F32 => 4,
        }
    }

    /// The value that stands for 1.
    pub const fn full(self) -> f32 {
        match self {
            Self::U8 => 255.0,
            Self::U16 => 65535.0,
            Self::F32 => 1.0,
        }
    }
}

/// What the values of a source pixel are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channels {
    /// Grey.
    Gray,
    /// Red, green and blue.
    Rgb {
        /// Blue comes first.
        reversed: bool,
        /// Straight alpha follows, and the pixel is composited onto white.
        alpha: bool,
    },
    /// Integers in the ICC's version 4 encoding; floats as L*, a*, b*.
    Lab,
    /// Four inks.
    Cmyk,
    /// ICaS points, as floats of any size.
    Points,
}

impl Channels {
    /// How many there are.
    pub const fn count(self) -> usize {
        match self {
            Self::Gray => 1,
            Self::Rgb { alpha: false, .. } | Self::Lab | Self::Points => 3,
            Self::Rgb { alpha: true, .. } | Self::Cmyk => 4,
        }
    }
}

/// Bytes that [`unpack`] may read past the last pixel's vector.
pub(super) const SLACK: usize = ROW;

#[inline(always)]
pub(super) fn unpack<S: Simd>(
    simd: S,
    (channels, sample): (Channels, Sample),
    from: &[u8],
    pixels: usize,
    planes: &mut [Plane; 4],
) {
    match (channels.count(), sample) {
        (1, Sample::U8) => split::<S, 1, 1>(simd, from, pixels, planes),
        (1, Sample::U16) => split::<S, 1, 2>(simd, from, pixels, planes),
        (1, Sample::F32) => split::<S, 1, 4>(simd, from, pixels, planes),
        (3, Sample::U8) => split::<S, 3, 1>(simd, from, pixels, planes),
        (3, Sample::U16) => split::<S, 3, 2>(simd, from, pixels, planes),
        (3, Sample::F32) => split::<S, 3, 4>(simd, from, pixels, planes),
        (_, Sample::U8) => split::<S, 4, 1>(simd, from, pixels, planes),
        (_, Sample::U16) => split::<S, 4, 2>(simd, from, pixels, planes),
        (_, Sample::F32) => split::<S, 4, 4>(simd, from, pixels, planes),
    }
    let one = simd.splat(1.0);
    if sample == Sample::F32 && channels != Channels::Points {
        for (index, plane) in planes[..channels.count()].iter_mut().enumerate() {
            let (offset, range) = match (channels, index) {
                (Channels::Lab, 0) => (0.0, 100.0),
                (Channels::Lab, _) => (128.0, 255.0),
                _ => (0.0, 1.0),
            };
            for at in vectors::<S>(pixels) {
                let value = plane.get(simd, at);
                let value = simd.select(simd.at_least(value, value), value, simd.splat(0.0));
                let value = (value + simd.splat(offset)) / simd.splat(range);
                plane.set(simd, at, simd.clamp(value, one));
            }
        }
    }
    if let Channels::Rgb { reversed, alpha } = channels {
        let [red, green, blue, opacity] = planes;
        if reversed {
            std::mem::swap(red, blue);
        }
        if alpha {
            for plane in [red, green, blue] {
                for at in vectors::<S>(pixels) {
                    let opacity = opacity.get(simd, at);
                    let value = simd.mul_add(plane.get(simd, at), opacity, one - opacity);
                    plane.set(simd, at, simd.min(value, one));
                }
            }
        }
    }
}

/// Splits pixels of `COUNT` samples, each `BYTES` long. Floats pass unchanged.
#[inline(always)]
fn split<S: Simd, const COUNT: usize, const BYTES: usize>(
    simd: S,
    from: &[u8],
    pixels: usize,
    planes: &mut [Plane; 4],
) {
    let size = COUNT * BYTES;
    let offsets: [u32; MAX_LANES] = std::array::from_fn(|lane| (lane * size) as u32);
    for at in vectors::<S>(pixels) {
        let from = &from[at.pixel::<S>() * size..][..S::LANES * size + SLACK];
        let words = match size {
            3 => [simd.load_triples(from); 4],
            4 => [simd.load_bytes(from); 4],
            // SAFETY: `from` reaches a whole row past the start of the last lane's pixel.
            _ => unsafe { simd.load_rows(from.as_ptr(), &offsets) },
        };
        for (channel, plane) in planes[..COUNT].iter_mut().enumerate() {
            let word = words[channel * BYTES / 4];
            if BYTES == 4 {
                plane.set_ints(simd, at, word);
            } else {
                let full = u32::MAX >> (32 - 8 * BYTES);
                let code = simd.shift_right(word, shift(channel, BYTES)) & simd.int(full);
                // In `f32`, 255·(1/255) and 65535·(1/65535) are both exactly 1.
                plane.set(
                    simd,
                    at,
                    simd.to_floats(code) * simd.splat(1.0 / full as f32),
                );
            }
        }
    }
}

/// Where in its word the sample with this index lies.
#[inline(always)]
pub(super) const fn shift(index: usize, bytes: usize) -> u32 {
    let byte = index * bytes % 4;
    8 * if cfg!(target_endian = "little") {
        byte
    } else {
        4 - bytes - byte
    } as u32
}
