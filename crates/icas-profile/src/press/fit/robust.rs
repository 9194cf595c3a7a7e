//! Fits the whole forward model, in rounds: fit, weigh the samples, set aside the misread, fit again.

use icas_core::Lab;
use icas_core::kernel::MAX_INKS;

use super::ridge::{LeaveOneOut, Ridge};
use super::samples::Sample;
use super::{physical, terms};
use crate::press::model::Forward;

/// A chart of fewer samples than this is small. Each of its samples says something that no other
/// does, so none can be contradicted, and none is smoothed away. Chosen.
pub(super) const SMALL_CHART: usize = 100;
/// The most samples that are used, which bounds time and memory. Larger charts are thinned evenly.
/// It is over twice the patches of Fogra's seven-ink chart.
const MAX_SAMPLES: usize = 12_000;
/// Single-ink ramps are thinned this many times less, since they set the dot gain. Chosen.
const RAMP_PREFERENCE: usize = 8;
/// The most fits. The weights take one or two to settle, and the misread patches one more.
const MAX_ROUNDS: usize = 4;

/// The smoothing (see `ridge`) at which the search starts. It only affects how long that takes.
const FIRST_SMOOTHING: f64 = 3e-5;
/// The most smoothing. At this the noise is as large as the whole residual.
const MAX_SMOOTHING: f64 = 1.0;
/// The most for a small chart, whose samples must all be met closely. Chosen.
const MAX_SMALL_CHART_SMOOTHING: f64 = 1e-3;

/// A sample of this many inks or more is a heavy overprint. Separations seldom print them.
const HEAVY_INKS: usize = 5;
/// The least weight of a heavy overprint, against 1 for other samples. Chosen.
const MIN_HEAVY_WEIGHT: f64 = 0.1;
/// The fit is done again when that weight falls below this share of what it was. Chosen.
const REFIT_BELOW: f64 = 0.7;
/// The fewest errors whose median means anything. Chosen.
const MIN_FOR_A_MEDIAN: usize = 20;
/// The least typical error, in Lab units, so that data without noise divides by no zero.
const MIN_TYPICAL_ERROR: f64 = 1e-3;

/// A sample is misread only if the others miss it by this ΔE00, which is plain to see side by side.
const MISREAD_ERROR: f64 = 2.0;
/// They must also miss it by this many times the chart's median error. Chosen: it is far beyond
/// noise, so that an uneven print keeps its patches.
const MISREAD_RATIO: f64 = 8.0;
/// At most one sample in this many is set aside. With more, it is the chart that is wrong.
const SAMPLES_FOR_EACH_MISREAD: usize = 20;
/// The most that are set aside in one round, which bounds the time.
const MAX_MISREAD: usize = 300;

/// The error is measured on one part in this many, as is usual in cross-validation.
const FOLDS: usize = 5;
/// From this many samples, one part gives over a hundred errors, and the other parts are not tried.
const SAMPLES_FOR_ONE_FOLD: usize = 600;
/// Its multiples spread evenly from 0 to 1, and never fall in step with a chart's grid.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

pub(super) struct Fitted<'a> {
    pub(super) forward: Forward,
    pub(super) kept: Vec<&'a Sample>,
    pub(super) misread: Vec<&'a Sample>,
    weights: Weights,
    smoothing: f64,
}

/// The weight of a sample, by how many inks it has. Heavy overprints are often less regular than
/// the rest of a chart, and must not bend the model where separations really print.
#[derive(Clone, Copy)]
struct Weights([f64; MAX_INKS + 1]);

impl Weights {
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
        let Some(usual) = scatter(1..=HEAVY_INKS - 1) else {
            return false;
        };
        let Some(heavy) = scatter(HEAVY_INKS..=MAX_INKS) else {
            return false;
        };
        let before = self.0[HEAVY_INKS];
        let weight = (usual / heavy).clamp(MIN_HEAVY_WEIGHT, 1.0);
        self.0[HEAVY_INKS..].fill(weight);
        weight < REFIT_BELOW * before
    }
}

fn median(mut errors: Vec<f64>) -> Option<f64> {
    errors.sort_by(f64::total_cmp);
    (errors.len() >= MIN_FOR_A_MEDIAN).then(|| errors[errors.len() / 2].max(MIN_TYPICAL_ERROR))
}

