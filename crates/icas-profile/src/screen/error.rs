//! Why a screen or a band was refused.

use super::Area;

/// Why screens could not be built, or a band could not be screened.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ScreenError {
    /// A figure is out of range.
    #[error("the {what} must be from {low} to {high} {unit}, not {found}")]
    #[non_exhaustive]
    Range {
        /// Which figure.
        what: &'static str,
        /// Its unit.
        unit: &'static str,
        /// The least that is allowed.
        low: f64,
        /// The most.
        high: f64,
        /// What was given.
        found: f64,
    },
    /// An item in a list of angles cannot be read.
    #[error("{0:?} is not a screen angle; give degrees, as in 15,75,0,45 or Cyan=75,Magenta=15")]
    AngleSyntax(String),
    /// The angles were given in order, but not one for each ink.
    #[error("there are {found} screen angles for {} inks ({}); give one for each, or name the inks as in Cyan=75", .inks.len(), .inks.join(", "))]
    #[non_exhaustive]
    AngleCount {
        /// The angles given.
        found: usize,
        /// The job's inks.
        inks: Vec<String>,
    },
    /// An angle is for an ink that the job lacks.
    #[error("there is a screen angle for {name:?}, but the inks are {}", .inks.join(", "))]
    #[non_exhaustive]
    UnknownInk {
        /// The name given.
        name: String,
        /// The job's inks.
        inks: Vec<String>,
    },
    /// This ink was given two angles.
    #[error("{0} is given two screen angles")]
    TwoAngles(String),
    /// Tones are floats, or the ink is not among the channels.
    #[error("tones must have 8 or 16 bits, and their ink must be one of their channels")]
    Samples,
    /// A buffer does not fit its width, height and stride.
    #[error("the buffer of the {buffer} holds {found} bytes, but its rows need {needed}")]
    #[non_exhaustive]
    BufferSize {
        /// `tones` or `bitmap`.
        buffer: &'static str,
        /// The size that would fit; `usize::MAX` when none would.
        needed: usize,
        /// The size given.
        found: usize,
    },
    /// Rows would overlap.
    #[error("the stride of the {buffer} is {stride} bytes, but a row takes {row}")]
    #[non_exhaustive]
    Stride {
        /// `tones` or `bitmap`.
        buffer: &'static str,
        /// The stride given.
        stride: usize,
        /// Bytes in a row.
        row: usize,
    },
    /// The bitmap reaches outside the tones.
    #[error("the bitmap is {wanted}, but the tones cover {covered}")]
    #[non_exhaustive]
    NotCovered {
        /// The bitmap's area.
        wanted: Area,
        /// The area of the tones.
        covered: Area,
    },
}

impl ScreenError {
    /// Refuses `found` unless it is from `low` to `high`.
    pub(super) fn unless_within(
        found: f64,
        [low, high]: [f64; 2],
        what: &'static str,
        unit: &'static str,
    ) -> Result<(), Self> {
        if (low..=high).contains(&found) {
            return Ok(());
        }
        Err(Self::Range {
            what,
            unit,
            low,
            high,
            found,
        })
    }
}
