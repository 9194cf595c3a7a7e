//! Fits the residual by ridge regression, and finds the samples that the others contradict.

use ndarray::Array2;

use super::cholesky::{Cholesky, lower_gram};
use super::samples::Sample;
use super::terms::{self, Table};
use crate::press::model::Physical;
use crate::press::residual::{Degrees, Residual, Term, shapes};

/// The regression of what `Physical` misses, with each sample's row scaled by its weight.
pub(super) struct Ridge<'a> {
    terms: &'a [Degrees],
    /// A row for each term and a column for each sample.
    design: Array2<f64>,
    /// A row for each sample.
    targets: Array2<f64>,
    gram: Array2<f64>,
    moments: Array2<f64>,
}

/// A [`Ridge`] at one smoothing.
pub(super) struct Solution {
    /// The ratio of the noise's variance to the prior's.
    pub(super) smoothing: f64,
    factor: Cholesky,
    weights: Array2<f64>,
    /// −2 log of the marginal likelihood, up to a constant.
    surprise: f64,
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
        let (mut design, mut targets) = (
            Array2::zeros((terms.len(), samples.len())),
            Array2::zeros((samples.len(), 3)),
        );
        for (index, sample) in samples.iter().enumerate() {
            let (table, weight): (Table, f64) = (sample.areas.map(shapes), weight(sample));
            for (row, (degrees, scale)) in terms.iter().zip(&scales).enumerate() {
                design[(row, index)] = weight * scale * terms::value(degrees, &table);
            }
            let (wanted, base) = (
                <[f64; 3]>::from(sample.lab),
                physical.predict(&sample.areas),
            );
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
        let unexplained = (self.targets.pow2().sum() - explained).max(1e-12);
        let volume: f64 = factor
            .diagonal()
            .map(|pivot| (pivot.powi(2) / smoothing).ln())
            .sum();
        let surprise = self.targets.nrows() as f64 * unexplained.ln() + volume;
        Some(Solution {
            smoothing,
            factor,
            weights,
            surprise,
        })
    }

    /// The smoothing that makes the samples likeliest, searched from `start` up to `most`.
    pub(super) fn solve_best(&self, start: f64, most: f64) -> Option<Solution> {
        let mut best = self.solve(start.min(most))?;
        for step in [3.0, 1.0 / 3.0] {
            let from = best.smoothing;
            while let Some(next) = Some(best.smoothing * step)
                .filter(|smoothing| (1e-7..=most).contains(smoothing))
                .and_then(|smoothing| self.solve(smoothing))
                .filter(|next| next.surprise < best.surprise)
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
                    1e3,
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
                .map(|column| (1.0 - column.dot(&column)).max(1e-9))
                .collect(),
            whitened,
            removed: Vec::new(),
        }
    }
}

/// What each sample's error would be had it been left out, without fitting again.
pub(super) struct LeaveOneOut {
    /// Its Gram matrix is the hat matrix.
    whitened: Array2<f64>,
    errors: Vec<[f64; 3]>,
    /// One minus each sample's leverage.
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
            self.freedom[other] = (self.freedom[other] - change * change).max(1e-9);
        }
        self.removed.push(change);
    }
}
