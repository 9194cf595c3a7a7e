//! The measured path's front: tetrahedral interpolation in a table of ICaS points.
//!
//! A tetrahedron's four corners are two edges of its cell: one leaves the near corner along the
//! axis with the largest fraction, the other reaches the far corner along the axis with the
//! smallest. The table stores edges, 16 bytes each, so a pixel takes two plain loads, and the two
//! ends of an edge sit side by side for a 16-bit multiply-and-add.

use std::hint::black_box;

use super::block::{At, Plane, Quads, vectors};
use super::unpack::{Codes, FULL};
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

/// Where on its axis a channel's value lies, from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    /// At the value itself.
    Even,
    /// At its square root: for sources in linear light.
    SquareRoot,
    /// Like `Even`, but the last two axes reach one 8-bit code further than their values. That puts
    /// the greys of Lab, whose a* and b* run from −128 to 127, on nodes.
    Lab,
}

/// The four values at the two ends of an edge.
#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct Edge([[i16; 2]; 4]);

/// Bytes for each node: its edge along each axis.
const NODE: usize = 3 * ROW;
/// Weights have this many bits.
const WEIGHT_BITS: u32 = 14;

/// Where a block's pixels lie in a table. For each pixel: the byte offsets of its near and far
/// edges, and then those edges' pairs of weights.
pub(super) type Places = Quads;

/// A grid of points over three or four source channels.
#[derive(Clone)]
pub struct PointTable {
    edges: Vec<Edge>,
    /// Nodes along each of the first three channels.
    size: usize,
    /// Nodes along the fourth channel; 1 without one.
    layers: usize,
    spacing: Spacing,
    /// By axis: the bytes from a cell's near corner to the edge that reaches the far corner.
    steps: Lookup,
    pub(super) fourth: Fourth,
}

impl PointTable {
    /// The value of 1 in a node.
    const ONE: f64 = 20000.0;
    /// The value of 1 after interpolation.
    pub(super) const UNIT: f64 = Self::ONE * (1 << WEIGHT_BITS) as f64;

    /// A node, from an [`Encoding`](super::Encoding) point and the fourth value.
    pub fn node(values: [f64; 4]) -> [i16; 4] {
        values.map(|x| (x * Self::ONE).round() as i16)
    }

    /// A table of whole cubes of `size`³ nodes, in which the third channel runs fastest. Several
    /// cubes are the layers of a fourth channel. `None` when the numbers do not fit together.
    pub fn new(nodes: &[[i16; 4]], size: usize, spacing: Spacing, fourth: Fourth) -> Option<Self> {
        let sane = (2..=129).contains(&size);
        let layers = sane.then(|| nodes.len() / size.pow(3))?;
        if !(1..=33).contains(&layers)
            || layers * size.pow(3) != nodes.len()
            || nodes.len() > 1 << 24
        {
            return None;
        }
        let strides = [size * size, size, 1];
        let diagonal: usize = strides.iter().sum();
        let mut edges = Vec::with_capacity(3 * nodes.len());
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

        let steps = Lookup::from_fn(|key| {
            let axis = (key % 4).min(2);
            let bytes = (diagonal - strides[axis]) * NODE + axis * ROW;
            [f32::from_bits(bytes as u32); 4]
        });
        Some(Self {
            edges,
            size,
            layers,
            spacing,
            steps,
            fourth,
        })
    }

    /// Whether [`PointTable::locate`] can take the source's codes as they are.
    pub(super) fn is_even(&self) -> bool {
        self.spacing == Spacing::Even
    }

    /// Whether it is a single cube.
    pub(super) fn has_one_layer(&self) -> bool {
        self.layers == 1
    }

    /// Turns planes of codes into places on the axes.
    #[inline(always)]
    pub(super) fn space<S: Simd>(&self, simd: S, pixels: usize, planes: &mut [Plane; 4]) {
        let axes = match self.spacing {
            Spacing::Even => 0..0,
            Spacing::SquareRoot => 0..3,
            Spacing::Lab => 1..3,
        };
        for plane in &mut planes[axes] {
            for at in vectors::<S>(pixels) {
                let code = simd.to_floats(plane.get_ints(simd, at));
                let place = match self.spacing {
                    Spacing::SquareRoot => simd.sqrt(code * simd.splat(FULL)),
                    _ => code * simd.splat(256.0 / 257.0),
                };
                plane.set_ints(simd, at, simd.round(place));
            }
        }
    }

