//! Smoothing: keeps gradients gentle on the plates.
//!
//! Under solid black, a small change of colour can call for a large change of ink. The model says
//! that this prints smoothly, but on a press that is a little out of balance it prints as a contour.
//!
//! **Contract.** No plate changes faster than a given slope, in whatever direction a gradient runs
//! through the table ([`Lattice::sideways`] has the exception near black). Pinned nodes never move,
//! nor do nodes in regions that are gentle already.
//!
//! The pixel loop interpolates within tetrahedra, six to a cell. Where one is too steep, its corners
//! are drawn toward their mean. That steepens the tetrahedra around it, which are drawn together in
//! turn, until the step is spread wide enough. Greys go first and by themselves, so that the
//! colours around them cannot tint them. Last, `shading.rs` sees that no shading turns lighter.

mod node;
mod shading;

use rayon::prelude::*;
use wide::f32x4;

use super::gcr::Amounts;
use super::points::Points;
use node::{Node, Shape};

/// The shortest gradient that is kept gentle near black, in 8-bit codes: two fifths of the range.
const SHORTEST_GRADIENT: f32 = 100.0;
/// Easing stops after this many rounds. The built-in presses settle within 80.
const MOST_ROUNDS: usize = 100;
/// Easing takes back about half of what straightening did to a node's L*. So after a dip of this much
/// L* or more the two are repeated, up to this many times in all. Uncoated paper needs that without
/// black point compensation.
const SLIGHT_DIP: f64 = 1.0;
const MOST_STRAIGHTENINGS: usize = 3;
/// Greys may use this share of the slope, which leaves some for the tints around them.
const GRAY_SHARE: f32 = 0.8;
/// A shape that spans sectors is looked at more closely from this share of the slope on, and there
/// this share of the way from each corner to its middle. Both tuned.
const SUSPECT: f32 = 0.7;
/// See [`SUSPECT`].
const INWARD: f32 = 0.4;
/// A steep shape is eased to this share of the slope, so that its neighbours do not undo it at once.
const AIMED_SHARE: f32 = 0.95;
/// The most that a corner moves at a time, as a share of the way to the mean. The slopes hold no further.
const MOST_PULL: f32 = 0.3;

/// The shape of a table: whole cubes of `size`³ nodes, the third axis running fastest.
pub(crate) struct Lattice<'a> {
    pub(crate) size: usize,
    /// For each axis and each cell along it, how many 8-bit codes of sRGB would span as much colour.
    pub(crate) codes: [Vec<f32>; 3],
    /// Nodes whose amounts are given.
    pub(crate) pins: &'a [(usize, Amounts)],
    /// The nodes of the grey axis, from black to white; empty if there is none.
    pub(crate) grays: &'a [usize],
}

impl Lattice<'_> {
    pub(super) fn strides(&self) -> [usize; 3] {
        [self.size * self.size, self.size, 1]
    }

    /// Whether the first node is black, and each axis adds light.
    fn is_rgb(&self) -> bool {
        self.grays.first() == Some(&0)
    }

    /// How fast a gradient through this cell can lower one channel while it raises another, as a
    /// share of full speed. Near black there is little to take from a channel, so any gradient of
    /// some length runs mostly toward black or away from it. Dull shadows get a little more slack:
    /// few gradients cross them sideways, and photographs need their tints.
    fn sideways(&self, cell: [usize; 3]) -> f32 {
        if !self.is_rgb() {
            return 1.0;
        }
        let mut codes = cell.map(|n| 255.0 * (n as f32 + 0.5) / (self.size - 1) as f32);
        codes.sort_by(f32::total_cmp);
        let [lowest, middle, highest] = codes;
        highest / (SHORTEST_GRADIENT + lowest - middle).max(highest)
    }

    /// The near corners of the cells that have one of these nodes. At the grid's edges, some are no cells.
    fn cells_around(&self, nodes: &[usize]) -> Vec<usize> {
        let strides = self.strides();
        let corner = |bits: usize| {
            (0..3)
                .map(|axis| (bits >> axis & 1) * strides[axis])
                .sum::<usize>()
        };
        let corners: [usize; 8] = std::array::from_fn(corner);
        distinct(
            nodes
                .iter()
                .flat_map(|node| corners.map(|corner| node.saturating_sub(corner))),
        )
    }

    /// A node's number along each axis.
    pub(super) fn place(&self, node: usize) -> [usize; 3] {
        self.strides().map(|stride| node / stride % self.size)
    }
}

