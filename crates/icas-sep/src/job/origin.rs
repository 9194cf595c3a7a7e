//! Deciding what an image's pixels mean.
//!
//! In order of rank: the job's source, the image's own profile if it is usable, what the job
//! assumes for such pixels, and the usual space for them.

use std::ops::Range;

use icas_profile::{Cmyk, Source, Space};

use super::kept::undated;
use super::source::Separators;
use super::{Job, JobError};
use crate::input::ImageInfo;
use crate::notice::JobNotice;

/// Fields of an ICC profile's header.
const SPACE: Range<usize> = 16..20;
const MAGIC: Range<usize> = 36..40;

impl Job {
    /// Takes RGB images that have no usable profile to be in this space, instead of sRGB.
    #[must_use]
    pub fn assume_rgb(mut self, source: impl Into<Option<Source>>) -> Self {
        self.assumed_rgb = source.into();
        self.separators = Separators::default();
        self
    }

    /// Takes CMYK images that have no usable profile to be in this space, instead of the press's.
    #[must_use]
    pub fn assume_cmyk(mut self, source: impl Into<Option<Source>>) -> Self {
        self.assumed_cmyk = source.into();
        self.separators = Separators::default();
        self
    }

    /// What the job was told to assume for pixels of this kind.
    pub(crate) fn assumed(&self, pixels: Space) -> Option<&Source> {
        match pixels {
            Space::Rgb => self.assumed_rgb.as_ref(),
            Space::Cmyk => self.assumed_cmyk.as_ref(),
            _ => None,
        }
    }
}

/// Where an image's colour space comes from. Images of equal origins share a separator.
#[derive(Clone, PartialEq)]
pub(super) enum Origin {
    Given,
    /// Without its date, which some programs stamp anew on the same profile in every file.
    Embedded(Vec<u8>),
    Assumed(Space),
    Srgb,
    Lab,
    Press,
}

/// An image's colour space, and what the user should know about the choice.
pub(super) struct Meaning {
    pub(super) origin: Origin,
    pub(super) source: Source,
    pub(super) notices: Vec<JobNotice>,
}

impl Meaning {
    pub(super) fn of(job: &Job, info: &ImageInfo, pixels: Space) -> Result<Self, JobError> {
        let has_assumption = job.assumed(pixels).is_some();
        let fault = match (&job.source, &info.profile) {
            (Some(_), _) => return Self::from(Origin::Given, job, info, pixels),
            (None, None) => match info.profile_fault.as_ref().map(ToString::to_string) {
                Some(damage) if !has_assumption => {
                    return Err(JobError::EmbeddedProfile(icas_profile::Error::Profile(
                        damage,
                    )));
                }
                fault => {
                    fault.map(|damage| format!("the embedded profile cannot be read ({damage})"))
                }
            },
            (None, Some(profile)) => match other_space(profile, pixels) {
                Some(space) => Some(format!(
                    "the image is {} but its embedded profile is for {space}",
                    pixels.name()
                )),
                None => match Self::from(Origin::Embedded(undated(profile)), job, info, pixels) {
                    Err(damage) if has_assumption => Some(damage.to_string()),
                    usable_or_not => return usable_or_not,
                },
            },
        };
        let origin = match pixels {
            Space::Rgb if info.declares_srgb => Origin::Srgb,
            _ if has_assumption => Origin::Assumed(pixels),
            Space::Lab => Origin::Lab,
            Space::Cmyk => Origin::Press,
            _ => Origin::Srgb,
        };
        let mut meaning = Self::from(origin, job, info, pixels)?;
        if let Some(fault) = fault {
            let assumed = meaning.source.name().to_owned();
            let notice = JobNotice::ProfileIgnored { fault, assumed };
            meaning.notices.insert(0, notice);
        }
        Ok(meaning)
    }

    fn from(origin: Origin, job: &Job, info: &ImageInfo, pixels: Space) -> Result<Self, JobError> {
        let source = match job.separators.find(|known| known.origin == origin) {
            Some(known) => known.source.clone(),
            None => origin.source(job)?,
        };
        let name = source.name();
        let notice = match (&origin, pixels) {
            (Origin::Srgb, _) => None,
            (Origin::Press, _) => untagged_cmyk(job, info, name),
            (Origin::Embedded(_), Space::Cmyk) => relabelled_cmyk(job, &source),
            _ if source.space() == pixels => None,
            (_, Space::Gray) if source.space() == Space::Rgb => {
                Some(JobNotice::GrayThroughRgb(name.into()))
            }
            _ => {
                return Err(JobError::OtherSpace {
                    pixels: pixels.name(),
                    space: source.space().name(),
                    name: name.into(),
                });
            }
        };
        Ok(Self {
            origin,
            source,
            notices: Vec::from_iter(notice),
        })
    }
}

impl Origin {
    fn source(&self, job: &Job) -> Result<Source, JobError> {
        let or_srgb = |source: Option<&Source>| Ok(source.cloned().unwrap_or_else(Source::srgb));
        match self {
            Self::Given => or_srgb(job.source.as_ref()),
            Self::Assumed(pixels) => or_srgb(job.assumed(*pixels)),
            Self::Srgb => Ok(Source::srgb()),
            Self::Lab => Ok(Source::lab()),
            Self::Embedded(profile) => Source::from_icc(profile).map_err(JobError::EmbeddedProfile),
            Self::Press => Ok(Source::usual_cmyk(&job.press)),
        }
    }
}

/// The space that a profile's header names, if these pixels cannot be in it.
fn other_space(profile: &[u8], pixels: Space) -> Option<String> {
    // Without the signature it is a damaged profile, and no field of it is to be believed.
    profile.get(MAGIC).filter(|magic| magic == b"acsp")?;
    match (&profile[SPACE], pixels) {
        (b"RGB ", Space::Rgb | Space::Gray)
        | (b"GRAY", Space::Gray)
        | (b"Lab ", Space::Lab)
        | (b"CMYK", Space::Cmyk) => None,
        (b"GRAY", _) => Some(Space::Gray.name().to_owned()),
        (other, _) => Some(other.trim_ascii().escape_ascii().to_string()),
    }
}

fn untagged_cmyk(job: &Job, info: &ImageInfo, press: &str) -> Option<JobNotice> {
    let named = match &info.target_printer {
        Some(other) if !other.eq_ignore_ascii_case(press) => Some(other.clone()),
        // Inks that stay as they are do not depend on what they were made for.
        _ if job.options.cmyk != Cmyk::Reseparate => return None,
        _ => None,
    };
    let press = press.into();
    Some(JobNotice::UntaggedCmyk { press, named })
}

/// Inks that are kept print other colours on another press, and the output no longer says which
/// one they were made for.
fn relabelled_cmyk(job: &Job, source: &Source) -> Option<JobNotice> {
    let press = job.press.name();
    let made_for = source.name();
    let is_same = made_for.to_lowercase().contains(&press.to_lowercase());
    (job.options.cmyk != Cmyk::Reseparate && !is_same).then(|| JobNotice::RelabelledCmyk {
        made_for: made_for.into(),
        press: press.into(),
    })
}