    /// Finds each pixel's two edges (as byte offsets) and their two pairs of weights.
    ///
    /// An axis is 65536 long, so the highest code falls a part in 65536 short of the last node. That
    /// is far less than the solver snaps, and keeps every pixel inside a cell.
    #[inline(always)]
    pub(super) fn locate<S: Simd>(
        &self,
        simd: S,
        pixels: usize,
        codes: impl Codes,
        places: &mut Places,
    ) {
        // Where the compiler knows that a factor has 16 bits, NEON widens and multiplies in one step.
        let cells = simd.int(u32::from(self.size as u16 - 1));
        // Hidden, this factor gets one multiply-and-add on NEON, in place of a shift and an addition.
        let edge_bytes = simd.int(black_box(ROW as u32));
        let steps = simd.hold(&self.steps);
        let strides = [self.size * self.size, self.size, 1];
        for at in vectors::<S>(pixels) {
            let (mut keys, mut corner) = (codes.get(simd, at), simd.int(0));
            for (axis, key) in keys.iter_mut().enumerate() {
                let place = *key * cells;
                // The high half is the cell's number, and the low half the fraction.
                corner = corner + simd.high_half_times(place, strides[axis] as u16);
                // The fraction, with the axis in its two lowest bits: sorting these sorts both.
                *key = (place & simd.int(0xfffc)) | simd.int(axis as u32);
            }
            let corner = corner * simd.int(NODE as u32);
            let (larger, smaller) = (
                simd.max_int(keys[0], keys[1]),
                simd.min_int(keys[0], keys[1]),
            );
            let (high, low) = (
                simd.max_int(larger, keys[2]),
                simd.min_int(smaller, keys[2]),
            );
            let middle = simd.max_int(smaller, simd.min_int(larger, keys[2]));
            let near = corner + (high & simd.int(3)) * edge_bytes;
            let far = corner + simd.to_bits(simd.lookup(steps, simd.index(low))[0]);
            places.set_ints(simd, at, 0, near);
            places.set_ints(simd, at, 1, far);

            let high = simd.shift_right(high, 2);
            let middle = simd.shift_right(middle, 2);
            let low = simd.shift_right(low, 2);
            let one = simd.int(1 << WEIGHT_BITS);
            places.set_ints(simd, at, 2, simd.join_halves(one - high, high - middle));
            places.set_ints(simd, at, 3, simd.join_halves(middle - low, low));
        }
    }

    /// Fills `planes` with points and the fourth value, in units of [`PointTable::UNIT`]. For a table of
    /// layers, the last plane holds the fourth channel's codes before.
    ///
    /// # Safety
    /// `places` must be what this table's [`PointTable::locate`] made of these pixels.
    #[inline(always)]
    pub(super) unsafe fn look_up<S: Simd>(
        &self,
        simd: S,
        pixels: usize,
        places: &mut Places,
        planes: &mut [Plane; 4],
    ) {
        // SAFETY: the caller vouches for the places.
        unsafe {
            match (self.layers, self.fourth) {
                (1, Fourth::Unused) => self.interpolate::<S, 3>(simd, pixels, places, planes),
                (1, _) => self.interpolate::<S, 4>(simd, pixels, places, planes),
                _ => self.interpolate_layers(simd, pixels, places, planes),
            }
        }
    }

    /// One vector of points and their fourth value, from the first layer.
    ///
    /// # Safety
    /// As for [`PointTable::look_up`].
    #[inline(always)]
    pub(super) unsafe fn point<S: Simd>(&self, simd: S, places: &Places, at: At) -> [S::Floats; 4] {
        // SAFETY: codes below 65536 lie in cells of the first layer, and `locate` gives their edges.
        unsafe { blend(simd, self.edges.as_ptr().cast(), places, at) }
    }

    /// # Safety
    /// As for [`PointTable::look_up`].
    #[inline(always)]
    unsafe fn interpolate<S: Simd, const VALUES: usize>(
        &self,
        simd: S,
        pixels: usize,
        places: &Places,
        planes: &mut [Plane; 4],
    ) {
        for at in vectors::<S>(pixels) {
            // SAFETY: the caller vouches for the places.
            let values = unsafe { self.point(simd, places, at) };
            for (plane, value) in planes[..VALUES].iter_mut().zip(values) {
                plane.set(simd, at, value);
            }
        }
    }

    /// Interpolates in the two layers around the fourth channel, and then between them.
    ///
    /// # Safety
    /// As for [`PointTable::look_up`].
    #[inline(always)]
    unsafe fn interpolate_layers<S: Simd>(
        &self,
        simd: S,
        pixels: usize,
        places: &mut Places,
        planes: &mut [Plane; 4],
    ) {
        let layer_bytes = self.size.pow(3) * NODE;
        let (cells, last) = (
            simd.splat((self.layers - 1) as f32),
            simd.splat((self.layers - 2) as f32),
        );
        for at in vectors::<S>(pixels) {
            let place =
                simd.to_floats(planes[3].get_ints(simd, at)) * simd.splat(1.0 / FULL) * cells;
            let layer = simd.round(simd.clamp(place - simd.splat(0.5), last));
            planes[3].set(simd, at, place - simd.to_floats(layer));
            let step = layer * simd.int(layer_bytes as u32);
            for edge in 0..2 {
                places.set_ints(simd, at, edge, places.get_ints(simd, at, edge) + step);
            }
        }
        let base: *const u8 = self.edges.as_ptr().cast();
        for at in vectors::<S>(pixels) {
            // SAFETY: the layer is at most the last but one, and `locate` keeps within a layer.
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
/// The offsets in `places` must lead from `base` to edges.
#[inline(always)]
unsafe fn blend<S: Simd>(simd: S, base: *const u8, places: &Places, at: At) -> [S::Floats; 4] {
    // SAFETY: the caller vouches for the offsets.
    let (near, far) = unsafe {
        (
            simd.load_rows(base, places.ints::<S>(at, 0)),
            simd.load_rows(base, places.ints::<S>(at, 1)),
        )
    };
    let weights = [places.get_ints(simd, at, 2), places.get_ints(simd, at, 3)];
    let mut values = [simd.splat(0.0); 4];
    for (n, value) in values.iter_mut().enumerate() {
        *value = simd.to_floats(simd.dot_pairs([near[n], far[n]], weights));
    }
    values
}
