//! Keeping a separator for each source that a job meets.

use std::path::Path;
use std::sync::Arc;

use icas_profile::{Layout, Separator, Source};

use super::kept::Kept;
use super::origin::{Meaning, Origin};
use super::{Job, JobError};
use crate::input::{Color, ImageInfo};
use crate::notice::JobNotice;
use crate::{Error, ErrorKind};

/// A separator's tables, for each ink: a CMYK separator was measured to hold 5.5 MB.
const SEPARATOR_BYTES_PER_INK: usize = 1_400_000;

/// A source and its separator.
pub(super) struct Prepared {
    pub(super) origin: Origin,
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
    pub(super) notices: Vec<JobNotice>,
    origin: Origin,
    source: Source,
}

impl Choice {
    pub(super) fn of(job: &Job, path: &Path, info: &ImageInfo) -> Result<Self, Error> {
        let layout = layout(path, info)?;
        let Meaning {
            origin,
            source,
            notices,
        } = Meaning::of(job, info, layout.space())
            .map_err(|reason| Error::in_file(ErrorKind::SourceProfile, path, reason))?;
        Ok(Self {
            layout,
            notices,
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
