//! Finding values that were written from 0 to 1. Read on their usual scale they would be a trace of
//! ink, or nearly black.

use super::{ColorError, ListError, Reading, RowError};

/// Values that have a usual scale, which some programs replace by 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scale {
    Rgb,
    Cmyk,
    Xyz,
    Lightness,
}

impl Scale {
    pub(super) fn refusal(self, values: String) -> ColorError {
        match self {
            Self::Rgb => ColorError::RgbScale(values),
            Self::Cmyk => ColorError::Scale(values, "CMYK"),
            Self::Xyz => ColorError::Scale(values, "XYZ"),
            Self::Lightness => ColorError::Scale(values, "L*"),
        }
    }
}

/// For each scale, what the rows so far say. One row cannot tell: 1,1,1 is a usual near-black.
#[derive(Default)]
pub(super) struct Scales([Evidence; 4]);

#[derive(Default)]
enum Evidence {
    #[default]
    None,
    /// No value has passed 1. This is the refusal of the first row that is not all zeros.
    Small(ListError),
    Usual,
}

impl Scales {
    pub(super) fn see(&mut self, line: usize, reading: &Reading) {
        let Some((scale, highest)) = reading.highest else {
            return;
        };
        let evidence = &mut self.0[scale as usize];
        if highest > 1.0 {
            *evidence = Evidence::Usual;
        } else if highest > 0.0 && matches!(evidence, Evidence::None) {
            let refusal = scale.refusal(reading.given.clone());
            *evidence = Evidence::Small(ListError::Line(line, RowError::Value(refusal)));
        }
    }

    pub(super) fn check(self) -> Result<(), ListError> {
        self.0.into_iter().try_for_each(|evidence| match evidence {
            Evidence::Small(refusal) => Err(refusal),
            Evidence::None | Evidence::Usual => Ok(()),
        })
    }
}
