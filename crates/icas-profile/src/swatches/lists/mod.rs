//! Colours as people type them, and lists of them in CSV or CGATS.
//!
//! This is the one reader of such lists: [`Library`](super::Library) and `icas_sep::color` both go
//! through [`read`]. The types are public there.

mod cgats;
mod columns;
mod error;
mod model;
mod scales;
mod spreadsheet;
mod value;

pub use error::{ColorError, ListError, RowError};
pub use model::{Model, lpy};
pub use value::{Color, Notation, Reading, number};

use crate::MeasurementError;
use crate::measurements::{self, text};
use scales::Scales;

/// What is worth saying about a list that was read.
#[derive(Default)]
pub struct Notes {
    /// What had to be assumed, or looks wrong.
    pub doubts: Vec<String>,
    /// Whether rows can give both a measured colour, which is used, and a screen colour.
    pub has_unused_rgb: bool,
}

type Take<'a> = &'a mut dyn FnMut(&str, Reading) -> Result<(), ListError>;

/// Where a file's colours go.
struct Taker<'a> {
    notation: &'a Notation,
    take: Take<'a>,
    scales: Scales,
    notes: Notes,
}

impl Taker<'_> {
    fn add(
        &mut self,
        line: usize,
        row: Result<(&str, Reading), RowError>,
    ) -> Result<(), ListError> {
        let (name, reading) = row.map_err(|fault| ListError::Line(line, fault))?;
        self.scales.see(line, &reading);
        (self.take)(name, reading)
    }
}

/// Gives `take` each colour of a list with its name, which may be empty. Nothing is held, so a list
/// may have millions of rows.
///
/// # Errors
/// See [`ListError`]. Colours that were given before an error must be thrown away.
pub fn read(bytes: &[u8], notation: &Notation, take: Take<'_>) -> Result<Notes, ListError> {
    let (text, is_guessed) = text::decode(bytes).map_err(|_| match bytes.trim_ascii() {
        [] => ListError::Empty,
        _ => ListError::NotText,
    })?;
    let mut taker = Taker {
        notation,
        take,
        scales: Scales::default(),
        notes: Notes::default(),
    };
    if is_guessed {
        let doubt = "the file is not UTF-8, so its names are read as Windows-1252";
        taker.notes.doubts.push(doubt.into());
    }
    if measurements::cgats::is_cgats(&text) {
        cgats::read(&text, &mut taker)?;
    } else {
        if text::has_zero_tail(bytes) {
            if !text.ends_with(['\n', '\r']) {
                return Err(ListError::CutShort);
            }
            let doubt = "the file ends in zero bytes; check that its last colours are there";
            taker.notes.doubts.push(doubt.into());
        }
        spreadsheet::read(&text, &mut taker)?;
    }
    taker.scales.check()?;
    Ok(taker.notes)
}

/// A fault in the structure of a table.
fn damaged(error: MeasurementError) -> ListError {
    match error {
        MeasurementError::CutOff { .. } => ListError::CutShort,
        MeasurementError::TooManyPatches => ListError::TooLong,
        other => ListError::Library(super::SwatchError::Syntax(other.to_string())),
    }
}
