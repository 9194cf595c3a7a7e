//! Finds the inks whose ramps are uneven, and the curves that even them out.

use icas_core::Lab;

use super::rounded;
use super::samples::Sample;
use crate::press::ink::looks_black;
use crate::press::tone_curve::ToneCurve;

/// The fewest tints that can show a ramp to be uneven. Chosen.
const FEWEST_TINTS: usize = 5;
/// The most that a curve keeps: more would follow the instrument's noise. Chosen.
const MOST_TINTS: usize = 40;
/// A ramp is uneven if a tint is this share of the solid away from any dot gain's smooth arch. Fogra's
/// ramps are within 0.02 of one, and a Risograph's up to 0.1 away.
const UNEVEN: f64 = 0.03;
/// The least slope of a curve, so that it has an inverse where the ramp is flat or turns back. Chosen.
const LEAST_SLOPE: f64 = 0.1;
/// The decimals that a press file keeps of a curve's points.
const DECIMALS: u32 = 5;

/// A curve for each ink, straight unless its ramp is uneven. A press of four or more inks with black
/// gets none, so that it stays a press file of version 1.
pub(super) fn curves(samples: &[Sample], inks: usize) -> Vec<ToneCurve> {
    let has_black = samples
        .iter()
        .any(|sample| sample.is_solid() && looks_black(sample.lab));
    let of_ink = |ink: usize| curve(samples, ink).filter(|_| inks < 4 || !has_black);
    (0..inks)
        .map(|ink| of_ink(ink).unwrap_or_default())
        .collect()
}

fn curve(samples: &[Sample], ink: usize) -> Option<ToneCurve> {
    let alone = samples
        .iter()
        .filter(|sample| sample.ink_count() == 1 && sample.areas[ink] > 0.0);
    let from_paper = |Lab { l, a, b }: Lab| ((l - 100.0).powi(2) + a * a + b * b).sqrt();
    let mut ramp: Vec<[f64; 2]> = alone
        .map(|sample| [sample.areas[ink], from_paper(sample.lab)])
        .collect();
    ramp.sort_by(|a, b| a[0].total_cmp(&b[0]));
    ramp.dedup_by_key(|tint| tint[0]);
    let [_, solid] = ramp
        .pop()
        .filter(|solid| solid[0] == 1.0 && solid[1] > 0.0)?;
    let thinned = ramp.iter().step_by(ramp.len().div_ceil(MOST_TINTS).max(1));
    let mut points: Vec<[f64; 2]> = thinned.map(|&[area, tint]| [area, tint / solid]).collect();
    if points.len() < FEWEST_TINTS || distance_from_arch(&points) < UNEVEN {
        return None;
    }
    let mut last = [0.0; 2];
    for point in &mut points {
        let [area, tone] = *point;
        let least = last[1] + LEAST_SLOPE * (area - last[0]);
        let most = 1.0 - LEAST_SLOPE * (1.0 - area);
        *point = [area, rounded(tone.max(least).min(most), DECIMALS)];
        last = *point;
    }
    Some(ToneCurve(points)).filter(ToneCurve::is_sound)
}

/// The largest miss of the best `s + gain·s·(1 − s)`.
fn distance_from_arch(points: &[[f64; 2]]) -> f64 {
    let arch = |area: f64| area * (1.0 - area);
    let along: f64 = points
        .iter()
        .map(|[area, tone]| arch(*area) * (tone - area))
        .sum();
    let gain = along
        / points
            .iter()
            .map(|[area, _]| arch(*area).powi(2))
            .sum::<f64>();
    let misses = points
        .iter()
        .map(|[area, tone]| (area + gain * arch(*area) - tone).abs());
    misses.fold(0.0, f64::max)
}
