//! The last stage: dot areas go to their plates, rounded to the output's samples.

use super::block::{At, BLOCK, Mixes, Plane, vectors};
use super::limit::RoundedLimits;
use super::unpack::{Sample, shift};
use crate::Solver;

pub(super) use crate::MAX_INKS;
use crate::simd::{Lookup, ROW, Simd};

/// Bytes in the largest output pixel: a float for each ink.
pub(super) const LARGEST_OUTPUT: usize = MAX_INKS * size_of::<f32>();

/// Bytes that [`Inks::chunky`] needs past a whole block of pixels.
pub(super) const SLACK: usize = ROW;

/// Where the output goes.
pub enum Target<'a, 'b> {
    /// Each pixel's inks side by side.
    Chunky(&'a mut [u8]),
    /// A plane for each ink.
    Planar(&'a mut [&'b mut [u8]]),
}

/// The order of the plates, and which of them each sector prints on.
#[derive(Clone, Debug)]
pub struct Inks {
    pub(super) count: usize,
    black: usize,
    /// For each plate, by sector: 1 where it is the first ink, and 1 where it is the second.
    roles: [Lookup; MAX_INKS],
    /// For 8 and 16 bits and each word of a pixel, by sector: the bits of the first ink, of the
    /// second and of black.
    masks: [[Lookup; MAX_INKS.div_ceil(2)]; 2],
    /// For four inks of 8 bits, by sector: the factors that move the first ink's code and the
    /// second's to their bytes.
    places: Lookup,
    /// How much of the grey component each plate carries.
    gray: [f32; MAX_INKS],
    /// By sector: that share for the first ink and the second, and the sum over all plates.
    pub(super) gray_weights: Lookup,
}

impl Inks {
    /// The plates are the solver's inks in order, with black put in at index `black`. A grey
    /// component `g` turns a plate's dot area `a` into `a + g·gray·(1 − a)`.
    pub fn new(solver: &Solver, black: usize, gray: [f64; MAX_INKS]) -> Self {
        let count = solver.sectors.len() + 1;
        let black = black.min(count - 1);
        let plates = |sector: usize| {
            let [a, b] = solver.sectors[sector % (count - 1)]
                .inks
                .map(|ink| ink + usize::from(ink >= black));
            [a, b, black, usize::MAX]
        };
        let masks = |bytes: usize| {
            std::array::from_fn(|word| {
                let mask = |plate: usize| match plate < count && plate * bytes / 4 == word {
                    true => f32::from_bits(u32::MAX >> (32 - 8 * bytes) << shift(plate, bytes)),
                    false => 0.0,
                };
                Lookup::from_fn(|sector| plates(sector).map(mask))
            })
        };
        let gray: [f32; MAX_INKS] = std::array::from_fn(|n| {
            if n < count && n != black {
                gray[n] as f32
            } else {
                0.0
            }
        });
        Self {
            count,
            black,
            roles: std::array::from_fn(|n| {
                Lookup::from_fn(|sector| plates(sector).map(|plate| f32::from(plate == n)))
            }),
            masks: [masks(1), masks(2)],
            places: Lookup::from_fn(|sector| {
                plates(sector).map(|plate| f32::from_bits(1 << shift(plate % 4, 1)))
            }),
            gray,
            gray_weights: Lookup::from_fn(|sector| {
                let [a, b, ..] = plates(sector);
                [gray[a], gray[b], gray.iter().sum(), 0.0]
            }),
        }
    }

    /// The most inks in one pixel.
    pub(super) fn most_at_once(&self, gray: bool) -> usize {
        let carriers = self
            .gray
            .iter()
            .filter(|&&share| gray && share > 0.0)
            .count();
        self.count.min(3 + carriers)
    }

    /// One plate's samples: integer codes, or the bits of floats.
    #[inline(always)]
    pub(super) fn plate<S: Simd>(&self, simd: S, job: Packing, plate: usize, to: &mut Plane) {
        let Packing {
            mixes,
            sample,
            gray,
            pixels,
        } = job;
        let (one, full) = (simd.splat(1.0), simd.splat(sample.full()));
        let roles = simd.hold(&self.roles[plate]);
        for at in vectors::<S>(pixels) {
            let mut area = mixes.black.get(simd, at);
            if plate != self.black {
                let [first, second, ..] = simd.lookup(roles, mixes.sector.get_ints(simd, at));
                area = simd.mul_add(
                    first,
                    mixes.first.get(simd, at),
                    second * mixes.second.get(simd, at),
                );
                if let Some(limits) = gray {
                    let share = mixes.gray.get(simd, at) * simd.splat(self.gray[plate]);
                    area = limits.held(simd, simd.min(simd.mul_add(share, one - area, area), one));
                }
            }
            match sample {
                Sample::F32 => to.set(simd, at, area),
                _ => to.set_ints(simd, at, simd.round(area * full)),
            }
        }
    }

