//! What is kept of a job as its bands go by. Its size does not grow with the image's.
//!
//! Sums are integers, so the order in which threads deliver bands changes nothing.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use icas_check::view::Table;
use icas_check::{Planes, Raster, Reducer};
use icas_plates::Sheet;
use icas_profile::{MAX_INKS, Source};

use super::ReportError;
use super::grid::Grid;
use super::sample::source_colors;
use super::sums::{gathered, totals};
use crate::input::{Color, ImageInfo, Sample};
use crate::preview::proof::{Display, widened};

/// The most pixels in the map of total ink.
const MAP_CELLS: usize = 400_000;
/// The pixels behind the colour figures. A mean of this many is good to a hundredth of its spread.
const SAMPLES: usize = 64_000;
pub(super) const SOLID: f64 = 65535.0;

/// Gathers a [`Kept`] from any number of threads.
pub(crate) struct Tally {
    sheet: Sheet,
    plates: Reducer,
    source: Reducer,
    width: usize,
    sample: Sample,
    shape: Shape,
    kept: Mutex<Kept>,
}

#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) color: Color,
    pub(super) inks: usize,
    pub(super) preview: Grid,
    pub(super) samples: Grid,
}

/// Values are 16-bit, with Lab encoded as in ICC version 4.
pub(crate) struct Kept {
    pub(super) shape: Shape,
    /// Each ink's sum over every pixel of the image.
    ink_totals: [u64; MAX_INKS],
    /// The highest total ink in each cell of the map.
    pub(super) highest: Vec<u32>,
    /// The pixel that stands for each cell of the sample.
    pub(super) source_samples: Vec<u16>,
    pub(super) ink_samples: Vec<u16>,
}

struct Band<'a> {
    rows: Range<u32>,
    source: &'a [u8],
    inks: &'a [u16],
}

impl Tally {
    /// `sheet` has the press's inks, and then the picture's spots.
    pub(crate) fn new(info: &ImageInfo, sheet: Sheet) -> Self {
        let image = [info.width, info.height];
        let shape = Shape {
            color: info.color,
            inks: sheet.colorants.len() - info.spots.len(),
            preview: Grid::new(image, MAP_CELLS),
            samples: Grid::new(image, SAMPLES),
        };
        let (cells, samples, channels) = (
            shape.preview.cells(),
            shape.samples.cells(),
            info.color.channels(),
        );
        Self {
            plates: Reducer::of_sheet(&sheet),
            source: Reducer::new(image, sheet.dpi, channels),
            sheet,
            width: info.width as usize,
            sample: info.sample,
            shape,
            kept: Mutex::new(Kept {
                shape,
                ink_totals: [0; MAX_INKS],
                highest: vec![0; cells],
                source_samples: vec![0; samples * channels],
                ink_samples: vec![0; samples * shape.inks],
            }),
        }
    }

    /// Takes a band: its source pixels as they were read, and its inks and spots with 65535 as a solid.
    pub(crate) fn add(&self, rows: Range<u32>, source: &[u8], inks: &[u16], spots: &[Vec<u16>]) {
        self.plates.add_chunky(rows.clone(), inks, spots);
        self.source
            .add_chunky(rows.clone(), &self.widened(source), &[]);
        let band = Band { rows, source, inks };
        self.add_totals(&band);
        self.add_samples(&band);
    }

