//! Fits the physical part of the model, by Levenberg-Marquardt.
//!
//! Weak priors, taken from how offset inks usually behave, decide whatever the patches leave open.
//! They are what estimates overprints and dot gain when only solids were measured. Each prior is a
//! usual value and a spread: straying by one spread costs as much as missing one patch by 1 ΔE76.
//!
//! The priors go by the *darkest solid*: its luminance as a share of the paper's. It is about 0.02
//! on coated paper and 0.09 on uncoated, so it says how rough and absorbent the paper is.

use std::ops::RangeInclusive;

use icas_core::Lab;
use ndarray::Array2;

use super::cholesky::Cholesky;
use super::rounded;
use super::samples::Sample;
use crate::press::ink;
use crate::press::model::{BANDS_TO_XYZ, Film, OPAQUE, Physical};

/// The most samples that are used. Chosen: more would not change so few parameters.
const MAX_SAMPLES: usize = 400;
/// An error beyond this ΔE76 counts less and less, so that a misread patch cannot bend the fit.
/// Chosen: several times what this model misses a sound patch by.
const OUTLIER_ERROR: f64 = 4.0;
/// The darkest solid is held within these shares: L* 3 to 52, wider than any real black.
const DARKEST_SOLID: RangeInclusive<f64> = 0.003..=0.2;

/// What stands for the darkest solid where no ink is black: between coated and uncoated paper.
const ASSUMED_BLACK: f64 = 0.04;

/// The root of what a solid lets through. Over 1 allows for fluorescent inks.
const TRANSMITTANCE: RangeInclusive<f64> = OPAQUE..=1.2;
/// The share of the light that the surface reflects, whatever is printed on it.
const FLARE: RangeInclusive<f64> = 0.0..=0.5;
/// Gains and overprint corrections. Beyond a gain of ±1, a larger dot could print lighter.
const CORRECTION: RangeInclusive<f64> = -1.0..=1.0;

/// The share of the darkest solid's light that is flare: this much on the smoothest paper, rising
/// with the darkest solid at this rate, up to this. Chosen to follow fits of coated and uncoated paper.
const FLARE_SHARE_SMOOTH: f64 = 0.5;
const FLARE_SHARE_RISE: f64 = 3.0;
const FLARE_SHARE_ROUGH: f64 = 0.8;
/// The spread of the flare, as a share of its usual value. Chosen.
const FLARE_SPREAD: f64 = 0.3;
/// The spread of the flare between the three bands, likewise. It is small, since the surface
/// reflects all colours alike.
const FLARE_TINT_SPREAD: f64 = 0.1;

/// The gain that all inks share: this much on the smoothest paper, rising with the darkest solid at
/// this rate, up to this. A gain of 0.1 is 2.5 points of TVI at 50%, on top of the optical gain that
/// Yule-Nielsen's n = 2 gives. Chosen to follow fits of coated and uncoated paper.
const GAIN_SMOOTH: f64 = -0.15;
const GAIN_RISE: f64 = 4.0;
const GAIN_ROUGH: f64 = 0.3;
/// The spread of that common gain: 7.5 points of TVI. Chosen.
const COMMON_GAIN_SPREAD: f64 = 0.3;
/// A band that an ink hardly absorbs shows more gain than one that it blocks: this much more for
/// each unit of transmittance. Chosen.
const GAIN_BY_TRANSMITTANCE: f64 = 0.35;
/// The spread of one ink's gain about the common one: about 6 points of TVI. Chosen.
const INK_GAIN_SPREAD: f64 = 0.25;
/// The spread of an overprint's correction, whose usual value is none: perfect trapping. Chosen:
/// about the size of those fitted to Fogra's charts.
const OVERPRINT_SPREAD: f64 = 0.03;

/// Where the search starts: a little gain, and solids that let at least this share of light through.
const FIRST_GAIN: f64 = 0.1;
const FIRST_MIN_LIGHT: f64 = 0.002;
/// The light of a solid of which there is no sample at all.
const UNKNOWN_LIGHT: f64 = 0.5;

