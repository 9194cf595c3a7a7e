//! Remembers what was made of recent pixels. Most of a photograph's pixels repeat one that lies
//! near them, and predicting a colour costs about eight times as much as finding it here.

use std::sync::{Mutex, PoisonError};

use icas_profile::MAX_INKS;

/// A thread remembers 2¹⁶ pixels. For CMYK that is 900 kB, about a core's own cache.
const SLOT_BITS: u32 = 16;
/// The pixels that are looked up before the new ones among them are computed together.
const BATCH: usize = 1024;
/// 2⁶⁴ over the golden ratio, which spreads evenly spaced values evenly.
const HASH_FACTOR: u64 = 0x9E37_79B9_7F4A_7C15;

/// Three values that depend on a pixel's inks alone.
pub(crate) type Color = [u16; 3];
/// Gives the colour of each of some pixels.
type Compute<'a> = &'a dyn Fn(&[u16]) -> Vec<Color>;

pub(crate) struct RecentColors {
    inks: usize,
    /// Those not in use: at most one for each thread. By a hash of its inks, each slot holds a
    /// pixel and then its colour. A newcomer takes the place of whatever was there.
    memories: Mutex<Vec<Vec<u16>>>,
}

impl RecentColors {
    /// For pixels of 1 to 9 inks.
    pub(crate) fn new(inks: usize) -> Self {
        Self {
            inks,
            memories: Mutex::default(),
        }
    }

    /// The same as `compute(pixels)`, which must be the same function in every call.
    pub(crate) fn colors(&self, pixels: &[u16], compute: Compute) -> Vec<Color> {
        let memories = || self.memories.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = memories().pop();
        let mut slots = spare.unwrap_or_else(|| {
            // Every slot starts as bare paper, so that none is ever empty.
            let paper = &[0; MAX_INKS][..self.inks];
            [paper, &compute(paper)[0]].concat().repeat(1 << SLOT_BITS)
        });
        let colors = match self.inks {
            1 => colors::<1>(&mut slots, pixels, compute),
            2 => colors::<2>(&mut slots, pixels, compute),
            3 => colors::<3>(&mut slots, pixels, compute),
            4 => colors::<4>(&mut slots, pixels, compute),
            5 => colors::<5>(&mut slots, pixels, compute),
            6 => colors::<6>(&mut slots, pixels, compute),
            7 => colors::<7>(&mut slots, pixels, compute),
            8 => colors::<8>(&mut slots, pixels, compute),
            _ => colors::<MAX_INKS>(&mut slots, pixels, compute),
        };
        memories().push(slots);
        colors
    }
}

fn colors<const INKS: usize>(slots: &mut [u16], pixels: &[u16], compute: Compute) -> Vec<Color> {
    let slot_length = INKS + 3;
    let slots = &mut slots[..slot_length << SLOT_BITS];
    let pixels: &[[u16; INKS]] = pixels.as_chunks().0;
    let mut colors = vec![Color::default(); pixels.len()];
    let mut missed = [0; BATCH];
    for (pixels, colors) in pixels.chunks(BATCH).zip(colors.chunks_mut(BATCH)) {
        // Hits and misses alternate at random, so this loop has no branch on them.
        let mut count = 0;
        for (index, (pixel, color)) in pixels.iter().zip(&mut *colors).enumerate() {
            let slot = &slots[hash(pixel) * slot_length..][..slot_length];
            color.copy_from_slice(&slot[INKS..]);
            missed[count % BATCH] = index;
            count += usize::from(slot[..INKS] != *pixel);
        }
        if count == 0 {
            continue;
        }
        let new: Vec<[u16; INKS]> = missed[..count].iter().map(|&index| pixels[index]).collect();
        for (&index, color) in missed.iter().zip(compute(new.as_flattened())) {
            let slot = &mut slots[hash(&pixels[index]) * slot_length..][..slot_length];
            slot[..INKS].copy_from_slice(&pixels[index]);
            slot[INKS..].copy_from_slice(&color);
            colors[index] = color;
        }
    }
    colors
}

#[inline(always)]
fn hash<const INKS: usize>(pixel: &[u16; INKS]) -> usize {
    let mut hash = 0u64;
    for inks in pixel.chunks(4) {
        let word = inks
            .iter()
            .rfold(0, |word, &ink| word << 16 | u64::from(ink));
        hash = (hash.rotate_left(32) ^ word).wrapping_mul(HASH_FACTOR);
    }
    (hash >> (u64::BITS - SLOT_BITS)) as usize
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn colors_are_those_computed_and_repeats_are_not_computed_again() {
        let mut random = fastrand::Rng::with_seed(1);
        for inks in 1..=MAX_INKS {
            let computed = Cell::new(0);
            let compute = |pixels: &[u16]| {
                computed.set(computed.get() + pixels.len() / inks);
                let color = |pixel: &[u16]| {
                    let mixed = pixel
                        .iter()
                        .fold(7, |all: u16, ink| all.rotate_left(5) ^ ink);
                    [pixel[0], mixed, !pixel[inks - 1]]
                };
                pixels.chunks(inks).map(color).collect::<Vec<Color>>()
            };
            let value = |_| [0, 0, 1, 0x8000, 0xffff][random.usize(..5)];
            let pixels: Vec<u16> = (0..3001 * inks).map(value).collect();
            let expected = compute(&pixels);

            let recent = RecentColors::new(inks);
            assert_eq!(recent.colors(&pixels, &compute), expected);
            computed.set(0);
            assert_eq!(recent.colors(&pixels, &compute), expected);
            assert!(computed.get() < 600, "{inks} inks: {computed:?}");
        }
    }
}
