//! The conventional separation against which ink is saved.

use icas_profile::{Band, Black, Intent, Layout, Model, Plates, Separator, Source, Space};
use lcms2::{CIExyY, Flags, GlobalContext, InfoType, Locale, PixelFormat, Profile, Transform};

use super::sample::Samples;
use super::tally::{Kept, SOLID};
use super::{Job, ReportError};
use crate::input::Color;
use crate::text::printable;

const D50: CIExyY = CIExyY {
    x: 0.3457,
    y: 0.3585,
    Y: 1.0,
};

/// Why a profile cannot be compared with: one of the types of
/// [`Error::reason`](crate::Error::reason).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum VendorError {
    /// It is damaged.
    #[error(transparent)]
    Profile(#[from] icas_profile::Error),
    /// It is not an output profile.
    #[error("this is not the ICC profile of a press; give an output profile of 2 to 9 inks")]
    NotAPress,
    /// It is shorter than its header says.
    #[error("the ICC profile is truncated; copy it again")]
    Truncated,
    /// It has no tables from colours to inks.
    #[error("the profile cannot separate colours ({0}); give a complete output profile")]
    Unusable(#[from] lcms2::Error),
}

/// Somebody else's output profile.
pub(crate) struct Vendor {
    profile: Vec<u8>,
    pub(super) name: String,
    inks: usize,
}

impl Vendor {
    /// `fallback` is the name for a profile that has none.
    pub(crate) fn new(profile: Vec<u8>, fallback: &str) -> Result<Self, VendorError> {
        let header: &[u8; 128] = profile.first_chunk().ok_or(VendorError::NotAPress)?;
        let inks = match (&header[36..40], &header[12..16], &header[16..20]) {
            (b"acsp", b"prtr", b"CMYK") => 4,
            (b"acsp", b"prtr", [count @ b'2'..=b'9', b'C', b'L', b'R']) => {
                usize::from(count - b'0')
            }
            _ => return Err(VendorError::NotAPress),
        };
        if u32::from_be_bytes([header[0], header[1], header[2], header[3]]) as usize > profile.len()
        {
            return Err(VendorError::Truncated);
        }
        if &header[16..20] == b"CMYK" {
            Source::from_icc(&profile)?;
        }
        let name = Profile::new_icc(&profile)?.info(InfoType::Description, Locale::none());
        let name = name.filter(|name| !name.trim().is_empty());
        let vendor = Self {
            name: printable(name.as_deref().unwrap_or(fallback)),
            profile,
            inks,
        };
        vendor.separate(&lab()?, LAB, &[50.0, 0.0, 0.0], &Default::default())?;
        Ok(vendor)
    }

    pub(super) fn is_cmyk(&self) -> bool {
        self.profile[16..20] == *b"CMYK"
    }

    /// Dot areas from 0 to 1, at full precision and with the intent of `options`.
    fn separate(
        &self,
        source: &Profile,
        (kind, channels): (u32, usize),
        values: &[f64],
        options: &icas_profile::Options,
    ) -> Result<Vec<f64>, lcms2::Error> {
        let (intent, compensate) = match options.intent {
            Intent::Perceptual => (lcms2::Intent::Perceptual, false),
            Intent::Saturation => (lcms2::Intent::Saturation, false),
            Intent::Absolute => (lcms2::Intent::AbsoluteColorimetric, false),
            _ => (
                lcms2::Intent::RelativeColorimetric,
                super::compensates(options),
            ),
        };
        let flags = match compensate {
            true => Flags::NO_OPTIMIZE | Flags::BLACKPOINT_COMPENSATION,
            false => Flags::NO_OPTIMIZE,
        };
        let inks_kind = if self.is_cmyk() {
            CMYK.0
        } else {
            14 + self.inks as u32
        };
        let doubles = PixelFormat(1 << 22 | kind << 16 | (channels as u32) << 3);
        let words = PixelFormat(inks_kind << 16 | (self.inks as u32) << 3 | 2);
        let vendor = Profile::new_icc(&self.profile)?;
        let transform: Transform<u8, u8> =
            Transform::new_flags(source, doubles, &vendor, words, intent, flags)?;
        let mut inks = vec![0u16; values.len() / channels * self.inks];
        transform.transform_pixels(
            bytemuck::cast_slice(values),
            bytemuck::cast_slice_mut(&mut inks),
        );
        Ok(areas(&inks))
    }
}

/// Little CMS's numbers for two colour spaces, and their channels.
const LAB: (u32, usize) = (10, 3);
const CMYK: (u32, usize) = (6, 4);

/// Version 2, for which Little CMS does not assume a raised black.
fn lab() -> Result<Profile, lcms2::Error> {
    Profile::new_lab2_context(GlobalContext::new(), &D50)
}

fn areas(inks: &[u16]) -> Vec<f64> {
    inks.iter().map(|&ink| f64::from(ink) / SOLID).collect()
}

/// The dot areas of each sampled pixel in the conventional separation.
pub(super) fn inks(job: &Job, kept: &Kept, samples: &Samples) -> Result<Vec<f64>, ReportError> {
    let Some(vendor) = job.vendor else {
        return Ok(medium_black(job, kept)?);
    };
    let separated = match job
        .source_profile
        .filter(|_| job.source.space() == Space::Cmyk)
    {
        // Only the profile knows a CMYK source's black point and paper.
        Some(profile) => {
            let percent: Vec<f64> = areas(&kept.source_samples)
                .iter()
                .map(|area| 100.0 * area)
                .collect();
            Profile::new_icc(profile)
                .and_then(|source| vendor.separate(&source, CMYK, &percent, job.options))
        }
        None => {
            let colors: Vec<f64> = samples
                .colors
                .iter()
                .flat_map(|&color| <[f64; 3]>::from(color))
                .collect();
            lab().and_then(|source| vendor.separate(&source, LAB, &colors, job.options))
        }
    };
    separated.map_err(|cause| ReportError::Vendor(vendor.name.clone(), cause))
}

fn medium_black(job: &Job, kept: &Kept) -> Result<Vec<f64>, icas_profile::Error> {
    let mut options = job.options.clone();
    options.black_point_compensation = super::compensates(&options);
    (options.model, options.black, options.black_start) = (Model::Measured, Black::Medium, None);
    let layout = match kept.shape.color {
        Color::Gray => Layout::Gray,
        Color::Rgb => Layout::Rgb,
        Color::Lab => Layout::Lab,
        Color::Cmyk | Color::Inks(_) => Layout::Cmyk,
    };
    let band = Band::new(&kept.source_samples, layout, kept.shape.samples.cells(), 1);
    let mut inks = vec![0u16; kept.ink_samples.len()];
    Separator::new(job.press, job.source, &options)?.separate(band, Plates::chunky(&mut inks))?;
    Ok(areas(&inks))
}
