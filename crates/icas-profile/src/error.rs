//! What can go wrong in this crate.

use crate::MeasurementError;

/// Why a press, a profile, an option or a buffer was refused. The message says what to do.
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
    /// The caller's progress function asked to stop.
    #[error("cancelled")]
    Cancelled,
}
