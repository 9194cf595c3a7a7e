//! Deciding what an image's pixels mean, and keeping a separator for each answer.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use icas_profile::{Layout, Separator, Source, Space};

use super::error::Cause;
use super::{Error, Job};
use crate::input::{Color, ImageInfo};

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
        let source = source.map_err(|reason| Error::source_profile(path, reason))?;

        let (name, space) = (source.name(), source.space().name());
        let notice = match (&origin, pixels) {
            (Origin::Srgb, _) => None,
            (Origin::Press, _) => Some(untagged_cmyk(name, info)),
            _ if source.space() == pixels => None,
            (_, Space::Gray) if source.space() == Space::Rgb => Some(format!(
                "the image is grey but its profile ({name}) is RGB, so that profile's greys are used"
            )),
            (origin, _) => {
                let pixels = pixels.name();
                let (whose, advice) = match origin {
                    Origin::Given => (
                        "the source",
                        "leave out --source-profile for this file, or give",
                    ),
                    _ => ("its embedded", "use --source-profile to give"),
                };
                let reason = format!(
                    "the image is {pixels} but {whose} profile ({name}) is for {space}; {advice} one for {pixels}"
                );
                return Err(Error::source_profile(path, reason));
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
                icas_profile::Error::Profile(reason) => Error::source_profile(path, reason),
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
    fn source(&self, job: &Job) -> Result<Source, String> {
        match self {
            Self::Given | Self::Srgb => Ok(job.source.clone().unwrap_or_else(Source::srgb)),
            Self::Lab => Ok(Source::lab()),
            Self::Embedded(profile) => Source::from_icc(profile).map_err(|cause| {
                format!(
                    "the embedded profile cannot be used ({cause}); name one with --source-profile"
                )
            }),
            Self::Press => Source::cmyk_of(&job.press)
                .map_err(|cause| format!("{cause}; name one with --source-profile")),
        }
    }
}

fn layout(path: &Path, info: &ImageInfo) -> Result<Layout, Error> {
    match info.color {
        Color::Gray => Ok(Layout::Gray),
        Color::Rgb => Ok(Layout::Rgb),
        Color::Lab => Ok(Layout::Lab),
        Color::Cmyk => Ok(Layout::Cmyk),
        Color::Inks(inks) => Err(Error::new(Cause::Separated {
            path: path.to_owned(),
            inks,
            names: match info.ink_names.as_slice() {
                [] => String::new(),
                names => format!(" ({})", names.join(", ")),
            },
        })),
    }
}

fn untagged_cmyk(press: &str, info: &ImageInfo) -> String {
    let claim = match &info.target_printer {
        Some(other) if !other.eq_ignore_ascii_case(press) => format!(", though it names {other}"),
        _ => String::new(),
    };
    format!(
        "untagged CMYK is taken as made for {press}{claim}; if it was not, use --source-profile"
    )
}
