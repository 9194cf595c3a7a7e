//! An ink's tints: dot gain, and the chart of its fitted curve over the measured ramp.

use askama::Template;
use icas_profile::Ink;

use super::diagram::{coordinates, points};
use crate::preview::html::css_color;
use crate::text::fixed;

/// The plot's left and bottom edges, and its side, in `ramp.svg`.
const PLOT: [f64; 3] = [30.0, 188.0, 180.0];

fn fitted(ink: &Ink, area: f64) -> f64 {
    1.0 - (1.0 - area).powf(ink.gamma())
}

/// The Murray-Davies area of a tint: the fitted curve, moved to pass through the measured tints.
pub(super) fn apparent_area(ink: &Ink, area: f64) -> f64 {
    let tints = || ink.ramp().iter().copied().chain([[0.0; 2], [1.0; 2]]);
    let by_area = |a: &[f64; 2], b: &[f64; 2]| a[0].total_cmp(&b[0]);
    let below = tints().filter(|tint| tint[0] <= area).max_by(by_area);
    let above = tints().filter(|tint| tint[0] > area).min_by(by_area);
    let (Some(below), Some(above)) = (below, above) else {
        return fitted(ink, area);
    };
    let miss = |[area, measured]: [f64; 2]| measured - fitted(ink, area);
    let share = (area - below[0]) / (above[0] - below[0]);
    fitted(ink, area) + miss(below) + share * (miss(above) - miss(below))
}

/// The chart of one ink's fitted curve, over its measured tints.
#[derive(Template)]
#[template(path = "ramp.svg")]
pub(super) struct Ramp<'a> {
    pub(super) name: &'a str,
    pub(super) color: String,
    pub(super) gamma: String,
    curve: String,
    pub(super) tints: Vec<[String; 2]>,
}

impl<'a> Ramp<'a> {
    pub(super) fn new(ink: &'a Ink) -> Self {
        let [left, bottom, side] = PLOT;
        let place = |[x, y]: [f64; 2]| [left + side * x, bottom - side * y];
        let vertex = |step: u32| {
            let area = f64::from(step) / 50.0;
            place([area, fitted(ink, area)])
        };
        Self {
            name: ink.name(),
            color: css_color(ink.solid()),
            gamma: fixed(ink.gamma(), 3),
            curve: points(&Vec::from_iter((0..=50).map(vertex))),
            tints: ink
                .ramp()
                .iter()
                .copied()
                .map(place)
                .map(coordinates)
                .collect(),
        }
    }
}
