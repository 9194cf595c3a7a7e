//! An ink's tints: dot gain, and the chart of its fitted curve over the measured ramp.

use icas_profile::Ink;

use crate::preview::html::{Markup, hex, markup, srgb};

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

pub(super) fn chart(ink: &Ink) -> Markup {
    let [left, bottom, side] = PLOT;
    let place = |[x, y]: [f64; 2]| (left + side * x, bottom - side * y);
    let vertex = |step: u32| {
        let area = f64::from(step) / 50.0;
        let (x, y) = place([area, fitted(ink, area)]);
        markup!("{:.1},{:.1} ", x, y)
    };
    let dot = |&tint| {
        let (x, y) = place(tint);
        markup!(r#"<circle cx="{:.1}" cy="{:.1}" r="2.8"/>"#, x, y)
    };
    let values = [
        ("name", Markup::text(ink.name())),
        ("color", Markup::text(hex(srgb(ink.solid())))),
        ("curve", (0..=50).map(vertex).collect()),
        ("tints", ink.ramp().iter().map(dot).collect()),
    ];
    Markup::fill(include_str!("ramp.svg"), &values)
}
