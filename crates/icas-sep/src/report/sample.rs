//! The colour figures, from one real pixel in each cell of the image.

use icas_core::Lab;
use icas_profile::{Error, Intent, Matcher, Source, Space};
use rayon::prelude::*;

use super::Job;
use super::grid::Grid;
use super::tally::{Kept, SOLID};
use crate::input::Color;

/// The pixels that a thread converts at once.
const CHUNK: usize = 16 << 10;

pub(super) struct Samples {
    pub(super) grid: Grid,
    /// The source's colours.
    pub(super) colors: Vec<Lab>,
    /// ΔE00 between those and what the inks print.
    pub(super) errors: Vec<f64>,
    pub(super) in_gamut: Vec<bool>,
}

impl Samples {
    pub(super) fn new(job: &Job, kept: &Kept) -> Result<Self, Error> {
        let colors = source_colors(job.source, kept.shape.color, &kept.source_samples)?;
        let error = |(inks, &color): (&[u16], &Lab)| {
            let areas: Vec<f64> = inks.iter().map(|&ink| f64::from(ink) / SOLID).collect();
            let printed = job.press.predict(&areas);
            // A CMYK source's colours are known only relative to its own paper.
            match job.options.intent == Intent::Absolute && kept.shape.color != Color::Cmyk {
                true => job.press.to_absolute(printed).delta_e(color),
                false => printed.delta_e(color),
            }
        };
        let inks = kept.ink_samples.par_chunks(kept.shape.inks);
        let errors: Vec<f64> = inks.zip(&colors).map(error).collect();
        let matcher = Matcher::new(job.press, job.options)?;
        // What was printed within 1 ΔE00 needs no search.
        let printable =
            |(&color, &error): (&Lab, &f64)| error <= 1.0 || matcher.find(color).in_gamut;
        Ok(Self {
            grid: kept.shape.samples,
            in_gamut: colors.par_iter().zip(&errors).map(printable).collect(),
            colors,
            errors,
        })
    }

    /// The mean over the image of `value`, where it has one. Cells count by their area.
    pub(super) fn mean(&self, value: impl Fn(usize) -> Option<f64>) -> Option<f64> {
        let weighted = |cell| Some((value(cell)?, self.grid.area(cell)));
        let add = |(sum, all), (value, area)| (sum + value * area, all + area);
        let (sum, area) = (0..self.grid.cells())
            .filter_map(weighted)
            .fold((0.0, 0.0), add);
        (area > 0.0).then(|| sum / area)
    }

    /// The error that `share` of the image stays within.
    pub(super) fn error_quantile(&self, share: f64) -> f64 {
        let mut cells: Vec<usize> = (0..self.errors.len()).collect();
        cells.sort_by(|&a, &b| self.errors[a].total_cmp(&self.errors[b]));
        let mut left = share * cells.iter().map(|&cell| self.grid.area(cell)).sum::<f64>();
        let reached = cells.into_iter().find(|&cell| {
            left -= self.grid.area(cell);
            left <= 0.0
        });
        reached.map_or(0.0, |cell| self.errors[cell])
    }
}

/// The colours of 16-bit source pixels.
pub(super) fn source_colors(
    source: &Source,
    color: Color,
    pixels: &[u16],
) -> Result<Vec<Lab>, Error> {
    let convert = |pixels: &[u16]| {
        let values = pixels.iter().map(|&value| f64::from(value) / SOLID);
        let values: Vec<f64> = match (color, source.space()) {
            (Color::Gray, Space::Rgb) => values.flat_map(|gray| [gray; 3]).collect(),
            (Color::Lab, _) => {
                let encodings = [(100.0, 0.0), (255.0, 128.0), (255.0, 128.0)]
                    .into_iter()
                    .cycle();
                values
                    .zip(encodings)
                    .map(|(value, (span, offset))| value * span - offset)
                    .collect()
            }
            _ => values.collect(),
        };
        source.to_lab(&values)
    };
    let chunks: Result<Vec<_>, _> = pixels
        .par_chunks(CHUNK * color.channels())
        .map(convert)
        .collect();
    Ok(chunks?.concat())
}
