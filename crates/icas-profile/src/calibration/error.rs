//! Why a run or a file of curves was refused.

/// Why a run cannot be verified or calibrated.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CalibrationError {
    /// A sheet has an ink that the press lacks.
    #[error("the sheet has the ink {ink:?}, but the press has {}; name the press that the sheet was printed for", .inks.join(", "))]
    #[non_exhaustive]
    UnknownInk {
        /// Which sheet, counted from 0.
        sheet: usize,
        /// The ink's name there.
        ink: String,
        /// The press's inks.
        inks: Vec<String>,
    },
    /// No patch is bare paper.
    #[error("no patch is bare paper, and every tone is measured against the paper; add one")]
    NoPaper,
    /// No patch is a solid or a grey.
    #[error("there are no solids and no greys to compare; measure a control strip")]
    NothingToCompare,
    /// This ink lacks the patches for a curve.
    #[error(
        "a curve for {0} needs its solid and at least one tint from 20% to 80%, each printed alone; measure a control strip"
    )]
    NoRamp(String),
    /// This ink's solid looks like the paper.
    #[error(
        "the solid of {0} can hardly be told from the paper; check that the patches were measured in order"
    )]
    FaintSolid(String),
    /// An ink's tints do not rise as a ramp does.
    #[error(
        "the tints of {ink} form no ramp: the one at {percent:.0}% is {miss:.0} points off the run of the others; check that the patches were measured in order"
    )]
    #[non_exhaustive]
    NotARamp {
        /// The ink's name.
        ink: String,
        /// The worst tint.
        percent: f64,
        /// How far it is from a smooth curve.
        miss: f64,
    },
    /// G7 was asked for without the greys that it is about.
    #[error(
        "G7 needs at least three greys of cyan, magenta and yellow, such as 50/40/40; measure a control strip"
    )]
    NoGrays,
    /// The name is not that of an aim.
    #[error("{0:?} is not an aim; use press, iso-a to iso-e, g7 or sctv")]
    UnknownAim(String),
    /// The name is not that of a tolerance.
    #[error("there is no tolerance named {0:?}; there are {names}", names = super::Tolerances::NAMES.join(", "))]
    UnknownTolerance(String),
    /// This tolerance is not a positive number.
    #[error("the tolerance {0} must be a number above 0")]
    Tolerance(&'static str),
}

/// Why plate curves cannot be read, written or used. Each message is one line, to follow the file's
/// name.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum CurveError {
    /// The file is of another kind, which the text names.
    #[error("this is {0}; give plate curves as ISO 18620 (.ted), CSV or Argyll .cal")]
    UnknownFormat(&'static str),
    /// The file stops before its data ends.
    #[error("the file is cut off before its end; copy or export it again")]
    CutOff,
    /// A value, a row or the header is wrong or ambiguous.
    #[error("line {line}: {problem}")]
    #[non_exhaustive]
    Invalid {
        /// Where, counted from 1.
        line: usize,
        /// What is wrong and what to do.
        problem: String,
    },
    /// One ink's points are not those of a plate curve.
    #[error("the curve for {ink:?}: {cause}")]
    #[non_exhaustive]
    InCurve {
        /// The ink's name.
        ink: String,
        /// The fault.
        cause: Box<CurveError>,
    },
    /// A dot area, in percent, is out of range.
    #[error("{0}% is not a dot area")]
    Range(f64),
    /// The inputs do not cover all tones.
    #[error("its inputs must run from 0% to 100%; if they did, the file is cut off")]
    Ends,
    /// This input, in percent, has two outputs.
    #[error("it has two values at {0:.1}%")]
    TwoOutputs(f64),
    /// The output falls after this input, in percent.
    #[error(
        "it falls after {0:.1}%, but a plate curve must rise; give dot areas on the plate, not corrections or gains"
    )]
    Falls(f64),
    /// The output at 0%, or at 100%, is on the wrong side of the middle.
    #[error(
        "it runs from {0:.1}% to {1:.1}%, which is no plate curve; give inputs and outputs as dot areas on one scale"
    )]
    Span(f64, f64),
    /// This ink has two curves.
    #[error("there are two curves for {0:?}; remove one")]
    TwoCurves(String),
    /// None of the curves is for any of a job's inks.
    #[error("the curves are for {}, but the inks are {}", .curves.join(", "), .inks.join(", "))]
    #[non_exhaustive]
    OtherInks {
        /// The names in the file.
        curves: Vec<String>,
        /// The job's.
        inks: Vec<String>,
    },
    /// Argyll's format has no letter for this ink.
    #[error("a .cal file cannot hold a curve for {0:?}; write .ted or .csv")]
    NoArgyllInk(String),
}
