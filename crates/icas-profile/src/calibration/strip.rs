//! The patches of a control strip.

use super::g7;
use super::names::find_cmy;

/// Paper and solids come this often, at the start, the middle and the end. Every tone is measured
/// against them, and ink varies across a sheet.
const REPEATS: usize = 3;

/// In percent. They include the tints that ISO 12647-2 and G7 quote.
const TINTS: [u8; 13] = [5, 10, 20, 25, 30, 40, 50, 60, 70, 75, 80, 90, 95];

/// The cyan of the greys, in percent.
const GRAYS: [u8; 9] = [10, 20, 25, 30, 40, 50, 60, 75, 90];

/// The dot areas, from 0 to 1, of a control strip for these inks: paper, solids, a ramp of tints for
/// each ink and the overprint of each two but black. With cyan, magenta and yellow it also has their
/// overprint and G7's greys.
pub fn control_strip(inks: &[impl AsRef<str>]) -> Vec<Vec<f64>> {
    let count = inks.len();
    let patch = |areas: &[(usize, f64)]| {
        let mut patch = vec![0.0; count];
        areas.iter().for_each(|&(ink, area)| patch[ink] = area);
        patch
    };
    let area = |percent: u8| f64::from(percent) / 100.0;
    let mut others = Vec::new();
    let is_colored = |&ink: &usize| super::usual_letter(inks[ink].as_ref()) != Some('K');
    for second in (0..count).filter(is_colored) {
        let firsts = (0..second).filter(is_colored);
        others.extend(firsts.map(|first| patch(&[(first, 1.0), (second, 1.0)])));
    }
    if let Some([c, m, y]) = find_cmy(inks) {
        for cyan in GRAYS.into_iter().chain([100]).map(area) {
            // In whole per cent, so that the chart's files state it exactly.
            let rest = (g7::balance(cyan) * 100.0).round() / 100.0;
            others.push(patch(&[(c, cyan), (m, rest), (y, rest)]));
        }
    }
    for ink in 0..count {
        others.extend(TINTS.map(|tint| patch(&[(ink, area(tint))])));
    }

    let solids = (0..count).map(|ink| patch(&[(ink, 1.0)]));
    let references: Vec<Vec<f64>> = [patch(&[])].into_iter().chain(solids).collect();
    let mut strip = references.clone();
    for part in others.chunks(others.len().div_ceil(REPEATS - 1).max(1)) {
        strip.extend_from_slice(part);
        strip.extend_from_slice(&references);
    }
    strip
}
