//! Lengths on the plate.

use std::fmt;
use std::str::FromStr;

/// A length with its unit, written as `0.1mm`, `0.25pt` or `0.004in`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Length {
    amount: f64,
    /// The unit's name, and how many of it make an inch.
    unit: (&'static str, f64),
}

const MILLIMETRES: (&str, f64) = ("mm", 25.4);
const POINTS: (&str, f64) = ("pt", 72.0);
const INCHES: (&str, f64) = ("in", 1.0);

/// Why a text is not a [`Length`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("give a length with its unit, such as 0.1mm, 0.25pt or 0.004in")]
#[non_exhaustive]
pub struct LengthError;

impl Length {
    /// So many millimetres.
    pub const fn millimetres(amount: f64) -> Self {
        let unit = MILLIMETRES;
        Self { amount, unit }
    }

    /// So many points, of which 72 make an inch.
    pub const fn points(amount: f64) -> Self {
        let unit = POINTS;
        Self { amount, unit }
    }

    /// The pixels that it spans at a resolution. At 72 dpi, those are points.
    pub fn pixels(self, dpi: f64) -> f64 {
        self.amount * dpi / self.unit.1
    }
}

impl FromStr for Length {
    type Err = LengthError;

    fn from_str(text: &str) -> Result<Self, LengthError> {
        let text = text.trim().to_ascii_lowercase();
        let read = |unit: (&'static str, f64)| {
            let amount: f64 = text.strip_suffix(unit.0)?.trim_end().parse().ok()?;
            (amount.is_finite() && amount >= 0.0).then_some(Self { amount, unit })
        };
        let units = [MILLIMETRES, POINTS, INCHES];
        units.into_iter().find_map(read).ok_or(LengthError)
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.amount, self.unit.0)
    }
}
