//! Fits the residual by ridge regression, and finds the samples that the others contradict.
//!
//! Ridge regression is least squares with a price on large weights. That price is the *smoothing*:
//! too little follows the instrument's noise, and too much flattens the press's real behaviour. The
//! one that makes the measurements likeliest is searched for, so no user has to choose it.

use ndarray::Array2;

use super::cholesky::{Cholesky, lower_gram};
use super::samples::Sample;
use super::terms;
use crate::press::model::Physical;
use crate::press::residual::{Degrees, Residual, Term, shapes};

/// The factor between one smoothing that is tried and the next. Chosen: the error changes little
/// within it, and each try costs a factorization.
const SMOOTHING_STEP: f64 = 3.0;
/// The least smoothing, which keeps the equations solvable for data without noise.
const MIN_SMOOTHING: f64 = 1e-7;
/// The decimals that a press file keeps of a term's weights, which are in Lab units.
const WEIGHT_DECIMALS: u32 = 3;
/// Floors that keep rounding errors from giving the logarithm of zero, or a division by it.
const MIN_UNEXPLAINED: f64 = 1e-12;
const MIN_FREEDOM: f64 = 1e-9;

/// The regression of what `Physical` misses, with each sample's row scaled by its weight.
pub(super) struct Ridge<'a> {
    terms: &'a [Degrees],
    /// A row for each term and a column for each sample.
    design: Array2<f64>,
    /// A row for each sample.
    targets: Array2<f64>,
    /// The two sides of the normal equations: design · designᵀ, and design · targets.
    gram: Array2<f64>,
    moments: Array2<f64>,
}

/// A [`Ridge`] at one smoothing.
pub(super) struct Solution {
    /// The ratio of the noise's variance to the prior's.
    pub(super) smoothing: f64,
    factor: Cholesky,
    weights: Array2<f64>,
    /// −2 log of the marginal likelihood, up to a constant. The lowest is the best.
    deviance: f64,
}

impl<'a> Ridge<'a> {
    pub(super) fn new(
        terms: &'a [Degrees],
        physical: &Physical,
        samples: &[&Sample],
        weight: impl Fn(&Sample) -> f64,
    ) -> Self {
        let scales: Vec<f64> = terms
            .iter()
            .map(|degrees| terms::prior(degrees).sqrt())
            .collect();
        let mut design = Array2::zeros((terms.len(), samples.len()));
        let mut targets = Array2::zeros((samples.len(), 3));
        for (index, sample) in samples.iter().enumerate() {
            let shapes = sample.areas.map(shapes);
            let weight = weight(sample);
            for (row, (degrees, scale)) in terms.iter().zip(&scales).enumerate() {
                design[(row, index)] = weight * scale * terms::value(degrees, &shapes);
            }
            let wanted = <[f64; 3]>::from(sample.lab);
            let base = physical.predict(&sample.areas);
            for n in 0..3 {
                targets[(index, n)] = weight * (wanted[n] - base[n]);
            }
        }
        let gram = lower_gram(design.view());
        Self {
            terms,
            moments: design.dot(&targets),
            design,
            targets,
            gram,
        }
    }

    pub(super) fn solve(&self, smoothing: f64) -> Option<Solution> {
        let mut system = self.gram.clone();
        for n in 0..self.terms.len() {
            system[(n, n)] += smoothing;
        }
        let factor = Cholesky::new(system)?;
        let weights = factor.solve(self.moments.clone());
        let explained: f64 = (&self.moments * &weights).sum();
        let unexplained = (self.targets.pow2().sum() - explained).max(MIN_UNEXPLAINED);
        // The price of a flexible model: the log of how far the data narrows the weights down.
        let volume: f64 = factor
            .diagonal()
            .map(|pivot| (pivot.powi(2) / smoothing).ln())
            .sum();
        let deviance = self.targets.nrows() as f64 * unexplained.ln() + volume;
        Some(Solution {
            smoothing,
            factor,
            weights,
            deviance,
        })
    }

