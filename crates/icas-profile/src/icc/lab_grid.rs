//! The grid over Lab of a profile's inverse tables.

use icas_core::Lab;

use super::{Version, lut};
use crate::table::CODES_PER_LAB;

/// How much closer nodes are at grey than at the most vivid colours: they are spaced by the
/// hyperbolic sine up to this, which makes it 3.8 times.
const CROWDING: f64 = 2.0;
/// Tinted colours can be printed up to about this much L* darker than the press's black.
const BELOW_BLACK: f64 = 8.0;

/// A grid that spends its nodes where the press can print: close to grey, where the sectors meet,
/// and above the press's black. One plane of nodes lies at that black, so that it is not interpolated.
pub(super) struct LabGrid {
    /// Nodes along each axis. It is odd, so that greys lie on nodes.
    pub(super) size: usize,
    /// Which plane of L* is the black's.
    pub(super) black_plane: usize,
    /// The L* of each plane.
    planes: Vec<f64>,
    version: Version,
}

impl LabGrid {
    /// For a colorimetric table, which also holds the tinted colours below the L* of `black`.
    pub(super) fn around_black(size: usize, black: f64, version: Version) -> Self {
        let spacing = (100.0 - black) / size as f64;
        let below =
            (BELOW_BLACK.min(black - spacing) / spacing).clamp(0.0, (size / 4) as f64) as usize;
        Self::new(size, black, below, version)
    }

    /// For a table whose source has nothing darker than the L* of `black`.
    pub(super) fn above_black(size: usize, black: f64, version: Version) -> Self {
        Self::new(size, black, 0, version)
    }

    /// Evenly spaced planes from white to `black` and `below` more, after a first one at L* 0.
    fn new(size: usize, black: f64, below: usize, version: Version) -> Self {
        // The curve that leads to the grid is straight between its entries, so a corner must fall
        // on one. Rounding up leaves the black itself on the side of the plane that is all black.
        let entry = 100.0 / version.lab_range() / (Self::entries(version) - 1) as f64;
        let black = (black.clamp(0.0, 90.0) / entry).ceil() * entry;
        let black_plane = if black > 0.0 { below + 1 } else { 0 };
        let spacing = (100.0 - black) / (size - 1 - black_plane) as f64;
        let plane = |plane: usize| match plane {
            0 => 0.0,
            _ => (black + spacing * (plane as f64 - black_plane as f64)).max(entry * plane as f64),
        };
        Self {
            size,
            black_plane,
            planes: (0..size).map(plane).collect(),
            version,
        }
    }

    /// With this many, L* 100 falls on an entry, and a* = 0 on one or midway between two.
    fn entries(version: Version) -> usize {
        if version == Version::V2 { 258 } else { 256 }
    }

    /// The a* or b* of a node along its axis.
    fn opponent(&self, node: usize) -> f64 {
        let place = 2.0 * node as f64 / (self.size - 1) as f64 - 1.0;
        128.0 * libm::sinh(CROWDING * place) / libm::sinh(CROWDING)
    }

    pub(super) fn color(&self, node: usize) -> Lab {
        let [l, a, b] =
            [self.size * self.size, self.size, 1].map(|stride| node / stride % self.size);
        Lab::new(self.planes[l], self.opponent(a), self.opponent(b))
    }

    /// The nodes of the grey axis, from black to white.
    pub(super) fn grays(&self) -> Vec<usize> {
        let size = self.size;
        (0..size)
            .map(|plane| plane * size * size + size / 2 * (size + 1))
            .collect()
    }

    /// For each axis and each cell along it, how many 8-bit codes of sRGB would span as much colour.
    pub(super) fn codes(&self) -> [Vec<f32>; 3] {
        let position = |axis: usize, node: usize| {
            if axis == 0 {
                self.planes[node]
            } else {
                self.opponent(node)
            }
        };
        [0, 1, 2].map(|axis| {
            let width = |cell: usize| (position(axis, cell + 1) - position(axis, cell)) as f32;
            (0..self.size - 1)
                .map(|cell| CODES_PER_LAB[axis] * width(cell))
                .collect()
        })
    }

    /// From encoded Lab to places on the grid: the reverse of [`LabGrid::color`].
    pub(super) fn curves(&self) -> Vec<Vec<u16>> {
        let entries = Self::entries(self.version);
        let range = self.version.lab_range();
        let lightness = |x: f64| {
            let l = 100.0 * x / range;
            let cell = self
                .planes
                .partition_point(|&plane| plane <= l)
                .clamp(1, self.size - 1)
                - 1;
            let share = (l - self.planes[cell]) / (self.planes[cell + 1] - self.planes[cell]);
            (cell as f64 + share) / (self.size - 1) as f64
        };
        let opponent = |x: f64| {
            0.5 + 0.5 * libm::asinh((255.0 * x / range - 128.0) / 128.0 * libm::sinh(CROWDING))
                / CROWDING
        };
        vec![
            lut::curve(entries, lightness),
            lut::curve(entries, opponent),
            lut::curve(entries, opponent),
        ]
    }
}
