//! Small diagrams of a figure against dot area.

use icas_profile::calibration::{GrayPatch, ToneMeasure, ToneRamp, ToneStep};

use crate::preview::html::css_color;
use crate::text::fixed;

/// The frame of the plot in the template's units: left, top, width and height.
const FRAME: [f64; 4] = [28.0, 8.0, 200.0, 150.0];

/// The distances between grid lines that are tried, and the most intervals that a plot may have.
const GRID_STEPS: [f64; 7] = [1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0];
const MOST_INTERVALS: f64 = 7.0;

const DARK: &str = "#1c1c1c";
/// The colours of positive a* and of positive b*.
const RED: &str = "#c8325a";
const YELLOW: &str = "#d9a400";

/// A diagram, with every point in the template's units.
pub(super) struct Plot {
    pub(super) title: String,
    pub(super) note: &'static str,
    /// The height and the label of each grid line.
    pub(super) grid: Vec<(String, String)>,
    /// The outline of what passes; may be empty.
    pub(super) band: String,
    pub(super) aim: String,
    pub(super) series: Vec<Series>,
}

/// Measured points.
pub(super) struct Series {
    pub(super) color: String,
    pub(super) line: String,
    pub(super) dots: Vec<[String; 2]>,
}

/// Dot areas in percent, with their values.
type Points = Vec<[f64; 2]>;

impl Plot {
    /// An ink's tone less its dot area, with the aim and its tolerance.
    pub(super) fn of_ramp(ramp: &ToneRamp) -> Self {
        let along = |tone: &dyn Fn(&ToneStep) -> f64| {
            let inner = ramp
                .steps
                .iter()
                .map(|step| [step.area, tone(step) - step.area]);
            let ends = [[0.0, 0.0]].into_iter().chain(inner).chain([[100.0, 0.0]]);
            ends.collect::<Points>()
        };
        let edge = |side: f64| {
            let point =
                move |step: &ToneStep| Some([step.area, step.aim - step.area + side * step.limit?]);
            ramp.steps.iter().filter_map(point)
        };
        let band: Points = edge(1.0).chain(edge(-1.0).rev()).collect();
        let note = match ramp.measure {
            ToneMeasure::Tvi => "TVI in points",
            _ => "SCTV less dot area",
        };
        let measured = (css_color(ramp.solid), along(&|step| step.measured));
        Self::new(
            &ramp.ink,
            note,
            &band,
            &along(&|step| step.aim),
            &[measured],
        )
    }

    /// How far the greys are from their aim in a* and b*.
    pub(super) fn of_balance(grays: &[GrayPatch]) -> Self {
        let series = [
            (RED.into(), errors(grays, 1)),
            (YELLOW.into(), errors(grays, 2)),
        ];
        Self::around_zero("Grey balance", "Δa* in red, Δb* in yellow", &series)
    }

    /// How far patches are from their aim in L*.
    pub(super) fn of_tone(title: &str, patches: &[GrayPatch]) -> Self {
        let series = [(DARK.into(), errors(patches, 0))];
        Self::around_zero(title, "ΔL*; above 0 is too light", &series)
    }

    fn around_zero(title: &str, note: &'static str, series: &[(String, Points)]) -> Self {
        Self::new(title, note, &[], &[[0.0, 0.0], [100.0, 0.0]], series)
    }

    fn new(
        title: &str,
        note: &'static str,
        band: &[[f64; 2]],
        aim: &[[f64; 2]],
        series: &[(String, Points)],
    ) -> Self {
        let measured = series.iter().flat_map(|(_, points)| points);
        let values = band.iter().chain(aim).chain(measured).map(|point| point[1]);
        // At least three units each way where nothing else gives a scale, so that noise looks small.
        let least = if aim.len() == 2 { 3.0 } else { 0.0 };
        let low = values.clone().fold(-least, f64::min);
        let high = values.fold(3.0, f64::max);
        let fits = |step: &f64| (high / step).ceil() - (low / step).floor() <= MOST_INTERVALS;
        let step = GRID_STEPS.into_iter().find(fits).unwrap_or(high - low);
        let [bottom, top] = [(low / step).floor(), (high / step).ceil()];

        let [left, upper, width, height] = FRAME;
        let place = |&[area, value]: &[f64; 2]| {
            let down = (top - value / step) / (top - bottom);
            [left + width * area / 100.0, upper + height * down].map(|at| fixed(at, 1))
        };
        let path = |points: &[[f64; 2]]| {
            Vec::from_iter(points.iter().map(|point| place(point).join(","))).join(" ")
        };
        let grid_line = |index: i32| {
            let value = f64::from(index) * step;
            let [_, y] = place(&[0.0, value]);
            (y, fixed(value, 0))
        };
        let drawn = |(color, points): &(String, Points)| Series {
            color: color.clone(),
            line: path(points),
            dots: points.iter().map(place).collect(),
        };
        Self {
            title: title.to_owned(),
            note,
            grid: (bottom as i32..=top as i32).map(grid_line).collect(),
            band: path(band),
            aim: path(aim),
            series: series.iter().map(drawn).collect(),
        }
    }
}

/// The measured colour less its aim, along L*, a* or b*.
fn errors(patches: &[GrayPatch], axis: usize) -> Points {
    let error = |patch: &GrayPatch| {
        let [measured, aim] = [patch.measured, patch.aim].map(<[f64; 3]>::from);
        [patch.area, measured[axis] - aim[axis]]
    };
    patches.iter().map(error).collect()
}
