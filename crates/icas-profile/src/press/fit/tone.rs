//! Each ink's tone value increase (TVI), as the one exponent γ that the analytic model uses.

use icas_core::{Lab, Xyz};

use super::robust::Fitted;
use super::rounded;
use super::samples::AREA_DECIMALS;
use crate::press::tone_curve::ToneCurve;
use crate::press::{Areas, analytic, rescale};

/// The dot areas at which the model is asked when no tint of an ink was measured: evenly spaced.
const MODELLED_TINTS: [f64; 4] = [0.2, 0.4, 0.6, 0.8];
/// The most tints that a press file keeps for an ink: one for each percent.
const MAX_RAMP: usize = 100;
/// The decimals that a press file keeps of γ and of a tint's absorption.
const DECIMALS: u32 = 4;

/// An ink's γ, and the measured tints that it was fitted to. `paper` is as measured, and `solid` is
/// media-relative.
pub(super) fn curve(
    fitted: &Fitted,
    (plate, evening): (usize, &ToneCurve),
    is_black: bool,
    paper: Lab,
    solid: Lab,
) -> (f64, Vec<[f64; 2]>) {
    let as_measured = |color: Lab| rescale(color.to_xyz(), Xyz::D50, paper.to_xyz());
    let point = |area: f64, tint: Lab| {
        let colors = [paper.to_xyz(), as_measured(tint), as_measured(solid)];
        [
            rounded(evening.area_of(area), AREA_DECIMALS),
            rounded(analytic::absorption(colors, is_black), DECIMALS),
        ]
    };
    let tints = fitted.kept.iter().filter(|sample| {
        sample.ink_count() == 1 && sample.areas[plate] > 0.0 && sample.areas[plate] < 1.0
    });
    // A tint counts as often as it was measured.
    let mut ramp: Vec<[f64; 2]> = tints
        .flat_map(|sample| {
            std::iter::repeat_n(point(sample.areas[plate], sample.lab), sample.patches.len())
        })
        .collect();
    let modelled = MODELLED_TINTS.map(|area| {
        let areas: Areas = std::array::from_fn(|ink| if ink == plate { area } else { 0.0 });
        point(area, fitted.forward.predict(&areas))
    });
    let gamma = analytic::fit_gamma(if ramp.is_empty() { &modelled } else { &ramp });
    ramp.dedup();
    let step = ramp.len().div_ceil(MAX_RAMP).max(1);
    (
        rounded(gamma, DECIMALS),
        ramp.into_iter().step_by(step).collect(),
    )
}
