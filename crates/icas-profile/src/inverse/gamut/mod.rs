//! Gamut mapping: from any colour to one that the press can print.
//!
//! **Contract.** A printable colour stays as it is. Any other goes to the gamut's surface, near the
//! printable colour that looks most like it. The mapping is continuous, and of two colours that
//! differ only in lightness, the lighter never prints darker: [`surface`] says why. (The last, short
//! step onto the surface can take back a little: seldom more than a quarter of an L*, and under 1 even in
//! a hollow near black. In a table, `smoothing/shading.rs` mends that.)
//!
//! Hue is not held at any price. It is weighed as the eye weighs it (see [`super::appearance`]), so
//! it gives way where a solid is near, and sRGB's yellow prints as yellow ink and not as lime.

mod compression;
mod surface;

use icas_core::Mix;

use super::appearance::{Appearance, distance};
use super::exact::{Exact, Printable};
use super::gcr::Gcr;
use super::smoothstep;
pub(super) use compression::Compression;
use surface::Surface;

/// Up to this many ΔE00 outside the gamut a colour takes the very nearest printable one. It is several
/// times the exact inverse's own error.
const NEAR: f64 = 0.5;
/// Over this many more, that gives way to the mean of the near ones. Two spreads.
const HAND_OVER: f64 = 3.0;
/// The σ of that mean, in ΔE00. Tuned: less leaves vivid colours flat at the gamut's corners, and more
/// keeps them from its solids.
const SPREAD: f64 = 1.5;
/// How far the mean is moved back out, in ΔE00: about as far as it lies inside a right-angled edge.
const OUTWARD: f64 = 1.0;

pub(super) struct Gamut {
    pub(super) exact: Exact,
    surface: Surface,
    /// The L* of the darkest grey.
    black: f64,
}

impl Gamut {
    /// `black` is the L* of the press's darkest grey. Colours from outside are not taken below it,
    /// or a gradient would have to turn lighter again to end in black.
    pub(super) fn new(exact: Exact, gcr: &Gcr, black: f64) -> Self {
        Self {
            surface: Surface::new(&exact, gcr, black),
            exact,
            black,
        }
    }

    /// The printable colour for `color`, and about how many ΔE00 that lay outside the gamut.
    ///
    /// If it cannot be printed, what counts is to look like `original`: the colour as it was before
    /// tone mapping lightened it, or part of the way back. `guess` is where to start looking.
    pub(super) fn map(
        &self,
        color: Appearance,
        original: Appearance,
        guess: Mix,
    ) -> (Printable, f64) {
        let nearest = self.exact.nearest(color, guess);
        // Close to the gamut the nearest colour cannot leap, and it joins the printable ones exactly.
        let remoteness = smoothstep((nearest.miss() - NEAR) / HAND_OVER);
        if remoteness == 0.0 {
            return (nearest, nearest.miss());
        }
        let given = original.uniform();
        let (mean, cube, place) = self.surface.mean_near(given, SPREAD);
        // At an edge of the gamut the mean lies a little inside, where solids are screened and clean
        // colours take black. So it is moved back out, and lands on the surface from there.
        let outward = (OUTWARD / distance(mean, given)).min(1.0);
        let [lightness, a, b] =
            Appearance::from_uniform([0, 1, 2].map(|n| mean[n] + outward * (given[n] - mean[n]))).0;
        let target = nearest
            .color()
            .toward(Appearance([lightness.max(self.black), a, b]), remoteness);
        let (cube, place) = if remoteness < 0.5 {
            (nearest.cube, nearest.place())
        } else {
            (cube, place)
        };
        let found = self
            .exact
            .nearest_from(target, target.weights(), cube, place);
        (found, distance(found.color().uniform(), color.uniform()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inverse::testing::{inverse, mapped, presses, random_color};
    use crate::{Black, Lab};

    #[test]
    fn printable_colours_stay_and_mapping_twice_changes_nothing() {
        let mut random = fastrand::Rng::with_seed(1);
        for press in presses() {
            let inverse = inverse(&press, Black::Heavy);
            let mut moved = 0;
            for _ in 0..300 {
                let (found, _) = mapped(&inverse, random_color(&mut random, &inverse));
                let (again, excess) =
                    mapped(&inverse, inverse.printed(found.amounts(&inverse.gcr)));
                let shift = distance(again.color().uniform(), found.color().uniform());
                assert!(shift < 1.5, "{press:?}: {shift}");
                moved += u32::from(excess.max(shift) > 0.2);
            }
            assert!(moved <= 6, "{press:?}: {moved}");
        }
    }

    #[test]
    fn the_mapping_is_continuous_and_never_turns_back_in_lightness() {
        /// The step in L* between the colours of a column.
        const STEP: f64 = 0.25;
        let mut random = fastrand::Rng::with_seed(2);
        for press in presses() {
            let inverse = inverse(&press, Black::MinInk);
            let black = inverse.printed(inverse.black()).l;
            let mut dips = 0;
            for _ in 0..40 {
                let color = random_color(&mut random, &inverse);
                let column = (0..)
                    .map(|step| black + STEP * f64::from(step))
                    .take_while(|&l| l <= 100.0);
                let column: Vec<_> = column
                    .map(|l| mapped(&inverse, Lab { l, ..color }).0.color())
                    .collect();
                for pair in column.windows(2) {
                    let leap = distance(pair[0].uniform(), pair[1].uniform());
                    let rise = pair[1].lightness() - pair[0].lightness();
                    // Across a hollow the colour moves several times as fast, but a jump would be 10 or more.
                    assert!(leap < 3.0 && rise > -1.0, "{press:?} {color:?}: {pair:?}");
                    dips += u32::from(rise < -0.25);
                }
            }
            // One in 2,000 of the steps.
            assert!(dips <= 6, "{press:?}: {dips}");
        }
    }
}
