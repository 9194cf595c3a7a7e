//! What is kept of a job as its bands go by. Its size does not grow with the image's.
//!
//! Sums are integers, so the order in which threads deliver bands changes nothing.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use icas_profile::Press;

use super::grid::Grid;
use crate::input::{Color, ImageInfo, Sample};
use crate::preview::proof::{Predictor, widened};

const PREVIEW_CELLS: usize = 400_000;
const SAMPLES: usize = 100_000;
/// Lab is summed from this far below 0, in these parts of a unit.
const LAB_OFFSET: f32 = 256.0;
const LAB_SCALE: f32 = 128.0;
pub(super) const SOLID: f64 = 65535.0;

/// Gathers a [`Kept`] from any number of threads.
pub(crate) struct Tally<'a> {
    predictor: Predictor<'a>,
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
    /// For each cell of the preview, the sums over all its pixels.
    source_sums: Vec<u64>,
    ink_sums: Vec<u64>,
    printed_sums: Vec<u64>,
    /// The highest total ink in each cell of the preview.
    pub(super) highest: Vec<u32>,
    /// The pixel that stands for each cell of the sample.
    pub(super) source_samples: Vec<u16>,
    pub(super) ink_samples: Vec<u16>,
}

impl<'a> Tally<'a> {
    /// `absolute` is whether the job matches colours as measured.
    pub(crate) fn new(info: &ImageInfo, press: &'a Press, absolute: bool) -> Self {
        let image = [info.width, info.height];
        let shape = Shape {
            color: info.color,
            inks: press.inks().len(),
            preview: Grid::new(image, PREVIEW_CELLS),
            samples: Grid::new(image, SAMPLES),
        };
        let (cells, samples, channels) = (
            shape.preview.cells(),
            shape.samples.cells(),
            info.color.channels(),
        );
        Self {
            predictor: Predictor::new(press, absolute),
            width: info.width as usize,
            sample: info.sample,
            shape,
            kept: Mutex::new(Kept {
                shape,
                source_sums: vec![0; cells * channels],
                ink_sums: vec![0; cells * shape.inks],
                printed_sums: vec![0; cells * 3],
                highest: vec![0; cells],
                source_samples: vec![0; samples * channels],
                ink_samples: vec![0; samples * shape.inks],
            }),
        }
    }

    /// Takes a band: its source pixels as they were read, and its inks with 65535 as a solid.
    pub(crate) fn add(&self, rows: Range<u32>, source: &[u8], inks: &[u16]) {
        let Shape {
            color,
            inks: count,
            preview,
            samples,
        } = self.shape;
        let (source, channels) = (self.widened(source), color.channels());
        let encode = |value: f32| ((value + LAB_OFFSET) * LAB_SCALE) as u16;
        let printed: Vec<u16> = self
            .predictor
            .colors(inks)
            .into_flattened()
            .into_iter()
            .map(encode)
            .collect();

        let cells = preview.cells_of(&rows);
        let sums =
            [(&source[..], channels), (inks, count), (&printed, 3)].map(|(values, channels)| {
                let mut sums = vec![0; cells.len() * channels];
                self.by_cell(&rows, values, channels, |cell, pixel| {
                    let sums = sums[cell * channels..].iter_mut();
                    sums.zip(pixel)
                        .for_each(|(sum, &value)| *sum += u64::from(value));
                });
                (cells.start * channels, sums)
            });
        let mut highest = vec![0; cells.len()];
        self.by_cell(&rows, inks, count, |cell, pixel| {
            highest[cell] = u32::max(highest[cell], pixel.iter().map(|&ink| u32::from(ink)).sum());
        });

        let kept = &mut *self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let totals = [
            &mut kept.source_sums,
            &mut kept.ink_sums,
            &mut kept.printed_sums,
        ];
        for (totals, (start, sums)) in totals.into_iter().zip(sums) {
            totals[start..]
                .iter_mut()
                .zip(sums)
                .for_each(|(total, sum)| *total += sum);
        }
        for (most, found) in kept.highest[cells].iter_mut().zip(highest) {
            *most = found.max(*most);
        }
        for cell in samples.cells_of(&rows) {
            let [x, y] = samples.sample(cell);
            if rows.contains(&y) {
                let pixel = (y - rows.start) as usize * self.width + x as usize;
                kept.source_samples[cell * channels..][..channels]
                    .copy_from_slice(&source[pixel * channels..][..channels]);
                kept.ink_samples[cell * count..][..count]
                    .copy_from_slice(&inks[pixel * count..][..count]);
            }
        }
    }

    /// Visits each pixel with its cell of the preview, counted from the band's first cell.
    fn by_cell(
        &self,
        rows: &Range<u32>,
        values: &[u16],
        channels: usize,
        mut visit: impl FnMut(usize, &[u16]),
    ) {
        let grid = self.shape.preview;
        let first = grid.cells_of(rows).start;
        for (y, row) in rows.clone().zip(values.chunks(self.width * channels)) {
            let cells = grid.cells_of(&(y..y + 1));
            for (cell, run) in cells.zip(row.chunks(grid.step as usize * channels)) {
                run.chunks_exact(channels)
                    .for_each(|pixel| visit(cell - first, pixel));
            }
        }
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
        let grid = self.shape.preview;
        let pixels: f64 = (0..grid.cells()).map(|cell| grid.area(cell)).sum();
        let sum = |ink| {
            self.ink_sums[ink..]
                .iter()
                .step_by(self.shape.inks)
                .sum::<u64>()
        };
        (0..self.shape.inks)
            .map(|ink| sum(ink) as f64 / (SOLID * pixels))
            .collect()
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

    fn means(&self, sums: &[u64]) -> Vec<u16> {
        let grid = self.shape.preview;
        let cells = sums.chunks(sums.len() / grid.cells()).enumerate();
        let means = cells.flat_map(|(cell, sums)| {
            let area = grid.area(cell);
            sums.iter()
                .map(move |&sum| (sum as f64 / area).round() as u16)
        });
        means.collect()
    }
}