/// The search ends after this many steps, or at a step that lowers the cost by less than this share.
const MAX_STEPS: usize = 40;
const CONVERGED: f64 = 1e-4;
/// The change in a parameter by which its derivatives are taken.
const DERIVATIVE_STEP: f64 = 1e-6;
/// Marquardt's damping: its first value, and the factors by which it falls after a good step and
/// rises after a bad one. These affect how many steps are needed, not where they lead.
const FIRST_DAMPING: f64 = 1e-2;
const DAMPING_FALL: f64 = 4.0;
const DAMPING_RISE: f64 = 8.0;
/// The damping that holds a parameter still while it presses against its bound.
const HOLDING_DAMPING: f64 = 1e9;
/// The decimals that a press file keeps of each parameter.
const DECIMALS: u32 = 6;

/// The parameters of one ink: a transmittance and a gain for each of the three bands.
const PER_INK: usize = 6;

/// The parameters in one vector: [`PER_INK`] for each ink, then three of flare, then three for each
/// pair of inks, then the gain common to all inks.
struct Problem<'a> {
    samples: Vec<&'a Sample>,
    inks: usize,
    darkest_solid: f64,
}

impl Problem<'_> {
    fn model(&self, x: &[f64]) -> Physical {
        let film = |x: &[f64]| Film {
            transmittance: [x[0], x[1], x[2]],
            gain: [x[3], x[4], x[5]],
        };
        let (films, rest) = x.split_at(PER_INK * self.inks);
        Physical {
            films: films.chunks(PER_INK).map(film).collect(),
            flare: [rest[0], rest[1], rest[2]],
            overprints: rest[3..].as_chunks().0.to_vec(),
        }
    }

    fn bounds(&self, index: usize) -> RangeInclusive<f64> {
        match (index.checked_sub(PER_INK * self.inks), index % PER_INK) {
            (None, 0..3) => TRANSMITTANCE,
            (Some(0..3), _) => FLARE,
            _ => CORRECTION,
        }
    }

    /// The rougher a paper is, the more its dots spread.
    fn usual_gain(&self) -> f64 {
        (GAIN_SMOOTH + GAIN_RISE * self.darkest_solid).min(GAIN_ROUGH)
    }

    /// What is squared and summed: each sample's error in Lab, then each prior's in spreads.
    fn errors(&self, x: &[f64]) -> Vec<f64> {
        let model = self.model(x);
        let mut errors = Vec::with_capacity(3 * self.samples.len() + x.len());
        for sample in &self.samples {
            let found = model.predict(&sample.areas);
            let wanted = <[f64; 3]>::from(sample.lab);
            let error = [0, 1, 2].map(|n| found[n] - wanted[n]);
            // Once squared, a large error grows only in proportion to its size.
            let size = error.iter().map(|e| e * e).sum::<f64>() / (OUTLIER_ERROR * OUTLIER_ERROR);
            errors.extend(error.map(|e| e / (1.0 + size).sqrt().sqrt()));
        }

        let common_gain = x[x.len() - 1];
        for film in &model.films {
            errors.extend([0, 1, 2].map(|band| {
                let extra = GAIN_BY_TRANSMITTANCE * film.transmittance[band];
                (film.gain[band] - common_gain - extra) / INK_GAIN_SPREAD
            }));
        }
        errors.push((common_gain - self.usual_gain()) / COMMON_GAIN_SPREAD);

        let overprints = model.overprints.as_flattened().iter();
        errors.extend(overprints.map(|overprint| overprint / OVERPRINT_SPREAD));

        let usual_flare = usual_flare(self.darkest_solid);
        let flare = model.flare.iter().sum::<f64>() / 3.0;
        errors.push((flare / usual_flare - 1.0) / FLARE_SPREAD);
        errors.extend(
            model
                .flare
                .map(|band| (band - flare) / usual_flare / FLARE_TINT_SPREAD),
        );
        errors
    }

    /// Transmittances that reproduce each ink's strongest, purest sample.
    fn start(&self, all: &[&Sample]) -> Vec<f64> {
        let to_bands = BANDS_TO_XYZ.inverse().unwrap_or(BANDS_TO_XYZ);
        let flare = usual_flare(self.darkest_solid);
        let mut x = Vec::new();
        for ink in 0..self.inks {
            // The ink's own dot area, less that of all the others.
            let purity =
                |sample: &&&Sample| 2.0 * sample.areas[ink] - sample.areas.iter().sum::<f64>();
            let solid = all.iter().max_by(|a, b| purity(a).total_cmp(&purity(b)));
            let light = solid.map_or([UNKNOWN_LIGHT; 3], |solid| {
                to_bands * <[f64; 3]>::from(solid.lab.to_xyz())
            });
            x.extend(light.map(|light| (light - flare).clamp(FIRST_MIN_LIGHT, 1.0).sqrt()));
            x.extend([FIRST_GAIN; 3]);
        }
        x.extend([flare; 3]);
        let pairs = self.inks * (self.inks - 1) / 2;
        x.resize(x.len() + 3 * pairs + 1, 0.0);
        x
    }

    /// Where one damped Gauss-Newton step from `x` leads, within the bounds.
    fn step(&self, x: &[f64], errors: &[f64], damping: f64) -> Option<Vec<f64>> {
        let mut jacobian = Array2::zeros((errors.len(), x.len()));
        for column in 0..x.len() {
            let mut moved = x.to_vec();
            moved[column] += DERIVATIVE_STEP;
            for (row, (moved, error)) in self.errors(&moved).iter().zip(errors).enumerate() {
                jacobian[(row, column)] = (moved - error) / DERIVATIVE_STEP;
            }
        }
        let errors = Array2::from_shape_fn((errors.len(), 1), |(row, _)| errors[row]);
        let gradient = jacobian.t().dot(&errors);
        let mut normal = jacobian.t().dot(&jacobian);
        for (index, &value) in x.iter().enumerate() {
            let (low, high) = self.bounds(index).into_inner();
            let slope = gradient[(index, 0)];
            let is_held = (value <= low && slope > 0.0) || (value >= high && slope < 0.0);
            let factor = if is_held {
                HOLDING_DAMPING
            } else {
                1.0 + damping
            };
            // Adding 1 keeps a parameter that nothing depends on from making the system singular.
            normal[(index, index)] = (normal[(index, index)] + 1.0) * factor;
        }
        let step = Cholesky::new(normal)?.solve(gradient);
        let moved = |index: usize| {
            let (low, high) = self.bounds(index).into_inner();
            (x[index] - step[(index, 0)]).clamp(low, high)
        };
        Some((0..x.len()).map(moved).collect())
    }
}

