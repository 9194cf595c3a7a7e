//! ICC lookup tables, and how colours and inks are encoded in them.

use icas_core::Lab;
use icas_core::kernel::Spacing;
use rayon::prelude::*;

use super::Version;
use crate::inverse::{Amounts, Gcr};
use crate::press::Areas;
use crate::table::Grid;

/// A curve for each input, a grid in which the first input runs slowest, and a curve for each output.
pub(super) struct Lut {
    pub(super) before: Vec<Vec<u16>>,
    pub(super) size: usize,
    pub(super) values: Vec<u16>,
    pub(super) after: Vec<Vec<u16>>,
}

pub(super) fn code(share: f64) -> u16 {
    (share * 65535.0).round() as u16
}

/// `function`, from 0..1 to 0..1, at evenly spaced points.
pub(super) fn curve(entries: usize, function: impl Fn(f64) -> f64) -> Vec<u16> {
    (0..entries)
        .map(|entry| code(function(entry as f64 / (entries - 1) as f64)))
        .collect()
}

pub(super) fn straight(channels: usize) -> Vec<Vec<u16>> {
    vec![curve(256, |x| x); channels]
}

impl Version {
    /// The share of the 16-bit range at which L* is 100, and a* and b* are 127.
    pub(super) fn lab_range(self) -> f64 {
        if self == Self::V2 {
            65280.0 / 65535.0
        } else {
            1.0
        }
    }
}

pub(super) fn encode_lab(Lab { l, a, b }: Lab, version: Version) -> [u16; 3] {
    [
        l.min(100.0) / 100.0,
        (a + 128.0) / 255.0,
        (b + 128.0) / 255.0,
    ]
    .map(|share| code(share * version.lab_range()))
}

/// A grid of inks and its output curves.
///
/// The grid holds dot areas from −1/3 to 4/3, and the curves clip them. That lets nodes just outside
/// the gamut keep their impossible amounts, as the separator's tables do.
pub(super) fn ink_lut(
    before: Vec<Vec<u16>>,
    size: usize,
    nodes: &[Amounts],
    gcr: &Gcr,
    min_dot: f64,
) -> Lut {
    let inks = gcr.sectors.len() + 1;
    let node = |&amounts: &Amounts| {
        let mut areas = gcr.areas(amounts);
        // Clipping only ever brings a value down to this sum, and interpolation cannot raise it.
        if areas.iter().map(|area| area.max(0.0)).sum::<f64>() > gcr.inking.limit {
            let held = gcr.areas(gcr.held(amounts));
            areas = std::array::from_fn(|plate| {
                if areas[plate] < 0.0 {
                    areas[plate]
                } else {
                    held[plate]
                }
            });
        }
        ink_codes(areas, inks)
    };
    let clip = |plate: usize| {
        let is_black = plate == gcr.black_plate;
        ink_curve(min_dot, if is_black { gcr.inking.max_black } else { 1.0 })
    };
    Lut {
        before,
        size,
        values: nodes.par_iter().flat_map_iter(node).collect(),
        after: (0..inks).map(clip).collect(),
    }
}

/// A node of such a grid.
pub(super) fn ink_codes(areas: Areas, inks: usize) -> impl Iterator<Item = u16> {
    // Colour engines round their way to white, which must still land on no ink.
    let bare = areas.iter().all(|&area| area <= 0.0);
    let encode = move |area: f64| code(0.2 + 0.6 * if bare { area.min(-0.002) } else { area });
    areas.into_iter().take(inks).map(encode)
}

/// The output curve of such a grid, for an ink that prints no dot under `min_dot` or over `most`.
pub(super) fn ink_curve(min_dot: f64, most: f64) -> Vec<u16> {
    let area = |x: f64| {
        Some(((x - 0.2) / 0.6).min(most))
            .filter(|&area| area >= min_dot - 1e-9)
            .unwrap_or(0.0)
    };
    curve(if min_dot > 0.0 { 4096 } else { 1026 }, area)
}

/// The curves that lead from a source's values to the nodes of a separator's grid.
pub(super) fn source_curves(grid: &Grid) -> Vec<Vec<u16>> {
    match grid.spacing {
        Spacing::SquareRoot => vec![curve(4096, f64::sqrt); 3],
        _ => straight(grid.space.channels()),
    }
}

/// Reorders a CMYK grid. A separator's black runs slowest, and a profile's last channel fastest.
pub(super) fn with_black_fastest<T: Copy>(nodes: &[T], size: usize) -> Vec<T> {
    let node = |node: usize| nodes[node % size * size.pow(3) + node / size];
    (0..nodes.len()).map(node).collect()
}
