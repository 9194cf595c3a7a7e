//! Why a profile, a press file, a chart, a choice of inks or an option was refused.

use std::ops::RangeInclusive;

use icas_core::Lab;

use crate::measurements::MeasurementError;

/// Why an ICC profile cannot be used. It becomes [`Error::Profile`](super::Error::Profile).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ProfileError {
    /// The signature that every profile has is missing.
    #[error("this is not an ICC profile, or only the first bytes of one")]
    NotAProfile,
    /// It is larger than this many megabytes.
    #[error("the ICC profile is larger than {0} MB")]
    TooLarge(usize),
    /// It is shorter than its header says.
    #[error("the ICC profile is truncated: it has {found} of its {stated} bytes")]
    #[non_exhaustive]
    Truncated {
        /// The bytes given.
        found: usize,
        /// The size in its header.
        stated: usize,
    },
    /// A tag lies beyond its end.
    #[error("the ICC profile is damaged: its tag table points outside it")]
    TagTable,
    /// The ICC defines no such class or colour space.
    #[error("the ICC profile is damaged or exotic: its class or colour space is unknown")]
    UnknownKind,
    /// Little CMS refuses its header or tag table.
    #[error("the ICC profile is damaged: Little CMS cannot open it")]
    Unreadable,
    /// It cannot say what colour a device value is.
    #[error(
        "the ICC profile is damaged: its device-to-colour tables or curves are missing or unreadable"
    )]
    NoForwardTable,
    /// Its white is not light and neutral, or its black is not darker.
    #[error(
        "the ICC profile is damaged: it gives white as Lab {:.0} {:.0} {:.0} and black as L* {:.0}",
        white.l, white.a, white.b, black.l
    )]
    #[non_exhaustive]
    Implausible {
        /// The colour that it gives for white.
        white: Lab,
        /// The colour that it gives for black.
        black: Lab,
    },
    /// It is sound, but of the wrong class or colour space.
    #[error("this is {class} for {space}, but {need}")]
    #[non_exhaustive]
    WrongKind {
        /// Such as `a display profile`.
        class: &'static str,
        /// Such as `RGB` or `7 inks`.
        space: String,
        /// What was needed in its place.
        need: &'static str,
    },
    /// It is an output profile, but no press could print the colours that it gives.
    #[error("the ICC profile's forward table does not describe a press: {0}")]
    NotAPress(Box<PressError>),
    /// A new profile could not be put together.
    #[error("Little CMS could not write the profile")]
    Unwritable,
}

/// Why a press file cannot be opened. It becomes [`Error::PressFile`](super::Error::PressFile).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PressFileError {
    /// It is larger than this many megabytes.
    #[error("the press file is damaged: it is larger than {0} MB")]
    TooLarge(usize),
    /// It is not JSON, or a field is missing, unknown or of the wrong type.
    #[error("the press file is damaged: {problem}")]
    #[non_exhaustive]
    Syntax {
        /// Where, counted from 1.
        line: usize,
        /// What the parser found there.
        problem: String,
    },
    /// It breaks this rule of the format.
    #[error("the press file is damaged: {0}")]
    Invalid(&'static str),
    /// It was written by a later release.
    #[error(
        "the press file has version {found}, and this release reads up to version {newest}; update icas"
    )]
    #[non_exhaustive]
    Version {
        /// The file's version.
        found: u32,
        /// The newest that this release reads.
        newest: u32,
    },
    /// It is some other JSON.
    #[error("this is JSON, but not a press file")]
    NotAPressFile,
}

/// Why a chart's patches do not describe a press. It becomes [`Error::Fit`](super::Error::Fit).
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ChartError {
    /// The paper or a solid was not measured.
    #[error(
        "{} not a press characterization: there is no patch of {}; measure at least the paper and every solid",
        if *near_gray { "these are near-greys only," } else { "this is" },
        missing_patches(*paper, solids)
    )]
    #[non_exhaustive]
    Incomplete {
        /// Whether the paper is missing.
        paper: bool,
        /// The inks whose solids are missing.
        solids: Vec<String>,
        /// Whether every patch is nearly grey, as on a chart for grey balance.
        near_gray: bool,
    },
    /// The patch without ink has this colour, which is too dark to be the paper.
    #[error(
        "the patch without ink reads L* {:.1}, which cannot be the paper of these patches; check that the measurements belong to this chart and are in its order",
        .0.l
    )]
    Paper(Lab),
    /// No smooth model comes near the patches.
    #[error(
        "the colours do not follow from the ink values; check that the measurements belong to this chart and are in its order"
    )]
    Mismatch,
    /// No solid is dark and neutral. Such a chart is fitted now, so this is never returned.
    #[error("none of the inks is black: every separation needs a dark, neutral ink")]
    NoBlack,
}

