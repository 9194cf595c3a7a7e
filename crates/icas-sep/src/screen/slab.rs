//! The rows of a picture's tones that the strips in hand need.

use std::ops::Range;

use icas_core::screen::Scale;
use icas_profile::Sample;
use icas_profile::screen::{Overlaps, Tones};

use crate::resolution::Resolution;

/// The pixels that a thread fills at a time.
const BAND_PIXELS: usize = 1 << 15;

/// The rows of the picture that are at hand.
pub(super) struct Slab {
    pub(super) size: [u32; 2],
    pub(super) sample: Sample,
    pub(super) dpi: Resolution,
    pub(super) down: Scale,
    pub(super) rows: Range<u32>,
    /// One for each plate. They are words so that 16-bit samples are aligned.
    pub(super) planes: Vec<Vec<u16>>,
}

impl Slab {
    pub(super) fn row_bytes(&self) -> usize {
        self.size[0] as usize * self.sample.bytes()
    }

    /// Makes room for `rows`, keeping those that are here already: a row can lie under two strips.
    pub(super) fn move_to(&mut self, rows: Range<u32>) {
        let row_bytes = self.row_bytes();
        let kept = (rows.start - self.rows.start) as usize * row_bytes..self.rows.len() * row_bytes;
        for plane in &mut self.planes {
            bytemuck::cast_slice_mut::<u16, u8>(plane).copy_within(kept.clone(), 0);
            plane.resize((rows.len() * row_bytes).div_ceil(2), 0);
        }
        self.rows = rows;
    }

    /// The last rows of the slab, cut into bands.
    pub(super) fn bands(&mut self, rows: Range<u32>) -> Vec<(Range<u32>, Vec<&mut [u8]>)> {
        let row_bytes = self.row_bytes();
        let step = BAND_PIXELS.div_ceil(self.size[0] as usize);
        let skipped = (rows.start - self.rows.start) as usize * row_bytes;
        let band = |start: u32| (start..rows.end.min(start + step as u32), Vec::new());
        let mut bands: Vec<_> = rows.clone().step_by(step).map(band).collect();
        for plane in &mut self.planes {
            let bytes = &mut bytemuck::cast_slice_mut(plane)[skipped..][..rows.len() * row_bytes];
            for ((_, planes), part) in bands.iter_mut().zip(bytes.chunks_mut(step * row_bytes)) {
                planes.push(part);
            }
        }
        bands
    }

    fn plane(&self, plate: usize) -> &[u8] {
        &bytemuck::cast_slice(&self.planes[plate])[..self.rows.len() * self.row_bytes()]
    }

    pub(super) fn tones(&self, plate: usize) -> Tones<'_> {
        Tones::from_bytes(
            self.plane(plate),
            self.sample,
            self.size[0] as usize,
            self.rows.len(),
        )
        .at(0, self.rows.start as usize)
        .with_dpi(self.dpi.x, self.dpi.y)
    }

    pub(super) fn count_overlaps(&self, rows: Range<u32>, overlaps: &mut Overlaps) {
        let planes: Vec<&[u8]> = (0..self.planes.len())
            .map(|plate| self.plane(plate))
            .collect();
        for row in rows.filter(|&row| is_sampled(row, self.size[1])) {
            let start = (row - self.rows.start) as usize * self.row_bytes();
            let row: Vec<&[u8]> = planes
                .iter()
                .map(|plane| &plane[start..][..self.row_bytes()])
                .collect();
            count_row(&row, self.sample.bytes(), overlaps);
        }
    }
}

/// Overlaps are counted on a grid of up to so many pixels each way.
const SAMPLES: usize = 256;

/// Whether overlaps are counted in this row of a picture.
pub(super) fn is_sampled(row: u32, height: u32) -> bool {
    row.is_multiple_of(height.div_ceil(SAMPLES as u32))
}

/// Counts some pixels of one row, of which `planes` has each ink's samples.
pub(super) fn count_row(planes: &[impl AsRef<[u8]>], sample_bytes: usize, overlaps: &mut Overlaps) {
    let width = planes[0].as_ref().len() / sample_bytes;
    let mut pixel = vec![0; planes.len()];
    for x in (0..width).step_by(width.div_ceil(SAMPLES)) {
        for (tone, plane) in pixel.iter_mut().zip(planes) {
            let sample = &plane.as_ref()[x * sample_bytes..];
            *tone = u16::from_ne_bytes([sample[0], sample[sample_bytes - 1]]);
        }
        overlaps.count(&pixel);
    }
}
