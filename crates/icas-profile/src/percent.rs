//! The unit of ink.

use std::fmt;
use std::ops::RangeInclusive;

use crate::error::OptionError;

/// A dot area, or a sum of them: `Percent(100.0)` is one solid.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Percent(pub f64);

impl Percent {
    pub(crate) fn area(self) -> f64 {
        self.0 / 100.0
    }

    /// The amount, if it is within `range`.
    pub(crate) fn within(
        self,
        option: &'static str,
        range: RangeInclusive<f64>,
    ) -> Result<Self, OptionError> {
        let found = self.0;
        if range.contains(&found) {
            Ok(self)
        } else {
            Err(OptionError::OutOfRange {
                option,
                range,
                found,
            })
        }
    }
}

impl fmt::Display for Percent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)?;
        f.write_str("%")
    }
}
