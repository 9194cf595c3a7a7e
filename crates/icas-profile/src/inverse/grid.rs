//! Inverts the press at every node of a grid.

use icas_core::Mix;
use icas_core::kernel::{Encoding, Fourth};
use rayon::prelude::*;

use super::smooth::{Node, Smoother};
use super::{Aim, Amounts, Inverse, Target, look, smoothstep};

/// What a separator's table holds at a node: an ICaS point and a fourth value.
pub(crate) type Point = [f64; 4];

/// The shape of a grid: whole cubes of `size`³ nodes, the third axis running fastest.
pub(crate) struct Lattice<'a> {
    pub(crate) size: usize,
    /// How far apart the nodes' colours are, with 1 for 33³ nodes over sRGB.
    pub(crate) coarseness: f32,
    /// The plain relative aim matches printable colours even where the plates change steeply for it.
    pub(crate) aim: Aim,
    /// Nodes whose amounts are given.
    pub(crate) pins: &'a [(usize, Amounts)],
    /// The nodes of the grey axis, from black to white; empty if there is none.
    pub(crate) grays: &'a [usize],
}

impl Inverse<'_> {
    /// The amounts to interpolate between. Those of nodes just outside the gamut lie outside 0..1.
    pub(crate) fn grid(&self, targets: &[Target], lattice: &Lattice) -> Vec<Amounts> {
        let node = |(index, target): (usize, &Target)| {
            let Some(nearest) = self.nearest(target) else {
                return Node {
                    amounts: self.closed_form(target),
                    leeway: 0.0,
                    murk: 0.0,
                };
            };
            let apart = |other: usize| look::distance(targets[other].look, target.look);
            let spacing = neighbors(index, lattice.size)
                .map(apart)
                .fold(0.1, f64::max);
            let amounts = nearest.extended(&self.recipe, target, spacing);
            // A colour that is missed anyway loses little by being moved, unless the node is there to
            // sharpen the gamut's surface.
            let miss = look::distance(nearest.probe.look(), target.look);
            let shadow = smoothstep((amounts.mix.black - 0.7) / 0.15);
            let too_dark = shadow * (nearest.probe.look()[0] - target.lightness).max(0.0);
            let free = if lattice.aim == Aim::Relative {
                0.5 * (too_dark - 1.0).max(miss - 2.0 * spacing).max(0.0)
            } else {
                3.0 + miss + too_dark + 4.0 * shadow
            };
            Node {
                amounts,
                leeway: free.min(12.0),
                murk: target.murk,
            }
        };
        let mut nodes: Vec<Node> = targets.par_iter().enumerate().map(node).collect();
        for &(index, amounts) in lattice.pins {
            nodes[index] = Node {
                amounts,
                leeway: 0.0,
                ..nodes[index]
            };
        }
        if self.gamut.is_none() {
            return nodes.into_iter().map(|node| node.amounts).collect();
        }
        Smoother::smooth(self, &nodes, lattice)
    }

    /// Not the inks, but the point that the closed form takes to those inks. The kinks at the
    /// sectors' borders then lie in the solver, and interpolation cannot bring in a third ink.
    pub(crate) fn point(&self, Amounts { mix, gray }: Amounts) -> Point {
        let (solved, fourth) = self.swap_for_table(mix.black, gray);
        let [i, c, s] = Encoding::point(
            &self.solver,
            Mix {
                black: solved,
                ..mix
            },
        );
        [i, c, s, fourth]
    }

    /// The reverse of [`Inverse::point`], before any clipping.
    pub(super) fn amounts_at(&self, [i, c, s, fourth]: Point) -> Amounts {
        let mix = Encoding::mix(&self.solver, [i, c, s]);
        let (black, gray) = self.swap_for_table(mix.black, fourth);
        Amounts {
            mix: Mix { black, ..mix },
            gray,
        }
    }

    fn swap_for_table(&self, black: f64, gray: f64) -> (f64, f64) {
        if self.recipe.inking.black.fourth() == Fourth::Black {
            (gray, black)
        } else {
            (black, gray)
        }
    }
}

/// The up to six nodes next to one, within its cube.
fn neighbors(index: usize, size: usize) -> impl Iterator<Item = usize> {
    [1, size, size * size].into_iter().flat_map(move |stride| {
        let place = index / stride % size;
        [
            (place > 0).then(|| index - stride),
            (place + 1 < size).then(|| index + stride),
        ]
        .into_iter()
        .flatten()
    })
}
