//! The first stage: bytes become 16-bit codes.

use super::block::{At, BLOCK, Plane, vectors};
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
    /// Red, green and blue, in that order and alone.
    pub(super) const RGB: Self = Self::Rgb {
        reversed: false,
        alpha: false,
    };

    /// How many there are.
    pub const fn count(self) -> usize {
        match self {
            Self::Gray => 1,
            Self::Rgb { alpha: false, .. } | Self::Lab | Self::Points => 3,
            Self::Rgb { alpha: true, .. } | Self::Cmyk => 4,
        }
    }
}

/// Bytes that [`unpack`] may read past a whole block of pixels.
pub(super) const SLACK: usize = ROW;

/// The code that stands for 1.
pub(super) const FULL: f32 = 65535.0;

/// Where a front gets a block's first three channels, as codes from 0 to 65535. The commonest
/// sources are read in place, and all others from the planes that [`unpack`] fills.
pub(super) trait Codes: Copy {
    fn get<S: Simd>(self, simd: S, at: At) -> [S::Ints; 3];
}

/// Pixels of three samples of `BYTES` bytes, with a whole block and [`SLACK`] to read.
#[derive(Clone, Copy)]
pub(super) struct Triples<'a, const BYTES: usize>(&'a [u8]);

impl<'a, const BYTES: usize> Triples<'a, BYTES> {
    #[inline(always)]
    pub(super) fn new(from: &'a [u8]) -> Self {
        Self(&from[..3 * BYTES * BLOCK + SLACK])
    }
}

impl<const BYTES: usize> Codes for Triples<'_, BYTES> {
    #[inline(always)]
    fn get<S: Simd>(self, simd: S, at: At) -> [S::Ints; 3] {
        let from = &self.0[at.pixel::<S>() * 3 * BYTES..];
        if BYTES == 1 {
            simd.load_triples_8(from)
        } else {
            simd.load_triples_16(from)
        }
    }
}

impl Codes for &[Plane; 4] {
    #[inline(always)]
    fn get<S: Simd>(self, simd: S, at: At) -> [S::Ints; 3] {
        let full = simd.int(0xffff);
        [
            self[0].get_ints(simd, at) & full,
            self[1].get_ints(simd, at) & full,
            self[2].get_ints(simd, at) & full,
        ]
    }
}

/// Fills a plane of codes for each channel. Points stay floats.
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
        (3, Sample::U8) => copy(simd, Triples::<1>::new(from), pixels, planes),
        (3, Sample::U16) => copy(simd, Triples::<2>::new(from), pixels, planes),
        (3, Sample::F32) => split::<S, 3, 4>(simd, from, pixels, planes),
        (_, Sample::U8) => split::<S, 4, 1>(simd, from, pixels, planes),
        (_, Sample::U16) => split::<S, 4, 2>(simd, from, pixels, planes),
        (_, Sample::F32) => split::<S, 4, 4>(simd, from, pixels, planes),
    }
    let full = simd.splat(FULL);
    if sample == Sample::F32 && channels != Channels::Points {
        for (index, plane) in planes[..channels.count()].iter_mut().enumerate() {
            let (scale, offset) = match (channels, index) {
                (Channels::Lab, 0) => (FULL / 100.0, 0.0),
                (Channels::Lab, _) => (257.0, 257.0 * 128.0),
                _ => (FULL, 0.0),
            };
            for at in vectors::<S>(pixels) {
                let value = plane.get(simd, at);
                let value = simd.select(simd.at_least(value, value), value, simd.splat(0.0));
                let code = simd.mul_add(value, simd.splat(scale), simd.splat(offset));
                plane.set_ints(simd, at, simd.round(simd.clamp(code, full)));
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
                    let opacity =
                        simd.to_floats(opacity.get_ints(simd, at)) * simd.splat(1.0 / FULL);
                    let darkness = full - simd.to_floats(plane.get_ints(simd, at));
                    plane.set_ints(
                        simd,
                        at,
                        simd.round(simd.clamp(full - darkness * opacity, full)),
                    );
                }
            }
        }
    }
}

#[inline(always)]
fn copy<S: Simd>(simd: S, codes: impl Codes, pixels: usize, planes: &mut [Plane; 4]) {
    for at in vectors::<S>(pixels) {
        for (plane, codes) in planes.iter_mut().zip(codes.get(simd, at)) {
            plane.set_ints(simd, at, codes);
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
            4 => [simd.load_bytes(from); 4],
            // SAFETY: `from` reaches a whole row past the start of the last lane's pixel.
            _ => unsafe { simd.load_rows(from.as_ptr(), &offsets) },
        };
        for (channel, plane) in planes[..COUNT].iter_mut().enumerate() {
            let code = simd.shift_right(words[channel * BYTES / 4], shift(channel, BYTES))
                & simd.int(u32::MAX >> (32 - 8 * BYTES));
            plane.set_ints(
                simd,
                at,
                if BYTES == 1 {
                    code | simd.shift_left(code, 8)
                } else {
                    code
                },
            );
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
