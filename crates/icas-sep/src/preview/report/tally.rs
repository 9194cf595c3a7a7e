//! What is kept of a job as its bands go by. Its size does not grow with the image's.
//!
//! Sums are integers, so the order in which threads deliver bands changes nothing.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use icas_profile::{MAX_INKS, Press};

use super::grid::Grid;
use super::sums::{add_to_cells, gathered, totals};
use crate::input::{Color, ImageInfo, Sample};
use crate::preview::proof::{Predictor, RecentColors, widened};

/// The most pixels in the report's pictures, which keeps the page at about 1 MB.
const PREVIEW_CELLS: usize = 400_000;
/// The same where the image is reduced this many times or more. Each of their pixels then takes eight
/// predictions of colour, which is most of a report's time.
const REDUCED_PREVIEW_CELLS: usize = 280_000;
const MUCH_REDUCED: u32 = 4;
/// The pixels behind the colour figures. A mean of this many is good to a hundredth of its spread.
const SAMPLES: usize = 64_000;
/// Lab is summed from this far below 0, in these parts of a unit.
const LAB_OFFSET: f32 = 256.0;
const LAB_SCALE: f32 = 128.0;
pub(super) const SOLID: f64 = 65535.0;

/// Gathers a [`Kept`] from any number of threads.
pub(crate) struct Tally<'a> {
    predictor: Predictor<'a>,
    /// Lab, encoded as it is summed.
    recent: RecentColors,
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
pub(super) struct Kept {
    pub(super) shape: Shape,
    /// For each cell of the preview, the sums over the pixels of its pattern.
    source_sums: Vec<u32>,
    ink_sums: Vec<u32>,
    printed_sums: Vec<u32>,
    /// Each ink's sum over every pixel of the image.
    ink_totals: [u64; MAX_INKS],
    /// The highest total ink in each cell of the preview.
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

impl<'a> Tally<'a> {
    /// `absolute` is whether the job matches colours as measured.
    pub(crate) fn new(info: &ImageInfo, press: &'a Press, absolute: bool) -> Self {
        let image = [info.width, info.height];
        let mut preview = Grid::new(image, PREVIEW_CELLS);
        if preview.step >= MUCH_REDUCED {
            preview = Grid::new(image, REDUCED_PREVIEW_CELLS);
        }
        let shape = Shape {
            color: info.color,
            inks: press.inks().len(),
            preview,
            samples: Grid::new(image, SAMPLES),
        };
        let (cells, samples, channels) = (
            shape.preview.cells(),
            shape.samples.cells(),
            info.color.channels(),
        );
        Self {
            predictor: Predictor::new(press, absolute),
            recent: RecentColors::new(shape.inks),
            width: info.width as usize,
            sample: info.sample,
            shape,
            kept: Mutex::new(Kept {
                shape,
                source_sums: vec![0; cells * channels],
                ink_sums: vec![0; cells * shape.inks],
                printed_sums: vec![0; cells * 3],
                ink_totals: [0; MAX_INKS],
                highest: vec![0; cells],
                source_samples: vec![0; samples * channels],
                ink_samples: vec![0; samples * shape.inks],
            }),
        }
    }

    /// Takes a band: its source pixels as they were read, and its inks with 65535 as a solid.
    pub(crate) fn add(&self, rows: Range<u32>, source: &[u8], inks: &[u16]) {
        let band = Band { rows, source, inks };
        self.add_totals(&band);
        self.add_previews(&band);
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

    fn add_previews(&self, band: &Band) {
        let mut cells = Vec::new();
        let mut pixels = Vec::new();
        self.shape.preview.visit_pattern(&band.rows, |cell, place| {
            cells.push(cell);
            pixels.push(self.pixel_at(band, place));
        });
        let (source, inks) = self.values(band, &pixels);
        // Colours are predicted before they are averaged: the mean of the inks prints otherwise.
        let encode = |value: f32| ((value + LAB_OFFSET) * LAB_SCALE) as u16;
        let print = |inks: &[u16]| {
            let colors = self.predictor.colors(inks);
            colors.iter().map(|lab| lab.map(encode)).collect()
        };
        let printed = self.recent.colors(&inks, &print);

        let kept = &mut *self.kept();
        add_to_cells(&mut kept.source_sums, &cells, &source);
        add_to_cells(&mut kept.ink_sums, &cells, &inks);
        add_to_cells(&mut kept.printed_sums, &cells, printed.as_flattened());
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

    pub(super) fn finish(self) -> Kept {
        self.kept
            .into_inner()
            .unwrap_or_else(PoisonError::into_inner)
    }
}

impl Kept {
    /// The mean dot area of each ink over every pixel, from 0 to 1.
    pub(super) fn coverage(&self) -> Vec<f64> {
        let solid = SOLID * self.shape.preview.pixels();
        let totals = self.ink_totals[..self.shape.inks].iter();
        totals.map(|&total| total as f64 / solid).collect()
    }

    /// The preview of the source, in its own channels.
    pub(super) fn source(&self) -> Vec<u16> {
        self.means(&self.source_sums)
    }

    /// The preview of the inks.
    pub(super) fn inks(&self) -> Vec<u16> {
        self.means(&self.ink_sums)
    }

    /// The preview of the print: the mean of its colours, which the mean of its inks would not give.
    pub(super) fn printed(&self) -> Vec<[f32; 3]> {
        let decode = |lab: &[u16; 3]| lab.map(|value| f32::from(value) / LAB_SCALE - LAB_OFFSET);
        self.means(&self.printed_sums)
            .as_chunks()
            .0
            .iter()
            .map(decode)
            .collect()
    }

    fn means(&self, sums: &[u32]) -> Vec<u16> {
        let count = self.shape.preview.pattern().len() as u32;
        let mean = |&sum: &u32| ((sum + count / 2) / count) as u16;
        sums.iter().map(mean).collect()
    }
}
