//! A plain table over CMYK, for the jobs that do not go through the solver.

use std::sync::Arc;

/// `N` values at each node of an even grid. Yellow runs fastest, then magenta, cyan and black.
#[derive(Clone)]
pub(super) struct Simplex<const N: usize> {
    size: usize,
    nodes: Arc<[[f32; N]]>,
}

impl<const N: usize> Simplex<N> {
    /// `nodes` must be `size`⁴ long.
    pub(super) fn new(size: usize, nodes: Vec<[f32; N]>) -> Self {
        Self {
            size,
            nodes: nodes.into(),
        }
    }

    fn strides(size: usize) -> [usize; 4] {
        [size * size, size, 1, size.pow(3)]
    }

    /// The C, M, Y and K of a node.
    pub(super) fn values(size: usize, node: usize) -> [f64; 4] {
        Self::strides(size).map(|stride| (node / stride % size) as f64 / (size - 1) as f64)
    }

    /// Interpolates at dot areas from 0 to 1. It walks from the cell's near corner along the axes in
    /// the order of their fractions, so on a face of the grid it uses only that face's nodes.
    #[inline]
    pub(super) fn at(&self, cmyk: [f32; 4]) -> [f32; N] {
        let strides = Self::strides(self.size);
        let mut node = 0;
        let mut steps = [0, 1, 2, 3].map(|axis| {
            let place = cmyk[axis] * (self.size - 1) as f32;
            let cell = (place as usize).min(self.size - 2);
            node += cell * strides[axis];
            (place - cell as f32, strides[axis])
        });
        steps.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        let mut values = self.nodes[node];
        for (fraction, stride) in steps {
            let [near, far] = [&self.nodes[node], &self.nodes[node + stride]];
            values = std::array::from_fn(|n| values[n] + fraction * (far[n] - near[n]));
            node += stride;
        }
        values
    }
}
