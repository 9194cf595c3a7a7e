//! Inverts the press at every node of a grid.

use rayon::prelude::*;

use super::{Amounts, Inverse, Target, look};

impl Inverse<'_> {
    /// The amounts to interpolate between, for whole cubes of `size`³ targets. Those of nodes just
    /// outside the gamut lie outside 0..1.
    pub(crate) fn grid(
        &self,
        targets: &[Target],
        size: usize,
        pins: &[(usize, Amounts)],
    ) -> Vec<Amounts> {
        let node = |(index, target): (usize, &Target)| {
            let Some(nearest) = self.nearest(target) else {
                return self.closed_form(target);
            };
            let apart = |other: usize| look::distance(targets[other].look, target.look);
            let spacing = neighbors(index, size).map(apart).fold(0.1, f64::max);
            nearest.extended(&self.recipe, target.look, spacing)
        };
        let mut nodes: Vec<Amounts> = targets.par_iter().enumerate().map(node).collect();
        for &(index, amounts) in pins {
            nodes[index] = amounts;
        }
        nodes
    }
}

/// The up to six nodes next to one, within its cube.
pub(super) fn neighbors(index: usize, size: usize) -> impl Iterator<Item = usize> {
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
