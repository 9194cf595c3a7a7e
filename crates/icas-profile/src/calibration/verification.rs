//! The result of comparing a run with its aim.

use icas_core::Lab;

use super::ToneMeasure;

/// How a run compares with its aim. It is an aid to process control, and no certification.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Verification {
    /// Every item that the sheets have the patches for.
    pub checks: Vec<Check>,
    /// The names of the items that they lack the patches for. These neither pass nor fail.
    pub unmeasured: Vec<String>,
    /// The tints of each ink.
    pub ramps: Vec<ToneRamp>,
    /// The three-colour greys, from light to dark.
    pub grays: Vec<GrayPatch>,
    /// The tints of black, from light to dark.
    pub blacks: Vec<GrayPatch>,
}

impl Verification {
    /// Whether every check passed.
    pub fn passed(&self) -> bool {
        self.checks.iter().all(Check::passed)
    }
}

/// What a check is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Item {
    /// The paper's colour.
    Paper,
    /// The colour of one ink's solid.
    Solid,
    /// The colour of two solids on one another.
    Overprint,
    /// The tone of one ink's tints. The check gives the tint that uses most of its tolerance.
    Tint(ToneMeasure),
    /// How far the errors of cyan, magenta and yellow at 50% lie apart.
    Spread,
    /// G7's weighted ΔCh of the greys.
    GrayBalance,
    /// G7's weighted ΔL* of the greys, or of black.
    GrayTone,
}

impl Item {
    /// The unit of its values and limits.
    pub fn unit(self) -> &'static str {
        match self {
            Self::Paper | Self::Solid | Self::Overprint => "ΔE00",
            Self::Tint(_) | Self::Spread => "points",
            Self::GrayBalance => "wΔCh",
            Self::GrayTone => "wΔL*",
        }
    }
}

/// One figure with its limit.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Check {
    /// Its kind.
    pub item: Item,
    /// Such as `Cyan solid`.
    pub name: String,
    /// The distance from the aim. For tints it has a sign, and is positive when they print too full.
    pub value: f64,
    /// The largest distance that passes.
    pub limit: f64,
    /// The dot area, in percent, at which the value was found, if it is the worst of several.
    pub at: Option<f64>,
    /// The measured colour and its aim, if the check is of one patch.
    pub colors: Option<[Lab; 2]>,
}

impl Check {
    /// Whether the value is within the limit.
    pub fn passed(&self) -> bool {
        self.value.abs() <= self.limit
    }
}

/// The tints of one ink.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ToneRamp {
    /// The ink's name.
    pub ink: String,
    /// The measured colour of its solid.
    pub solid: Lab,
    /// How its tones are measured.
    pub measure: ToneMeasure,
    /// From light to dark.
    pub steps: Vec<ToneStep>,
}

/// One tint. All figures are in percent.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ToneStep {
    /// The dot area in the file.
    pub area: f64,
    /// The tone that it printed.
    pub measured: f64,
    /// The tone that it should print.
    pub aim: f64,
    /// How far those may differ; `None` where the aim sets no tone for this ink alone.
    pub limit: Option<f64>,
}

/// One grey, or one tint of black.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct GrayPatch {
    /// The dot area of its cyan, or of its black, in percent.
    pub area: f64,
    /// Its colour.
    pub measured: Lab,
    /// The colour that it should have on the measured paper.
    pub aim: Lab,
}
