//! Runs the stages over rows of pixels.

use super::block::{BLOCK, Mixes, Plane, vectors};
use super::limit::{self, Limits};
use super::pack::{self, Inks, Packing, Target};
use super::solve::Sectors;
use super::table::Fourth;
use super::unpack::{self, Channels, Codes, Sample, Triples};
use super::{Curves, PointTable, Ramp};
use crate::simd::{Simd, Task, prefetch};
use crate::{Backend, MAX_INKS, Solver};

/// How source values become points for the solver.
#[derive(Clone)]
pub enum Front {
    /// By formula.
    Curves(Box<Curves>),
    /// By interpolation.
    Table(Box<PointTable>),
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
        let axes = match front {
            Front::Curves(_) => Curves::axes(),
            _ => [[1.0, 0.0], [0.0, 1.0]],
        };
        Self {
            front,
            ramp,
            sectors: Sectors::new(solver, axes),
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

                let mut from = &rows.bytes[row * rows.strides[0] + start * from_size..];
                prefetch(ahead(from, from_size));
                if from.len() < BLOCK * from_size + unpack::SLACK {
                    edge[..pixels * from_size].copy_from_slice(&from[..pixels * from_size]);
                    from = &edge;
                }
                pipeline.solve(
                    simd,
                    (rows.channels, rows.samples[0]),
                    from,
                    pixels,
                    &mut scratch,
                    &mut mixes,
                );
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
                        prefetch(ahead(&to[offset..], to_size));
                        // What spills over must land on this row's later pixels, never on padding.
                        let direct =
                            (rows.width - start) * to_size >= BLOCK * to_size + pack::SLACK;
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

/// The block after next, of pixels of `size` bytes.
#[inline(always)]
fn ahead(bytes: &[u8], size: usize) -> &[u8] {
    bytes
        .get(2 * BLOCK * size..3 * BLOCK * size)
        .unwrap_or_default()
}

impl Pipeline {
    /// From a block of source pixels to dot areas.
    #[inline(always)]
    fn solve<S: Simd>(
        &self,
        simd: S,
        format: (Channels, Sample),
        from: &[u8],
        pixels: usize,
        scratch: &mut [Plane; 12],
        mixes: &mut Mixes,
    ) {
        let ([planes, between, [light, ..]], []) = scratch.as_chunks_mut::<4>() else {
            return;
        };
        let keep_black = self.limits.keep_black && matches!(format.0, Channels::Rgb { .. });
        let in_place = format.0
            == Channels::Rgb {
                reversed: false,
                alpha: false,
            }
            && !keep_black
            && !matches!(&self.front, Front::Table(table) if !table.is_even());
        match (in_place, format.1) {
            (true, Sample::U8) => self.begin(simd, pixels, Triples::<1>::new(from), between),
            (true, Sample::U16) => self.begin(simd, pixels, Triples::<2>::new(from), between),
            _ => {
                unpack::unpack(simd, format, from, pixels, planes);
                if let (Channels::Gray, Some(ramp)) = (format.0, &self.ramp) {
                    return ramp.run(simd, pixels, &planes[0], mixes);
                }
                if keep_black {
                    limit::note_black(simd, pixels, planes, light);
                }
                if let Front::Table(table) = &self.front {
                    table.space(simd, pixels, planes);
                }
                self.begin(simd, pixels, &*planes, between);
            }
        }
        match &self.front {
            // SAFETY: `begin` has just located these pixels.
            Front::Table(table) => unsafe { table.look_up(simd, pixels, between, planes) },
            Front::Curves(curves) => curves.to_points(simd, pixels, between, planes),
            Front::Points(frame) => to_frame(simd, pixels, frame, planes),
            Front::None => {}
        }
        if let Front::Table(table) = &self.front {
            self.sectors.run::<S, true>(simd, pixels, planes, mixes);
            place_fourth(simd, pixels, table.fourth, &planes[3], mixes);
        } else {
            self.sectors.run::<S, false>(simd, pixels, planes, mixes);
        }
        if keep_black {
            limit::keep_black(simd, pixels, light, mixes);
        }
    }

    /// The front's first loop.
    #[inline(always)]
    fn begin<S: Simd>(&self, simd: S, pixels: usize, codes: impl Codes, to: &mut [Plane; 4]) {
        match &self.front {
            Front::Table(table) => table.locate(simd, pixels, codes, to),
            Front::Curves(curves) => curves.linearize(simd, pixels, codes, to),
            Front::Points(_) | Front::None => {}
        }
    }
}

/// Shares out the solver's third result and a table's fourth value, as black and the grey component.
#[inline(always)]
fn place_fourth<S: Simd>(
    simd: S,
    pixels: usize,
    fourth: Fourth,
    values: &Plane,
    mixes: &mut Mixes,
) {
    for at in vectors::<S>(if fourth == Fourth::Unused { 0 } else { pixels }) {
        let value = simd.clamp(
            values.get(simd, at) * simd.splat((1.0 / PointTable::UNIT) as f32),
            simd.splat(1.0),
        );
        if fourth == Fourth::Gray {
            mixes.gray.set(simd, at, value);
        } else {
            mixes.gray.set(simd, at, mixes.black.get(simd, at));
            mixes.black.set(simd, at, value);
        }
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
