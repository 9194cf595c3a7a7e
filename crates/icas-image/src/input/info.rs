//! What a caller asks of a reader, and what it is told about the image.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use super::{InputError, ProfileFault, Result};
use crate::metadata::{Metadata, Spot};
use crate::resolution::Resolution;

/// What the channels of a pixel mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Color {
    /// Zero is black.
    Gray,
    Rgb,
    /// ICC version 4 encoding for integers; true L*, a* and b* for floats.
    Lab,
    /// Zero is no ink.
    Cmyk,
    /// A separation in that many inks other than plain CMYK. Zero is no ink.
    Inks(usize),
}

impl Color {
    pub fn channels(self) -> usize {
        match self {
            Self::Gray => 1,
            Self::Rgb | Self::Lab => 3,
            Self::Cmyk => 4,
            Self::Inks(count) => count,
        }
    }
}

/// How one channel of one pixel is stored, in native byte order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sample {
    U8,
    U16,
    /// Finite and, except for Lab, within 0..=1.
    F32,
}

impl Sample {
    pub fn bytes(self) -> usize {
        match self {
            Self::U8 => 1,
            Self::U16 => 2,
            Self::F32 => 4,
        }
    }
}

/// What an image's header says. Size, resolution and paths are those of the upright picture.
#[derive(Clone, Debug)]
pub struct ImageInfo {
    pub width: u32,
    pub height: u32,
    pub color: Color,
    pub sample: Sample,
    /// Whether the file has a channel of transparency. Every pixel may still be opaque.
    pub alpha: bool,
    pub spots: Vec<Spot>,
    /// The embedded ICC profile, not validated, or one made from the file's colorimetry.
    pub profile: Option<Vec<u8>>,
    /// Why there is no profile although the file has one. See [`ReadOptions::assumed_profile`].
    pub profile_fault: Option<ProfileFault>,
    /// Whether the file says that it is sRGB, and so needs no profile.
    pub declares_srgb: bool,
    pub resolution: Option<Resolution>,
    /// One name for each ink of a separation, or none at all.
    pub ink_names: Vec<String>,
    pub target_printer: Option<String>,
    pub metadata: Metadata,
    /// What the user should be told about how the header was read.
    pub notices: Vec<String>,
}

impl ImageInfo {
    /// The bytes of a pixel's colour, without its alpha and spots.
    pub fn pixel_bytes(&self) -> usize {
        self.color.channels() * self.sample.bytes()
    }
}

/// The user's choices that bear on reading.
#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// The page or frame to read, from 1. Required when there are several.
    pub page: Option<usize>,
    /// Passes over what the file says about its colour, because the user names a profile.
    pub ignore_profile: bool,
    /// The caller has a profile for files without one, so an unreadable profile is no error.
    pub assumed_profile: bool,
    /// Takes the unexplained samples after a TIFF's CMYK as more inks: the file is a separation.
    pub extra_inks: bool,
    /// Gives partly transparent pixels their own colour, instead of compositing them onto paper.
    pub keep_alpha: bool,
    /// Leaves [`ImageInfo::metadata`] empty.
    pub strip_metadata: bool,
}

impl ReadOptions {
    /// The index, from 0, of the page to read out of `pages`.
    pub(super) fn page_index(&self, pages: usize) -> Result<usize> {
        match self.page {
            None if pages == 1 => Ok(0),
            None => Err(InputError::SeveralPages { pages }),
            Some(page) if (1..=pages).contains(&page) => Ok(page - 1),
            Some(page) => Err(InputError::NoSuchPage { page, pages }),
        }
    }
}

/// What the user should be told, and only the pixels can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
pub enum LateNotice {
    #[error(
        "floats beyond full scale are clipped; if the file's scale is 0 to 100 or 0 to 255 \
         and not 0 to 1, the result is wrong"
    )]
    ClippedFloats,
    #[error("stray bytes follow the JPEG data; every block is there, but look the picture over")]
    StrayBytes,
    #[error("the picture's transparency is flattened onto paper")]
    Flattened,
}

/// Those that have come up. Any thread may add one, any number of times.
#[derive(Clone, Default)]
pub(super) struct LateNotices(Arc<Mutex<BTreeSet<LateNotice>>>);

impl LateNotices {
    pub(super) fn add(&self, notice: LateNotice) {
        let mut notices = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        notices.insert(notice);
    }

    pub(super) fn all(&self) -> Vec<LateNotice> {
        let notices = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        notices.iter().copied().collect()
    }
}
