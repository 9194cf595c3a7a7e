//! Finds the place in one cube that is nearest to a colour.
//!
//! This is the Levenberg-Marquardt method: Newton's steps on a linear model of the spline, shortened
//! by a damping that rises whenever a step gains less than it promised. Each step stays in the cube.

use icas_core::Matrix3;

use super::spline::{Local, Spline};
use crate::inverse::appearance::Appearance;

/// A solid of ink over the limit costs as much as this ΔE00, so that the limit holds to 0.01 points.
const OVER_LIMIT: f64 = 1500.0;
/// The search ends when a step moves no coordinate by more than this: a tenth of an 8-bit code.
const SETTLED: f64 = 3e-4;
/// It also ends at this squared colour difference, 0.003 ΔE00, or after this many steps.
const EXACT: f64 = 1e-5;
const MOST_STEPS: usize = 30;
/// The first damping, in ΔE00² for a step across the cube. Even ink under solid black changes the
/// colour by more than this, so it holds back only the steps that the colour does not determine.
const FIRST_DAMPING: f64 = 0.3;
/// A step that gains more than the first share of its promise lowers the damping, and one that gains
/// less than the second raises it, by these factors. The figures are about the textbook's.
const TRUST: [f64; 2] = [0.6, 0.25];
const DAMPING_FACTORS: [f64; 2] = [0.3, 5.0];

/// A colour that is missed by more than this squared difference, 4 ΔE00, is so far outside that gamut
/// mapping will not use its nearest colour. A rough answer is then enough.
const REMOTE: f64 = 16.0;
/// A step is not taken if it promises less than this share of the cost: for such a colour, and for
/// any other.
const ROUGH_GAIN: f64 = 0.03;
/// See [`ROUGH_GAIN`].
const LEAST_GAIN: f64 = 1e-4;

/// A colour to reach. The spline's first three values are a colour, and its fourth is ink.
pub(super) struct Goal {
    pub(super) target: Appearance,
    pub(super) weights: Matrix3,
    pub(super) limit: f64,
}

/// A place of a cube, and how it compares with a [`Goal`].
#[derive(Clone, Copy)]
pub(super) struct Probe {
    pub(super) place: [f64; 3],
    local: Local,
    /// The weighted colour difference, squared.
    pub(super) cost: f64,
    error: [f64; 3],
}

impl Probe {
    /// A place that is its own goal.
    pub(super) fn at(spline: &Spline, place: [f64; 3]) -> Self {
        Self {
            place,
            local: spline.at(place),
            cost: 0.0,
            error: [0.0; 3],
        }
    }

    pub(super) fn color(&self) -> Appearance {
        Appearance([0, 1, 2].map(|n| f64::from(self.local.value[n])))
    }

    /// How the colour changes with each coordinate, by columns.
    pub(super) fn jacobian(&self) -> Matrix3 {
        Matrix3([0, 1, 2].map(|n| self.local.slopes.map(|slope| f64::from(slope[n]))))
    }

    fn excess(&self, goal: &Goal) -> f64 {
        f64::from(self.local.value[3]) - goal.limit
    }
}

fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

impl Goal {
    fn probe(&self, spline: &Spline, place: [f64; 3]) -> Probe {
        let local = spline.at(place);
        let error = self.weights * [0, 1, 2].map(|n| f64::from(local.value[n]) - self.target.0[n]);
        let excess = (f64::from(local.value[3]) - self.limit).max(0.0) * OVER_LIMIT;
        Probe {
            place,
            local,
            cost: dot(error, error) + excess * excess,
            error,
        }
    }

    pub(super) fn descend(&self, spline: &Spline, start: [f64; 3]) -> Probe {
        let mut best = self.probe(spline, start);
        let mut damping = FIRST_DAMPING;
        for _ in 0..MOST_STEPS {
            if best.cost < EXACT {
                break;
            }
            let (place, promised) = self.step(&best, damping);
            let least_gain = if best.cost > REMOTE {
                ROUGH_GAIN
            } else {
                LEAST_GAIN
            };
            if promised < least_gain * best.cost {
                break;
            }
            let next = self.probe(spline, place);
            let moved = (0..3)
                .map(|n| (place[n] - best.place[n]).abs())
                .fold(0.0, f64::max);
            // Far from the gamut its curvature matters, which the linear model cannot see.
            let kept = (best.cost - next.cost) / promised.max(1e-12);
            damping = if kept > TRUST[0] {
                damping * DAMPING_FACTORS[0]
            } else if kept > TRUST[1] {
                damping
            } else {
                (damping + 1.0) * DAMPING_FACTORS[1]
            };
            if next.cost < best.cost {
                best = next;
            }
            if moved < SETTLED {
                break;
            }
        }
        best
    }

