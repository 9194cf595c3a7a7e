//! The measured path's front: tetrahedral interpolation in a table of ICaS points.
//!
//! A tetrahedron's four corners are two edges of its cell: one leaves the near corner along the
//! axis with the largest fraction, the other reaches the far corner along the axis with the
//! smallest. The table stores edges, 16 bytes each, so a pixel takes two plain loads, and the two
//! ends of an edge sit side by side for a 16-bit multiply-and-add.

use super::block::{At, Plane, vectors};
use crate::simd::{Lookup, ROW, Simd};

/// What a table's fourth value is. The solver's third result is the other of the two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fourth {
    /// There is no grey component.
    Unused,
    /// The grey that chromatic inks add.
    Gray,
    /// The dot area of black.
    Black,
}

/// The four values at the two ends of an edge.
#[derive(Clone, Copy, Default)]
#[repr(C, align(16))]
struct Edge([[i16; 2]; 4]);

/// Bytes for each node: its edge along each axis.
const NODE: usize = 3 * ROW;
/// Weights have this many bits.
const WEIGHT_BITS: u32 = 14;

/// A grid of points over three or four source channels.
#[derive(Clone)]
pub struct Table {
    edges: Vec<Edge>,
    /// Nodes along each of the first three channels.
    size: usize,
    /// Nodes along the fourth channel; 1 without one.
    layers: usize,
    /// For each channel, the place on the grid (in cells) of a value of 1.
    reach: [f32; 3],
    square_root: bool,
    /// By axis: the bytes from a cell's near corner to the edge that leaves it, and to the edge that
    /// reaches the far corner.
    steps: Lookup,
    pub(super) fourth: Fourth,
}

impl Table {
    /// The value of 1 in a node.
    const ONE: f64 = 20000.0;

    /// A node, from an [`Encoding`](super::Encoding) point and the fourth value.
    pub fn node(values: [f64; 4]) -> [i16; 4] {
        values.map(|x| (x * Self::ONE).round() as i16)
    }

    /// A table of whole cubes of `size`³ nodes, in which the third channel runs fastest. Several
    /// cubes are the layers of a fourth channel. `None` when the numbers do not fit together.
    ///
    /// A value `x` lies at `x·reach` of an axis, or at `√x·reach` with `square_root`.
    pub fn new(
        nodes: &[[i16; 4]],
        size: usize,
        reach: [f64; 3],
        square_root: bool,
        fourth: Fourth,
    ) -> Option<Self> {
        let sane = (2..=129).contains(&size) && reach.iter().all(|x| (0.0..=1.0).contains(x));
        let layers = sane.then(|| nodes.len() / size.pow(3))?;
        if !(1..=33).contains(&layers)
            || layers * size.pow(3) != nodes.len()
            || nodes.len() > 1 << 24
        {
            return None;
        }
        let strides = [size * size, size, 1];
        let diagonal: usize = strides.iter().sum();
        // A pixel on the grid's far faces reads beyond them, with a weight of 0.
        let mut edges = Vec::with_capacity(3 * (nodes.len() + diagonal));
        for (index, near) in nodes.iter().enumerate() {
            edges.extend(strides.map(|stride| {
                let far = nodes.get(index + stride).unwrap_or(near);
                Edge(std::array::from_fn(|n| {
                    match cfg!(target_endian = "little") {
                        true => [near[n], far[n]],
                        false => [far[n], near[n]],
                    }
                }))
            }));
        }
        edges.resize(3 * (nodes.len() + diagonal), Edge::default());
        let steps = Lookup::from_fn(|key| {
            let axis = (key % 4).min(2);
            let steps = [
                axis * ROW,
                (diagonal - strides[axis]) * NODE + axis * ROW,
                0,
                0,
            ];
            steps.map(|bytes| f32::from_bits(bytes as u32))
        });
        let reach = reach.map(|share| (share * (size - 1) as f64) as f32);
        Some(Self {
            edges,
            size,
            layers,
            reach,
            square_root,
            steps,
            fourth,
        })
    }

    /// Turns planes of source values into points, and the fourth value if there is one.
    #[inline(always)]
    pub(super) fn run<S: Simd>(
        &self,
        simd: S,
        pixels: usize,
        planes: &mut [Plane; 4],
        places: &mut [Plane; 4],
    ) {
        if self.square_root {
            for plane in &mut planes[..3] {
                for at in vectors::<S>(pixels) {
                    plane.set(simd, at, simd.sqrt(plane.get(simd, at)));
                }
            }
        }
        self.locate(simd, pixels, planes, places);
        match (self.layers, self.fourth) {
            (1, Fourth::Unused) => self.interpolate::<S, 3>(simd, pixels, places, planes),
            (1, _) => self.interpolate::<S, 4>(simd, pixels, places, planes),
            _ => self.interpolate_layers(simd, pixels, places, planes),
        }
    }

