//! The pixel loop for any inks: a table that holds their dot areas, as an ICC profile's does.

use super::band::{self, Engine};
use super::block::{Plane, Quads, vectors};
use super::limit::{self, RoundedLimits};
use super::unpack::{self, Channels, Sample, Triples};
use super::{Encoding, Fourth, Limits, PointTable, Ramp, Rows, Spacing, Target, pack};
use crate::simd::{Simd, Task};
use crate::{Backend, MAX_INKS};

/// The values in a node of a [`PointTable`].
const INKS_A_TABLE: usize = 4;

/// Everything that the pixel loop needs to look inks up.
#[derive(Clone)]
pub struct InkTable {
    /// One for each four inks. A grey source has none.
    tables: Vec<PointTable>,
    /// One for each ink, for grey pixels. A Lab or CMYK source has none.
    ramps: Vec<Ramp>,
    inks: usize,
    black: Option<usize>,
    limits: Limits,
}

impl InkTable {
    /// For 1 to 9 inks, of which one may be black. It has no colours yet.
    pub fn new(inks: usize, black: Option<usize>, limits: Limits) -> Self {
        Self {
            tables: Vec::new(),
            ramps: Vec::new(),
            inks: inks.clamp(1, MAX_INKS),
            black,
            limits,
        }
    }

    /// Grey pixels take each ink from its ramp.
    #[must_use]
    pub fn with_ramps(self, ramps: Vec<Ramp>) -> Self {
        Self { ramps, ..self }
    }

    /// Other pixels take their inks from a grid, as for [`PointTable::new`]. `areas` has each node's
    /// inks side by side. They may lie up to half a solid outside 0..1, and are clipped after
    /// interpolation.
    pub fn with_grid(self, areas: &[f32], size: usize, spacing: Spacing) -> Option<Self> {
        let table = |first: usize| {
            let node = |areas: &[f32]| {
                let area = |ink: usize| areas.get(first + ink).copied().unwrap_or(0.0);
                PointTable::node(std::array::from_fn(|ink| area(ink).into()))
            };
            let nodes: Vec<[i16; 4]> = areas.chunks_exact(self.inks).map(node).collect();
            let fourth = match self.inks - first {
                ..INKS_A_TABLE => Fourth::Unused,
                // Any other kind has the fourth value interpolated too.
                _ => Fourth::Black,
            };
            PointTable::new(&nodes, size, spacing, fourth)
        };
        let tables = (0..self.inks).step_by(INKS_A_TABLE).map(table);
        Some(Self {
            tables: tables.collect::<Option<_>>()?,
            ..self
        })
    }

    /// Separates `rows`. The caller has checked that the buffers are large enough.
    pub fn run(&self, backend: Backend, rows: Rows, target: Target) {
        let [source, output] = rows.samples;
        let mut block = Block {
            table: self,
            backend,
            source: (rows.channels, source),
            output,
            limits: self.limits.rounded(output, self.inks),
            scratch: [Plane::ZERO; 12],
            samples: [Plane::ZERO; MAX_INKS],
        };
        band::separate(&mut block, self.inks, rows, target);
    }
}

/// A table, set up for one band's formats, and the block that is passing through it.
struct Block<'a> {
    table: &'a InkTable,
    backend: Backend,
    source: (Channels, Sample),
    output: Sample,
    limits: RoundedLimits,
    scratch: [Plane; 12],
    /// Each ink's dot areas, and in the end its samples: integer codes, or the bits of floats.
    samples: [Plane; MAX_INKS],
}

impl Engine for Block<'_> {
    fn solve(&mut self, from: &[u8], pixels: usize) {
        self.backend.run(LookUp {
            block: self,
            from,
            pixels,
        });
    }

    fn pack_chunky(&mut self, pixels: usize, to: &mut [u8]) {
        self.backend.run(Interleave {
            block: self,
            pixels,
            to,
        });
    }

    fn pack_plate(&mut self, _: usize, plate: usize, to: &mut [u8]) {
        self.backend
            .run(Narrow(&self.samples[plate], self.output, to));
    }
}

struct LookUp<'a, 'b> {
    block: &'a mut Block<'b>,
    from: &'a [u8],
    pixels: usize,
}

