//! What the user should hear about a finished fit.

use std::ops::Range;

use super::Suspect;
use super::robust::SMALL_CHART;
use super::samples::Sample;
use crate::measurements::Measurements;
use crate::press::{Press, one_line};

/// The dot areas that show an ink's dot gain. Nearer the paper or the solid there is too little.
const TELLING_TINTS: Range<f64> = 0.1..0.9;
/// Two inks both at this dot area overlap on a quarter of a patch, enough to show their trapping.
const TELLING_OVERPRINT: f64 = 0.5;
/// A mean ΔE00 on left-out patches above this gets a warning. Chosen: the difference that is plain to
/// see side by side, and five times the error on Fogra's seven-ink chart.
const POOR_FIT: f64 = 2.0;

/// The patches of the misread samples, worst first.
pub(super) fn suspects<'a>(
    press: &Press,
    measurements: &Measurements,
    misread: impl Iterator<Item = &'a Sample>,
) -> Vec<Suspect> {
    let suspect = |&patch: &usize| {
        let patch = measurements.patches()[patch].clone();
        Suspect {
            expected: press.to_absolute(press.predict(&patch.inks)),
            patch,
        }
    };
    let mut suspects: Vec<Suspect> = misread
        .flat_map(|sample| sample.patches.iter().map(suspect))
        .collect();
    let error = |suspect: &Suspect| suspect.expected.delta_e(suspect.patch.lab);
    suspects.sort_by(|a, b| error(b).total_cmp(&error(a)));
    suspects
}

/// Warnings about what the chart leaves to estimates.
pub(super) fn gaps(press: &Press, samples: &[&Sample]) -> Vec<String> {
    let warnings = [
        missing_tints(press, samples),
        missing_overprints(press, samples),
        poor_fit(press, samples),
    ];
    let warnings = warnings.iter().flatten();
    warnings.map(|warning| one_line(warning)).collect()
}

fn missing_tints(press: &Press, samples: &[&Sample]) -> Option<String> {
    let has_tint = |plate: usize| {
        let mut areas = samples.iter().map(|sample| sample.areas[plate]);
        areas.any(|area| TELLING_TINTS.contains(&area))
    };
    let inks: Vec<&str> = (0..press.inks.len())
        .filter(|&plate| !has_tint(plate))
        .map(|plate| press.inks[plate].name())
        .collect();
    (!inks.is_empty()).then(|| {
        let inks = inks.join(", ");
        format!("no tint of {inks} was measured, so dot gain is estimated")
    })
}

/// Under the closed form only inks that are neighbours in hue are sure to print together, so only
/// their overprints count.
fn missing_overprints(press: &Press, samples: &[&Sample]) -> Option<String> {
    let with_earlier = |later: usize| (0..later).map(move |earlier| [earlier, later]);
    let plates = |pair: [usize; 2]| pair.map(|ink| press.plate(ink));
    let together: Vec<[usize; 2]> = match press.solver() {
        Ok(solver) => solver.sectors().map(plates).collect(),
        Err(_) => (0..press.inks.len()).flat_map(with_earlier).collect(),
    };
    let is_measured = |pair: &[usize; 2]| {
        let shows = |sample: &&Sample| {
            pair.iter()
                .all(|&plate| sample.areas[plate] >= TELLING_OVERPRINT)
        };
        samples.iter().any(shows)
    };
    let pairs: Vec<String> = together
        .into_iter()
        .filter(|pair| !is_measured(pair))
        .map(|pair| pair.map(|plate| press.inks[plate].name()).join(" + "))
        .collect();
    (!pairs.is_empty()).then(|| {
        let pairs = pairs.join(", ");
        format!("overprints are estimated, not measured, and may be off by several ΔE00: {pairs}")
    })
}

/// A small chart misses its left-out patches because it is small, so its error says nothing of the print.
fn poor_fit(press: &Press, samples: &[&Sample]) -> Option<String> {
    let mean = press.error?.mean;
    (mean > POOR_FIT && samples.len() >= SMALL_CHART).then(|| {
        format!(
            "the model misses left-out patches by {mean:.1} ΔE00 on average; check the print and the measurements"
        )
    })
}
