//! Why a measurement file was refused.

use super::Measurements;

/// Why measurements could not be read. Each message is one line, to follow the file's name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MeasurementError {
    /// The file is larger than [`Measurements::MAX_BYTES`].
    #[error(
        "the file is larger than the {} MiB allowed for measurements; check that it is the right file",
        Measurements::MAX_BYTES >> 20
    )]
    TooLarge,
    /// There are more patches than [`Measurements::MAX_PATCHES`].
    #[error(
        "there are more than {} patches; average or remove repeated ones",
        Measurements::MAX_PATCHES
    )]
    TooManyPatches,
    /// The file is of another kind, which the text names.
    #[error("this is {0}; give the measurements as CGATS text, CxF3 or CSV")]
    UnknownFormat(&'static str),
    /// An XML file declares this encoding, which is not known.
    #[error("the file declares the encoding {0}, which cannot be read; save it as UTF-8")]
    Encoding(String),
    /// The file stops before its data ends.
    #[error("line {line}: the file is cut off before its end; copy or export it again")]
    #[non_exhaustive]
    CutOff {
        /// The last line, counted from 1.
        line: usize,
    },
    /// The table has no rows.
    #[error("there are no patches; export the measurements again")]
    NoPatches,
    /// The data describes a monitor.
    #[error("these are measurements of a monitor, not of a press; give a measured print chart")]
    Monitor,
    /// The patches are given in RGB.
    #[error(
        "this is RGB data (for a monitor, scanner or RGB printer), not ink values; \
         give a measured CMYK or multi-ink chart"
    )]
    Rgb,
    /// The file has ink values only.
    #[error(
        "this is a chart without measurements (no measured Lab, XYZ or spectra); \
         print and measure it, then give it together with the measurement file"
    )]
    Unmeasured,
    /// The file has colours only.
    #[error(
        "these are measurements without ink values; \
         give them together with the chart's reference file"
    )]
    NoInkValues,
    /// There are this many inks, which is fewer than 4 or more than 9.
    #[error("the data has {0} ink(s); give a chart with 1 to 9 inks")]
    InkCount(usize),
    /// The colours are for the illuminant or observer named, and there are no spectra.
    #[error(
        "the colours are stated for {0} and there are no spectra; \
         export them for D50 and the 2° observer, or with spectra"
    )]
    Colorimetry(String),
    /// A value, a row or the header is wrong or ambiguous.
    #[error("{}{problem}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
    #[non_exhaustive]
    Invalid {
        /// Where, counted from 1.
        line: Option<usize>,
        /// What is wrong and what to do.
        problem: String,
    },
    /// Ink values and measurements do not belong together, for the reason given.
    #[error("the ink values and the measurements do not match: {0}")]
    Mismatch(String),
    /// One of the two files given to [`Measurements::parse_pair`] is at fault.
    #[error("{} file: {error}", if *index == 0 { "first" } else { "second" })]
    #[non_exhaustive]
    InFile {
        /// 0 for the first argument and 1 for the second.
        index: usize,
        /// The fault.
        error: Box<MeasurementError>,
    },
}

impl MeasurementError {
    pub(super) fn invalid(line: impl Into<Option<usize>>, problem: impl Into<String>) -> Self {
        Self::Invalid {
            line: line.into(),
            problem: problem.into(),
        }
    }

    pub(super) fn in_file(self, index: usize) -> Self {
        Self::InFile {
            index,
            error: Box::new(self),
        }
    }
}

/// Text from a file, quoted, shortened and made safe for a one-line message.
pub(super) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
