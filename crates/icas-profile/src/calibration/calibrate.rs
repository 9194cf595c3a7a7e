//! Plate curves from the tints of a run.
//!
//! Each tint printed the tone that the aim has for some dot area. Those pairs say what the run makes
//! of a dot area; a smooth curve through them, turned round, is the plate curve. Working in dot areas
//! leaves the shape of dot gain to the aim, so that only the small difference is smoothed.

use super::curve::interpolate;
use super::run::{Mean, Ramp};
use super::smooth::{Point, smooth_curve};
use super::{Aim, CalibrationError, Curve, Curves, Run, gray_balance};

/// A ramp needs a tint in this range, where dot gain shows.
const MID_TONES: std::ops::RangeInclusive<f64> = 0.195..=0.805;

/// A tint further than this from the smooth curve, in tone, gets a warning. An instrument's noise
/// is a few tenths of a point.
const SUSPECT: f64 = 0.02;
/// One further than this is taken for patches out of order.
const IMPOSSIBLE: f64 = 0.12;

/// The half-width over which the slope of the aim is taken.
const SLOPE_REACH: f64 = 0.02;

/// How far a unit of Lab moves the tone of a usual mid-tone. In the highlights it is twice as far.
const MID_TONE_SENSITIVITY: f64 = 0.014;
/// The variance that the readings of paper and solid add to every tint, beside a mid-tone's own.
const REFERENCE_VARIANCE: f64 = 0.25;

/// Plate curves, and what there is to say about them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Calibration {
    /// A curve for each ink that was measured.
    pub curves: Curves,
    /// Tints that look misread. Show these to the user, with the run's own warnings.
    pub warnings: Vec<String>,
}

impl Run {
    /// Smooth, rising curves that bring the tints of this run to `aim`. They keep 0% and 100%, so a
    /// solid that is off must be mended on the press.
    ///
    /// If the sheets were printed through curves, go on with [`Curves::built_on`].
    ///
    /// # Errors
    /// When an ink lacks its solid or tints, its tints form no ramp, or G7 finds no greys.
    pub fn calibrate(&self, aim: Aim) -> Result<Calibration, CalibrationError> {
        let mut warnings = Vec::new();
        let mut responses = vec![None; self.press.inks().len()];
        for ink in self.inks() {
            let name = || self.name(ink).to_owned();
            let has_mid_tone = |ramp: &Ramp| {
                let mut areas = ramp.tints.iter().map(|tint| ramp.area(tint));
                areas.any(|area| MID_TONES.contains(&area))
            };
            let ramp = self.ramp(ink, aim)?.filter(has_mid_tone);
            let ramp = ramp.ok_or_else(|| CalibrationError::NoRamp(name()))?;
            let response = response(&ramp);
            let (area, miss) = worst_tint(&ramp, &response);
            let percent = 100.0 * area;
            if miss > IMPOSSIBLE {
                let ink = name();
                let miss = 100.0 * miss;
                return Err(CalibrationError::NotARamp { ink, percent, miss });
            } else if miss > SUSPECT {
                warnings.push(format!(
                    "{} {percent:.0}% is {:.1} points off the run of its other tints; \
                     the curve smooths it out, but measure it again",
                    name(),
                    100.0 * miss
                ));
            }
            responses[ink] = Some(response);
        }

        let curves = responses.iter().map(|each| each.as_ref().map(inverse));
        let mut curves: Vec<Option<Curve>> = curves.collect();
        if aim == Aim::G7 {
            for (ink, curve) in gray_balance::curves(self, &responses)? {
                curves[ink] = Some(curve);
            }
        }
        let named = |(ink, curve): (usize, Option<Curve>)| Some((self.name(ink).into(), curve?));
        let curves: Vec<_> = curves.into_iter().enumerate().filter_map(named).collect();
        if curves.is_empty() {
            return Err(CalibrationError::NothingToCompare);
        }
        Ok(Calibration {
            curves: Curves {
                curves,
                doubt: None,
            },
            warnings,
        })
    }
}

/// For each dot area on the plate, the one for which the aim has the tone that it printed.
fn response(ramp: &Ramp) -> Curve {
    let wanted = Curve::sampled(|area| ramp.wanted(area));
    let mut highest = 0.0;
    let turned = |&[area, tone]: &[f64; 2]| {
        highest = tone.max(highest);
        [highest, area]
    };
    let areas: Vec<[f64; 2]> = wanted.points().iter().map(turned).collect();
    let point = |tint: &&Mean| {
        let y = interpolate(&areas, ramp.measured(tint));
        let [low, high] = [y - SLOPE_REACH, y + SLOPE_REACH].map(|area| area.clamp(0.0, 1.0));
        // Where the aim is flat, as in the shadows, a little noise in tone is much in dot area.
        let slope = (wanted.at(high) - wanted.at(low)) / (high - low);
        let noise = ramp.sensitivity(tint) / MID_TONE_SENSITIVITY;
        Point {
            x: ramp.area(tint),
            y,
            weight: tint.readings as f64 * slope * slope / (noise * noise + REFERENCE_VARIANCE),
        }
    };
    smooth_curve(&ramp.tints.iter().map(point).collect::<Vec<_>>())
}

/// The dot area of the tint that the smooth curve explains worst, and its miss in tone.
fn worst_tint(ramp: &Ramp, response: &Curve) -> (f64, f64) {
    let misses = ramp.tints.iter().map(|tint| {
        let area = ramp.area(tint);
        let explained = ramp.wanted(response.at(area));
        (area, (ramp.measured(tint) - explained).abs())
    });
    misses
        .max_by(|a, b| a.1.total_cmp(&b.1))
        .unwrap_or_default()
}

fn inverse(curve: &Curve) -> Curve {
    let turned: Vec<[f64; 2]> = curve.points().iter().map(|&[x, y]| [y, x]).collect();
    Curve::sampled(|area| interpolate(&turned, area))
}
