//! Fits the physical part of the model, by Levenberg-Marquardt.
//!
//! Weak priors, taken from how offset inks usually behave, decide whatever the patches leave open.
//! They are what estimates overprints and dot gain when only solids were measured.

use ndarray::Array2;

use super::cholesky::Cholesky;
use super::samples::Sample;
use crate::press::model::{BANDS_TO_XYZ, Film, OPAQUE, Physical};

/// More samples than this would not change so few parameters.
const ENOUGH: usize = 400;
/// An error beyond this, in ΔE76, counts less and less, so that a misread patch cannot bend the fit.
const ROBUST: f64 = 4.0;

/// The parameters in one vector: six for each ink, then the flare, then three for each pair of
/// inks, then the gain common to all inks.
struct Problem<'a> {
    samples: Vec<&'a Sample>,
    inks: usize,
    /// The darkest that any solid gets, as a share of the paper's luminance.
    darkest: f64,
}

impl Problem<'_> {
    fn model(&self, x: &[f64]) -> Physical {
        let film = |x: &[f64]| Film {
            transmittance: [x[0], x[1], x[2]],
            gain: [x[3], x[4], x[5]],
        };
        let flare = &x[6 * self.inks..];
        Physical {
            films: x[..6 * self.inks].chunks(6).map(film).collect(),
            flare: [flare[0], flare[1], flare[2]],
            overprints: flare[3..].as_chunks().0.to_vec(),
        }
    }

    fn bounds(&self, index: usize) -> (f64, f64) {
        match (index.checked_sub(6 * self.inks), index % 6) {
            (Some(0..3), _) => (0.0, 0.5),
            (None, 0..3) => (OPAQUE, 1.2),
            _ => (-1.0, 1.0),
        }
    }

    /// The rougher a paper is, the more of its black is flare, and the more its dots spread.
    fn usual_flare(&self) -> f64 {
        self.darkest * (0.5 + 3.0 * self.darkest).min(0.8)
    }

    fn errors(&self, x: &[f64]) -> Vec<f64> {
        let model = self.model(x);
        let mut errors = Vec::with_capacity(3 * self.samples.len() + x.len());
        for sample in &self.samples {
            let (found, wanted) = (model.predict(&sample.areas), <[f64; 3]>::from(sample.lab));
            let error = [0, 1, 2].map(|n| found[n] - wanted[n]);
            let size = error.iter().map(|e| e * e).sum::<f64>() / (ROBUST * ROBUST);
            errors.extend(error.map(|e| e / (1.0 + size).sqrt().sqrt()));
        }
        let common = x[x.len() - 1];
        for film in &model.films {
            // A band that an ink hardly absorbs shows more gain than one that it blocks.
            errors.extend(
                [0, 1, 2].map(|band| {
                    (film.gain[band] - common - 0.35 * film.transmittance[band]) / 0.25
                }),
            );
        }
        errors.push((common - (4.0 * self.darkest - 0.15).min(0.3)) / 0.3);
        errors.extend(
            model
                .overprints
                .as_flattened()
                .iter()
                .map(|overprint| overprint / 0.03),
        );
        let flare = model.flare.iter().sum::<f64>() / 3.0;
        errors.push((flare / self.usual_flare() - 1.0) / 0.3);
        errors.extend(
            model
                .flare
                .map(|band| (band - flare) / self.usual_flare() / 0.1),
        );
        errors
    }

    /// Transmittances that reproduce each ink's strongest, purest sample.
    fn start(&self, all: &[&Sample]) -> Vec<f64> {
        let to_bands = BANDS_TO_XYZ.inverse().unwrap_or(BANDS_TO_XYZ);
        let mut x = Vec::new();
        for ink in 0..self.inks {
            let purity =
                |sample: &&&Sample| 2.0 * sample.areas[ink] - sample.areas.iter().sum::<f64>();
            let solid = all.iter().max_by(|a, b| purity(a).total_cmp(&purity(b)));
            let light = solid.map_or([0.5; 3], |solid| {
                to_bands * <[f64; 3]>::from(solid.lab.to_xyz())
            });
            x.extend(light.map(|light| (light - self.usual_flare()).clamp(0.002, 1.0).sqrt()));
            x.extend([0.1; 3]);
        }
        x.extend([self.usual_flare(); 3]);
        x.resize(x.len() + 3 * self.inks * (self.inks - 1) / 2 + 1, 0.0);
        x
    }
}

pub(super) fn fit(samples: &[&Sample], inks: usize) -> Physical {
    let solids = samples.iter().filter(|sample| sample.ink_count() == 1);
    let problem = Problem {
        samples: samples
            .iter()
            .copied()
            .step_by(samples.len().div_ceil(ENOUGH).max(1))
            .collect(),
        inks,
        darkest: solids
            .map(|sample| sample.lab.to_xyz().y)
            .fold(0.2, f64::min)
            .max(0.003),
    };
    let cost = |errors: &[f64]| errors.iter().map(|e| e * e).sum::<f64>();
    let mut x = problem.start(samples);
    let (mut errors, mut damping) = (problem.errors(&x), 1e-2);
    for _ in 0..40 {
        let mut jacobian = Array2::zeros((errors.len(), x.len()));
        for column in 0..x.len() {
            let mut moved = x.clone();
            moved[column] += 1e-6;
            for (row, (moved, error)) in problem.errors(&moved).iter().zip(&errors).enumerate() {
                jacobian[(row, column)] = (moved - error) / 1e-6;
            }
        }
        let mut normal = jacobian.t().dot(&jacobian);
        let gradient = jacobian
            .t()
            .dot(&Array2::from_shape_fn((errors.len(), 1), |(row, _)| {
                errors[row]
            }));
        for index in 0..x.len() {
            let (low, high) = problem.bounds(index);
            let held = (x[index] <= low && gradient[(index, 0)] > 0.0)
                || (x[index] >= high && gradient[(index, 0)] < 0.0);
            normal[(index, index)] =
                (normal[(index, index)] + 1.0) * if held { 1e9 } else { 1.0 + damping };
        }
        let Some(factor) = Cholesky::new(normal) else {
            break;
        };
        let step = factor.solve(gradient);
        let moved = |index: usize| {
            (x[index] - step[(index, 0)]).clamp(problem.bounds(index).0, problem.bounds(index).1)
        };
        let next: Vec<f64> = (0..x.len()).map(moved).collect();
        let next_errors = problem.errors(&next);
        let gain = 1.0 - cost(&next_errors) / cost(&errors);
        if gain > 0.0 {
            (x, errors, damping) = (next, next_errors, damping / 4.0);
            if gain < 1e-4 {
                break;
            }
        } else {
            damping *= 8.0;
        }
    }
    problem.model(
        &x.iter()
            .map(|&x| super::rounded(x, 1e6))
            .collect::<Vec<_>>(),
    )
}
