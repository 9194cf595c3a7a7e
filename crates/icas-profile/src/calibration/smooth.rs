//! A smooth, rising curve from 0, 0 to 1, 1 through noisy points.
//!
//! The curve is `x + x·(1 − x)·Σ cₖ·Pₖ(2x − 1)`, with Legendre's polynomials. The first term is the
//! even bulge of dot gain and is free. The others are held back, the more so the more they wiggle.
//! How strongly is left to the points: curves are fitted at many strengths, and averaged by how
//! likely each strength makes them. Picking the one best strength follows the noise more often.

use super::Curve;

const TERMS: usize = 8;

/// The strengths of smoothing that are tried: these powers of ten, in half steps.
const HALF_DECADES: std::ops::RangeInclusive<i32> = -14..=4;

/// The noise that is expected of a point of weight 1, in dot area: 0.15 in L* at a mid-tone.
const EXPECTED_NOISE: f64 = 0.002;
/// That expectation counts as much as this many points do in judging the real noise.
const TRUST_IN_EXPECTATION: f64 = 12.0;

/// The least slope. A plate curve that is level loses tones, and one that falls reverses them.
const LEAST_SLOPE: f64 = 0.05;

type Terms = [f64; TERMS];

/// A point for the curve to pass near.
#[derive(Clone, Copy)]
pub(super) struct Point {
    pub(super) x: f64,
    pub(super) y: f64,
    /// In inverse proportion to the variance of `y`; about 1 for one reading of a mid-tone.
    pub(super) weight: f64,
}

pub(super) fn smooth_curve(points: &[Point]) -> Curve {
    let strengths = HALF_DECADES.map(|power| 10f64.powf(f64::from(power) / 2.0));
    let fits: Vec<(Terms, f64)> = strengths.map(|strength| fit(points, strength)).collect();
    let best = fits.iter().map(|fit| fit.1).fold(f64::MIN, f64::max);
    let share = |log_likelihood: f64| (log_likelihood - best).exp();
    let total: f64 = fits.iter().map(|fit| share(fit.1)).sum();
    let mean = |term: usize| {
        fits.iter()
            .map(|fit| fit.0[term] * share(fit.1))
            .sum::<f64>()
            / total
    };
    let coefficients = std::array::from_fn(mean);
    rising(&Curve::sampled(|x| x + dot(&coefficients, &terms(x))))
}

/// The coefficients, and the logarithm of the points' marginal likelihood, but for a constant.
fn fit(points: &[Point], strength: f64) -> (Terms, f64) {
    // The trace on the first term keeps the system regular when there are no points.
    let penalties: Terms = std::array::from_fn(|order| strength * (order as f64).powi(3) + 1e-12);
    let mut normal = [[0.0; TERMS]; TERMS];
    let mut right = [0.0; TERMS];
    (0..TERMS).for_each(|order| normal[order][order] = penalties[order]);
    let mut unexplained = TRUST_IN_EXPECTATION * EXPECTED_NOISE.powi(2);
    for point in points {
        let terms = terms(point.x);
        unexplained += point.weight * (point.y - point.x).powi(2);
        for (row, term) in terms.iter().enumerate() {
            right[row] += point.weight * term * (point.y - point.x);
            for (sum, other) in normal[row].iter_mut().zip(&terms) {
                *sum += point.weight * term * other;
            }
        }
    }
    let (coefficients, pivots) = solve(normal, right);
    unexplained -= dot(&coefficients, &right);
    let freedom = points.len() as f64 - 1.0 + TRUST_IN_EXPECTATION;
    let log_product = |values: Terms| values.into_iter().map(f64::ln).sum::<f64>();
    let complexity = log_product(pivots) - log_product(penalties);
    (
        coefficients,
        -(freedom * unexplained.ln() + complexity) / 2.0,
    )
}

fn terms(x: f64) -> Terms {
    let t = 2.0 * x - 1.0;
    let mut legendre = [t; TERMS];
    legendre[0] = 1.0;
    for order in 2..TERMS {
        let n = order as f64;
        legendre[order] =
            ((2.0 * n - 1.0) * t * legendre[order - 1] - (n - 1.0) * legendre[order - 2]) / n;
    }
    legendre.map(|value| value * x * (1.0 - x))
}

/// The curve with no step under the least slope, scaled to end at 1 again.
fn rising(curve: &Curve) -> Curve {
    let mut points = vec![[0.0, 0.0]];
    let mut height = 0.0;
    for pair in curve.points().windows(2) {
        let rise = pair[1][1].clamp(0.0, 1.0) - pair[0][1].clamp(0.0, 1.0);
        height += rise.max(LEAST_SLOPE * (pair[1][0] - pair[0][0]));
        points.push([pair[1][0], height]);
    }
    Curve::sampled(|x| super::curve::interpolate(&points, x) / height)
}

fn dot(a: &Terms, b: &Terms) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Gauss-Jordan elimination of a positive definite system, which needs no pivoting. It gives the
/// solution, and the pivots, whose product is the determinant.
pub(super) fn solve<const N: usize>(
    mut matrix: [[f64; N]; N],
    mut right: [f64; N],
) -> ([f64; N], [f64; N]) {
    for pivot in 0..N {
        let pivot_row = matrix[pivot];
        for row in (0..N).filter(|&row| row != pivot) {
            let times = matrix[row][pivot] / pivot_row[pivot];
            for (value, above) in matrix[row].iter_mut().zip(pivot_row) {
                *value -= times * above;
            }
            right[row] -= times * right[pivot];
        }
    }
    let pivots: [f64; N] = std::array::from_fn(|row| matrix[row][row]);
    (std::array::from_fn(|row| right[row] / pivots[row]), pivots)
}
