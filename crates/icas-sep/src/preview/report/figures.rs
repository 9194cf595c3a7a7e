//! A job's figures. Their serialised form is the JSON report, and ink is in percent throughout.

use icas_check::Finding;
use icas_profile::{Black, Intent, Model};
use serde::Serialize;

use super::sample::Samples;
use super::tally::{Kept, SOLID};
use super::{Job, ReportError, comparison};
use crate::input::Color;
use crate::preview::survey::zones_json;
use crate::text::rounded;

#[derive(Serialize)]
pub(super) struct Figures<'a> {
    pub(super) input: String,
    pub(super) width: u32,
    pub(super) height: u32,
    pub(super) source: &'a str,
    pub(super) press: &'a str,
    pub(super) model: &'static str,
    pub(super) intent: &'static str,
    pub(super) black_point_compensation: bool,
    pub(super) black: &'static str,
    pub(super) inks: Vec<InkUse<'a>>,
    pub(super) total_ink: TotalInk,
    pub(super) sampled_pixels: usize,
    /// From the original.
    pub(super) delta_e: DeltaE,
    /// From the original with its black lifted to the press's.
    pub(super) delta_e_after_compensation: Option<DeltaE>,
    pub(super) out_of_gamut: f64,
    pub(super) comparison: Comparison<'a>,
    /// The mean total ink of a CMYK source.
    pub(super) source_ink: Option<f64>,
    pub(super) notices: Vec<String>,
    findings: &'a [Finding],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    ink_zones: Vec<serde_json::Value>,
}

#[derive(Serialize)]
pub(super) struct InkUse<'a> {
    pub(super) name: &'a str,
    pub(super) coverage: f64,
}

#[derive(Serialize)]
pub(super) struct TotalInk {
    pub(super) mean: f64,
    pub(super) max: f64,
    pub(super) limit: f64,
}

#[derive(Serialize)]
pub(super) struct DeltaE {
    pub(super) mean: f64,
    pub(super) p95: f64,
    pub(super) max: f64,
    pub(super) mean_in_gamut: Option<f64>,
}

#[derive(Serialize)]
pub(super) struct Comparison<'a> {
    /// `profile` or `medium-black`.
    against: &'static str,
    pub(super) profile: Option<&'a str>,
    /// In the order of its own inks.
    pub(super) coverage: Vec<f64>,
    pub(super) total_ink: f64,
    /// As a share of `total_ink`; none when that is 0.
    pub(super) saved: Option<f64>,
}

fn percent(share: f64) -> f64 {
    rounded(100.0 * share, 2)
}

impl<'a> Figures<'a> {
    pub(super) fn new(job: &Job<'a>, kept: &Kept, samples: &Samples) -> Result<Self, ReportError> {
        let (options, coverage) = (job.options, kept.coverage());
        let analytic = options.model == Model::Analytic;
        let ink_use = |(ink, &area): (&'a icas_profile::Ink, _)| InkUse {
            name: ink.name(),
            coverage: percent(area),
        };
        let outside = |cell: usize| Some(f64::from(!samples.in_gamut[cell]));
        let is_cmyk = kept.shape.color == Color::Cmyk;
        Ok(Self {
            input: job.input.to_string_lossy().into(),
            width: job.info.width,
            height: job.info.height,
            source: job.source.name(),
            press: job.press.name(),
            model: if analytic { "analytic" } else { "measured" },
            intent: match options.intent {
                Intent::Absolute => "absolute",
                Intent::Perceptual if !analytic => "perceptual",
                Intent::Saturation if !analytic => "saturation",
                _ => "relative",
            },
            black_point_compensation: super::compensates(options),
            black: match options.black {
                Black::Heavy if !analytic => "heavy",
                Black::Medium if !analytic => "medium",
                Black::Light if !analytic => "light",
                _ => "min-ink",
            },
            inks: job
                .press
                .inks()
                .iter()
                .zip(&coverage)
                .map(ink_use)
                .collect(),
            total_ink: TotalInk {
                mean: percent(coverage.iter().sum()),
                max: rounded(job.summary.highest_total_ink.0, 2),
                limit: options.ink_limit.unwrap_or(job.press.ink_limit()).0,
            },
            sampled_pixels: samples.grid.cells(),
            delta_e: DeltaE::new(samples, &samples.errors),
            delta_e_after_compensation: samples
                .compensated_errors
                .as_ref()
                .map(|errors| DeltaE::new(samples, errors)),
            out_of_gamut: percent(samples.mean(outside).unwrap_or(0.0)),
            comparison: Comparison::new(job, kept, samples)?,
            source_ink: is_cmyk.then(|| percent(total(samples, &kept.source_samples) / SOLID)),
            notices: job.summary.notices.clone(),
            findings: job.findings,
            ink_zones: zones_json(&job.summary.ink_zones),
        })
    }
}

impl DeltaE {
    fn new(samples: &Samples, errors: &[f64]) -> Self {
        let in_gamut = samples.mean(|cell| samples.in_gamut[cell].then_some(errors[cell]));
        Self {
            mean: rounded(samples.mean(|cell| Some(errors[cell])).unwrap_or(0.0), 2),
            p95: rounded(samples.quantile(errors, 0.95), 2),
            max: rounded(errors.iter().copied().fold(0.0, f64::max), 2),
            mean_in_gamut: in_gamut.map(|mean| rounded(mean, 2)),
        }
    }
}

impl<'a> Comparison<'a> {
    fn new(job: &Job<'a>, kept: &Kept, samples: &Samples) -> Result<Self, ReportError> {
        let coverage = means(samples, &comparison::inks(job, kept, samples)?);
        // Both sides come from the same pixels, so most of the sampling error cancels.
        let (ours, theirs): (f64, f64) = (
            total(samples, &kept.ink_samples) / SOLID,
            coverage.iter().sum(),
        );
        Ok(Self {
            against: job.vendor.map_or("medium-black", |_| "profile"),
            profile: job.vendor.map(|vendor| vendor.name.as_str()),
            coverage: coverage.into_iter().map(percent).collect(),
            total_ink: percent(theirs),
            saved: (percent(theirs) > 0.0).then(|| rounded(100.0 * (1.0 - ours / theirs), 1)),
        })
    }
}

/// The mean of each channel of the sampled pixels.
fn means<T: Copy + Into<f64>>(samples: &Samples, values: &[T]) -> Vec<f64> {
    let channels = values.len() / samples.grid.cells();
    let mean = |channel: usize| samples.mean(|cell| Some(values[cell * channels + channel].into()));
    (0..channels).filter_map(mean).collect()
}

fn total(samples: &Samples, inks: &[u16]) -> f64 {
    means(samples, inks).iter().sum()
}