/// The orders in which a path can take the three axes from a cell's near corner to its far one. Each
/// passes the four corners of one tetrahedron.
const ORDERS: [[usize; 3]; 6] = [
    [0, 1, 2],
    [0, 2, 1],
    [1, 0, 2],
    [1, 2, 0],
    [2, 0, 1],
    [2, 1, 0],
];

struct Smoother<'a> {
    points: &'a Points<'a>,
    lattice: &'a Lattice<'a>,
    /// The steepest slope allowed, in solids for each code.
    steepest: f32,
    nodes: Vec<Node>,
}

/// Smooths `amounts`, so that no plate changes by more than `steepest` solids for each code. A step is
/// spread toward the nodes of greater `mobility`, which is over 0 and at most 1.
pub(super) fn smooth(
    points: &Points,
    lattice: &Lattice,
    steepest: f64,
    mobility: impl Fn(Amounts) -> f64,
    amounts: &mut [Amounts],
) {
    let mut smoother = Smoother {
        points,
        lattice,
        steepest: steepest as f32,
        nodes: amounts
            .par_iter()
            .map(|&amounts| Node::new(points, amounts))
            .collect(),
    };
    for &(node, _) in lattice.pins {
        smoother.nodes[node].pinned = true;
    }
    smoother.ease_grays();
    for (node, &amounts) in smoother.nodes.iter_mut().zip(&*amounts) {
        node.mobility = mobility(amounts) as f32;
    }
    smoother.ease_colors((0..amounts.len()).collect());
    if lattice.is_rgb() {
        for _ in 0..MOST_STRAIGHTENINGS {
            let (lightened, most) = smoother.straighten_shading();
            smoother.ease_colors(lattice.cells_around(&lightened));
            if most < SLIGHT_DIP {
                break;
            }
        }
    }
    for (amounts, node) in amounts
        .iter_mut()
        .zip(&smoother.nodes)
        .filter(|(_, node)| node.moved)
    {
        *amounts = points.amounts(node.point());
    }
}

impl Smoother<'_> {
    fn ease_grays(&mut self) {
        let lattice = self.lattice;
        for _ in 0..MOST_ROUNDS {
            for pair in lattice.grays.windows(2) {
                let codes = lattice.codes[0][lattice.place(pair[0])[0]];
                let shape = Shape {
                    corners: [pair[0], pair[1]],
                    per_code: [1.0 / (GRAY_SHARE * codes), 0.0],
                    sideways: 0.0,
                };
                if let Some(share) = self.pull(&shape) {
                    self.draw_together(shape.corners, share);
                    for &node in pair {
                        self.nodes[node] = self.nodes[node].refreshed(self.points);
                    }
                }
            }
        }
        for &gray in lattice.grays {
            self.nodes[gray].pinned = true;
        }
    }

    /// Eases the cells that are too steep, then those around the nodes that this moved, and so on.
    fn ease_colors(&mut self, mut cells: Vec<usize>) {
        let lattice = self.lattice;
        let is_cell = |&node: &usize| lattice.place(node).iter().all(|&n| n + 1 < lattice.size);
        for round in 0..MOST_ROUNDS {
            // Finding the steep tetrahedra is most of the work, and can be shared between threads.
            let steep = |cell: usize| {
                self.tetrahedra(cell)
                    .filter(|shape| self.pull(shape).is_some())
            };
            let mut pulls: Vec<_> = cells
                .into_par_iter()
                .filter(is_cell)
                .flat_map_iter(steep)
                .collect();
            if pulls.is_empty() {
                break;
            }
            // Sweeping to and fro keeps a step from drifting one way.
            if round % 2 == 1 {
                pulls.reverse();
            }
            for shape in &pulls {
                if let Some(share) = self.pull(shape) {
                    self.draw_together(shape.corners, share);
                }
            }
            let moved = distinct(pulls.iter().flat_map(|shape| shape.corners));
            let fresh: Vec<Node> = moved
                .par_iter()
                .map(|&node| self.nodes[node].refreshed(self.points))
                .collect();
            for (&node, fresh) in moved.iter().zip(fresh) {
                self.nodes[node] = fresh;
            }
            cells = lattice.cells_around(&moved);
        }
    }

    /// The tetrahedra of the cell whose near corner is the node `cell`.
    fn tetrahedra(&self, cell: usize) -> impl Iterator<Item = Shape<4>> {
        let place = self.lattice.place(cell);
        let strides = self.lattice.strides();
        let per_code = [0, 1, 2].map(|axis| 1.0 / self.lattice.codes[axis][place[axis]]);
        let sideways = self.lattice.sideways(place);
        ORDERS.into_iter().map(move |[a, b, c]| Shape {
            corners: [
                cell,
                cell + strides[a],
                cell + strides[a] + strides[b],
                cell + strides[a] + strides[b] + strides[c],
            ],
            per_code: [per_code[a], per_code[b], per_code[c], 0.0],
            sideways,
        })
    }

    /// The share of the way to their mean by which a shape's corners should move, if it is too steep.
    fn pull<const CORNERS: usize>(&self, shape: &Shape<CORNERS>) -> Option<f32> {
        let nodes: [&Node; CORNERS] = std::array::from_fn(|n| &self.nodes[shape.corners[n]]);
        if nodes.iter().all(|node| node.pinned) {
            return None;
        }
        let mut steepness = shape.slope(nodes, nodes) / self.steepest;
        // Between two sectors there may be a third, and a grey corner belongs to them all. So a shape
        // that spans sectors, and is near the limit, has its slopes taken inside it as well.
        if (SUSPECT..=1.0).contains(&steepness)
            && nodes.iter().any(|node| node.sector != nodes[0].sector)
        {
            let mean = self.mean(shape.corners);
            let inner = nodes.map(|node| {
                Node::at(
                    self.points,
                    node.point + (mean - node.point) * f32x4::splat(INWARD),
                )
            });
            steepness = shape.slope(nodes, inner.each_ref()) / self.steepest;
        }
        (steepness > 1.0).then(|| (1.0 - AIMED_SHARE / steepness).min(MOST_PULL))
    }

    fn mean<const CORNERS: usize>(&self, corners: [usize; CORNERS]) -> f32x4 {
        corners
            .iter()
            .fold(f32x4::ZERO, |sum, &node| sum + self.nodes[node].point)
            / f32x4::splat(CORNERS as f32)
    }

    fn draw_together<const CORNERS: usize>(&mut self, corners: [usize; CORNERS], share: f32) {
        let mean = self.mean(corners);
        for corner in corners {
            self.nodes[corner].draw_toward(mean, share);
        }
    }
}

