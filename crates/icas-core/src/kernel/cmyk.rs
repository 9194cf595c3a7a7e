//! The commonest job in fewer loops: from 8-bit RGB through a table to chunky 8-bit CMYK, with two
//! inks and black in each pixel and no limit that binds.
//!
//! The steps are the stages' own, so the bytes are the same, but less is stored between them. On
//! ARM that saves a tenth of the instructions. On x86 the longer loops run out of registers and
//! measure 5 to 10% slower, so they are not used there.

use std::hint::black_box;

use super::block::{BLOCK, Plane, Quads, vectors};
use super::pack::OneWord;
use super::solve::{Borders, Solving};
use super::unpack::{Sample, Triples};
use super::{Pipeline, PointTable};
use crate::simd::{Simd, Task};

/// Whether [`RgbToCmyk`] beats the separate stages on this kind of processor.
pub(super) const PAYS: bool = cfg!(target_arch = "aarch64");

/// One whole block. `from` must have the slack that [`Triples`] needs.
pub(super) struct RgbToCmyk<'a> {
    pub(super) pipeline: &'a Pipeline,
    /// The pipeline's table, which has one layer.
    pub(super) table: &'a PointTable,
    pub(super) scratch: &'a mut [Plane; 12],
    pub(super) from: &'a [u8],
    pub(super) to: &'a mut [u8],
}

impl Task for RgbToCmyk<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let [places, points, _] = self.scratch.as_chunks_mut().0 else {
            return;
        };
        let places = Quads::within(places);
        // Out of the compiler's sight, the address gets a register, and is used in pairs.
        let points = black_box(Quads::within(points));
        let codes = Triples::<1>::new(self.from);
        self.table.locate(simd, BLOCK, codes, places);

        for at in vectors::<S>(BLOCK) {
            // SAFETY: this table has just located these pixels.
            let [i, c, s, _] = unsafe { self.table.point(simd, places, at) };
            points.set(simd, at, 0, i);
            points.set(simd, at, 1, c);
            points.set(simd, at, 2, s);
        }

        let borders = Borders::<S, 3>::new(simd, &self.pipeline.sectors);
        let solving = Solving::<S, true>::new(simd, &self.pipeline.sectors);
        let packer = OneWord::new(simd, &self.pipeline.inks);
        let one = simd.splat(1.0);
        let full = simd.splat(Sample::U8.full());
        let to = &mut self.to[..4 * BLOCK];
        for at in vectors::<S>(BLOCK) {
            let i = points.get(simd, at, 0);
            let c = points.get(simd, at, 1);
            let s = points.get(simd, at, 2);
            let sector = borders.sector(simd, c, s);
            let areas = solving.unclipped(simd, solving.root(simd, [i, c, s], sector));
            let mut codes = [sector; 3];
            for (code, area) in codes.iter_mut().zip(areas) {
                *code = simd.round_positive(simd.min(area, one) * full);
            }
            let word = packer.word(simd, sector, codes);
            simd.store_bytes(word, &mut to[4 * at.pixel::<S>()..]);
        }
    }
}
