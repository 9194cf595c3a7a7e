//! Finds the point of one spline's cube that is nearest to a colour: Gauss-Newton within bounds.

use icas_core::Matrix3;

use super::look::Look;
use super::spline::{Local, Spline};

/// Each unit of ink over the limit costs as much as this colour difference.
const OVER_LIMIT: f64 = 1500.0;
const SETTLED: f64 = 3e-4;

/// A colour to reach. The spline's first three values are a [`Look`], and its fourth is ink.
pub(super) struct Goal {
    pub(super) target: Look,
    pub(super) weights: Matrix3,
    pub(super) limit: f64,
    /// The squared colour difference that each of the two inks costs when solid.
    pub(super) thrift: f64,
}

/// A point of a cube, and how it compares with a [`Goal`].
#[derive(Clone, Copy)]
pub(super) struct Probe {
    pub(super) point: [f64; 3],
    pub(super) local: Local,
    /// The weighted colour difference, squared.
    pub(super) cost: f64,
    error: [f64; 3],
}

impl Probe {
    pub(super) fn look(&self) -> Look {
        [0, 1, 2].map(|n| f64::from(self.local.value[n]))
    }

    /// How the look changes with each coordinate, by columns.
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
    fn expense(&self, [u, v, _]: [f64; 3]) -> f64 {
        self.thrift * (u * u + v * v)
    }

    fn probe(&self, spline: &Spline, point: [f64; 3]) -> Probe {
        let local = spline.at(point);
        let error = self.weights * [0, 1, 2].map(|n| f64::from(local.value[n]) - self.target[n]);
        let excess = (f64::from(local.value[3]) - self.limit).max(0.0) * OVER_LIMIT;
        Probe {
            point,
            local,
            cost: dot(error, error) + excess * excess + self.expense(point),
            error,
        }
    }

    pub(super) fn descend(&self, spline: &Spline, start: [f64; 3]) -> Probe {
        let mut best = self.probe(spline, start);
        let mut damping = 1.0;
        for _ in 0..30 {
            if best.cost < 1e-5 {
                break;
            }
            let (point, promised) = self.step(&best, damping);
            let next = self.probe(spline, point);
            let moved = (0..3)
                .map(|n| (point[n] - best.point[n]).abs())
                .fold(0.0, f64::max);
            // Far from the gamut its curvature matters, which the linear model cannot see.
            let kept = (best.cost - next.cost) / promised.max(1e-12);
            damping = if kept > 0.6 {
                damping * 0.3
            } else if kept > 0.25 {
                damping
            } else {
                damping * 5.0 + 0.3 * best.cost.sqrt() + 5.0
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

    /// The best point of the cube by the linear model, and the fall in cost that it promises.
    fn step(&self, from: &Probe, damping: f64) -> ([f64; 3], f64) {
        let columns = (self.weights * from.jacobian()).transpose();
        let mut curvature = Matrix3(columns.0.map(|column| columns * column));
        let mut gradient = columns * from.error;
        for (n, thrift) in [self.thrift, self.thrift, 0.0].into_iter().enumerate() {
            curvature.0[n][n] += damping + thrift;
            gradient[n] += thrift * from.point[n];
        }
        let (excess, ink) = (
            from.excess(self),
            from.local.slopes.map(|slope| f64::from(slope[3])),
        );

        let mut step = within_cube(from.point, &curvature, gradient);
        if excess + dot(ink, step) > 0.0 {
            let stiffness = OVER_LIMIT * OVER_LIMIT;
            let curvature =
                Matrix3([0, 1, 2].map(|row| {
                    [0, 1, 2].map(|n| curvature.0[row][n] + stiffness * ink[row] * ink[n])
                }));
            step = within_cube(
                from.point,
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
        let point = [0, 1, 2].map(|n| snapped(from.point[n] + step[n]));
        (
            point,
            from.cost - dot(error, error) - over * over - self.expense(point),
        )
    }
}

/// The step from `point` that minimises a quadratic without leaving the unit cube (active sets).
fn within_cube(point: [f64; 3], curvature: &Matrix3, gradient: [f64; 3]) -> [f64; 3] {
    let pushes_out =
        |x: f64, slope: f64| (x <= 1e-12 && slope > 0.0) || (x >= 1.0 - 1e-12 && slope < 0.0);
    let mut held = [0, 1, 2].map(|n| pushes_out(point[n], gradient[n]));
    let (mut step, mut slope) = ([0.0; 3], gradient);
    for _ in 0..7 {
        let wanted = solve_free(curvature, slope, held);
        let (mut share, mut blocked) = (1.0, None);
        for n in 0..3 {
            let room = f64::from(wanted[n] > 0.0) - point[n] - step[n];
            if wanted[n].abs() * share > room.abs() {
                (share, blocked) = (room.abs() / wanted[n].abs(), Some(n));
            }
        }
        step = [0, 1, 2].map(|n| step[n] + share * wanted[n]);
        let change = *curvature * step;
        slope = [0, 1, 2].map(|n| gradient[n] + change[n]);
        match blocked
            .or_else(|| (0..3).find(|&n| held[n] && !pushes_out(point[n] + step[n], slope[n])))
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
