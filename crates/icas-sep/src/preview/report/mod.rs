//! A picture's ink and colour figures, for its report.

mod comparison;
mod figures;
mod grid;
mod html;
mod maps;
mod rosette;
mod sample;
mod sums;
mod tally;

use std::path::Path;

use icas_check::Finding;
use icas_profile::{Intent, Model, Options, Press, Source};

pub(crate) use comparison::Vendor;
pub use comparison::VendorError;
pub(crate) use tally::Tally;

use super::survey::Survey;
use crate::Summary;
use crate::input::ImageInfo;
use figures::Figures;
use sample::Samples;
use tally::Kept;

/// Why a report could not be made.
#[derive(Debug, thiserror::Error)]
pub(crate) enum ReportError {
    #[error(transparent)]
    Engine(#[from] icas_profile::Error),
    #[error("the profile {0:?} cannot be applied with this intent ({1}); compare with another")]
    Vendor(String, lcms2::Error),
    #[error(transparent)]
    Display(#[from] crate::preview::proof::DisplayError),
    #[error("the report cannot be encoded: {0}")]
    Encoding(#[from] std::io::Error),
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    Html,
    Json,
}

/// What a report is about.
pub(crate) struct Job<'a> {
    pub(crate) input: &'a Path,
    pub(crate) info: &'a ImageInfo,
    pub(crate) source: &'a Source,
    /// The ICC profile behind `source`, if there is one.
    pub(crate) source_profile: Option<&'a [u8]>,
    pub(crate) press: &'a Press,
    pub(crate) options: &'a Options,
    pub(crate) vendor: Option<&'a Vendor>,
    pub(crate) summary: &'a Summary,
    pub(crate) findings: &'a [Finding],
}

/// A job that has been measured.
pub(crate) struct Report<'a> {
    job: &'a Job<'a>,
    kept: Kept,
    samples: Samples,
    figures: Figures<'a>,
}

impl<'a> Report<'a> {
    pub(super) fn new(job: &'a Job<'a>, kept: Kept) -> Result<Self, ReportError> {
        let samples = Samples::new(job, &kept)?;
        let figures = Figures::new(job, &kept, &samples)?;
        Ok(Self {
            job,
            kept,
            samples,
            figures,
        })
    }

    pub(super) fn text(&self, format: Format, survey: &Survey) -> Result<String, ReportError> {
        match format {
            Format::Html => Ok(survey.html(html::account(
                self.job,
                &self.kept,
                &self.samples,
                &self.figures,
            )?)),
            Format::Json => {
                let json = serde_json::to_string_pretty(&self.figures);
                Ok(json.map_err(std::io::Error::from)? + "\n")
            }
        }
    }
}

/// Whether the options lift the source's black to the press's, as reports tell it.
pub fn compensates(options: &Options) -> bool {
    options.model == Model::Measured
        && match options.intent {
            Intent::Relative => options.black_point_compensation,
            intent => intent != Intent::Absolute,
        }
}
