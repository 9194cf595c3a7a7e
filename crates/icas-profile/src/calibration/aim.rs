//! What a run is compared with, and brought to.

use std::fmt;
use std::str::FromStr;

use super::CalibrationError;

/// What the tints and greys of a run should be. Paper and solids are always held to the press.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Aim {
    /// The press as it was characterized, which is what its separations need.
    #[default]
    Press,
    /// A TVI curve of ISO 12647-2:2013 for the process inks, and linear SCTV for the others.
    Iso(IsoCurve),
    /// G7's grey balance and tone for the process inks, and linear SCTV for the others.
    G7,
    /// For every ink, an SCTV equal to the dot area.
    LinearSctv,
}

/// The TVI curves of ISO 12647-2:2013.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum IsoCurve {
    /// 16 points at 50%: AM screens on premium coated paper.
    A,
    /// 19 points.
    B,
    /// 22 points: AM screens on uncoated paper.
    C,
    /// 25 points.
    D,
    /// 28 points: FM screens.
    E,
}

impl Aim {
    /// Each aim with the name by which it is read and shown.
    pub const NAMES: &[(&str, Self)] = &[
        ("press", Self::Press),
        ("iso-a", Self::Iso(IsoCurve::A)),
        ("iso-b", Self::Iso(IsoCurve::B)),
        ("iso-c", Self::Iso(IsoCurve::C)),
        ("iso-d", Self::Iso(IsoCurve::D)),
        ("iso-e", Self::Iso(IsoCurve::E)),
        ("g7", Self::G7),
        ("sctv", Self::LinearSctv),
    ];
}

impl IsoCurve {
    /// The tone value that a dot area should print, both from 0 to 1.
    #[expect(
        clippy::approx_constant,
        reason = "a coefficient happens to be near π/4"
    )]
    pub(super) fn tone(self, area: f64) -> f64 {
        // The standard's polynomials for the increase, from x⁴ down to x.
        let coefficients = match self {
            Self::A => [-0.3650, 0.6730, -1.0108, 0.7029],
            Self::B => [-0.5877, 1.3575, -1.7678, 0.9980],
            Self::C => [-0.7854, 1.9934, -2.4956, 1.2876],
            Self::D => [-0.4441, 1.4386, -2.3805, 1.3860],
            Self::E => [-0.0438, 0.7664, -2.1929, 1.4703],
        };
        let tone = |x: f64| x + coefficients.iter().fold(0.0, |sum, term| (sum + term) * x);
        // Their rounded coefficients leave the solid a hair off 100%.
        tone(area) / tone(1.0)
    }
}

impl FromStr for Aim {
    type Err = CalibrationError;

    /// `press`, `iso-a` to `iso-e`, `g7` or `sctv`, in any case.
    fn from_str(text: &str) -> Result<Self, CalibrationError> {
        let found = Self::NAMES
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(text));
        let unknown = || CalibrationError::UnknownAim(text.to_owned());
        found.map(|&(_, aim)| aim).ok_or_else(unknown)
    }
}

impl fmt::Display for Aim {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let found = Self::NAMES.iter().find(|(_, aim)| aim == self);
        f.pad(found.map_or("", |(name, _)| name))
    }
}
