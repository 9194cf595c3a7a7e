//! Why plates were not made.

use crate::{Error, ErrorKind};

/// Why a picture or a separation cannot be screened.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PlateError {
    /// The settings ask for a screen, but not for a plate resolution.
    #[error("a screen needs the platesetter's resolution, which is usually 2400 or 2540 dpi")]
    NoPlateResolution,
    /// The picture's size on the plate is not known.
    #[error("the picture gives no resolution, so its size on the plate is not known")]
    NoResolution,
    /// The plates would have no pixels, or be absurdly large.
    #[error(
        "at this resolution the plates would be {0:.1} x {1:.1} mm, which no platesetter takes"
    )]
    Size(f64, f64),
    /// No file was given.
    #[error("there is no separation to screen")]
    NoInput,
    /// The file is a picture in RGB or Lab.
    #[error("this is not a separation but an RGB or Lab picture")]
    NotSeparated,
    /// Of several files, this one is not a grey plate with its ink in its name.
    #[error(
        "a plate must be grey and named after its ink, as in job(Cyan).tif; \
         give one separation, or the plates of one job"
    )]
    NotAPlate,
    /// This plate differs from the first in size or resolution.
    #[error("this plate is not of the first one's size and resolution; give the plates of one job")]
    OtherSize,
    /// Two plates are of this ink.
    #[error("there are two plates for {0}; give the plates of one job")]
    TwoPlates(String),
    /// Curves were given for a separation that went through curves when it was made.
    #[error("this separation has been through plate curves already, and they would count twice")]
    CurvedTwice,
    /// Plates were chosen, and the output has all inks in one file.
    #[error("plates can be left out only when each has a file of its own")]
    NotPlates,
    /// Traps, marks or a count for the ink keys were asked of a PDF that stays a PDF.
    #[error(
        "screens, traps, marks and ink zones are made on pixels, so the output cannot be a PDF; name it .tif"
    )]
    NotPixels,
    /// Marks were asked of a picture whose paths they would put out of place.
    #[error("the margin for the marks would put the picture's paths out of place")]
    PathsUnderMarks,
    /// The white plate was given the name of this ink of the press.
    #[error("{0} is one of the press's inks, so the underbase needs another name")]
    UnderbaseIsInk(String),
    /// JPEG has no place for a white plate.
    #[error("JPEG cannot hold an underbase; use .tif, .psd or .pdf")]
    UnderbaseInJpeg,
}

/// The choices for screening do not fit one another, or the job's inks.
pub fn refused(reason: impl std::error::Error + Send + Sync + 'static) -> Error {
    Error::new(ErrorKind::Request, reason)
}
