//! Deciding what an image's pixels mean, and keeping a separator for each answer.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use icas_profile::{Layout, Separator, Source, Space};

use super::{Job, JobError};
use crate::input::{Color, ImageInfo};
use crate::{Error, ErrorKind};

/// Beyond this many sources the oldest separator goes, so that a long-lived job stays small.
const KEPT: usize = 64;

/// Where an image's colour space comes from.
#[derive(Clone, PartialEq)]
enum Origin {
    Given,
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
#[derive(Default)]
pub(super) struct Separators(Mutex<VecDeque<Arc<Prepared>>>);

impl Separators {
    fn find(&self, origin: &Origin) -> Option<Arc<Prepared>> {
        let kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        kept.iter().find(|each| each.origin == *origin).cloned()
    }

    fn keep(&self, prepared: Prepared) -> Arc<Prepared> {
        let prepared = Arc::new(prepared);
        let mut kept = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        kept.truncate(KEPT - 1);
        kept.push_front(Arc::clone(&prepared));
        prepared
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
            (None, Some(profile), _) => Origin::Embedded(profile.clone()),
            (None, None, Space::Lab) => Origin::Lab,
            (None, None, Space::Cmyk) => Origin::Press,
            (None, None, _) => Origin::Srgb,
        };
        let source = match job.separators.find(&origin) {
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
        if let Some(known) = job.separators.find(&self.origin) {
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
        Ok(job.separators.keep(Prepared {
            origin: self.origin,
            source: self.source,
            separator,
        }))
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