impl Task for LookUp<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self {
            block,
            from,
            pixels,
        } = self;
        let table = block.table;
        if block.source.0 == Channels::Gray {
            block.grays(simd, from, pixels);
        } else {
            block.colors(simd, from, pixels);
        }
        let areas = &mut block.samples[..table.inks];
        if block.limits.bind {
            block.limits.run_planes(simd, pixels, table.black, areas);
        }
        if block.output != Sample::F32 {
            let full = simd.splat(block.output.full());
            for plane in areas {
                for at in vectors::<S>(pixels) {
                    plane.set_ints(simd, at, simd.round(plane.get(simd, at) * full));
                }
            }
        }
    }
}

impl Block<'_> {
    #[inline(always)]
    fn grays<S: Simd>(&mut self, simd: S, from: &[u8], pixels: usize) {
        let [planes, ..] = self.scratch.as_chunks_mut::<4>().0 else {
            return;
        };
        unpack::unpack(simd, self.source, from, pixels, planes);
        for (ramp, areas) in self.table.ramps.iter().zip(&mut self.samples) {
            ramp.areas(simd, pixels, &planes[0], areas);
        }
    }

    #[inline(always)]
    fn colors<S: Simd>(&mut self, simd: S, from: &[u8], pixels: usize) {
        let [planes, places, [light, ..]] = self.scratch.as_chunks_mut::<4>().0 else {
            return;
        };
        let places = Quads::within(places);
        let (channels, sample) = self.source;
        let keep_black = self.table.limits.keep_black
            && self.table.black.is_some()
            && matches!(channels, Channels::Rgb { .. });
        let areas = &mut self.samples[..self.table.inks];
        for (table, areas) in self.table.tables.iter().zip(areas.chunks_mut(INKS_A_TABLE)) {
            if channels == Channels::RGB && sample == Sample::U8 && table.is_even() && !keep_black {
                table.locate(simd, pixels, Triples::<1>::new(from), places);
            } else {
                unpack::unpack(simd, self.source, from, pixels, planes);
                limit::note_black(simd, pixels, planes, light);
                table.space(simd, pixels, planes);
                table.locate(simd, pixels, &*planes, places);
            }
            // SAFETY: this table has just located these pixels.
            unsafe { table.look_up(simd, pixels, places, planes) };
            for (values, areas) in planes.iter().zip(areas) {
                snap(simd, pixels, values, areas);
            }
        }
        if keep_black {
            for (ink, plane) in areas.iter_mut().enumerate() {
                let area = f32::from(Some(ink) == self.table.black);
                limit::set_where_black(simd, pixels, light, area, plane);
            }
        }
    }
}

/// From a table's values to dot areas. Those very near to paper or solid become that.
#[inline(always)]
fn snap<S: Simd>(simd: S, pixels: usize, values: &Plane, areas: &mut Plane) {
    const GAIN: f64 = 1.0 / (1.0 - 2.0 * Encoding::SNAP);
    let gain = simd.splat((GAIN / PointTable::UNIT) as f32);
    let offset = simd.splat((-GAIN * Encoding::SNAP) as f32);
    for at in vectors::<S>(pixels) {
        let area = simd.mul_add(values.get(simd, at), gain, offset);
        areas.set(simd, at, simd.clamp(area, simd.splat(1.0)));
    }
}

struct Interleave<'a, 'b> {
    block: &'a mut Block<'b>,
    pixels: usize,
    to: &'a mut [u8],
}

impl Task for Interleave<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { block, pixels, to } = self;
        let inks = block.table.inks;
        let bytes = block.output.bytes();
        for (plate, samples) in block.samples[..inks].iter().enumerate() {
            pack::add_to_words(simd, pixels, (plate, bytes), samples, &mut block.scratch);
        }
        pack::store_words(simd, pixels, inks * bytes, &block.scratch, to);
    }
}

/// [`pack::narrow`], compiled for the back end.
struct Narrow<'a>(&'a Plane, Sample, &'a mut [u8]);

impl Task for Narrow<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        pack::narrow(self.0, self.1, self.2);
    }
}