/// About [`MAX_SAMPLES`] of the samples at most.
fn thinned(samples: &[Sample]) -> Vec<&Sample> {
    let step = samples.len().div_ceil(MAX_SAMPLES);
    let ramp_step = step.div_ceil(RAMP_PREFERENCE);
    let is_used = |(index, sample): &(usize, &Sample)| {
        index % step == 0 || (sample.ink_count() == 1 && index % ramp_step == 0)
    };
    let used = samples.iter().enumerate().filter(is_used);
    used.map(|(_, sample)| sample).collect()
}

/// `exact` says that the samples are computed, not measured, so that none can be misread.
pub(super) fn fit(samples: &[Sample], inks: usize, exact: bool) -> Option<Fitted<'_>> {
    let mut kept = thinned(samples);
    let terms = terms::choose(&kept, inks);
    let is_small = kept.len() < SMALL_CHART;
    let max_smoothing = if is_small {
        MAX_SMALL_CHART_SMOOTHING
    } else {
        MAX_SMOOTHING
    };
    let mut misread = Vec::new();
    let mut weights = Weights([1.0; MAX_INKS + 1]);
    let mut smoothing = FIRST_SMOOTHING;
    let mut physical = physical::fit(&kept, inks);
    for round in 1..=MAX_ROUNDS {
        let ridge = Ridge::new(&terms, &physical, &kept, |sample| weights.of(sample));
        let solution = ridge.solve_best(smoothing, max_smoothing)?;
        let residual = ridge.residual(&solution);
        smoothing = solution.smoothing;
        if !is_small && !exact && round < MAX_ROUNDS {
            let mut errors = ridge.leave_one_out(&solution);
            // Until the weights have settled, a whole kind of sample would look misread.
            let mut updated = weights;
            if updated.update(&kept, &errors) {
                weights = updated;
                continue;
            }
            let found = find_misread(&kept, &mut errors, &weights);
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
            weights,
            smoothing,
        });
    }
    None
}

/// Takes out the worst sample for as long as the others contradict it.
fn find_misread(samples: &[&Sample], errors: &mut LeaveOneOut, weights: &Weights) -> Vec<usize> {
    let mut found = Vec::new();
    let Some(typical) = median((0..samples.len()).map(|n| errors.standardised(n)).collect()) else {
        return found;
    };
    while found.len() < (samples.len() / SAMPLES_FOR_EACH_MISREAD).min(MAX_MISREAD) {
        let is_visible = |n: usize| {
            let weight = weights.of(samples[n]);
            let measured = samples[n].lab;
            let [l, a, b] = errors.error(n).map(|error| error / weight);
            let expected = Lab::new(measured.l - l, measured.a - a, measured.b - b);
            measured.delta_e(expected) > MISREAD_ERROR / weight
        };
        let contradicted = |&n: &usize| {
            errors.standardised(n) > MISREAD_RATIO * typical && !found.contains(&n) && is_visible(n)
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
    /// The mean ΔE00 between the model and the samples that it was fitted to.
    pub(super) fn mean_misfit(&self) -> f64 {
        let misfit = |sample: &&Sample| self.forward.predict(&sample.areas).delta_e(sample.lab);
        self.kept.iter().map(misfit).sum::<f64>() / self.kept.len() as f64
    }

    /// The ΔE00 of samples that were left out of a second fit: a fifth of them, or each fifth in turn
    /// when there are not many. Solids always stay in, as they do in any chart.
    pub(super) fn left_out_errors(&self, inks: usize) -> Vec<f64> {
        let fold_of =
            |index: usize| ((index as f64 * GOLDEN_RATIO).fract() * FOLDS as f64) as usize;
        let folds = if self.kept.len() < SAMPLES_FOR_ONE_FOLD {
            FOLDS
        } else {
            1
        };
        let mut errors = Vec::new();
        for fold in 0..folds {
            let mut fitted = Vec::new();
            let mut left_out = Vec::new();
            for (index, &sample) in self.kept.iter().enumerate() {
                if fold_of(index) == fold && !sample.is_solid() {
                    left_out.push(sample);
                } else {
                    fitted.push(sample);
                }
            }
            let terms = terms::choose(&fitted, inks);
            let physical = physical::fit(&fitted, inks);
            let ridge = Ridge::new(&terms, &physical, &fitted, |sample| self.weights.of(sample));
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
