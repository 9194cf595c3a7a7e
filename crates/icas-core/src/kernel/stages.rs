//! Takes one block through the stages, on the chosen back end.

use super::band::Engine;
use super::block::{BLOCK, Mixes, Plane, Quads, ahead, vectors};
use super::cmyk::{self, RgbToCmyk};
use super::limit::{self, RoundedLimits};
use super::pack::{self, Inks, Packing};
use super::table::Fourth;
use super::unpack::{self, Channels, Codes, Sample, Triples};
use super::{Front, Pipeline, PointTable, Rows};
use crate::Backend;
use crate::simd::{Simd, Task, prefetch};

/// A pipeline, set up for one band's formats, and the block that is passing through it.
pub(super) struct Stages<'a> {
    pipeline: &'a Pipeline,
    backend: Backend,
    source: (Channels, Sample),
    output: Sample,
    has_gray: bool,
    limits: RoundedLimits,
    /// The table, if [`RgbToCmyk`] can do this band's work.
    shortcut: Option<&'a PointTable>,
    scratch: [Plane; 12],
    mixes: Mixes,
}

impl<'a> Stages<'a> {
    #[inline(always)]
    pub(super) fn new(pipeline: &'a Pipeline, backend: Backend, rows: &Rows) -> Self {
        let has_gray = rows.channels != Channels::Gray
            && matches!(&pipeline.front, Front::Table(table) if table.fourth != Fourth::Unused);
        let [source, output] = rows.samples;
        let inks = pipeline.inks.most_at_once(has_gray);
        let limits = pipeline.limits.rounded(output, inks);
        let is_plain = rows.channels == Channels::RGB
            && rows.samples == [Sample::U8; 2]
            && pipeline.inks.count == 4
            && !(has_gray || limits.bind || pipeline.limits.keep_black);
        let shortcut = match &pipeline.front {
            Front::Table(table) if is_plain && table.is_even() && table.has_one_layer() => {
                Some(&**table)
            }
            _ => None,
        };
        Self {
            pipeline,
            backend,
            source: (rows.channels, source),
            output,
            has_gray,
            limits,
            shortcut,
            scratch: [Plane::ZERO; 12],
            mixes: Mixes::ZERO,
        }
    }

    fn pack(&mut self, pixels: usize, plate: Option<usize>, to: &mut [u8]) {
        self.backend.run(Pack {
            inks: &self.pipeline.inks,
            job: Packing {
                mixes: &self.mixes,
                pixels,
                sample: self.output,
                gray: self.has_gray.then_some(&self.limits),
            },
            plate,
            scratch: &mut self.scratch,
            to,
        });
    }
}

impl Engine for Stages<'_> {
    fn solve(&mut self, from: &[u8], pixels: usize) {
        self.backend.run(Solve {
            stages: self,
            from,
            pixels,
        });
    }

    fn pack_chunky(&mut self, pixels: usize, to: &mut [u8]) {
        self.pack(pixels, None, to);
    }

    fn pack_plate(&mut self, pixels: usize, plate: usize, to: &mut [u8]) {
        self.pack(pixels, Some(plate), to);
    }

    fn separate_chunky(&mut self, from: &[u8], to: &mut [u8]) {
        if cmyk::PAYS
            && let Some(table) = self.shortcut
        {
            self.backend.run(RgbToCmyk {
                pipeline: self.pipeline,
                table,
                scratch: &mut self.scratch,
                from,
                to,
            });
        } else {
            self.solve(from, BLOCK);
            prefetch(ahead(to, self.pipeline.inks.count * self.output.bytes()));
            self.pack_chunky(BLOCK, to);
        }
    }
}

struct Solve<'a, 'b> {
    stages: &'a mut Stages<'b>,
    from: &'a [u8],
    pixels: usize,
}

impl Task for Solve<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Stages {
            pipeline,
            source,
            has_gray,
            limits,
            scratch,
            mixes,
            ..
        } = self.stages;
        pipeline.solve(simd, *source, self.from, self.pixels, scratch, mixes);
        if *has_gray {
            limits.run::<S, true>(simd, self.pixels, &pipeline.inks, mixes);
        } else if limits.bind {
            limits.run::<S, false>(simd, self.pixels, &pipeline.inks, mixes);
        }
    }
}

struct Pack<'a> {
    inks: &'a Inks,
    job: Packing<'a>,
    /// The one plate that is wanted, or `None` for chunky pixels.
    plate: Option<usize>,
    scratch: &'a mut [Plane; 12],
    to: &'a mut [u8],
}

impl Task for Pack<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        match self.plate {
            None => self.inks.chunky(simd, self.job, self.scratch, self.to),
            Some(plate) => {
                self.inks.plate(simd, self.job, plate, &mut self.scratch[0]);
                pack::narrow(&self.scratch[0], self.job.sample, self.to);
            }
        }
    }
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
        let in_place = format.0 == Channels::RGB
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
            Front::Table(table) => unsafe {
                table.look_up(simd, pixels, Quads::within(between), planes)
            },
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
            Front::Table(table) => table.locate(simd, pixels, codes, Quads::within(to)),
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