fn missing_patches(paper: bool, solids: &[String]) -> String {
    let paper = paper.then(|| "bare paper".to_owned());
    let solids = solids.iter().map(|ink| format!("solid {ink}"));
    let patches: Vec<String> = paper.into_iter().chain(solids).collect();
    patches.join(", ")
}

/// Why a file gives no press.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PressError {
    /// It was read as measurements.
    #[error(transparent)]
    Measurements(#[from] MeasurementError),
    /// Its measurements were read, but could not be fitted.
    #[error(transparent)]
    Chart(#[from] ChartError),
    /// It was read as a press file.
    #[error(transparent)]
    File(#[from] PressFileError),
    /// It was read as an ICC profile.
    #[error(transparent)]
    Profile(#[from] ProfileError),
}

/// Why a set of inks will not do. It becomes [`Error::Inks`](super::Error::Inks). Inks are given by
/// their names.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum InkError {
    /// The press does not have this ink.
    #[error("the press has no ink {ink:?}; it has {}", ink_list(known))]
    #[non_exhaustive]
    Unknown {
        /// The letter or name that was given.
        ink: String,
        /// The letter and name of each ink that the press has.
        known: Vec<(char, String)>,
    },
    /// This ink was chosen twice.
    #[error("{0} is listed twice among the inks")]
    Twice(String),
    /// This small letter stands beside its capital, as in `CMYKcm`, and so means a light ink.
    #[error(
        "\"{0}\" stands for a light ink, and icas does not separate for light inks: every ink needs a hue of its own; \
         leave them out, and let the printer's driver split each ink into light and dark"
    )]
    Light(char),
    /// No ink was chosen.
    #[error("no ink is given; a press needs at least one")]
    NoInks,
    /// This ink has no colour of its own, so no picture can be made with it.
    #[error(
        "{0} is as light as the paper, so it cannot print a picture; for white on a dark ground, use an underbase"
    )]
    Invisible(String),
    /// A paper of this L* is too dark for inks to show on it.
    #[error(
        "inks hardly show on a paper of L* {0:.0}; print them on a white underbase, and give white as the paper"
    )]
    DarkPaper(f64),
    /// The closed form was asked for, and it needs this ink.
    #[error("the analytic model needs {0} among the inks")]
    NoBlack(String),
    /// The press of this name cannot say what CMYK values mean.
    #[error("{0} does not print with cyan, magenta and yellow, so CMYK needs a source profile")]
    NoProcessInks(String),
    /// No mix prints the hues between two inks.
    #[error(
        "the inks do not surround grey: {from} and {to} are {degrees:.0}° apart with no ink between them, and neighbours must be less than 180° apart"
    )]
    #[non_exhaustive]
    HueGap {
        /// The ink before the gap.
        from: String,
        /// The ink after it.
        to: String,
        /// The gap's width.
        degrees: f64,
    },
    /// There are only this many inks besides black.
    #[error(
        "{0} chromatic inks cannot surround grey; the analytic model needs at least three, and black"
    )]
    TooFew(usize),
    /// These two inks have the same hue.
    #[error("{0} and {1} have the same hue; leave one of them out")]
    SameHue(String, String),
    /// This ink is grey, and is not the press's black.
    #[error("{0} has no hue, and only black may be grey; leave it out")]
    Gray(String),
    /// The solver refused the inks for another reason.
    #[error(transparent)]
    Solver(icas_core::Error),
}

fn ink_list(inks: &[(char, String)]) -> String {
    let entry = |(letter, name): &(char, String)| format!("{letter} ({name})");
    inks.iter().map(entry).collect::<Vec<_>>().join(", ")
}

/// Why an option was refused. It becomes [`Error::Option`](super::Error::Option).
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum OptionError {
    /// An amount of ink is outside its range.
    #[error("the {option} must be from {}% to {}%, not {found}%", range.start(), range.end())]
    #[non_exhaustive]
    OutOfRange {
        /// Such as `ink limit`.
        option: &'static str,
        /// What it may be, in percent.
        range: RangeInclusive<f64>,
        /// What it is, in percent.
        found: f64,
    },
}
