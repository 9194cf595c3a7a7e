//! Finds the recipe that comes nearest to a colour, by the method of Gauss and Newton.
//!
//! **Contract.** A printable colour is matched. For any other, lightness comes first: the pull of a
//! miss in hue and chroma is capped, so it moves lightness only where much colour is gained, as it is
//! with yellow. Close colours get close recipes.
//!
//! Recipes here and in `ramp` are in evened dot areas (see [`Press::predict_evened`]).

use icas_core::Lab;

use super::quadratic::{Bounds, Quadratic};
use crate::Press;
use crate::options::Inking;
use crate::press::Areas;

/// A miss in L* weighs this many times as much as a small one in a* or b*. Tuned.
const LIGHTNESS_WEIGHT: f64 = 3.0;
/// A colour far to one side of two inks is about as near to each, and the nearest recipe would leap
/// from one to the other. So such colours are drawn back to the ramp: by this much for each unit of
/// their miss's pull, which is about how sharply inks curve in Lab. Tuned.
const FAR_PULL: f64 = 15.0;
/// That sets in over misses of about this size, and leaves printable colours alone. Tuned.
const FAR_MISS: f64 = 20.0;

/// The search ends after this many steps, or at a step shorter than a twentieth of an 8-bit code.
const MAX_STEPS: usize = 24;
const CONVERGED: f64 = 2e-4;
/// The change in a dot area by which derivatives are taken.
const DERIVATIVE_STEP: f64 = 1e-4;
/// How far past paper and solid [`Search::beyond`] goes, in solids.
const FURTHEST_BEYOND: f64 = 0.3;

/// What a search is for.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub(super) color: Lab,
    /// The recipe to start from, and to stay near where the colour leaves a choice.
    pub(super) anchor: Areas,
    /// Straying a whole solid from it costs as much as a miss of this many units of a* or b*.
    pub(super) stiffness: f64,
    /// Beyond this miss in a* and b*, its pull grows no more.
    pub(super) reach: f64,
}

/// The weights of a goal's three costs, for recipes that miss it by about as much as a given one.
struct Weights {
    lab: [f64; 3],
    anchor: f64,
}

impl Goal {
    fn miss(&self, color: Lab) -> [f64; 3] {
        let Lab { l, a, b } = self.color;
        [color.l - l, color.a - a, color.b - b]
    }

    fn weights(&self, color: Lab) -> Weights {
        let [_, a, b] = self.miss(color);
        let miss = (a * a + b * b).sqrt();
        let chroma = self.reach / (self.reach * self.reach + miss * miss).sqrt();
        let far = miss / (miss + FAR_MISS);
        Weights {
            lab: [LIGHTNESS_WEIGHT * LIGHTNESS_WEIGHT, chroma, chroma],
            anchor: self.stiffness * self.stiffness + FAR_PULL * chroma * miss * far,
        }
    }

    fn cost(&self, weights: &Weights, areas: &Areas, color: Lab) -> f64 {
        let misses = self.miss(color).into_iter().zip(weights.lab);
        let strays = areas.iter().zip(&self.anchor);
        misses
            .map(|(miss, weight)| weight * miss * miss)
            .sum::<f64>()
            + weights.anchor * strays.map(|(a, b)| (a - b) * (a - b)).sum::<f64>()
    }
}

/// A press and its ink limit. The limit on black comes after the search, as it does after the closed
/// form, so that it lightens no colour that takes less.
pub(super) struct Search<'a> {
    pub(super) press: &'a Press,
    pub(super) bounds: Bounds,
}

impl<'a> Search<'a> {
    pub(super) fn new(press: &'a Press, inking: Inking) -> Self {
        let inks = press.inks().len();
        let bounds = Bounds {
            inks,
            least: Areas::default(),
            most: std::array::from_fn(|ink| f64::from(ink < inks)),
            total: inking.limit,
        };
        Self { press, bounds }
    }

    pub(super) fn nearest(&self, goal: &Goal) -> Areas {
        let mut areas = goal.anchor;
        let mut color = self.press.predict_evened(&areas);
        for _ in 0..MAX_STEPS {
            let weights = goal.weights(color);
            let cost = goal.cost(&weights, &areas, color);
            let mut next = self
                .model(goal, &weights, &areas, color)
                .lowest(&self.bounds);
            // An uneven ramp can make a step overshoot. It is halved until it helps.
            loop {
                if (0..self.bounds.inks).all(|ink| (next[ink] - areas[ink]).abs() < CONVERGED) {
                    return next;
                }
                let printed = self.press.predict_evened(&next);
                if goal.cost(&weights, &next, printed) < cost {
                    color = printed;
                    break;
                }
                next = super::blend(&areas, &next, 0.5);
            }
            areas = next;
        }
        areas
    }

    /// Where the search would have gone on from `areas` if inks could be less than none and more than
    /// solid, and by how much that would change the colour, in ΔE76.
    pub(super) fn beyond(&self, goal: &Goal, areas: &Areas) -> (Areas, f64) {
        let Bounds { inks, most, .. } = self.bounds;
        if (0..inks).all(|ink| areas[ink] > 0.0 && areas[ink] < most[ink]) {
            return (*areas, 0.0);
        }
        let widen = |ink: usize| f64::from(ink < inks) * FURTHEST_BEYOND;
        let wider = Bounds {
            least: std::array::from_fn(|ink| -widen(ink)),
            most: std::array::from_fn(|ink| most[ink] + widen(ink)),
            ..self.bounds
        };
        let color = self.press.predict_evened(areas);
        let model = self.model(goal, &goal.weights(color), areas, color);
        let beyond = model.lowest(&wider);
        let effects = self.effects(areas, color);
        let change = |axis: usize| -> f64 {
            let of_ink = |ink: usize| effects[ink][axis] * (beyond[ink] - areas[ink]);
            (0..inks).map(of_ink).sum()
        };
        let distance = (0..3).map(|axis| change(axis).powi(2)).sum::<f64>().sqrt();
        (beyond, distance)
    }

    /// How each ink changes L*, a* and b* at a recipe of this colour.
    fn effects(&self, areas: &Areas, color: Lab) -> [[f64; 3]; crate::MAX_INKS] {
        std::array::from_fn(|ink| {
            if ink >= self.bounds.inks {
                return [0.0; 3];
            }
            let step = DERIVATIVE_STEP.copysign(0.5 - areas[ink]);
            let mut moved = *areas;
            moved[ink] += step;
            let Lab { l, a, b } = self.press.predict_evened(&moved);
            [l - color.l, a - color.a, b - color.b].map(|change| change / step)
        })
    }

    /// The cost near a recipe, if colour were linear in the inks.
    fn model(&self, goal: &Goal, weights: &Weights, areas: &Areas, color: Lab) -> Quadratic {
        let effects = self.effects(areas, color);
        let weighted = |a: [f64; 3], b: [f64; 3]| -> f64 {
            (0..3)
                .map(|axis| weights.lab[axis] * a[axis] * b[axis])
                .sum()
        };
        let mut model = Quadratic {
            origin: *areas,
            slope: Areas::default(),
            curvature: Default::default(),
        };
        for ink in 0..self.bounds.inks {
            let stray = areas[ink] - goal.anchor[ink];
            model.slope[ink] = weighted(effects[ink], goal.miss(color)) + weights.anchor * stray;
            for (other, &effect) in effects[..self.bounds.inks].iter().enumerate() {
                model.curvature[ink][other] = weighted(effects[ink], effect);
            }
            model.curvature[ink][ink] += weights.anchor;
        }
        model
    }
}
