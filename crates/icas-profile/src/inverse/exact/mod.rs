//! The exact inverse: from a colour to the inks that the press model says print it.
//!
//! Black generation turns the press's many inks into cubes of three coordinates, one for each
//! sector and stage. Three coordinates and three numbers of colour leave one answer, which is
//! found by Newton's method.
//!
//! **Contract.** A printable colour is matched, typically within 0.03 ΔE00. A colour a little outside the gamut
//! gets the nearest printable one. The result is always within the limits on black and total ink.
//! Far from the gamut the nearest colour can jump, so such colours go through gamut mapping first.

mod descent;
mod spline;

use icas_core::{Matrix3, Mix};

use super::appearance::Appearance;
use super::gcr::{Amounts, Gcr, Stage};
use crate::Press;
use descent::{Goal, Probe};
use spline::Spline;

/// A squared colour difference below this, 0.03 ΔE00, is a match.
const MATCHED: f64 = 1e-3;
/// A search that misses by less than this squared difference, 2 ΔE00, may only have gone astray.
const RETRIED: f64 = 4.0;
/// Ink, in solids, by which a spline may pass the limit through rounding alone.
const LIMIT_SLACK: f64 = 1e-5;

/// The colours of one sector in one stage of black generation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Cube {
    pub(super) sector: usize,
    pub(super) stage: Stage,
}

/// A colour that the press can print, and where in the cubes it lies.
#[derive(Clone, Copy)]
pub(super) struct Printable {
    pub(super) cube: Cube,
    probe: Probe,
}

impl Printable {
    pub(super) fn color(&self) -> Appearance {
        self.probe.color()
    }

    /// The sector's two inks and the darkness, each from 0 to 1.
    pub(super) fn place(&self) -> [f64; 3] {
        self.probe.place
    }

    /// How far the colour is from the one that was asked for, in about ΔE00.
    pub(super) fn miss(&self) -> f64 {
        self.probe.cost.sqrt()
    }

    /// How the colour changes with each coordinate, by columns.
    pub(super) fn jacobian(&self) -> Matrix3 {
        self.probe.jacobian()
    }

    pub(super) fn amounts(&self, gcr: &Gcr) -> Amounts {
        gcr.amounts(self.cube.sector, self.cube.stage, self.probe.place)
    }
}

/// The press model under one black generation, in a form that is quick to search.
pub(super) struct Exact {
    /// All sectors of the first stage, then those of the second.
    splines: Vec<Spline>,
    sectors: usize,
    limit: f64,
}

impl Exact {
    pub(super) fn new(press: &Press, gcr: &Gcr) -> Self {
        let sectors = gcr.sectors.len();
        let spline = |stage: Stage, sector: usize| {
            Spline::through(|place| {
                let amounts = gcr.amounts(sector, stage, place);
                let [l, a, b] = Appearance::of_lab(press.predict(&gcr.areas(amounts))).0;
                // The grey component is left out of the ink, since it keeps within the limit by itself.
                [l, a, b, place[0] + place[1] + amounts.mix.black]
            })
        };
        let stages = gcr.stages().iter();
        Self {
            splines: stages
                .flat_map(|&stage| (0..sectors).map(move |sector| spline(stage, sector)))
                .collect(),
            sectors,
            limit: gcr.inking.limit + LIMIT_SLACK,
        }
    }

    fn index(&self, cube: Cube) -> usize {
        cube.stage as usize * self.sectors + cube.sector
    }

    /// The colour at a place in a cube.
    pub(super) fn at(&self, cube: Cube, place: [f64; 3]) -> Printable {
        let probe = Probe::at(&self.splines[self.index(cube)], place);
        Printable { cube, probe }
    }

    /// The printable colour nearest to `target`, searched for from the closed form's `guess`.
    pub(super) fn nearest(&self, target: Appearance, guess: Mix) -> Printable {
        let cube = Cube {
            sector: guess.sector,
            stage: Stage::Main,
        };
        let place = [guess.areas[0], guess.areas[1], guess.black];
        let weights = target.weights();
        let found = self.nearest_from(target, weights, cube, place);
        // Under black, the last of an ink can turn the colour back. A search that ends on that solid may
        // then have passed the answer, so it is tried again from the tints.
        let [first, second, darkness] = found.place();
        if first.max(second) < 1.0
            || darkness == 0.0
            || !(MATCHED..RETRIED).contains(&found.probe.cost)
        {
            return found;
        }
        let again = self.nearest_from(
            target,
            weights,
            found.cube,
            [first / 2.0, second / 2.0, darkness],
        );
        if again.probe.cost < found.probe.cost {
            again
        } else {
            found
        }
    }