/// The darkest solid, from the colours of single inks.
pub(in crate::press) fn darkest_solid(colors: impl Iterator<Item = Lab> + Clone) -> f64 {
    let has_black = colors.clone().any(ink::looks_black);
    let lightest = if has_black {
        *DARKEST_SOLID.end()
    } else {
        ASSUMED_BLACK
    };
    let darkest = colors
        .map(|color| color.to_xyz().y)
        .fold(lightest, f64::min);
    darkest.max(*DARKEST_SOLID.start())
}

/// The rougher a paper is, the more of its black is flare.
pub(in crate::press) fn usual_flare(darkest_solid: f64) -> f64 {
    let share = FLARE_SHARE_SMOOTH + FLARE_SHARE_RISE * darkest_solid;
    darkest_solid * share.min(FLARE_SHARE_ROUGH)
}

pub(super) fn fit(samples: &[&Sample], inks: usize) -> Physical {
    let single_inks = samples.iter().filter(|sample| sample.ink_count() == 1);
    let thinning = samples.len().div_ceil(MAX_SAMPLES).max(1);
    let problem = Problem {
        samples: samples.iter().copied().step_by(thinning).collect(),
        inks,
        darkest_solid: darkest_solid(single_inks.map(|sample| sample.lab)),
    };
    let cost = |errors: &[f64]| errors.iter().map(|e| e * e).sum::<f64>();
    let mut x = problem.start(samples);
    let mut errors = problem.errors(&x);
    let mut damping = FIRST_DAMPING;
    for _ in 0..MAX_STEPS {
        let Some(next) = problem.step(&x, &errors, damping) else {
            break;
        };
        let next_errors = problem.errors(&next);
        let improvement = 1.0 - cost(&next_errors) / cost(&errors);
        if improvement > 0.0 {
            x = next;
            errors = next_errors;
            damping /= DAMPING_FALL;
            if improvement < CONVERGED {
                break;
            }
        } else {
            damping *= DAMPING_RISE;
        }
    }
    let saved: Vec<f64> = x.iter().map(|&x| rounded(x, DECIMALS)).collect();
    problem.model(&saved)
}
