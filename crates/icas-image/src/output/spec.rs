//! What is to be written.

use std::path::Path;

use icas_core::Lab;
use icas_profile::{Ink, MAX_INKS, Press};

use super::{OutputError, Unsuitable, names};
use crate::resolution::Resolution;

/// The most pixels on a side. It keeps a row, and the table of strips, within memory.
const MAX_SIDE: u32 = 1 << 22;

/// The kind of file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// One TIFF with all the inks.
    Tiff,
    /// One grey TIFF for each ink.
    Plates,
    /// A Photoshop document.
    Psd,
    /// A large Photoshop document.
    Psb,
    /// A PDF of one page.
    Pdf,
    /// A CMYK or grey JPEG.
    Jpeg,
}

impl Format {
    /// The format that a name's extension, in any case, asks for.
    pub fn of(path: &Path, plates: bool) -> Result<Self, OutputError> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        match extension.to_str() {
            Some("tif" | "tiff") if plates => Ok(Self::Plates),
            _ if plates => Err(Unsuitable::PlatesAreTiff.at(path)),
            Some("tif" | "tiff") => Ok(Self::Tiff),
            Some("psd") => Ok(Self::Psd),
            Some("psb") => Ok(Self::Psb),
            Some("pdf") => Ok(Self::Pdf),
            Some("jpg" | "jpeg") => Ok(Self::Jpeg),
            _ => Err(OutputError::UnknownFormat {
                path: path.to_owned(),
            }),
        }
    }

    /// Whether a file of these inks has a place for the profile of the process inks.
    pub fn holds_profile(self, inks: &[InkSpec]) -> bool {
        match self {
            Self::Tiff => names::labels(inks) == names::mode_inks(inks),
            Self::Plates => false,
            Self::Psd | Self::Psb | Self::Pdf | Self::Jpeg => true,
        }
    }

    /// Whether the format has a place for transparency.
    pub fn holds_alpha(self) -> bool {
        !matches!(self, Self::Plates | Self::Jpeg)
    }
}

/// Lossless compression of TIFF files and plates.
///
/// Photoshop files are never compressed, and PDF and JPEG files always are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// None: the fastest, and every RIP reads it.
    #[default]
    None,
    /// LZW with horizontal differencing.
    Lzw,
    /// Deflate, which Photoshop calls ZIP, with horizontal differencing.
    Deflate,
    /// CCITT Group 4, for screened plates. It holds only 1-bit files, so others get LZW.
    Group4,
}

/// The size of one ink sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Depth {
    /// 8 bits: solid ink is 255.
    Eight,
    /// 16 bits: solid ink is 65,535.
    Sixteen,
}

impl Depth {
    #[doc(hidden)]
    pub fn bytes(self) -> usize {
        match self {
            Self::Eight => 1,
            Self::Sixteen => 2,
        }
    }

    #[doc(hidden)]
    pub fn bits(self) -> u16 {
        8 * self.bytes() as u16
    }

    /// As the separator calls it.
    #[doc(hidden)]
    pub fn sample(self) -> icas_profile::Sample {
        match self {
            Self::Eight => icas_profile::Sample::U8,
            Self::Sixteen => icas_profile::Sample::U16,
        }
    }

    /// As the readers call it.
    #[doc(hidden)]
    pub fn input_sample(self) -> crate::input::Sample {
        match self {
            Self::Eight => crate::input::Sample::U8,
            Self::Sixteen => crate::input::Sample::U16,
        }
    }
}

/// One ink of the press.
#[derive(Clone, Debug, PartialEq)]
pub struct InkSpec {
    /// Any text. The process inks are known by name: `Cyan`, `Process Cyan` or `C`, and so on.
    pub name: String,
    /// The media-relative colour of the solid.
    pub solid: Lab,
}

impl InkSpec {
    pub fn of_press(press: &Press) -> Vec<Self> {
        let spec = |ink: &Ink| Self {
            name: ink.name().to_owned(),
            solid: ink.solid(),
        };
        press.inks().iter().map(spec).collect()
    }
}

/// Everything about an output but its name and its samples.
#[derive(Clone, Copy)]
pub struct Spec<'a> {
    pub width: u32,
    pub height: u32,
    pub depth: Depth,
    pub format: Format,
    pub compression: Compression,
    /// In the press's order, which is also the order of the samples in a band.
    pub inks: &'a [InkSpec],
    pub resolution: Option<Resolution>,
    /// The name of the press.
    pub condition: &'a str,
    /// The ICC profile of the press's four process inks, or a grey one if it lacks them.
    pub profile: Option<&'a [u8]>,
    /// The media-relative colour of a mix of the inks, each from 0 to 1.
    pub preview: &'a (dyn Fn(&[f64]) -> Lab + Sync),
    /// The size to aim at for a band, which is always whole rows.
    pub band_pixels: usize,
    /// Whether an existing file may be replaced.
    pub replace: bool,
}

impl Spec<'_> {
    /// Refuses what no format can hold. Sizes computed from a checked spec cannot overflow.
    pub(super) fn check(&self, path: &Path) -> Result<(), OutputError> {
        let Self { width, height, .. } = *self;
        let inks = self.inks.len();
        let cause = if width.min(height) == 0 || width.max(height) > MAX_SIDE {
            let most = MAX_SIDE;
            Unsuitable::Size {
                width,
                height,
                most,
            }
        } else if inks == 0 || (inks > MAX_INKS && self.format != Format::Plates) {
            let most = MAX_INKS;
            Unsuitable::InkCount { inks, most }
        } else if self.profile.is_some_and(|bytes| bytes.len() > 1 << 30) {
            Unsuitable::HugeProfile
        } else {
            return Ok(());
        };
        Err(cause.at(path))
    }

    /// The profile, unless it is not for the mode that the inks are stored in.
    pub(super) fn mode_profile(&self) -> Option<&[u8]> {
        self.profile
            .filter(|_| self.has_gray_profile() == names::is_gray(self.inks))
    }

    pub(super) fn has_gray_profile(&self) -> bool {
        self.profile
            .is_some_and(|profile| profile.get(16..20) == Some(b"GRAY"))
    }

    /// The resolution to record: where none is known, the 72 dpi that layout programs assume.
    pub(super) fn dpi(&self) -> Resolution {
        self.resolution.unwrap_or(Resolution { x: 72.0, y: 72.0 })
    }
}