    /// Finds each pixel's two edges (as byte offsets) and their two pairs of weights.
    #[inline(always)]
    fn locate<S: Simd>(
        &self,
        simd: S,
        pixels: usize,
        planes: &[Plane; 4],
        places: &mut [Plane; 4],
    ) {
        let strides = [self.size * self.size, self.size, 1];
        let last = simd.int((self.size.pow(3) - 1) as u32 * NODE as u32);
        for at in vectors::<S>(pixels) {
            let mut corner = simd.int(0);
            let mut keys = [corner; 3];
            for axis in 0..3 {
                let place =
                    simd.round(planes[axis].get(simd, at) * simd.splat(self.reach[axis] * 65536.0));
                // The cell's number is the high half, so this multiplies it by the stride.
                corner = corner + simd.dot_pairs(place, simd.int((strides[axis] as u32) << 16));
                // The fraction, with the axis in its two lowest bits: sorting these sorts both.
                keys[axis] = (place & simd.int(0xfffc)) | simd.int(axis as u32);
            }
            // Values from 0 to 1 cannot leave the grid; this keeps the loads sound regardless.
            let corner = simd.min_int(
                simd.max_int(corner * simd.int(NODE as u32), simd.int(0)),
                last,
            );
            let high = simd.max_int(simd.max_int(keys[0], keys[1]), keys[2]);
            let low = simd.min_int(simd.min_int(keys[0], keys[1]), keys[2]);
            let middle = keys[0] ^ keys[1] ^ keys[2] ^ high ^ low;
            places[0].set_ints(
                simd,
                at,
                corner + simd.to_bits(simd.lookup(&self.steps, high)[0]),
            );
            places[1].set_ints(
                simd,
                at,
                corner + simd.to_bits(simd.lookup(&self.steps, low)[1]),
            );

            let (high, middle, low) = (
                simd.shift_right(high, 2),
                simd.shift_right(middle, 2),
                simd.shift_right(low, 2),
            );
            places[2].set_ints(
                simd,
                at,
                (simd.int(1 << WEIGHT_BITS) - high) | simd.shift_left(high - middle, 16),
            );
            places[3].set_ints(simd, at, (middle - low) | simd.shift_left(low, 16));
        }
    }

    #[inline(always)]
    fn interpolate<S: Simd, const VALUES: usize>(
        &self,
        simd: S,
        pixels: usize,
        places: &[Plane; 4],
        planes: &mut [Plane; 4],
    ) {
        for at in vectors::<S>(pixels) {
            // SAFETY: `locate` keeps to the first layer and the padding after it.
            let values = unsafe { blend(simd, self.edges.as_ptr().cast(), places, at) };
            for (plane, value) in planes[..VALUES].iter_mut().zip(values) {
                plane.set(simd, at, value);
            }
        }
    }

    /// Interpolates in the two layers around the fourth channel, and then between them.
    #[inline(always)]
    fn interpolate_layers<S: Simd>(
        &self,
        simd: S,
        pixels: usize,
        places: &mut [Plane; 4],
        planes: &mut [Plane; 4],
    ) {
        let layer_bytes = self.size.pow(3) * NODE;
        let (cells, last) = (
            simd.splat((self.layers - 1) as f32),
            simd.splat((self.layers - 2) as f32),
        );
        for at in vectors::<S>(pixels) {
            let place = planes[3].get(simd, at) * cells;
            let layer = simd.round(simd.clamp(place - simd.splat(0.5), last));
            planes[3].set(simd, at, place - simd.to_floats(layer));
            for offsets in &mut places[..2] {
                offsets.set_ints(
                    simd,
                    at,
                    offsets.get_ints(simd, at) + layer * simd.int(layer_bytes as u32),
                );
            }
        }
        let base: *const u8 = self.edges.as_ptr().cast();
        for at in vectors::<S>(pixels) {
            // SAFETY: the layer is at most the last but one, and `locate` keeps within a layer and
            // the padding that follows the last.
            let (below, above) = unsafe {
                (
                    blend(simd, base, places, at),
                    blend(simd, base.add(layer_bytes), places, at),
                )
            };
            let share = planes[3].get(simd, at);
            for (n, plane) in planes.iter_mut().enumerate() {
                plane.set(simd, at, simd.mul_add(above[n] - below[n], share, below[n]));
            }
        }
    }
}

/// The weighted sum of each pixel's two edges.
///
/// # Safety
/// The offsets in the first two of `places` must lead from `base` to edges.
#[inline(always)]
unsafe fn blend<S: Simd>(simd: S, base: *const u8, places: &[Plane; 4], at: At) -> [S::Floats; 4] {
    let pixel = at.pixel::<S>();
    // SAFETY: the caller vouches for the offsets.
    let (near, far) = unsafe {
        (
            simd.load_rows(base, &places[0].ints()[pixel..]),
            simd.load_rows(base, &places[1].ints()[pixel..]),
        )
    };
    let weights = (places[2].get_ints(simd, at), places[3].get_ints(simd, at));
    let scale = simd.splat((1.0 / (Table::ONE * f64::from(1 << WEIGHT_BITS))) as f32);
    let mut values = [scale; 4];
    for (n, value) in values.iter_mut().enumerate() {
        *value = simd
            .to_floats(simd.dot_pairs(near[n], weights.0) + simd.dot_pairs(far[n], weights.1))
            * scale;
    }
    values
}
