//! A node while it is being smoothed, and how fast the plates change around it.

use icas_core::Matrix3;
use wide::f32x4;

use crate::inverse::gcr::Amounts;
use crate::inverse::points::{Point, Points};

/// The step in dot area over which slopes are taken.
const SLOPE_STEP: f64 = 1e-4;

/// Slopes are taken at dot areas up to this. Further out a sector may fold, and has none.
const MOST_AREA: f64 = 1.15;

/// Four plates can change around a node: the sector's two, black, and whichever other carries most
/// of the grey component. Vectors of plates are in that order.
pub(super) struct Node {
    pub(super) point: f32x4,
    pub(super) sector: usize,
    /// For each of a point's four values, how the plates change with it.
    slopes: [f32x4; 4],
    /// All bits set for a plate that the pixel loop clips here, from above and from below.
    clipped: [f32x4; 2],
    pub(super) pinned: bool,
    /// The share of each pull that the node follows.
    pub(super) mobility: f32,
    pub(super) moved: bool,
}

impl Node {
    pub(super) fn new(points: &Points, amounts: Amounts) -> Self {
        Self::at(points, points.point(amounts).map(|x| x as f32).into())
    }

    pub(super) fn at(points: &Points, point: f32x4) -> Self {
        let mut node = Self {
            point,
            sector: 0,
            slopes: [f32x4::ZERO; 4],
            clipped: [f32x4::ZERO; 2],
            pinned: false,
            mobility: 1.0,
            moved: false,
        };
        node.find_slopes(points);
        node
    }

    pub(super) fn point(&self) -> Point {
        self.point.to_array().map(f64::from)
    }

    pub(super) fn draw_toward(&mut self, point: f32x4, share: f32) {
        if !self.pinned {
            self.point += (point - self.point) * f32x4::splat(share * self.mobility);
            self.moved = true;
        }
    }

    /// The node with its slopes worked out again, after it has moved.
    pub(super) fn refreshed(&self, points: &Points) -> Self {
        Self {
            pinned: self.pinned,
            mobility: self.mobility,
            moved: self.moved,
            ..Self::at(points, self.point)
        }
    }

    fn find_slopes(&mut self, points: &Points) {
        let gcr = points.gcr;
        let amounts = points.amounts(self.point());
        let sector = amounts.mix.sector;
        self.sector = sector;
        let [first, second, black, gray] = amounts.to_array();
        let highest = [1.0, 1.0, 1.0, f32::INFINITY];
        let lowest = [f32::NEG_INFINITY, f32::NEG_INFINITY, 0.0, 0.0];
        let given = f32x4::from(amounts.to_array().map(|x| x as f32));
        self.clipped = [
            given.simd_ge(f32x4::from(highest)),
            given.simd_le(f32x4::from(lowest)),
        ];

        // The solver's point is a smooth function of three amounts, so its slope can be turned round.
        // An ink past solid is left so, since the other inks grow steeper there.
        let [first, second] = [first, second].map(|area| area.clamp(0.0, MOST_AREA));
        let has_gray = gray > -SLOPE_STEP;
        let gray = gray.clamp(0.0, 1.0);
        let solved = [first, second, points.swapped([black, gray])[0]];
        let origin = points.solved_point(sector, solved);
        let column = |moved: usize| {
            let mut amounts = solved;
            amounts[moved] += SLOPE_STEP;
            let point = points.solved_point(sector, amounts);
            [0, 1, 2].map(|n| (point[n] - origin[n]) / SLOPE_STEP)
        };
        let by_value = Matrix3([0, 1, 2].map(column))
            .inverse()
            .map_or([[0.0; 3]; 3], |inverse| inverse.0);

        let pair = gcr.sectors[sector];
        let [of_first, of_second] = pair.map(|plate| gcr.balance[plate]);
        let others = gcr
            .balance
            .iter()
            .enumerate()
            .filter(|(plate, _)| !pair.contains(plate));
        let of_other = others.fold(0.0, |most: f64, (_, &share)| most.max(share));
        let plates = |[d_first, d_second, d_third]: [f64; 3], d_fourth: f64| {
            let [d_black, d_gray] = points.swapped([d_third, d_fourth]);
            let d_gray = if has_gray { d_gray } else { 0.0 };
            let changes = [
                d_first * (1.0 - gray * of_first) + d_gray * of_first * (1.0 - first).max(0.0),
                d_second * (1.0 - gray * of_second) + d_gray * of_second * (1.0 - second).max(0.0),
                d_black,
                d_gray * of_other,
            ];
            f32x4::from(changes.map(|x| x as f32))
        };
        self.slopes = [
            plates(by_value[0], 0.0),
            plates(by_value[1], 0.0),
            plates(by_value[2], 0.0),
            plates([0.0; 3], 1.0),
        ];
    }
}

/// A line or a tetrahedron between nodes.
pub(super) struct Shape<const CORNERS: usize> {
    pub(super) corners: [usize; CORNERS],
    /// One over the length, in codes, of the edge from each corner to the next.
    pub(super) per_code: [f32; CORNERS],
    /// How fast a gradient can go back along one edge while it goes on along another, from 0 to 1.
    pub(super) sideways: f32,
}

impl<const CORNERS: usize> Shape<CORNERS> {
    /// The most that any plate changes for one code between `corners`, by the slopes at `samples`.
    ///
    /// A gradient may move a code along every axis at once, so the edges along which a plate rises
    /// add up. Those along which it falls add too, for a gradient that goes back along them.
    pub(super) fn slope(&self, corners: [&Node; CORNERS], samples: [&Node; CORNERS]) -> f32 {
        let mut rises = [f32x4::ZERO; CORNERS];
        let mut falls = [f32x4::ZERO; CORNERS];
        let [mut above, mut below] = corners[0].clipped;
        for n in 0..CORNERS - 1 {
            let edge = (corners[n + 1].point - corners[n].point) * f32x4::splat(self.per_code[n]);
            let edge = edge.to_array().map(f32x4::splat);
            for corner in 0..CORNERS {
                let [i, c, s, fourth] = samples[corner].slopes;
                let change = i * edge[0] + c * edge[1] + s * edge[2] + fourth * edge[3];
                rises[corner] += change.fast_max(f32x4::ZERO);
                falls[corner] -= change.fast_min(f32x4::ZERO);
            }
            above &= corners[n + 1].clipped[0];
            below &= corners[n + 1].clipped[1];
        }
        let mut steepest = f32x4::ZERO;
        for (rise, fall) in rises.into_iter().zip(falls) {
            steepest = steepest
                .fast_max(rise.fast_max(fall) + rise.fast_min(fall) * f32x4::splat(self.sideways));
        }
        let [first, second, black, other] = (steepest & !(above | below)).to_array();
        first.max(second).max(black.max(other))
    }
}