    /// Writes whole vectors of chunky pixels.
    #[inline(always)]
    pub(super) fn chunky<S: Simd>(
        &self,
        simd: S,
        job: Packing,
        scratch: &mut [Plane; 12],
        to: &mut [u8],
    ) {
        let (bytes, size) = (job.sample.bytes(), job.sample.bytes() * self.count);
        match (job.gray, bytes, size) {
            (None, 1, 4) => return self.one_word(simd, job, to),
            (None, 1, ..=8) => return self.three_inks::<S, 1, 2>(simd, job, to),
            (None, 2, 8) => return self.three_inks::<S, 2, 2>(simd, job, to),
            (None, 2, ..=16) => return self.three_inks::<S, 2, 4>(simd, job, to),
            _ => {}
        }
        for plate in 0..self.count {
            let [words @ .., samples] = &mut *scratch;
            self.plate(simd, job, plate, samples);
            add_to_words(simd, job.pixels, (plate, bytes), samples, words);
        }
        store_words(simd, job.pixels, size, scratch, to);
    }

    /// The shortest way, for four inks of 8 bits without a grey component.
    #[inline(always)]
    fn one_word<S: Simd>(&self, simd: S, job: Packing, to: &mut [u8]) {
        let mixes = job.mixes;
        let to = &mut to[..BLOCK * 4];
        let full = simd.splat(Sample::U8.full());
        let packer = OneWord::new(simd, self);
        for at in vectors::<S>(job.pixels) {
            let codes = [
                simd.round(mixes.first.get(simd, at) * full),
                simd.round(mixes.second.get(simd, at) * full),
                simd.round(mixes.black.get(simd, at) * full),
            ];
            let word = packer.word(simd, mixes.sector.get_ints(simd, at), codes);
            simd.store_bytes(word, &mut to[at.pixel::<S>() * 4..]);
        }
    }

    /// The short way for larger pixels of only the sector's inks and black: each code is copied to every
    /// sample of a word, and the sector's masks keep the right ones.
    #[inline(always)]
    fn three_inks<S: Simd, const BYTES: usize, const WORDS: usize>(
        &self,
        simd: S,
        job: Packing,
        to: &mut [u8],
    ) {
        let (mixes, full) = (job.mixes, simd.splat(job.sample.full()));
        let size = if WORDS == BYTES {
            4 * WORDS
        } else {
            (BYTES * self.count).clamp(2 * WORDS + 1, 4 * WORDS)
        };
        // With its length known, the loop needs no bounds checks.
        let to = &mut to[..BLOCK * size + SLACK];
        let copies = simd.int(if BYTES == 1 { 0x0101_0101 } else { 0x0001_0001 });
        let mut masks = [simd.hold(&self.masks[0][0]); WORDS];
        for (held, masks) in masks.iter_mut().zip(&self.masks[BYTES - 1]) {
            *held = simd.hold(masks);
        }
        for at in vectors::<S>(job.pixels) {
            let first = simd.round(mixes.first.get(simd, at) * full) * copies;
            let second = simd.round(mixes.second.get(simd, at) * full) * copies;
            let black = simd.round(mixes.black.get(simd, at) * full) * copies;
            let mut words = [black; 4];
            for (word, masks) in words.iter_mut().zip(masks) {
                let [of_first, of_second, of_black, _] =
                    simd.lookup(masks, mixes.sector.get_ints(simd, at));
                *word = (first & simd.to_bits(of_first))
                    | (second & simd.to_bits(of_second))
                    | (black & simd.to_bits(of_black));
            }
            store(simd, words, to, at, size);
        }
    }
}

/// Packs pixels of four 8-bit inks, by multiplying each code up to its byte.
pub(super) struct OneWord<'a, S: Simd> {
    places: S::Held<'a>,
    black_place: S::Ints,
}

