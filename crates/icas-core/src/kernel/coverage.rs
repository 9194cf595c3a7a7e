//! Ink statistics of separated pixels.

use super::pack::MAX_INKS;
use super::unpack::{Sample, shift};
use crate::Backend;
use crate::simd::{MAX_LANES, ROW, Simd, Task};

/// Sums of integer codes. Being whole numbers, they do not depend on the order of the bands.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// The sum of each ink's codes.
    pub sums: [u64; MAX_INKS],
    /// The highest sum of one pixel's codes.
    pub highest: u32,
}

/// Pixels after which 32-bit sums are emptied, long before they could overflow.
const RUN: usize = 1 << 10;

impl Tally {
    /// Adds another tally.
    pub fn merge(&mut self, other: &Self) {
        self.sums = std::array::from_fn(|ink| self.sums[ink] + other.sums[ink]);
        self.highest = self.highest.max(other.highest);
    }

    /// Counts chunky pixels of 1 to 9 inks, of 8 or else 16 bits.
    pub fn add_chunky(&mut self, backend: Backend, pixels: &[u8], inks: usize, sample: Sample) {
        backend.run(Chunky {
            tally: self,
            pixels,
            inks,
            bytes: sample.bytes().min(2),
        });
    }

    /// Counts 1 to 9 planes of equal length, of 8 or else 16 bits.
    pub fn add_planar(&mut self, backend: Backend, planes: &[impl AsRef<[u8]>], sample: Sample) {
        let all: [&[u8]; MAX_INKS] =
            std::array::from_fn(|ink| planes.get(ink).map_or(&[][..], AsRef::as_ref));
        backend.run(Planar {
            tally: self,
            planes: &all[..planes.len().min(MAX_INKS)],
            bytes: sample.bytes().min(2),
        });
    }
}

#[inline(always)]
fn code<const BYTES: usize>(sample: &[u8]) -> u32 {
    if BYTES == 1 {
        sample[0].into()
    } else {
        u16::from_ne_bytes([sample[0], sample[1]]).into()
    }
}

struct Chunky<'a> {
    tally: &'a mut Tally,
    pixels: &'a [u8],
    inks: usize,
    bytes: usize,
}

impl Task for Chunky<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        match (self.bytes, self.inks) {
            (1, 4) => self.count::<S, 1, 4>(simd),
            (1, ..=8) => self.count::<S, 1, 8>(simd),
            (1, _) => self.count::<S, 1, 9>(simd),
            (_, 4) => self.count::<S, 2, 4>(simd),
            (_, ..=8) => self.count::<S, 2, 8>(simd),
            (_, _) => self.count::<S, 2, 9>(simd),
        }
    }
}

impl Chunky<'_> {
    /// For up to `INKS` inks. The loop masks out what belongs to the next pixel.
    #[inline(always)]
    fn count<S: Simd, const BYTES: usize, const INKS: usize>(self, simd: S) {
        let inks = if INKS == 4 { 4 } else { self.inks };
        let size = inks * BYTES;
        let offsets: [u32; MAX_LANES] = std::array::from_fn(|lane| (lane * size) as u32);
        let masks: [u32; INKS] = std::array::from_fn(|ink| {
            if ink < inks {
                u32::MAX >> (32 - 8 * BYTES)
            } else {
                0
            }
        });
        let (step, mut rest) = (S::LANES * size, self.pixels);
        while rest.len() >= step + 2 * ROW {
            let (mut sums, mut highest) = ([simd.int(0); INKS], simd.int(0));
            for _ in 0..((rest.len() - 2 * ROW) / step).min(RUN) {
                let words = match INKS * BYTES {
                    4 => [[simd.load_bytes(rest); 4]; 2],
                    // SAFETY: two whole rows lie past the start of the last lane's pixel.
                    _ => unsafe {
                        [
                            simd.load_rows(rest.as_ptr(), &offsets),
                            simd.load_rows(rest.as_ptr().add(ROW), &offsets),
                        ]
                    },
                };
                let mut total = simd.int(0);
                for (ink, sum) in sums.iter_mut().enumerate() {
                    let word = words.as_flattened()[ink * BYTES / 4];
                    let code = simd.shift_right(word, shift(ink, BYTES)) & simd.int(masks[ink]);
                    (*sum, total) = (*sum + code, total + code);
                }
                highest = simd.max_int(highest, total);
                rest = &rest[step..];
            }
            for (all, sum) in self.tally.sums.iter_mut().zip(sums) {
                *all += lanes(simd, sum).into_iter().map(u64::from).sum::<u64>();
            }
            self.tally.highest = lanes(simd, highest)
                .into_iter()
                .fold(self.tally.highest, u32::max);
        }
        for pixel in rest.chunks_exact(size) {
            let mut total = 0;
            for (sum, sample) in self.tally.sums.iter_mut().zip(pixel.chunks_exact(BYTES)) {
                *sum += u64::from(code::<BYTES>(sample));
                total += code::<BYTES>(sample);
            }
            self.tally.highest = self.tally.highest.max(total);
        }
    }
}

#[inline(always)]
fn lanes<S: Simd>(simd: S, vector: S::Ints) -> [u32; MAX_LANES] {
    let mut lanes = [0; MAX_LANES];
    simd.store_bytes(vector, bytemuck::cast_slice_mut(&mut lanes));
    lanes
}

struct Planar<'a, 'b> {
    tally: &'a mut Tally,
    planes: &'a [&'b [u8]],
    bytes: usize,
}

impl Task for Planar<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        if self.bytes == 1 {
            self.count::<1>()
        } else {
            self.count::<2>()
        }
    }
}

impl Planar<'_, '_> {
    /// The compiler vectorises these loops.
    #[inline(always)]
    fn count<const BYTES: usize>(self) {
        let length = self
            .planes
            .iter()
            .map(|plane| plane.len())
            .min()
            .unwrap_or(0);
        for start in (0..length).step_by(RUN * BYTES) {
            let mut totals = [0; RUN];
            for (all, plane) in self.tally.sums.iter_mut().zip(self.planes) {
                let mut sum = 0;
                for (total, sample) in totals
                    .iter_mut()
                    .zip(plane[start..length].as_chunks::<BYTES>().0)
                {
                    *total += code::<BYTES>(sample);
                    sum += code::<BYTES>(sample);
                }
                *all += u64::from(sum);
            }
            self.tally.highest = totals.into_iter().fold(self.tally.highest, u32::max);
        }
    }
}