    /// The best place of the cube by the linear model, and the fall in cost that it promises.
    fn step(&self, from: &Probe, damping: f64) -> ([f64; 3], f64) {
        let columns = (self.weights * from.jacobian()).transpose();
        let mut curvature = Matrix3(columns.0.map(|column| columns * column));
        let gradient = columns * from.error;
        for n in 0..3 {
            curvature.0[n][n] += damping;
        }
        let excess = from.excess(self);
        let ink = from.local.slopes.map(|slope| f64::from(slope[3]));

        let mut step = within_cube(from.place, &curvature, gradient);
        if excess + dot(ink, step) > 0.0 {
            let stiffness = OVER_LIMIT * OVER_LIMIT;
            let curvature =
                Matrix3([0, 1, 2].map(|row| {
                    [0, 1, 2].map(|n| curvature.0[row][n] + stiffness * ink[row] * ink[n])
                }));
            step = within_cube(
                from.place,
                &curvature,
                [0, 1, 2].map(|n| gradient[n] + stiffness * excess * ink[n]),
            );
        }
        let change = columns.transpose() * step;
        let error = [0, 1, 2].map(|n| from.error[n] + change[n]);
        let over = (excess + dot(ink, step)).max(0.0) * OVER_LIMIT;
        let snapped = |x: f64| {
            if x < 1e-9 {
                0.0
            } else if x > 1.0 - 1e-9 {
                1.0
            } else {
                x
            }
        };
        let place = [0, 1, 2].map(|n| snapped(from.place[n] + step[n]));
        (place, from.cost - dot(error, error) - over * over)
    }
}

/// The step from `place` that minimises a quadratic without leaving the unit cube (active sets).
fn within_cube(place: [f64; 3], curvature: &Matrix3, gradient: [f64; 3]) -> [f64; 3] {
    let pushes_out =
        |x: f64, slope: f64| (x <= 1e-12 && slope > 0.0) || (x >= 1.0 - 1e-12 && slope < 0.0);
    let mut held = [0, 1, 2].map(|n| pushes_out(place[n], gradient[n]));
    let mut step = [0.0; 3];
    let mut slope = gradient;
    // Each pass holds or frees one coordinate: twice each at most, and once more to finish.
    for _ in 0..7 {
        let wanted = solve_free(curvature, slope, held);
        let mut share = 1.0;
        let mut blocked = None;
        for n in 0..3 {
            let room = f64::from(wanted[n] > 0.0) - place[n] - step[n];
            if wanted[n].abs() * share > room.abs() {
                (share, blocked) = (room.abs() / wanted[n].abs(), Some(n));
            }
        }
        step = [0, 1, 2].map(|n| step[n] + share * wanted[n]);
        let change = *curvature * step;
        slope = [0, 1, 2].map(|n| gradient[n] + change[n]);
        match blocked
            .or_else(|| (0..3).find(|&n| held[n] && !pushes_out(place[n] + step[n], slope[n])))
        {
            Some(n) => held[n] = !held[n],
            None => break,
        }
    }
    step
}

/// Newton's step in the coordinates that are not held, by Cholesky.
fn solve_free(Matrix3(h): &Matrix3, slope: [f64; 3], held: [bool; 3]) -> [f64; 3] {
    let pivot = |n: usize, value: f64| if held[n] { 0.0 } else { 1.0 / value.max(1e-9) };
    let p0 = pivot(0, h[0][0]);
    let (l10, l20) = (h[1][0] * p0, h[2][0] * p0);
    let p1 = pivot(1, h[1][1] - l10 * h[1][0]);
    let coupling = h[2][1] - l20 * h[1][0];
    let l21 = coupling * p1;
    let p2 = pivot(2, h[2][2] - l20 * h[2][0] - l21 * coupling);
    let y1 = l10 * slope[0] - slope[1];
    let x2 = (l20 * slope[0] - l21 * y1 - slope[2]) * p2;
    let x1 = y1 * p1 - l21 * x2;
    [-slope[0] * p0 - l10 * x1 - l20 * x2, x1, x2]
}
