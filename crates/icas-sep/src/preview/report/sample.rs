//! The colour figures, from one real pixel in each cell of the image.

use icas_core::{Lab, Xyz};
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
    /// The pixels that each sample stands for.
    areas: Vec<f64>,
    /// The source's colours.
    pub(super) colors: Vec<Lab>,
    /// ΔE00 between those and what the inks print.
    pub(super) errors: Vec<f64>,
    /// The same once black point compensation has lifted the source, where that can be told apart.
    pub(super) compensated_errors: Option<Vec<f64>>,
    pub(super) in_gamut: Vec<bool>,
}

impl Samples {
    pub(super) fn new(job: &Job, kept: &Kept) -> Result<Self, Error> {
        let colors = source_colors(job.source, kept.shape.color, &kept.source_samples)?;
        let print = |inks: &[u16]| {
            let areas: Vec<f64> = inks.iter().map(|&ink| f64::from(ink) / SOLID).collect();
            let printed = job.press.predict(&areas);
            // A CMYK source's colours are known only relative to its own paper.
            match job.options.intent == Intent::Absolute && kept.shape.color != Color::Cmyk {
                true => job.press.to_absolute(printed),
                false => printed,
            }
        };
        let inks = kept.ink_samples.par_chunks(kept.shape.inks);
        let printed: Vec<Lab> = inks.map(print).collect();
        let errors_from = |aim: &(dyn Fn(Lab) -> Lab + Sync)| -> Vec<f64> {
            let pairs = printed.par_iter().zip(&colors);
            pairs
                .map(|(printed, &color)| printed.delta_e(aim(color)))
                .collect()
        };
        let errors = errors_from(&|color| color);
        let (blacks, matcher) = rayon::join(
            || black_points(job),
            || Matcher::new(job.press, job.options),
        );
        let matcher = matcher?;
        let compensated_errors =
            blacks?.map(|blacks| errors_from(&|color| compensated(color, blacks)));
        // What was printed within 1 ΔE00 needs no search.
        let printable =
            |(&color, &error): (&Lab, &f64)| error <= 1.0 || matcher.find(color).in_gamut;
        let grid = kept.shape.samples;
        Ok(Self {
            grid,
            areas: (0..grid.cells()).map(|cell| grid.area(cell)).collect(),
            in_gamut: colors
                .par_iter()
                .zip(compensated_errors.as_ref().unwrap_or(&errors))
                .map(printable)
                .collect(),
            colors,
            errors,
            compensated_errors,
        })
    }

    /// The mean over the image of `value`, where it has one. Cells count by their area.
    pub(super) fn mean(&self, value: impl Fn(usize) -> Option<f64>) -> Option<f64> {
        let weighted = |cell: usize| Some((value(cell)?, self.areas[cell]));
        let add = |(sum, all), (value, area)| (sum + value * area, all + area);
        let (sum, area) = (0..self.grid.cells())
            .filter_map(weighted)
            .fold((0.0, 0.0), add);
        (area > 0.0).then(|| sum / area)
    }

    /// The error that `share` of the image stays within.
    pub(super) fn quantile(&self, errors: &[f64], share: f64) -> f64 {
        let mut cells: Vec<(f64, f64)> = errors.iter().copied().zip(self.areas.clone()).collect();
        cells.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut left = share * self.grid.pixels();
        let reached = cells.into_iter().find(|&(_, area)| {
            left -= area;
            left <= 0.0
        });
        reached.map_or(0.0, |(error, _)| error)
    }
}

/// The luminance of the source's black and of the press's, if the job does no more than scale one to
/// the other. A CMYK source has no one black to ask for.
fn black_points(job: &Job) -> Result<Option<[f64; 2]>, Error> {
    let scales = job.options.intent == Intent::Relative && super::compensates(job.options);
    if !scales || job.source.space() == Space::Cmyk {
        return Ok(None);
    }
    let mut options = job.options.clone();
    options.keep_black = false;
    options.keep_gray = false;
    let press = Matcher::new(job.press, &options)?
        .find(Lab::default())
        .printed;
    let source = job.source.to_lab(&[0.0; 3])?[0];
    Ok(Some([source, press].map(|black| black.to_xyz().y)))
}

/// Black point compensation: linear in XYZ, with white held.
fn compensated(color: Lab, [from, to]: [f64; 2]) -> Lab {
    let [color, white] = [color.to_xyz(), Xyz::D50].map(<[f64; 3]>::from);
    let scale = (1.0 - to) / (1.0 - from);
    Xyz::from([0, 1, 2].map(|n| white[n] - scale * (white[n] - color[n]))).to_lab()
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
