//! What can go wrong in this crate.
//!
//! The code raises the typed errors of `causes`, and `?` turns them into [`Error`].

mod causes;

pub use causes::{ChartError, InkError, OptionError, PressError, PressFileError, ProfileError};

use crate::measurements::MeasurementError;

/// Why a press, a profile, an option or a buffer was refused. The message says what to do.
///
/// Five variants hold their cause as its message. A program that must tell the causes apart calls
/// a function that returns the cause itself, which `?` still converts:
///
/// | Variant | Cause | Returned by |
/// |---|---|---|
/// | `Profile` | [`ProfileError`] | [`Source::open`](crate::Source::open), [`Press::open`](crate::Press::open) |
/// | `PressFile` | [`PressFileError`] | [`Press::open`](crate::Press::open) |
/// | `Fit` | [`ChartError`] | [`Fit::try_new`](crate::Fit::try_new), [`Press::open`](crate::Press::open) |
/// | `Inks` | [`InkError`] | [`Press::select_inks`](crate::Press::select_inks) |
/// | `Option` | [`OptionError`] | [`Options::validate`](crate::Options::validate) |
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A measurement file could not be read.
    #[error(transparent)]
    Measurements(#[from] MeasurementError),
    /// The patches do not describe a press.
    #[error("{0}")]
    Fit(String),
    /// A press file is damaged, or from a later release.
    #[error("{0}")]
    PressFile(String),
    /// There is no built-in press of this name.
    #[error("there is no built-in press named {0:?}")]
    UnknownPress(String),
    /// The inks are not the press's, or cannot print all hues.
    #[error("{0}")]
    Inks(String),
    /// An ICC profile is damaged, or of the wrong class or colour space.
    #[error("{0}")]
    Profile(String),
    /// An option is out of range.
    #[error("{0}")]
    Option(String),
    /// The pixels are not in the source's colour space.
    #[error("the source profile is for {source_space} pixels, but these are {pixels}")]
    Layout {
        /// The source's colour space.
        source_space: &'static str,
        /// The band's.
        pixels: &'static str,
    },
    /// A buffer does not fit the band's width, height and stride.
    #[error("the {buffer} holds {found} bytes, but the band needs {needed}")]
    BufferSize {
        /// `source` or `output`.
        buffer: &'static str,
        /// The size that would fit; `usize::MAX` when none would.
        needed: usize,
        /// The size given.
        found: usize,
    },
    /// Rows would overlap.
    #[error("the {buffer}'s stride is {stride} bytes, but a row takes {row}")]
    Stride {
        /// `source` or `output`.
        buffer: &'static str,
        /// The stride given.
        stride: usize,
        /// Bytes in a row.
        row: usize,
    },
    /// There must be a plane for each ink.
    #[error("there are {found} planes for {needed} inks")]
    PlaneCount {
        /// The press's inks.
        needed: usize,
        /// The planes given.
        found: usize,
    },
    /// A planar band needs a plane for each sample of a pixel, and a call takes only so many planes.
    #[error("the {buffer} has {found} planes, but needs {needed} and can have up to 32")]
    Planes {
        /// `source` or `output`.
        buffer: &'static str,
        /// The samples of a pixel.
        needed: usize,
        /// The planes given.
        found: usize,
    },
    /// The caller's progress function asked to stop.
    #[error("cancelled")]
    Cancelled,
}

impl From<ChartError> for Error {
    fn from(cause: ChartError) -> Self {
        Self::Fit(cause.to_string())
    }
}

impl From<InkError> for Error {
    fn from(cause: InkError) -> Self {
        Self::Inks(cause.to_string())
    }
}

impl From<OptionError> for Error {
    fn from(cause: OptionError) -> Self {
        Self::Option(cause.to_string())
    }
}

impl From<PressFileError> for Error {
    fn from(cause: PressFileError) -> Self {
        Self::PressFile(cause.to_string())
    }
}

impl From<ProfileError> for Error {
    fn from(cause: ProfileError) -> Self {
        Self::Profile(cause.to_string())
    }
}

impl From<PressError> for Error {
    fn from(cause: PressError) -> Self {
        match cause {
            PressError::Measurements(cause) => cause.into(),
            PressError::Chart(cause) => cause.into(),
            PressError::File(cause) => cause.into(),
            PressError::Profile(cause) => cause.into(),
        }
    }
}
