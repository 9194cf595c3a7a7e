//! Keeps gradients smooth on the plates.
//!
//! Under solid black, and where the gamut's surface is hollow, a small change of colour can call for
//! a large change of ink. On a press that is a little out of register or balance, that prints as a
//! contour. So paths between nodes are followed as the kernel would interpolate them, and a step that
//! is too steep is spread over the nodes around it, the unprintable ones giving way first.

mod grays;

use rayon::prelude::*;
use wide::f32x4;

use super::{Aim, Amounts, Inverse, Lattice, Point};

/// The most that a plate may change across one cell: 3.8 points for each 8-bit code of sRGB.
const STEEPEST: f32 = 0.305;
/// Nodes whose plates differ by less than this share of that are not looked at more closely.
const SUSPECT: f64 = 0.45;
/// The same for colour, in ΔE00. Only absolute colours on a dull paper come near it, around grey.
const BOLDEST: f64 = 14.0;
/// In dull shadows a change of tint truly takes a lot of ink, and evening that out would grey them.
/// So there it may be this much steeper. Shading, which is what gradients mostly do, may not.
const MURKY: f64 = 3.5;
const ROUNDS: usize = 40;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) amounts: Amounts,
    /// The ΔE00 by which it may be moved.
    pub(super) leeway: f64,
    /// See [`Target::murk`](super::Target::murk).
    pub(super) murk: f64,
}

/// Every plate's dot area, before clipping.
#[derive(Clone, Copy)]
struct Plates([f32x4; 3]);

impl Plates {
    /// The largest change on any plate that is not clipped all the way.
    fn step(&self, other: &Self) -> f32 {
        let step = |n: usize| {
            let (low, high) = (
                self.0[n].fast_min(other.0[n]),
                self.0[n].fast_max(other.0[n]),
            );
            (high - low) & high.simd_gt(f32x4::ZERO) & low.simd_lt(f32x4::ONE)
        };
        let [a, b, c, d] = step(0).fast_max(step(1)).fast_max(step(2)).to_array();
        a.max(b).max(c.max(d))
    }
}

fn blend(from: Point, to: Point, share: f64) -> Point {
    std::array::from_fn(|n| from[n] + share * (to[n] - from[n]))
}

/// A node while it is being eased.
#[derive(Clone, Copy)]
struct Loose {
    point: Point,
    plates: Plates,
    leeway: f64,
}

pub(super) struct Smoother<'a> {
    inverse: &'a Inverse<'a>,
    size: usize,
    steepest: f32,
    /// The most ΔE00 across a cell, where that needs watching.
    boldest: Option<f64>,
    /// Whether the first node is black, so that shading runs straight toward it.
    from_black: bool,
    nodes: Vec<Loose>,
    /// The nodes as they were given.
    given: &'a [Node],
}

impl<'a> Smoother<'a> {
    pub(super) fn smooth(
        inverse: &'a Inverse<'a>,
        given: &'a [Node],
        lattice: &Lattice,
    ) -> Vec<Amounts> {
        let mut smoother = Self {
            inverse,
            size: lattice.size,
            steepest: STEEPEST
                * lattice.coarseness
                * if lattice.aim == Aim::Relative {
                    1.5
                } else {
                    1.0
                },
            boldest: (lattice.aim == Aim::Absolute)
                .then_some(BOLDEST * f64::from(lattice.coarseness)),
            from_black: lattice.grays.first() == Some(&0),
            nodes: Vec::new(),
            given,
        };
        smoother.nodes = given
            .par_iter()
            .map(|node| smoother.loose(inverse.point(node.amounts), node.leeway))
            .collect();
        let before: Vec<Point> = smoother.nodes.iter().map(|node| node.point).collect();
        smoother.ease_grays(lattice.grays);
        smoother.ease_colors();
        let amounts = |(index, node): (usize, &Loose)| {
            if node.point == before[index] {
                given[index].amounts
            } else {
                inverse.amounts_at(node.point)
            }
        };
        smoother.nodes.iter().enumerate().map(amounts).collect()
    }

    fn plates(&self, point: Point) -> Plates {
        let mut amounts = self.inverse.amounts_at(point);
        amounts.gray = amounts.gray.max(0.0);
        let (areas, mut padded) = (self.inverse.recipe.areas(amounts), [0.0; 12]);
        padded
            .iter_mut()
            .zip(areas)
            .for_each(|(to, area)| *to = area as f32);
        Plates(bytemuck::cast(padded))
    }

    fn loose(&self, point: Point, leeway: f64) -> Loose {
        Loose {
            point,
            plates: self.plates(point),
            leeway,
        }
    }

    fn color(&self, amounts: Amounts) -> icas_core::Lab {
        let recipe = &self.inverse.recipe;
        self.inverse
            .press
            .predict(&recipe.areas(recipe.held(amounts)))
    }

    /// The steepest that a plate gets between two nodes by way of `middle`, as a share of the limit.
    fn steepness(&self, from: &Loose, middle: Point, to: &Loose) -> f64 {
        let path = [
            from.point,
            blend(from.point, middle, 0.5),
            middle,
            blend(middle, to.point, 0.5),
            to.point,
        ];
        let plates = [
            from.plates,
            self.plates(path[1]),
            self.plates(path[2]),
            self.plates(path[3]),
            to.plates,
        ];
        let ink = plates
            .windows(2)
            .map(|pair| pair[0].step(&pair[1]))
            .fold(0.0, f32::max)
            / self.steepest;
        let near_gray = middle[1].hypot(middle[2]) < 0.12 * middle[0];
        let color = self.boldest.filter(|_| near_gray).map_or(0.0, |boldest| {
            let colors = path.map(|point| self.color(self.inverse.amounts_at(point)));
            colors
                .windows(2)
                .map(|pair| pair[0].delta_e(pair[1]))
                .fold(0.0, f64::max)
                / boldest
        });
        4.0 * color.max(ink.into())
    }