    /// The smoothing that makes the samples likeliest, searched from `start` up to `most`.
    pub(super) fn solve_best(&self, start: f64, most: f64) -> Option<Solution> {
        let mut best = self.solve(start.min(most))?;
        for step in [SMOOTHING_STEP, 1.0 / SMOOTHING_STEP] {
            let from = best.smoothing;
            while let Some(next) = Some(best.smoothing * step)
                .filter(|smoothing| (MIN_SMOOTHING..=most).contains(smoothing))
                .and_then(|smoothing| self.solve(smoothing))
                .filter(|next| next.deviance < best.deviance)
            {
                best = next;
            }
            if best.smoothing != from {
                break;
            }
        }
        Some(best)
    }

    pub(super) fn residual(&self, solution: &Solution) -> Residual {
        let term = |(row, degrees): (usize, &Degrees)| Term {
            degrees: *degrees,
            weights: [0, 1, 2].map(|n| {
                super::rounded(
                    solution.weights[(row, n)] * terms::prior(degrees).sqrt(),
                    WEIGHT_DECIMALS,
                )
            }),
        };
        Residual::new(
            self.terms
                .iter()
                .enumerate()
                .map(term)
                .filter(|term| term.weights != [0.0; 3])
                .collect(),
        )
    }

    pub(super) fn leave_one_out(self, solution: &Solution) -> LeaveOneOut {
        let errors = &self.targets - self.design.t().dot(&solution.weights);
        let whitened = solution.factor.whiten(self.design);
        LeaveOneOut {
            errors: (0..errors.nrows())
                .map(|row| [0, 1, 2].map(|n| errors[(row, n)]))
                .collect(),
            freedom: whitened
                .columns()
                .into_iter()
                .map(|column| (1.0 - column.dot(&column)).max(MIN_FREEDOM))
                .collect(),
            whitened,
            removed: Vec::new(),
        }
    }
}

/// What each sample's error would be had it been left out, without fitting again.
pub(super) struct LeaveOneOut {
    /// Its Gram matrix is the hat matrix, which says how much each sample pulls on each prediction.
    whitened: Array2<f64>,
    errors: Vec<[f64; 3]>,
    /// One minus each sample's leverage, which is its pull on its own prediction.
    freedom: Vec<f64>,
    /// The rank-one changes to the hat matrix so far.
    removed: Vec<Vec<f64>>,
}

impl LeaveOneOut {
    /// Measured minus predicted Lab, times the sample's weight.
    pub(super) fn error(&self, sample: usize) -> [f64; 3] {
        self.errors[sample].map(|error| error / self.freedom[sample])
    }

    /// The error's size, scaled so that it has one distribution however exposed the sample is.
    pub(super) fn standardised(&self, sample: usize) -> f64 {
        (self.errors[sample].iter().map(|e| e * e).sum::<f64>() / self.freedom[sample]).sqrt()
    }

    /// Takes a sample out of the fit, which clears the neighbours that it pulled off.
    pub(super) fn remove(&mut self, sample: usize) {
        let scale = self.freedom[sample].sqrt();
        let mut hat = ndarray::Array1::<f64>::zeros(self.errors.len());
        for row in self.whitened.rows() {
            hat.scaled_add(row[sample], &row);
        }
        let earlier = |other: usize| {
            self.removed
                .iter()
                .map(|change| change[other] * change[sample])
                .sum::<f64>()
        };
        let change: Vec<f64> = (0..self.errors.len())
            .map(|other| (hat[other] + earlier(other)) / scale)
            .collect();
        let error = self.errors[sample];
        for (other, &change) in change.iter().enumerate() {
            self.errors[other] =
                [0, 1, 2].map(|n| self.errors[other][n] + change * error[n] / scale);
            self.freedom[other] = (self.freedom[other] - change * change).max(MIN_FREEDOM);
        }
        self.removed.push(change);
    }
}
