//! What a table holds at a node: not the inks, but the ICaS point that the closed form takes to them.
//!
//! The kinks at the sectors' borders then lie in the solver and not in the table, so interpolation
//! cannot bring in a third ink.

use icas_core::kernel::{Encoding, Fourth};
use icas_core::{Lab, Mix, Solver};

use super::gcr::{Amounts, Gcr};
use crate::Press;

/// An ICaS point, and a fourth value for the richer blacks.
pub(crate) type Point = [f64; 4];

/// The point `share` of the way from one to another, as the pixel loop interpolates it.
pub(super) fn along([from, to]: [Point; 2], share: f64) -> Point {
    std::array::from_fn(|n| from[n] + share * (to[n] - from[n]))
}

/// Turns amounts into points and back.
pub(crate) struct Points<'a> {
    pub(super) press: &'a Press,
    pub(super) solver: &'a Solver,
    pub(super) gcr: &'a Gcr,
}

impl Points<'_> {
    pub(crate) fn point(&self, Amounts { mix, gray }: Amounts) -> Point {
        let [third, fourth] = self.swapped([mix.black, gray]);
        let [i, c, s] = Encoding::point(
            self.solver,
            Mix {
                black: third,
                ..mix
            },
        );
        [i, c, s, fourth]
    }

    /// The reverse of [`Points::point`], before any clipping.
    pub(super) fn amounts(&self, [i, c, s, fourth]: Point) -> Amounts {
        let mix = Encoding::mix(self.solver, [i, c, s]);
        let [black, gray] = self.swapped([mix.black, fourth]);
        Amounts {
            mix: Mix { black, ..mix },
            gray,
        }
    }

    /// The colour that the pixel loop would print for a point.
    pub(super) fn printed(&self, point: Point) -> Lab {
        self.press
            .predict(&self.gcr.areas(self.gcr.held(self.amounts(point))))
    }

    /// The amounts `share` of the way from one node to another, as the pixel loop would find them.
    pub(super) fn blend(&self, from: Amounts, to: Amounts, share: f64) -> Amounts {
        self.amounts(along([from, to].map(|amounts| self.point(amounts)), share))
    }

    /// The point for the solver's three results, without the encoding's care at the ends of their ranges.
    pub(super) fn solved_point(&self, sector: usize, [first, second, third]: [f64; 3]) -> [f64; 3] {
        let mix = Mix {
            sector,
            areas: [first, second],
            black: Encoding::DEPTH * third,
        };
        <[f64; 3]>::from(self.solver.color(mix)).map(|x| x / icas_core::Icas::WHITE.i)
    }

    /// Black and the grey component as the solver's third result and the fourth value, or the reverse.
    pub(super) fn swapped(&self, [black, gray]: [f64; 2]) -> [f64; 2] {
        match self.gcr.inking.black.fourth() {
            Fourth::Black => [gray, black],
            Fourth::Gray | Fourth::Unused => [black, gray],
        }
    }
}
