//! Gives a model that knows only single inks its overprints.

use super::robust;
use super::samples::Sample;
use crate::press::estimate::{self, Spectrum};
use crate::press::from_profile::chart;
use crate::press::model::{Areas, Forward};

/// The scattered patches for each ink. Chosen: twice as many change no estimate by 0.1 ΔE00.
const PATCHES_FOR_AN_INK: usize = 100;

/// The model with the ramps of `ramps`, and with overprints that are their spectra's products.
pub(super) fn estimated(ramps: &Forward) -> Option<Forward> {
    let solids = ramps.solids();
    let floor = estimate::floor(solids.iter().copied());
    let tint = |(ink, &area): (usize, &f64)| {
        let alone: Areas = std::array::from_fn(|each| if each == ink { area } else { 0.0 });
        (area > 0.0).then(|| Spectrum::guess(ramps.predict(&alone)))
    };
    let sample = |areas: Vec<f64>| {
        let tints = areas.iter().enumerate().filter_map(tint);
        let printed = tints.reduce(|under, over| under.overprinted(&over, floor))?;
        Some(Sample {
            areas: std::array::from_fn(|ink| areas.get(ink).copied().unwrap_or(0.0)),
            lab: printed.color(),
            patches: Vec::new(),
        })
    };
    let chart = chart(solids.len(), PATCHES_FOR_AN_INK);
    let samples: Vec<Sample> = chart.into_iter().filter_map(sample).collect();
    Some(robust::fit(&samples, solids.len(), true)?.forward)
}
