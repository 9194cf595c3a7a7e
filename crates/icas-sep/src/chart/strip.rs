//! The patches of a control strip.

use icas_profile::calibration::control_strip;

use super::InkSet;
use super::patches::Patch;

/// Paper, solids, overprints, tint ramps and greys. A patch over the ink limit is left out, because a
/// weakened overprint or grey would have no aim.
pub(super) fn strip(inks: &InkSet, limit: u32) -> Vec<Patch> {
    let mut names: Vec<&str> = inks.specs.iter().map(|ink| ink.name.as_str()).collect();
    if let Some(black) = inks.black {
        names[black] = "Black";
    }
    let in_percent = |areas: Vec<f64>| {
        let mut patch = Patch::default();
        for (percent, area) in patch.iter_mut().zip(areas) {
            *percent = (100.0 * area).round() as u8;
        }
        patch
    };
    let is_within = |patch: &Patch| patch.iter().copied().map(u32::from).sum::<u32>() <= limit;
    let patches = control_strip(&names).into_iter().map(in_percent);
    patches.filter(is_within).collect()
}