fn distinct(nodes: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut nodes: Vec<usize> = nodes.collect();
    nodes.sort_unstable();
    nodes.dedup();
    nodes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Black;
    use crate::inverse::testing::{inverse, presses};

    const SIZE: usize = 9;
    const CODES: f32 = 8.0;

    /// The first ink along a table in which it is `first(place)`, once smoothed to 2 points a code.
    fn smoothed(first: impl Fn(usize) -> f64, pinned: &[usize]) -> Vec<f64> {
        let press = &presses()[0];
        let inverse = inverse(press, Black::MinInk);
        let node = |node: usize| Amounts::from_array(0, [first(node % SIZE), 0.3, 0.4, 0.0]);
        let mut amounts: Vec<Amounts> = (0..SIZE.pow(3)).map(node).collect();
        let pins: Vec<_> = pinned.iter().map(|&pin| (pin, node(pin))).collect();
        let codes = [(); 3].map(|()| vec![CODES; SIZE - 1]);
        smooth(
            &inverse.points(),
            &Lattice {
                size: SIZE,
                codes,
                pins: &pins,
                grays: &[],
            },
            0.02,
            |_| 1.0,
            &mut amounts,
        );
        amounts[..SIZE]
            .iter()
            .map(|amounts| amounts.mix.areas[0])
            .collect()
    }

    #[test]
    fn a_step_is_spread_and_a_pin_stays() {
        let inks = smoothed(|place| if place < 4 { 0.2 } else { 0.7 }, &[3]);
        let steepest = inks
            .windows(2)
            .map(|pair| (pair[1] - pair[0]).abs())
            .fold(0.0, f64::max);
        assert!(
            steepest <= 0.021 * f64::from(CODES) && inks[3] == 0.2 && inks[SIZE - 1] > 0.65,
            "{inks:?}"
        );
    }

    #[test]
    fn a_gentle_table_is_left_alone() {
        let gentle = |place: usize| 0.1 * place as f64 + 0.1;
        assert_eq!(
            smoothed(gentle, &[]),
            (0..SIZE).map(gentle).collect::<Vec<_>>()
        );
    }
}