    /// The same from any place, with differences weighed by the rows of `weights`. The search
    /// crosses into a neighbouring cube for as long as it ends against a wall and finds better beyond.
    pub(super) fn nearest_from(
        &self,
        target: Appearance,
        weights: Matrix3,
        cube: Cube,
        place: [f64; 3],
    ) -> Printable {
        let goal = Goal {
            target,
            weights,
            limit: self.limit,
        };
        let search = |cube: Cube, place: [f64; 3]| Printable {
            cube,
            probe: goal.descend(&self.splines[self.index(cube)], place),
        };
        let mut best = search(cube, place);
        let mut tried = 1u32 << self.index(cube);
        while best.probe.cost > MATCHED {
            let untried = |&(cube, _): &(Cube, [f64; 3])| tried >> self.index(cube) & 1 == 0;
            let Some((cube, place)) = self.beyond_walls(best).find(untried) else {
                break;
            };
            tried |= 1 << self.index(cube);
            let found = search(cube, place);
            if found.probe.cost < best.probe.cost {
                best = found;
            }
        }
        best
    }

    /// The same inks as places in the other cubes that share them.
    fn beyond_walls(&self, found: Printable) -> impl Iterator<Item = (Cube, [f64; 3])> {
        let Cube { sector, stage } = found.cube;
        let [first, second, darkness] = found.place();
        let previous = (sector + self.sectors - 1) % self.sectors;
        let next = (sector + 1) % self.sectors;
        let can_deepen = stage == Stage::Main && self.splines.len() > self.sectors;
        let walls = [
            (second == 0.0, previous, stage, [0.0, first, darkness]),
            (first == 0.0, next, stage, [second, 0.0, darkness]),
            (
                darkness == 1.0 && can_deepen,
                sector,
                Stage::Deep,
                [first, second, 0.0],
            ),
            (
                darkness == 0.0 && stage == Stage::Deep,
                sector,
                Stage::Main,
                [first, second, 1.0],
            ),
        ];
        // All sectors meet on the grey axis.
        let is_gray = first == 0.0 && second == 0.0;
        let around =
            (0..self.sectors).map(move |other| (is_gray, other, stage, [0.0, 0.0, darkness]));
        walls
            .into_iter()
            .chain(around)
            .filter(|&(touches, ..)| touches)
            .map(|(_, sector, stage, place)| (Cube { sector, stage }, place))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inverse::testing::{BLACKS, inverse, presses};

    #[test]
    fn printable_colours_are_matched_in_every_mode() {
        let mut random = fastrand::Rng::with_seed(1);
        for press in presses() {
            for black in BLACKS {
                let inverse = inverse(&press, black);
                let gcr = &inverse.gcr;
                let miss = |_| {
                    let sector = random.usize(..gcr.sectors.len());
                    let stage = *random.choice(gcr.stages()).unwrap();
                    inverse.miss(inverse.printed(gcr.amounts(
                        sector,
                        stage,
                        [(); 3].map(|()| random.f64()),
                    )))
                };
                let mut misses: Vec<f64> = (0..400).map(miss).collect();
                misses.sort_by(f64::total_cmp);
                assert!(
                    misses[200] < 0.05 && misses[360] < 0.3,
                    "{press:?} {black:?}: {} {}",
                    misses[200],
                    misses[360]
                );
            }
        }
    }

    #[test]
    fn a_colour_just_outside_gets_the_solid() {
        let press = &presses()[0];
        let inverse = inverse(press, crate::Black::MinInk);
        let mut color = press.inks()[1].solid();
        color.a += 3.0;
        let exact = &inverse.gamut.as_ref().unwrap().exact;
        let found = exact.nearest(Appearance::of_lab(color), inverse.guess(color.to_xyz()));
        let areas = inverse.gcr.areas(found.amounts(&inverse.gcr));
        assert!(
            areas[1] == 1.0 && areas.iter().sum::<f64>() < 1.03 && found.miss() < 1.0,
            "{areas:?}"
        );
    }
}
