//! The colour of many pixels' inks, at a small part of the cost of the press model.
//!
//! Colours are interpolated in a grid over all the inks. For seven inks the whole grid would take
//! gigabytes, but a picture visits little of it, so nodes are computed on demand and remembered.

use std::sync::{Mutex, PoisonError};

use icas_profile::{MAX_INKS, Press};

/// The grid's steps along each ink.
const STEPS: u32 = 32;
/// One step, on the scale on which a solid is 65536.
const STEP: u32 = (1 << 16) / STEPS;
/// The bits of a node's key that each ink takes.
const KEY_BITS: usize = 6;
const MEMO_BITS: u32 = 17;
/// Lab is remembered in these parts of a unit.
const PRECISION: f32 = 128.0;

/// Nodes by a hash of their key. A newcomer takes the place of whatever was there.
type Memo = Vec<(u64, [i16; 3])>;

pub(crate) struct Predictor<'a> {
    press: &'a Press,
    absolute: bool,
    /// Those not in use: at most one for each thread.
    memos: Mutex<Vec<Memo>>,
}

impl<'a> Predictor<'a> {
    /// Colours are as measured when `absolute`, and otherwise media-relative.
    pub(crate) fn new(press: &'a Press, absolute: bool) -> Self {
        Self {
            press,
            absolute,
            memos: Mutex::default(),
        }
    }

    /// L*, a* and b* of each pixel. They depend on that pixel alone.
    pub(crate) fn colors(&self, inks: &[u16]) -> Vec<[f32; 3]> {
        let memos = || self.memos.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = memos().pop();
        let mut memo = spare.unwrap_or_else(|| vec![(u64::MAX, [0; 3]); 1 << MEMO_BITS]);
        let pixels = inks.chunks_exact(self.press.inks().len());
        let colors = pixels.map(|pixel| self.color(pixel, &mut memo)).collect();
        memos().push(memo);
        colors
    }

    /// Simplex interpolation: from the cell's first corner, one step along each ink in turn, the
    /// ink that is furthest into the cell first.
    fn color(&self, pixel: &[u16], memo: &mut Memo) -> [f32; 3] {
        // Each is an ink's way into the cell, above four bits for its number; the largest first.
        let mut steps = [0u32; MAX_INKS];
        let (mut key, mut count) = (0, 0);
        for (ink, &value) in pixel.iter().enumerate().filter(|&(_, &value)| value > 0) {
            let position = u32::from(value) + u32::from(value >> 15);
            key |= u64::from(position / STEP) << (KEY_BITS * ink);
            let mut step = (position % STEP) << 4 | ink as u32;
            count += 1;
            // Sorted without branches, which a photograph's pixels would mispredict.
            for slot in &mut steps[..count] {
                (*slot, step) = (step.max(*slot), step.min(*slot));
            }
        }

        let (mut sum, mut left) = ([0; 3], STEP);
        for step in steps[..count].iter().chain(&[0]) {
            let (corner, weight) = (self.node(key, memo), left - (step >> 4));
            for channel in 0..3 {
                sum[channel] += i32::from(corner[channel]) * weight as i32;
            }
            left -= weight;
            if left == 0 {
                break;
            }
            key += 1 << (KEY_BITS * (step & 15) as usize);
        }
        let lab = |sum: i32| sum as f32 / (PRECISION * STEP as f32);
        [lab(sum[0]), lab(sum[1]), lab(sum[2])]
    }

    #[inline]
    fn node(&self, key: u64, memo: &mut Memo) -> [i16; 3] {
        let hash = key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - MEMO_BITS);
        let slot = &mut memo[hash as usize];
        if slot.0 != key {
            *slot = (key, self.compute(key));
        }
        slot.1
    }

    #[cold]
    fn compute(&self, key: u64) -> [i16; 3] {
        let areas: [f64; MAX_INKS] = std::array::from_fn(|ink| {
            (key >> (KEY_BITS * ink) & ((1 << KEY_BITS) - 1)) as f64 / f64::from(STEPS)
        });
        let mut color = self.press.predict(&areas);
        if self.absolute {
            color = self.press.to_absolute(color);
        }
        <[f64; 3]>::from(color).map(|value| (value * f64::from(PRECISION)).round() as i16)
    }
}

#[cfg(test)]
mod tests {
    use icas_core::Lab;

    use super::*;

    #[test]
    fn interpolation_follows_the_press_model() {
        let mut random = fastrand::Rng::with_seed(7);
        for name in Press::built_in_names() {
            let press = Press::built_in(name).unwrap();
            let count = press.inks().len();
            let value = |_| [0, 0, 65535, random.u16(..), random.u16(..)][random.usize(..5)];
            let inks: Vec<u16> = (0..3000 * count).map(value).collect();
            let error = |(pixel, color): (&[u16], [f32; 3])| {
                let areas: Vec<f64> = pixel.iter().map(|&v| f64::from(v) / 65535.0).collect();
                Lab::from(color.map(f64::from)).delta_e(press.predict(&areas))
            };
            let colors = Predictor::new(&press, false).colors(&inks);
            let errors: Vec<f64> = inks.chunks(count).zip(colors).map(error).collect();
            let mean = errors.iter().sum::<f64>() / errors.len() as f64;
            let worst = errors.into_iter().fold(0.0, f64::max);
            assert!(mean < 0.05 && worst < 0.5, "{name}: {mean}, {worst}");
        }
    }

    #[test]
    fn bare_paper_is_white_or_its_measured_colour() {
        let press = Press::built_in("fogra51").unwrap();
        let paper = |absolute| Predictor::new(&press, absolute).colors(&[0; 4])[0];
        assert_eq!(paper(false), [100.0, 0.0, 0.0]);
        assert!(Lab::from(paper(true).map(f64::from)).delta_e(press.paper()) < 0.02);
    }
}