    fn kept(&self) -> MutexGuard<'_, Kept> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The figures that take every pixel into account.
    fn add_totals(&self, band: &Band) {
        let grid = self.shape.preview;
        let row_length = self.width * self.shape.inks;
        let mut top = band.rows.start;
        while top < band.rows.end {
            let height = (grid.step - top % grid.step).min(band.rows.end - top);
            let first = (top - band.rows.start) as usize * row_length;
            let inks = &band.inks[first..][..height as usize * row_length];
            let (totals, by_column) = match self.shape.inks {
                1 => totals::<1>(inks, self.width),
                2 => totals::<2>(inks, self.width),
                3 => totals::<3>(inks, self.width),
                4 => totals::<4>(inks, self.width),
                5 => totals::<5>(inks, self.width),
                6 => totals::<6>(inks, self.width),
                7 => totals::<7>(inks, self.width),
                8 => totals::<8>(inks, self.width),
                _ => totals::<MAX_INKS>(inks, self.width),
            };

            let kept = &mut *self.kept();
            for (all, total) in kept.ink_totals.iter_mut().zip(totals) {
                *all += total;
            }
            let cells = &mut kept.highest[grid.cells_of(&(top..top + 1))];
            for (most, columns) in cells.iter_mut().zip(by_column.chunks(grid.step as usize)) {
                *most = columns.iter().copied().fold(*most, u32::max);
            }
            top += height;
        }
    }

    fn add_samples(&self, band: &Band) {
        let grid = self.shape.samples;
        let (cells, pixels): (Vec<usize>, Vec<usize>) = grid
            .cells_of(&band.rows)
            .map(|cell| (cell, grid.sample(cell)))
            .filter(|(_, [_, y])| band.rows.contains(y))
            .map(|(cell, place)| (cell, self.pixel_at(band, place)))
            .unzip();
        let (source, inks) = self.values(band, &pixels);
        let channels = self.shape.color.channels();
        let count = self.shape.inks;

        let kept = &mut *self.kept();
        for (&cell, pixel) in cells.iter().zip(source.chunks_exact(channels)) {
            kept.source_samples[cell * channels..][..channels].copy_from_slice(pixel);
        }
        for (&cell, pixel) in cells.iter().zip(inks.chunks_exact(count)) {
            kept.ink_samples[cell * count..][..count].copy_from_slice(pixel);
        }
    }

    /// The number within the band of the image's pixel at this place.
    fn pixel_at(&self, band: &Band, [x, y]: [u32; 2]) -> usize {
        (y - band.rows.start) as usize * self.width + x as usize
    }

    /// The source's values and the inks of these pixels of the band.
    fn values(&self, band: &Band, pixels: &[usize]) -> (Vec<u16>, Vec<u16>) {
        let pixel_bytes = band.source.len() / (band.rows.len() * self.width);
        let source = self.widened(&gathered(band.source, pixel_bytes, pixels));
        (source, gathered(band.inks, self.shape.inks, pixels))
    }

    fn widened(&self, source: &[u8]) -> Vec<u16> {
        if (self.shape.color, self.sample) != (Color::Lab, Sample::F32) {
            return widened(source, self.sample);
        }
        let encode = |(&value, (offset, scale)): (_, (f32, f32))| {
            ((f32::from_ne_bytes(value) + offset) * scale + 0.5) as u16
        };
        let encodings = [(0.0, 655.35), (128.0, 257.0), (128.0, 257.0)];
        source
            .as_chunks()
            .0
            .iter()
            .zip(encodings.into_iter().cycle())
            .map(encode)
            .collect()
    }

    /// The figures, the plates, and the original in sRGB.
    pub(crate) fn finish(self, source: &Source) -> Result<(Kept, Raster, Planes), ReportError> {
        let display = Display::srgb()?;
        let look = Table::new(self.shape.color.channels(), |values| {
            let colors = source_colors(source, self.shape.color, values)?.into_iter();
            let narrowed = |color| <[f64; 3]>::from(color).map(|x| x as f32);
            Ok::<_, ReportError>(display.show(&Vec::from_iter(colors.map(narrowed))))
        })?;
        let original = look.apply(&self.source.finish());
        let kept = self
            .kept
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner);
        Ok((kept, Raster::new(&self.sheet, self.plates), original))
    }
}

impl Kept {
    /// The mean dot area of each ink over every pixel, from 0 to 1.
    pub(super) fn coverage(&self) -> Vec<f64> {
        let solid = SOLID * self.shape.preview.pixels();
        let totals = self.ink_totals[..self.shape.inks].iter();
        totals.map(|&total| total as f64 / solid).collect()
    }
}
