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

/// L*, a* and b*, and a spare value that makes them one vector.
type Node = [f32; 4];

/// Nodes by a hash of their key. A newcomer takes the place of whatever was there.
type Memo = [(u64, Node); 1 << MEMO_BITS];

fn empty_memo() -> Box<Memo> {
    // No node has this key. An array made in place would need megabytes of stack.
    let slots = vec![(u64::MAX, Node::default()); 1 << MEMO_BITS];
    slots.try_into().expect("the lengths are the same")
}

pub(crate) struct Predictor<'a> {
    press: &'a Press,
    absolute: bool,
    /// Those not in use: at most one for each thread.
    memos: Mutex<Vec<Box<Memo>>>,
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
        let mut memo = spare.unwrap_or_else(empty_memo);
        let colors = match self.press.inks().len() {
            1 => self.colors_of::<1>(inks, &mut memo),
            2 => self.colors_of::<2>(inks, &mut memo),
            3 => self.colors_of::<3>(inks, &mut memo),
            4 => self.colors_of::<4>(inks, &mut memo),
            5 => self.colors_of::<5>(inks, &mut memo),
            6 => self.colors_of::<6>(inks, &mut memo),
            7 => self.colors_of::<7>(inks, &mut memo),
            8 => self.colors_of::<8>(inks, &mut memo),
            _ => self.colors_of::<MAX_INKS>(inks, &mut memo),
        };
        memos().push(memo);
        colors
    }

    /// With the number of inks known, the loops over them have no branches.
    fn colors_of<const INKS: usize>(&self, inks: &[u16], memo: &mut Memo) -> Vec<[f32; 3]> {
        let mut last = ([0; INKS], self.color(&[0; INKS], memo));
        // A page is mostly runs of one colour.
        let color = |pixel: &[u16; INKS]| {
            if *pixel != last.0 {
                last = (*pixel, self.color(pixel, memo));
            }
            last.1
        };
        inks.as_chunks().0.iter().map(color).collect()
    }

    /// Simplex interpolation: from the cell's first corner, one step along each ink in turn, the
    /// ink that is furthest into the cell first.
    #[inline(always)]
    fn color<const INKS: usize>(&self, pixel: &[u16; INKS], memo: &mut Memo) -> [f32; 3] {
        // Each is an ink's way into the cell, above the place of its bits in a key; largest first.
        let mut steps = [0u32; INKS];
        let mut key = 0;
        for (ink, &value) in pixel.iter().enumerate() {
            let position = u32::from(value) + u32::from(value >> 15);
            key |= u64::from(position / STEP) << (KEY_BITS * ink);
            let mut step = (position % STEP) * u64::BITS + (KEY_BITS * ink) as u32;
            // Sorted without branches, which a photograph's pixels would mispredict.
            for slot in &mut steps[..=ink] {
                (*slot, step) = (step.max(*slot), step.min(*slot));
            }
        }

        let mut corner = self.node(key, memo);
        let mut color = corner;
        for step in steps {
            let way = step / u64::BITS;
            if way == 0 {
                break;
            }
            key += 1 << (step % u64::BITS);
            let next = self.node(key, memo);
            let share = way as f32 / STEP as f32;
            color = std::array::from_fn(|n| color[n] + share * (next[n] - corner[n]));
            corner = next;
        }
        [color[0], color[1], color[2]]
    }

    #[inline(always)]
    fn node(&self, key: u64, memo: &mut Memo) -> Node {
        let hash = key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - MEMO_BITS);
        let slot = &mut memo[hash as usize];
        if slot.0 != key {
            *slot = (key, self.compute(key));
        }
        slot.1
    }

    #[cold]
    #[inline(never)]
    fn compute(&self, key: u64) -> Node {
        let areas: [f64; MAX_INKS] = std::array::from_fn(|ink| {
            (key >> (KEY_BITS * ink) & ((1 << KEY_BITS) - 1)) as f64 / f64::from(STEPS)
        });
        let mut color = self.press.predict(&areas);
        if self.absolute {
            color = self.press.to_absolute(color);
        }
        [color.l, color.a, color.b, 0.0].map(|value| value as f32)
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
