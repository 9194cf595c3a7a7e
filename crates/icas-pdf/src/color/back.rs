//! From pixels of grey, RGB, Lab or CMYK to the press's inks. Conversion and drawing both end here.

use std::sync::Arc;

use icas_profile::{Band, Layout, Plates, Separator};

use super::profile::Curves;

/// What rounding to 8 bits can add to one ink.
pub(super) const ROUNDING: f32 = 0.5 / 255.0;
/// A colour is no longer taken for a tint of one ink when its second ink has this share of its first.
const ONE_INK_REACH: f32 = 0.12;
/// Nor for two solids when it is this far from them. A plate that they do not share with the
/// colour's own separation then changes by 2 points for each 8-bit step.
const TWO_SOLIDS_REACH: f32 = 0.2;

#[derive(Clone)]
pub(super) enum Back {
    /// The colour has no process part.
    Nothing,
    Separate {
        separator: Arc<Separator>,
        layout: Layout,
        /// The plate of each of the separator's inks.
        plates: Vec<usize>,
        /// How pure CMYK prints, where the separator would give it other inks. Colours near it hand
        /// over smoothly, so that a picture and the fill beside it have one build.
        pure: Option<InPlace>,
    },
    InPlace(InPlace),
}

/// CMYK stays on its own four plates, through tone curves if it is another press's.
#[derive(Clone)]
pub(super) struct InPlace {
    pub(super) plates: [usize; 4],
    pub(super) curves: Option<Arc<Curves>>,
}

impl Back {
    /// Sets `inks`, which has a blank plane of `count` dot areas for each of the press's inks.
    pub(super) fn apply(&self, pixels: &[f32], count: usize, inks: &mut [f32]) {
        match self {
            _ if count == 0 => {}
            Self::Nothing => {}
            Self::InPlace(in_place) => {
                for (ink, &plate) in in_place.plates.iter().enumerate() {
                    let tints = pixels[ink..].iter().step_by(4);
                    for (area, &tint) in inks[plate * count..][..count].iter_mut().zip(tints) {
                        *area = in_place.area(ink, tint);
                    }
                }
            }
            Self::Separate {
                separator,
                layout,
                plates,
                pure,
            } => {
                let mut all = Vec::from_iter(inks.chunks_exact_mut(count));
                let planes = plates.iter().map(|&plate| std::mem::take(&mut all[plate]));
                let band = Band::new(pixels, *layout, count, 1);
                let done = separator.separate(band, Plates::planar(planes));
                debug_assert!(
                    done.is_ok(),
                    "the planner gives each separator its own layout"
                );
                // Less than half an 8-bit step is the table's noise, and would claim a plate.
                for area in inks.iter_mut() {
                    *area = if *area < ROUNDING { 0.0 } else { *area };
                }
                if let Some(pure) = pure {
                    pure.hand_over(pixels, count, inks);
                }
            }
        }
    }

    /// Whether both give the same inks.
    pub(super) fn is_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::InPlace(one), Self::InPlace(other)) => {
                one.curves.is_some() == other.curves.is_some()
            }
            (
                Self::Separate {
                    separator, layout, ..
                },
                Self::Separate {
                    separator: other,
                    layout: its,
                    ..
                },
            ) => Arc::ptr_eq(separator, other) && layout == its,
            _ => false,
        }
    }
}

impl InPlace {
    #[inline]
    fn area(&self, ink: usize, tint: f32) -> f32 {
        let tint = tint.clamp(0.0, 1.0);
        (self.curves.as_ref()).map_or(tint, |curves| curves.apply(ink, tint))
    }

    /// Moves the separated inks of nearly pure colours towards their own.
    fn hand_over(&self, pixels: &[f32], count: usize, inks: &mut [f32]) {
        for (place, &cmyk) in pixels.as_chunks::<4>().0.iter().enumerate() {
            let purity = purity(cmyk);
            if purity > 0.0 {
                (inks[place..].iter_mut().step_by(count)).for_each(|area| *area *= 1.0 - purity);
                for (ink, &plate) in self.plates.iter().enumerate() {
                    inks[plate * count + place] += purity * self.area(ink, cmyk[ink]);
                }
            }
        }
    }
}

/// 1 for a tint of one ink and for two solids, falling evenly to 0 around them.
#[inline]
fn purity([cyan, magenta, yellow, black]: [f32; 4]) -> f32 {
    let [high, low] = [cyan.max(magenta), cyan.min(magenta)];
    let [other_high, other_low] = [yellow.max(black), yellow.min(black)];
    let middle = [high.min(other_high), low.max(other_low)];
    let first = high.max(other_high);
    let second = middle[0].max(middle[1]);
    let third = middle[0].min(middle[1]);
    let from_one_ink = second / (first * ONE_INK_REACH).max(f32::EPSILON);
    let from_two_solids = (1.0 - second).max(third) / TWO_SOLIDS_REACH;
    (1.0 - from_one_ink.min(from_two_solids)).clamp(0.0, 1.0)
}
