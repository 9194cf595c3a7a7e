//! What PDF/X demands of a file that holds one picture.

use super::page::Page;
use crate::output::{Depth, Extras, Spec};
use crate::pdf::Date;

/// PDF 1.3 allows no more inks in one colour space.
const X1A_MAX_INKS: usize = 8;

/// TIFF's and EXIF's tag for when the picture was last changed.
const DATE_TIME: u16 = 306;

/// Stands for no date, as it does in ZIP archives. Some programs take 1970 for a missing value.
const UNKNOWN_DATE: [u64; 6] = [1980, 1, 1, 0, 0, 0];

/// A standard for the exchange of PDF files for print (ISO 15930).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PdfX {
    /// PDF/X-1a:2001, which print-on-demand services ask for. It has 8-bit samples and no
    /// transparency.
    X1a,
    /// PDF/X-4.
    X4,
}

impl std::fmt::Display for PdfX {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::X1a => "PDF/X-1a",
            Self::X4 => "PDF/X-4",
        })
    }
}

/// The claim that a file meets a standard, and what it must then state.
#[derive(Clone, Debug)]
pub struct Claim {
    pub standard: PdfX,
    /// The title to state if the picture has none.
    pub title: String,
    /// The value of the variable `SOURCE_DATE_EPOCH`, if it is set.
    pub source_date_epoch: Option<String>,
}

/// Why a picture cannot be written as PDF/X.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NotPdfX {
    /// The output intent would lack its profile.
    #[error("it must embed the profile of the press")]
    NoProfile,
    /// The profile is newer than PDF 1.3, and no registered name can stand in for it.
    #[error("it holds only version 2 profiles, and that of the press is newer; PDF/X-4 holds it")]
    ProfileVersion,
    /// Transparency was to be kept.
    #[error("it allows no transparency; flatten the picture, or use PDF/X-4")]
    Transparency,
    /// The samples have 16 bits.
    #[error("it holds only 8-bit samples; use those, or PDF/X-4")]
    Depth,
    /// There are too many inks and spots.
    #[error("it holds at most {X1A_MAX_INKS} inks in a picture, and this has {0}; use PDF/X-4")]
    Inks(usize),
    /// The page is too large.
    #[error("its pages end at 200 inches; raise the resolution, or use PDF/X-4")]
    PageSize,
    /// The date that it must state is not one.
    #[error("SOURCE_DATE_EPOCH must be a whole number of seconds since 1970, not {0:?}")]
    Date(String),
}

impl Claim {
    /// The date to state, if the file can meet the standard. It never comes from the clock.
    pub(super) fn check(&self, spec: &Spec, extras: &Extras, page: &Page) -> Result<Date, NotPdfX> {
        let inks = spec.inks.len() + extras.spots.len();
        let has_profile = profile(spec, extras).is_some();
        let is_identified = has_profile || extras.registered_name.is_some();
        match self.standard {
            PdfX::X4 if !has_profile => Err(NotPdfX::NoProfile),
            PdfX::X1a if !is_identified && spec.profile.is_some() => Err(NotPdfX::ProfileVersion),
            PdfX::X1a if !is_identified => Err(NotPdfX::NoProfile),
            PdfX::X1a if extras.alpha => Err(NotPdfX::Transparency),
            PdfX::X1a if spec.depth != Depth::Eight => Err(NotPdfX::Depth),
            PdfX::X1a if inks > X1A_MAX_INKS => Err(NotPdfX::Inks(inks)),
            PdfX::X1a if page.needs_user_unit() => Err(NotPdfX::PageSize),
            PdfX::X1a | PdfX::X4 => match &self.source_date_epoch {
                Some(text) => match text.trim().parse() {
                    Ok(seconds @ ..=Date::LATEST) => Ok(Date::from_unix(seconds)),
                    _ => Err(NotPdfX::Date(text.clone())),
                },
                None => {
                    let text = extras.metadata.exif.text(DATE_TIME).unwrap_or_default();
                    Ok(Date::from_exif(&text).unwrap_or(Date::utc(UNKNOWN_DATE)))
                }
            },
        }
    }
}

pub(super) fn standard(extras: &Extras) -> Option<PdfX> {
    extras.pdfx.as_ref().map(|claim| claim.standard)
}

/// The profile for the output intent. PDF 1.3 knows only those of version 2.
pub(super) fn profile<'a>(spec: &Spec<'a>, extras: &Extras) -> Option<&'a [u8]> {
    const MAJOR_VERSION_AT: usize = 8;
    let is_allowed = |profile: &&[u8]| {
        standard(extras) != Some(PdfX::X1a) || profile.get(MAJOR_VERSION_AT) == Some(&2)
    };
    spec.profile.filter(is_allowed)
}
