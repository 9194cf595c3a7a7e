//! Fits the whole forward model, in rounds: fit, weigh the samples, set aside the misread, fit again.

use icas_core::Lab;
use icas_core::kernel::MAX_INKS;

use super::ridge::{LeaveOneOut, Ridge};
use super::samples::Sample;
use super::{physical, terms};
use crate::press::model::Forward;

/// With fewer samples, each says something that no other does: none can be contradicted, and none
/// is smoothed away.
pub(super) const FEW: usize = 100;
/// The most samples that are used. Larger charts are thinned evenly.
const MOST: usize = 12_000;
/// A sample is misread when the others miss it by this ΔE00...
const MISREAD_ERROR: f64 = 2.0;
/// ...and by this many times the typical standardised error.
const MISREAD_RATIO: f64 = 8.0;

pub(super) struct Fitted<'a> {
    pub(super) forward: Forward,
    pub(super) kept: Vec<&'a Sample>,
    pub(super) misread: Vec<&'a Sample>,
    trust: Trust,
    smoothing: f64,
}

/// The weight of a sample, by how many inks it has. Heavy overprints are often less regular than
/// the rest of a chart, and must not bend the model where separations really print.
#[derive(Clone, Copy)]
struct Trust([f64; MAX_INKS + 1]);

impl Trust {
    fn of(&self, sample: &Sample) -> f64 {
        self.0[sample.ink_count()]
    }

    /// Weighs each kind of sample by its scatter. Returns whether anything changed much.
    fn update(&mut self, samples: &[&Sample], errors: &LeaveOneOut) -> bool {
        let scatter = |counts: std::ops::RangeInclusive<usize>| {
            let chosen = (0..samples.len()).filter(|&n| counts.contains(&samples[n].ink_count()));
            median(
                chosen
                    .map(|n| errors.standardised(n) / self.of(samples[n]))
                    .collect(),
            )
        };
        let (Some(usual), Some(heavy)) = (scatter(1..=4), scatter(5..=MAX_INKS)) else {
            return false;
        };
        let (before, weight) = (self.0[5], (usual / heavy).clamp(0.1, 1.0));
        self.0[5..].fill(weight);
        weight < 0.7 * before
    }
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    (values.len() >= 20).then(|| values[values.len() / 2].max(1e-3))
}

/// `exact` says that the samples are computed, not measured, so that none can be misread.
pub(super) fn fit(samples: &[Sample], inks: usize, exact: bool) -> Option<Fitted<'_>> {
    let thinning = samples.len().div_ceil(MOST);
    let used = |(index, sample): &(usize, &Sample)| {
        index % thinning == 0 || (sample.ink_count() == 1 && index % thinning.div_ceil(8) == 0)
    };
    let mut kept: Vec<&Sample> = samples
        .iter()
        .enumerate()
        .filter(used)
        .map(|(_, sample)| sample)
        .collect();
    let terms = terms::choose(&kept, inks);
    let few = kept.len() < FEW;
    let (mut misread, mut trust, mut smoothing) = (Vec::new(), Trust([1.0; MAX_INKS + 1]), 3e-5);
    let mut physical = physical::fit(&kept, inks);
    for round in 0.. {
        let ridge = Ridge::new(&terms, &physical, &kept, |sample| trust.of(sample));
        let solution = ridge.solve_best(smoothing, if few { 1e-3 } else { 1.0 })?;
        let residual = ridge.residual(&solution);
        smoothing = solution.smoothing;
        if !(few || exact || round == 3) {
            let mut errors = ridge.leave_one_out(&solution);
            let weights = trust;
            // Until the weights have settled, a whole kind of sample would look misread.
            if trust.update(&kept, &errors) {
                continue;
            }
            trust = weights;
            let found = find_misread(&kept, &mut errors, &trust);
            if !found.is_empty() {
                misread.extend(found.iter().map(|&index| kept[index]));
                kept = (0..kept.len())
                    .filter(|index| !found.contains(index))
                    .map(|index| kept[index])
                    .collect();
                physical = physical::fit(&kept, inks);
                continue;
            }
        }
        return Some(Fitted {
            forward: Forward { physical, residual },
            kept,
            misread,
            trust,
            smoothing,
        });
    }
    None
}

/// Takes out the worst sample for as long as the others contradict it.
fn find_misread(samples: &[&Sample], errors: &mut LeaveOneOut, trust: &Trust) -> Vec<usize> {
    let mut found = Vec::new();
    let Some(typical) = median((0..samples.len()).map(|n| errors.standardised(n)).collect()) else {
        return found;
    };
    while found.len() < (samples.len() / 20).min(300) {
        let contradicted = |&n: &usize| {
            let (lab, error) = (
                samples[n].lab,
                errors.error(n).map(|error| error / trust.of(samples[n])),
            );
            errors.standardised(n) > MISREAD_RATIO * typical
                && !found.contains(&n)
                && lab.delta_e(Lab::new(
                    lab.l - error[0],
                    lab.a - error[1],
                    lab.b - error[2],
                )) > MISREAD_ERROR / trust.of(samples[n])
        };
        let by_size =
            |&a: &usize, &b: &usize| errors.standardised(a).total_cmp(&errors.standardised(b));
        let Some(worst) = (0..samples.len()).filter(contradicted).max_by(by_size) else {
            break;
        };
        errors.remove(worst);
        found.push(worst);
    }
    found
}

impl Fitted<'_> {
    /// The ΔE00 of samples that were left out of a second fit: a fifth of them, or each fifth in turn
    /// when there are not many. Solids always stay in, as they do in any chart.
    pub(super) fn left_out_errors(&self, inks: usize) -> Vec<f64> {
        let is_solid = |sample: &Sample| {
            sample.ink_count() == 1 && sample.areas.iter().any(|&area| area >= 0.9)
        };
        // Multiples of the golden ratio spread evenly, and never fall in step with a chart's grid.
        let fifth = |index: usize| ((index as f64 * 0.618_033_988_749_895).fract() * 5.0) as usize;
        let mut errors = Vec::new();
        for fold in 0..if self.kept.len() < 600 { 5 } else { 1 } {
            let (mut fitted, mut left_out) = (Vec::new(), Vec::new());
            for (index, &sample) in self.kept.iter().enumerate() {
                if fifth(index) == fold && !is_solid(sample) {
                    &mut left_out
                } else {
                    &mut fitted
                }
                .push(sample);
            }
            let (terms, physical) = (terms::choose(&fitted, inks), physical::fit(&fitted, inks));
            let ridge = Ridge::new(&terms, &physical, &fitted, |sample| self.trust.of(sample));
            if let Some(solution) = ridge.solve(self.smoothing) {
                let forward = Forward {
                    residual: ridge.residual(&solution),
                    physical,
                };
                errors.extend(
                    left_out
                        .iter()
                        .map(|sample| forward.predict(&sample.areas).delta_e(sample.lab)),
                );
            }
        }
        errors
    }
}