impl<'a, S: Simd> OneWord<'a, S> {
    #[inline(always)]
    pub(super) fn new(simd: S, inks: &'a Inks) -> Self {
        Self {
            places: simd.hold(&inks.places),
            black_place: simd.int(1 << shift(inks.black, 1)),
        }
    }

    /// A pixel from the codes of its sector's two inks and of black.
    #[inline(always)]
    pub(super) fn word(&self, simd: S, sector: S::Ints, codes: [S::Ints; 3]) -> S::Ints {
        let [first, second, black] = codes;
        let [first_place, second_place, ..] = simd.lookup(self.places, sector);
        first * simd.to_bits(first_place)
            + second * simd.to_bits(second_place)
            + black * self.black_place
    }
}

/// A solved block, and how it is to be rounded.
#[derive(Clone, Copy)]
pub(super) struct Packing<'a> {
    pub(super) mixes: &'a Mixes,
    pub(super) pixels: usize,
    pub(super) sample: Sample,
    /// The limits, if there is a grey component: its dots can only be judged on their plates.
    pub(super) gray: Option<&'a RoundedLimits>,
}

/// Puts a plate's samples of `bytes` bytes in their place among each pixel's words. Plates must
/// come in order.
#[inline(always)]
pub(super) fn add_to_words<S: Simd>(
    simd: S,
    pixels: usize,
    (plate, bytes): (usize, usize),
    samples: &Plane,
    words: &mut [Plane],
) {
    let word = &mut words[plate * bytes / 4];
    let keep = simd.int(if plate * bytes % 4 == 0 { 0 } else { u32::MAX });
    for at in vectors::<S>(pixels) {
        let sample = simd.shift_left(samples.get_ints(simd, at), shift(plate, bytes));
        word.set_ints(simd, at, (word.get_ints(simd, at) & keep) | sample);
    }
}

/// Writes chunky pixels of `size` bytes from the planes of their words.
#[inline(always)]
pub(super) fn store_words<S: Simd>(
    simd: S,
    pixels: usize,
    size: usize,
    words: &[Plane; 12],
    to: &mut [u8],
) {
    match size {
        1 => return store_part::<1>(&words[0], &mut to[..pixels]),
        2 => return store_part::<2>(&words[0], &mut to[..2 * pixels]),
        _ => {}
    }
    // A pixel's last row spills into the next pixel's first, so that is written last.
    let rows = words.chunks_exact(4).enumerate();
    for (row, words) in rows.take(size.div_ceil(ROW)).rev() {
        for at in vectors::<S>(pixels) {
            let mut row_words = [simd.int(0); 4];
            for (word, plane) in row_words.iter_mut().zip(words) {
                *word = plane.get_ints(simd, at);
            }
            store(simd, row_words, &mut to[row * ROW..], at, size);
        }
    }
}

/// Writes the first `SIZE` bytes of each word. The compiler vectorises this loop.
#[inline(always)]
fn store_part<const SIZE: usize>(words: &Plane, to: &mut [u8]) {
    for (to, word) in to.as_chunks_mut::<SIZE>().0.iter_mut().zip(words.ints()) {
        to.copy_from_slice(&word.to_ne_bytes()[..SIZE]);
    }
}

#[inline(always)]
fn store<S: Simd>(simd: S, words: [S::Ints; 4], to: &mut [u8], at: At, size: usize) {
    let to = &mut to[at.pixel::<S>() * size..];
    match size {
        4 => simd.store_bytes(words[0], to),
        5..8 => simd.store_short_rows([words[0], words[1]], to, size),
        8 => simd.store_pairs([words[0], words[1]], to),
        _ => simd.store_rows(words, to, size),
    }
}

/// Fills `to` with a plate's samples. The compiler vectorises these loops.
#[inline(always)]
pub(super) fn narrow(plate: &Plane, sample: Sample, to: &mut [u8]) {
    match sample {
        Sample::U8 => {
            for (to, &code) in to.iter_mut().zip(plate.ints()) {
                *to = code as u8;
            }
        }
        Sample::U16 => {
            for (to, &code) in to.as_chunks_mut().0.iter_mut().zip(plate.ints()) {
                *to = (code as u16).to_ne_bytes();
            }
        }
        Sample::F32 => to.copy_from_slice(&bytemuck::cast_slice(plate.ints())[..to.len()]),
    }
}