    /// Visits the up to 26 nodes around one. With each go the near and far corners of the box that the
    /// two span: tetrahedral interpolation goes from one to the other by way of those corners' mean.
    fn around(&self, index: usize, mut visit: impl FnMut(usize, [usize; 2])) {
        let size = self.size;
        let moves = [size * size, size, 1].map(|stride| {
            let place = index / stride % size;
            [
                (if place > 0 { stride } else { 0 }, 0),
                (0, 0),
                (0, if place + 1 < size { stride } else { 0 }),
            ]
        });
        for x in moves[0] {
            for y in moves[1] {
                for z in moves[2] {
                    let (back, forth) = (x.0 + y.0 + z.0, x.1 + y.1 + z.1);
                    visit(index - back + forth, [index - back, index + forth]);
                }
            }
        }
    }

    /// How much steeper than usual the path between two nodes may be.
    fn slack(&self, from: usize, to: usize) -> f64 {
        let murk = self.given[from].murk.min(self.given[to].murk);
        if murk == 0.0 {
            return 1.0;
        }
        let (mut along, mut length, mut radius) = (0.0, 0.0, 0.0);
        for stride in [self.size * self.size, self.size, 1] {
            let [a, b] = [from, to].map(|index| (index / stride % self.size) as f64);
            (along, length, radius) = (
                along + (b - a) * (a + b),
                length + (b - a) * (b - a),
                radius + (a + b) * (a + b),
            );
        }
        let is_shading = self.from_black && along * along > 0.95 * length * radius;
        if is_shading {
            1.0
        } else {
            1.0 + murk * (MURKY - 1.0)
        }
    }

    fn ease_colors(&mut self) {
        let mut pending: Vec<usize> = (0..self.nodes.len()).collect();
        for _ in 0..ROUNDS {
            let moves: Vec<_> = pending
                .par_iter()
                .filter_map(|&index| Some((index, self.eased(index)?)))
                .collect();
            if moves.is_empty() {
                break;
            }
            let mut touched = vec![false; self.nodes.len()];
            for (index, node) in moves {
                self.nodes[index] = node;
                self.around(index, |other, _| touched[other] = true);
            }
            pending = (0..touched.len()).filter(|&index| touched[index]).collect();
        }
    }

    /// The node, moved along its steep paths by its share of their excess. `None` if it stays.
    fn eased(&self, index: usize) -> Option<Loose> {
        let node = Some(&self.nodes[index]).filter(|node| node.leeway > 0.0)?;
        let (mut shift, mut weights) = ([0.0; 4], 0.0);
        let mut pull = |steepness: f64, toward: Point, share: f64| {
            if steepness > 1.0 {
                let excess = 1.0 - 0.92 / steepness;
                let share = (2.0 * excess * share).min(1.0);
                shift = std::array::from_fn(|n| {
                    shift[n] + excess * share * (toward[n] - node.point[n])
                });
                weights += excess;
            }
        };

        self.around(index, |other, corners| {
            let (end, [near, far]) = (
                &self.nodes[other],
                corners.map(|corner| &self.nodes[corner]),
            );
            let change = node
                .plates
                .step(&end.plates)
                .max(near.plates.step(&far.plates))
                / self.steepest;
            if change < 0.25 {
                return;
            }
            let slack = self.slack(index, other);
            if f64::from(change) >= SUSPECT * slack {
                let middle = blend(near.point, far.point, 0.5);
                pull(
                    self.steepness(node, middle, end) / slack,
                    middle,
                    node.leeway / (node.leeway + end.leeway),
                );
            }
            // A fixed node cannot give way on the paths that leave it by way of this one's box.
            if end.leeway == 0.0 && corners.contains(&index) && self.given[index].murk < 1.0 {
                self.around(other, |_, corners| {
                    if corners.contains(&index) && !corners.contains(&other) {
                        let middle = self.loose(
                            blend(
                                self.nodes[corners[0]].point,
                                self.nodes[corners[1]].point,
                                0.5,
                            ),
                            0.0,
                        );
                        pull(
                            2.0 * self.steepness(end, blend(end.point, middle.point, 0.5), &middle)
                                / slack,
                            end.point,
                            0.5,
                        );
                    }
                });
            }
        });
        let point: Point =
            (weights > 0.0).then(|| std::array::from_fn(|n| node.point[n] + shift[n] / weights))?;
        let origin = self.color(self.given[index].amounts);
        let moved = |point: Point| origin.delta_e(self.color(self.inverse.amounts_at(point)));
        let after = moved(point);
        if after > node.leeway {
            let before = moved(node.point);
            let share = ((node.leeway - before) / (after - before).max(1e-9)).clamp(0.0, 1.0);
            return Some(self.loose(blend(node.point, point, share), 0.0));
        }
        // A node that is pulled evenly from all sides has settled.
        (0..4)
            .any(|n| (point[n] - node.point[n]).abs() > 3e-4)
            .then(|| self.loose(point, node.leeway))
    }
}
