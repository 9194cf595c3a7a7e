//! Runs the stages over rows of pixels.

use super::block::{BLOCK, Mixes, Plane, vectors};
use super::limit::{self, Limits};
use super::pack::{self, Inks, MAX_INKS, Packing, Target};
use super::solve::Sectors;
use super::table::Fourth;
use super::unpack::{self, Channels, Sample};
use super::{Curves, Ramp, Table};
use crate::simd::{Simd, Task};
use crate::{Backend, Solver};

/// How source values become points for the solver.
#[derive(Clone)]
pub enum Front {
    /// By formula.
    Curves(Box<Curves>),
    /// By interpolation.
    Table(Box<Table>),
    /// They are points already, in the frame that this matrix leads to.
    Points([[f32; 3]; 3]),
    /// There are none: the source is grey.
    None,
}

/// Everything that the pixel loop needs.
#[derive(Clone)]
pub struct Pipeline {
    front: Front,
    ramp: Option<Ramp>,
    sectors: Sectors,
    inks: Inks,
    limits: Limits,
}

/// A band of source pixels, and the shape of its output.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    /// The source.
    pub bytes: &'a [u8],
    /// What a source pixel holds.
    pub channels: Channels,
    /// Pixels in a row.
    pub width: usize,
    /// Rows.
    pub height: usize,
    /// The sample of the source and of the output.
    pub samples: [Sample; 2],
    /// Bytes from row to row in the source and in the output.
    pub strides: [usize; 2],
}

impl Pipeline {
    /// Grey pixels go through `ramp`, and all others through `front`.
    pub fn new(
        solver: &Solver,
        front: Front,
        ramp: Option<Ramp>,
        inks: Inks,
        limits: Limits,
    ) -> Self {
        Self {
            front,
            ramp,
            sectors: Sectors::new(solver),
            inks,
            limits,
        }
    }

    /// Separates `rows`. The caller has checked that the buffers are large enough.
    pub fn run(&self, backend: Backend, mut rows: Rows, target: Target) {
        let plates = if matches!(target, Target::Chunky(_)) {
            self.inks.count
        } else {
            1
        };
        let sizes = [
            rows.channels.count() * rows.samples[0].bytes(),
            plates * rows.samples[1].bytes(),
        ];
        if rows.strides == sizes.map(|size| size * rows.width) {
            (rows.width, rows.height) = (rows.width * rows.height, 1);
        }
        backend.run(Band {
            pipeline: self,
            rows,
            sizes,
            target,
        });
    }
}

/// [`Solver::solve_slice`], once the lengths are checked.
pub(crate) fn solve_points(
    solver: &Solver,
    colors: &[[f32; 3]],
    inks: &mut [f32],
    backend: Backend,
) {
    let front = Front::Points(solver.frame.0.map(|row| row.map(|x| x as f32)));
    let plates = Inks::new(solver, solver.sectors.len(), [0.0; MAX_INKS]);
    let rows = Rows {
        bytes: bytemuck::cast_slice(colors),
        channels: Channels::Points,
        width: colors.len(),
        height: 1,
        samples: [Sample::F32; 2],
        strides: [0; 2],
    };
    let target = Target::Chunky(bytemuck::cast_slice_mut(inks));
    Pipeline::new(solver, front, None, plates, Limits::NONE).run(backend, rows, target);
}

struct Band<'a, 'b, 'c> {
    pipeline: &'a Pipeline,
    rows: Rows<'a>,
    /// Bytes in a pixel of the source and of the output.
    sizes: [usize; 2],
    target: Target<'b, 'c>,
}

/// Room for the largest block of pixels and its slack. The stages read and write whole vectors and
/// a little more, so a block at the end of a buffer goes through here.
const EDGE: usize = BLOCK * MAX_INKS * 4 + 3 * pack::SLACK;

impl Task for Band<'_, '_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(mut self, simd: S) {
        let Self {
            pipeline,
            rows,
            sizes: [from_size, to_size],
            ..
        } = self;
        let fourth = match &pipeline.front {
            Front::Table(table) if rows.channels != Channels::Gray => table.fourth,
            _ => Fourth::Unused,
        };
        let (inks, sample, gray) = (&pipeline.inks, rows.samples[1], fourth != Fourth::Unused);
        let limits = pipeline.limits.rounded(sample, inks.most_at_once(gray));
        let (mut scratch, mut mixes, mut edge) = ([Plane::ZERO; 12], Mixes::ZERO, [0; EDGE]);

