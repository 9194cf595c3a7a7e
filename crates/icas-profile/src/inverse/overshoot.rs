//! Keeps the gamut's surface sharp in a table.
//!
//! Interpolating between a node inside the gamut and a clipped one outside would blunt the surface,
//! which is where solids and pure tints lie. So a node just outside gets the impossible amounts that
//! would print it, such as 104% yellow or −3% black, and the pixel loop clips after interpolating.

use super::appearance::{Appearance, distance};
use super::exact::Printable;
use super::gcr::{Amounts, Gcr};
use super::smoothstep;

/// The step, in a cube's coordinates, over which black generation's slope is taken.
const SLOPE_STEP: f64 = 1e-3;
/// An ink may go this far below 0 (a share of a solid) before that counts as clipping. It is not
/// clipped at all, but becomes the next sector's ink, which for a small amount prints much the same.
const INTO_NEXT_SECTOR: f64 = 0.1;

/// A colour that is missed by less than this ΔE76 is printable.
const MATCHED: f64 = 0.03;
/// A node overshoots in full while the colour that clipping takes is under this share of the distance
/// to its neighbours, and less and less over this much more. Both tuned on the charts.
const FULL: f64 = 0.7;
/// See [`FULL`].
const FADE: f64 = 1.3;
/// The furthest that a dot area overshoots. Beyond it the sectors fold.
const MOST: f64 = 0.3;
/// Any node outside overshoots by this dot area, which keeps solids solid and clean colours clean.
const LEAST: f64 = 0.02;

/// The amounts for a node whose colour is `wanted`, which was mapped to `found`, and whose
/// neighbours are `spacing` ΔE76 away. `reach` scales how far outside the gamut nodes overshoot.
pub(super) fn amounts(
    gcr: &Gcr,
    wanted: Appearance,
    found: &Printable,
    spacing: f64,
    reach: f64,
) -> Amounts {
    let amounts = found.amounts(gcr);
    let miss = found.color().distance(wanted);
    let jacobian = found.jacobian();
    let Some(inverse) = jacobian.inverse().filter(|_| miss > MATCHED) else {
        return amounts;
    };
    let place = found.place();
    let step = inverse * [0, 1, 2].map(|n| wanted.0[n] - found.color().0[n]);
    let size = step.iter().fold(1e-9, |size: f64, x| size.max(x.abs()));

    // The slope is taken backwards, so as to stay inside the cube.
    let back = [0, 1, 2].map(|n| place[n] - step[n] / size * SLOPE_STEP);
    let here = amounts.to_array();
    let behind = gcr
        .amounts(found.cube.sector, found.cube.stage, back)
        .to_array();
    let change = [0, 1, 2, 3].map(|n| (here[n] - behind[n]) * size / SLOPE_STEP);

    // The colour that clipping will take away again, at the cube's walls and at the ink limit.
    let lowest = [-INTO_NEXT_SECTOR, -INTO_NEXT_SECTOR, 0.0];
    let mut clipped = [0, 1, 2].map(|n| {
        let beyond = place[n] + step[n];
        beyond - beyond.clamp(lowest[n], 1.0)
    });
    let [first, second, black] = [0, 1, 2].map(|n| (here[n] + change[n]).clamp(0.0, 1.0));
    let over_limit = (1.0 - (gcr.inking.limit - black) / (first + second).max(1e-9)).max(0.0);
    clipped[0] += over_limit * first;
    clipped[1] += over_limit * second;
    let lost = distance(jacobian * clipped, [0.0; 3]).max(miss) / spacing;
    let share = (1.0 - smoothstep((lost / reach - FULL) / FADE)) * (MOST / size).min(1.0);

    let highest = [1.0, 1.0, 1.0, f64::INFINITY];
    let extended = [0, 1, 2, 3].map(|n| {
        let outward = (here[n] >= highest[n] && change[n] > 0.0)
            || (n >= 2 && here[n] <= 0.0 && change[n] < 0.0);
        let least = if outward {
            change[n].clamp(-LEAST, LEAST)
        } else {
            0.0
        };
        here[n] + least + share * (change[n] - least)
    });
    Amounts::from_array(found.cube.sector, extended)
}
