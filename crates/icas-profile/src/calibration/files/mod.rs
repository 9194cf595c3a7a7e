//! Files of plate curves: ISO 18620, CSV and Argyll's `.cal`.

mod argyll;
mod csv;
mod iso_18620;

use super::{Curve, CurveError, Curves};
use crate::MeasurementError;
use crate::measurements::{cells, text, xml};

/// The most curves in a file.
const MAX_CURVES: usize = 256;

/// A kind of curve file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CurveFormat {
    /// The XML of ISO 18620, which RIPs know as `.ted`.
    Iso18620,
    /// A column of inputs and one of outputs for each ink, in percent.
    Csv,
    /// The calibration file of ArgyllCMS. It knows inks by letter, so it cannot hold spot inks.
    ArgyllCal,
}

impl CurveFormat {
    /// The format for a file name's extension, in any case: `ted` or `xml`, `csv`, or `cal`.
    pub fn of_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "ted" | "xml" => Some(Self::Iso18620),
            "csv" => Some(Self::Csv),
            "cal" => Some(Self::ArgyllCal),
            _ => None,
        }
    }
}

impl Curves {
    /// The size of the largest file that is read: 16 MiB.
    pub const MAX_BYTES: usize = 16 << 20;

    /// Reads a file in any [`CurveFormat`], which is found by content.
    ///
    /// # Errors
    /// If the file is damaged or ambiguous, or holds something other than rising plate curves.
    pub fn parse(bytes: &[u8]) -> Result<Self, CurveError> {
        if bytes.len() > Self::MAX_BYTES {
            return Err(CurveError::UnknownFormat("a file of over 16 MiB"));
        }
        let (text, _) = text::decode(bytes).map_err(unreadable)?;
        if xml::is_xml(&text) {
            iso_18620::read(&text)
        } else if argyll::is_cgats(&text) {
            argyll::read(&text)
        } else if text::has_zero_tail(bytes) && !text.ends_with(['\n', '\r']) {
            Err(CurveError::CutOff)
        } else {
            csv::read(&text)
        }
    }

    /// The curves as a file, in UTF-8.
    ///
    /// # Errors
    /// [`CurveError::NoArgyllInk`].
    pub fn to_bytes(&self, format: CurveFormat) -> Result<Vec<u8>, CurveError> {
        let text = match format {
            CurveFormat::Iso18620 => iso_18620::write(self),
            CurveFormat::Csv => csv::write(self),
            CurveFormat::ArgyllCal => argyll::write(self)?,
        };
        Ok(text.into_bytes())
    }

    /// These curves and one more from a file.
    fn with_points(self, ink: &str, points: Vec<[f64; 2]>) -> Result<Self, CurveError> {
        if self.curves.len() == MAX_CURVES {
            return Err(CurveError::UnknownFormat("a file of over 256 curves"));
        }
        let ink = ink.split_whitespace().collect::<Vec<_>>().join(" ");
        match Curve::new(points) {
            Ok(curve) => self.with(&ink, curve),
            Err(cause) => Err(CurveError::InCurve {
                ink: excerpt(&ink),
                cause: Box::new(cause),
            }),
        }
    }
}

/// A fault that the readers of text and XML found.
fn unreadable(error: MeasurementError) -> CurveError {
    match error {
        MeasurementError::CutOff { .. } => CurveError::CutOff,
        MeasurementError::UnknownFormat(kind) if !kind.contains("CxF") => {
            CurveError::UnknownFormat(kind)
        }
        MeasurementError::Invalid { line, problem } => invalid(line.unwrap_or(1), problem),
        _ => CurveError::UnknownFormat("a file that cannot be read"),
    }
}

fn invalid(line: usize, problem: impl Into<String>) -> CurveError {
    let problem = problem.into();
    CurveError::Invalid { line, problem }
}

fn number(cell: &str, line: usize) -> Result<f64, CurveError> {
    let refusal = || invalid(line, format!("{:?} is not a number", excerpt(cell)));
    cells::number(cell).ok_or_else(refusal)
}

/// As much of a file's text as a message can carry.
fn excerpt(text: &str) -> String {
    text.chars().take(60).collect()
}

/// A number to so many decimals, without the zeros at its end.
fn trimmed(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$}");
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}