        for row in 0..rows.height {
            for start in (0..rows.width).step_by(BLOCK) {
                let pixels = BLOCK.min(rows.width - start);
                let padded = pixels.next_multiple_of(S::LANES);
                let mut from = &rows.bytes[row * rows.strides[0] + start * from_size..];
                if from.len() < padded * from_size + unpack::SLACK {
                    edge[..pixels * from_size].copy_from_slice(&from[..pixels * from_size]);
                    from = &edge;
                }
                let ([planes, places, [brightest, ..]], []) = scratch.as_chunks_mut::<4>() else {
                    return;
                };
                unpack::unpack(simd, (rows.channels, rows.samples[0]), from, pixels, planes);
                let keep_black =
                    pipeline.limits.keep_black && matches!(rows.channels, Channels::Rgb { .. });
                if keep_black {
                    limit::brightest(simd, pixels, planes, brightest);
                }
                pipeline.solve(simd, pixels, rows.channels, planes, places, &mut mixes);
                if keep_black {
                    limit::keep_black(simd, pixels, brightest, &mut mixes);
                }
                if gray {
                    limits.run::<S, true>(simd, pixels, inks, &mut mixes);
                } else if limits.bind {
                    limits.run::<S, false>(simd, pixels, inks, &mut mixes);
                }

                let job = Packing {
                    mixes: &mixes,
                    pixels,
                    sample,
                    gray: gray.then_some(&limits),
                };
                let (offset, length) = (row * rows.strides[1] + start * to_size, pixels * to_size);
                match &mut self.target {
                    Target::Chunky(to) => {
                        // What spills over must land on this row's later pixels, never on padding.
                        let direct =
                            (rows.width - start) * to_size >= padded * to_size + pack::SLACK;
                        inks.chunky(
                            simd,
                            job,
                            &mut scratch,
                            if direct { &mut to[offset..] } else { &mut edge },
                        );
                        if !direct {
                            to[offset..][..length].copy_from_slice(&edge[..length]);
                        }
                    }
                    Target::Planar(plates) => {
                        for (plate, to) in plates.iter_mut().enumerate() {
                            inks.plate(simd, job, plate, &mut scratch[0]);
                            pack::narrow(&scratch[0], sample, &mut to[offset..][..length]);
                        }
                    }
                }
            }
        }
    }
}

impl Pipeline {
    /// From unpacked source values to dot areas.
    #[inline(always)]
    fn solve<S: Simd>(
        &self,
        simd: S,
        pixels: usize,
        channels: Channels,
        planes: &mut [Plane; 4],
        places: &mut [Plane; 4],
        mixes: &mut Mixes,
    ) {
        if let (Channels::Gray, Some(ramp)) = (channels, &self.ramp) {
            return ramp.run(simd, pixels, &planes[0], mixes);
        }
        match &self.front {
            Front::Table(table) => {
                table.run(simd, pixels, planes, places);
                self.sectors.run::<S, true>(simd, pixels, planes, mixes);
                if table.fourth != Fourth::Unused {
                    for at in vectors::<S>(pixels) {
                        let (solved, fourth) = (
                            mixes.black.get(simd, at),
                            simd.clamp(planes[3].get(simd, at), simd.splat(1.0)),
                        );
                        let (black, gray) = if table.fourth == Fourth::Gray {
                            (solved, fourth)
                        } else {
                            (fourth, solved)
                        };
                        mixes.black.set(simd, at, black);
                        mixes.gray.set(simd, at, gray);
                    }
                }
                return;
            }
            Front::Curves(curves) => curves.run(simd, pixels, planes),
            Front::Points(frame) => to_frame(simd, pixels, frame, planes),
            Front::None => return,
        }
        self.sectors.run::<S, false>(simd, pixels, planes, mixes);
    }
}

/// Takes ICaS points to the paper's frame. Those that are not finite, or absurd, become zero.
#[inline(always)]
fn to_frame<S: Simd>(simd: S, pixels: usize, frame: &[[f32; 3]; 3], planes: &mut [Plane; 4]) {
    let zero = simd.splat(0.0);
    for at in vectors::<S>(pixels) {
        let (mut point, mut size) = ([zero; 3], zero);
        for (value, row) in point.iter_mut().zip(frame) {
            for (plane, &weight) in planes.iter().zip(row) {
                *value = simd.mul_add(plane.get(simd, at), simd.splat(weight), *value);
            }
            size = size + simd.as_floats(simd.to_bits(*value) & simd.int(u32::MAX >> 1));
        }
        let sane = simd.at_least(simd.splat(1e6), size);
        for (plane, value) in planes.iter_mut().zip(point) {
            plane.set(simd, at, simd.select(sane, value, zero));
        }
    }
}
