//! Deciding what an image's pixels mean, and keeping a separator for each answer.

use std::path::Path;
use std::sync::Arc;

use icas_profile::{Layout, Separator, Source, Space};

use super::kept::{Kept, undated};
use super::{Job, JobError};
use crate::input::{Color, ImageInfo};
use crate::{Error, ErrorKind};

/// A separator's tables, for each ink: a CMYK separator was measured to hold 5.5 MB.
const SEPARATOR_BYTES_PER_INK: usize = 1_400_000;

/// Where an image's colour space comes from.
#[derive(Clone, PartialEq)]
enum Origin {
    Given,
    /// With its date left out of account.
    Embedded(Vec<u8>),
    Srgb,
    Lab,
    Press,
}

/// A source and its separator.
pub(super) struct Prepared {
    origin: Origin,
    pub(super) source: Source,
    pub(super) separator: Separator,
}

/// The separators that a job has built.
pub(super) type Separators = Kept<Prepared>;

impl Prepared {
    /// About how much memory it holds. An embedded profile is there twice: as the origin, and in the
    /// source.
    fn bytes(&self) -> usize {
        let profile = match &self.origin {
            Origin::Embedded(profile) => 2 * profile.len(),
            _ => 0,
        };
        profile + self.separator.ink_count() * SEPARATOR_BYTES_PER_INK
    }
}

/// An image's colour space, checked against its pixels.
pub(super) struct Choice {
    pub(super) layout: Layout,
    pub(super) notice: Option<String>,
    origin: Origin,
    source: Source,
}

impl Choice {
    /// The job's source, else the embedded profile, else the usual one for such pixels.
    pub(super) fn of(job: &Job, path: &Path, info: &ImageInfo) -> Result<Self, Error> {
        let layout = layout(path, info)?;
        let pixels = layout.space();
        let origin = match (&job.source, &info.profile, pixels) {
            (Some(_), ..) => Origin::Given,
            (None, Some(profile), _) => Origin::Embedded(undated(profile)),
            (None, None, Space::Lab) => Origin::Lab,
            (None, None, Space::Cmyk) => Origin::Press,
            (None, None, _) => Origin::Srgb,
        };
        let source = match job.separators.find(|known| known.origin == origin) {
            Some(known) => Ok(known.source.clone()),
            None => origin.source(job),
        };
        let source = source.map_err(|reason| unsuitable(path, reason))?;

        let (name, space) = (source.name(), source.space().name());
        let notice = match (&origin, pixels) {
            (Origin::Srgb, _) => None,
            (Origin::Press, _) => Some(untagged_cmyk(name, info)),
            _ if source.space() == pixels => None,
            (_, Space::Gray) if source.space() == Space::Rgb => Some(format!(
                "the image is grey but its profile ({name}) is RGB, so that profile's greys are used"
            )),
            (origin, _) => {
                let reason = JobError::OtherSpace {
                    pixels: pixels.name(),
                    space,
                    name: name.into(),
                    embedded: *origin != Origin::Given,
                };
                return Err(unsuitable(path, reason));
            }
        };
        Ok(Self {
            layout,
            notice,
            origin,
            source,
        })
    }

    /// The separator, which is built only if the job has not met this source before.
    pub(super) fn prepare(self, job: &Job, path: &Path) -> Result<Arc<Prepared>, Error> {
        if let Some(known) = job.separators.find(|known| known.origin == self.origin) {
            return Ok(known);
        }
        let separator = Separator::new(&job.press, &self.source, &job.options).map_err(
            |cause| match cause {
                icas_profile::Error::Profile(_) => {
                    Error::in_file(ErrorKind::SourceProfile, path, cause)
                }
                other => Error::setup(other),
            },
        )?;
        let prepared = Prepared {
            origin: self.origin,
            source: self.source,
            separator,
        };
        let bytes = prepared.bytes();
        Ok(job.separators.keep(prepared, bytes))
    }
}

impl Origin {
    fn source(&self, job: &Job) -> Result<Source, JobError> {
        match self {
            Self::Given | Self::Srgb => Ok(job.source.clone().unwrap_or_else(Source::srgb)),
            Self::Lab => Ok(Source::lab()),
            Self::Embedded(profile) => Source::from_icc(profile).map_err(JobError::EmbeddedProfile),
            Self::Press => Source::cmyk_of(&job.press).map_err(JobError::UntaggedCmyk),
        }
    }
}

fn unsuitable(path: &Path, reason: JobError) -> Error {
    Error::in_file(ErrorKind::SourceProfile, path, reason)
}

fn layout(path: &Path, info: &ImageInfo) -> Result<Layout, Error> {
    match info.color {
        Color::Gray => Ok(Layout::Gray),
        Color::Rgb => Ok(Layout::Rgb),
        Color::Lab => Ok(Layout::Lab),
        Color::Cmyk => Ok(Layout::Cmyk),
        Color::Inks(inks) => {
            let names = info.ink_names.clone();
            let reason = JobError::Separated { inks, names };
            Err(Error::in_file(ErrorKind::Input, path, reason))
        }
    }
}

fn untagged_cmyk(press: &str, info: &ImageInfo) -> String {
    let claim = match &info.target_printer {
        Some(other) if !other.eq_ignore_ascii_case(press) => format!(", though it names {other}"),
        _ => String::new(),
    };
    format!(
        "untagged CMYK is taken as made for {press}{claim}; if it was not, give its source profile"
    )
}
