//! A list of named colours, as a spreadsheet saves it.

use super::columns::Columns;
use super::records::{Record, decode, records};
use super::value::{is_hex, number, spelt, triple};
use super::{Model, Named, Notation, ValueError};

/// In rising order of how surely they part cells when they occur: a comma may be a decimal one.
const DELIMITERS: [u8; 4] = *b",|;\t";
/// The rows in which a header is looked for.
const TITLE_ROWS: usize = 20;

/// Why a list cannot be read. The caller adds the file's name.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum ListError {
    #[error("this is not a text file; save the list as CSV")]
    NotText,
    #[error(
        "the list holds no colours; give one a row, under a header such as name,hex or name,L,a,b"
    )]
    Empty,
    #[error("line {0}: {1}")]
    Line(usize, Fault),
}

/// What is wrong with one row.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum Fault {
    #[error(transparent)]
    Value(#[from] ValueError),
    #[error("a quotation mark is never closed; close or remove it")]
    OpenQuote,
    #[error("two columns mean {0:?}; rename or remove one")]
    Twice(String),
    #[error("the row has {0} cells, but the header has {1}; quote any cell that holds a comma")]
    TooManyCells(usize, usize),
    #[error("one of the colour's three values is missing; fill it in")]
    Incomplete,
    #[error("the hex value is {0}, but R, G and B give {1}; correct one of them")]
    Disagree(String, String),
    #[error("this colour is above the header; move it below")]
    AboveHeader,
    #[error("the row has no colour; give it one or remove it")]
    NoColor,
    #[error(
        "the row is not a name and one colour; add a header such as name,hex or name,R,G,B or name,L,a,b"
    )]
    Shape,
    #[error(
        "{0} could be RGB or Lab; add a header (R,G,B or L,a,b), or give --from srgb or --from lab"
    )]
    RgbOrLab(String),
}

pub(crate) struct List {
    pub(crate) colors: Vec<Named>,
    pub(crate) notices: Vec<String>,
}

pub(crate) fn read_list(bytes: &[u8], notation: &Notation) -> Result<List, ListError> {
    let (text, guessed) = decode(bytes)?;
    let mut notices = Vec::new();
    if guessed {
        notices.push("the file is not UTF-8, so its names are read as Windows-1252".into());
    }
    // The delimiter is the one that parts the most rows.
    let parted = |records: &Vec<Record>| records.iter().filter(|row| row.cells.len() > 1).count();
    let readings = DELIMITERS.map(|delimiter| records(&text, delimiter));
    let most = readings.iter().flatten().map(parted).max().unwrap_or(0);
    let mut readings = readings.into_iter();
    let by_commas = readings.next().unwrap_or(Err(ListError::Empty));
    let likely = |records: &Vec<Record>| 2 * parted(records) > most;
    let records = readings.flatten().rfind(likely).map_or(by_commas, Ok)?;

    let colors = match header(&records)? {
        Some((row, columns)) => {
            if columns.prefers_lab() {
                notices.push("where a row has Lab values, they are used and its RGB is not".into());
            }
            let lost = records[..row]
                .iter()
                .find(|title| bare(&title.cells).is_some_and(|(_, value)| value.is_clear()));
            if let Some(record) = lost {
                return Err(ListError::Line(record.line, Fault::AboveHeader));
            }
            let rows = records[row + 1..]
                .iter()
                .filter(|record| record.cells != records[row].cells);
            each(rows, |cells| columns.read(cells, notation))?
        }
        None => without_header(&records, notation, &mut notices)?,
    };
    match colors.is_empty() {
        true => Err(ListError::Empty),
        false => Ok(List { colors, notices }),
    }
}

fn each<'a>(
    rows: impl Iterator<Item = &'a Record>,
    read: impl Fn(&[String]) -> Result<Named, Fault>,
) -> Result<Vec<Named>, ListError> {
    let is_comment = |row: &&Record| {
        row.cells.len() == 1 && row.cells[0].starts_with("# ") && row.cells[0].len() != 8
    };
    let rows = rows.filter(|row| !is_comment(row));
    rows.map(|row| read(&row.cells).map_err(|fault| ListError::Line(row.line, fault)))
        .collect()
}

fn header(records: &[Record]) -> Result<Option<(usize, Columns)>, ListError> {
    for (row, record) in records.iter().enumerate().take(TITLE_ROWS) {
        let below = records.get(row + 1).map_or(&[][..], |below| &below.cells);
        let columns = Columns::of(&record.cells, below);
        if let Some(columns) = columns.map_err(|fault| ListError::Line(record.line, fault))? {
            return Ok(Some((row, columns)));
        }
    }
    Ok(None)
}

/// A colour in a row that no header explains.
enum Bare<'a> {
    Text(&'a str),
    Numbers([f64; 3]),
}

impl Bare<'_> {
    /// Whether it can be nothing but a colour, not even a date in a title.
    fn is_clear(&self) -> bool {
        matches!(self, Self::Text(text) if text.starts_with('#') && text.len() == 7)
    }
}

/// The name and colour of a row that holds nothing else, in either order.
fn bare(cells: &[String]) -> Option<(&str, Bare<'_>)> {
    fn value(cells: &[String]) -> Option<Bare<'_>> {
        let notated = |text: &str| {
            let (word, rest) = text.split_once(['(', ':']).unwrap_or_default();
            Model::named(word.trim()).is_ok() && triple(rest).is_some()
        };
        match cells {
            [x, y, z] => Some(Bare::Numbers([
                number(x).ok()?,
                number(y).ok()?,
                number(z).ok()?,
            ])),
            [one] if is_hex(one) && !one.contains(' ') || notated(one) => Some(Bare::Text(one)),
            [one] => triple(one).map(Bare::Numbers),
            _ => None,
        }
    }
    if let Some(value) = value(cells) {
        return Some(("", value));
    }
    let ((first, after), (last, before)) = (cells.split_first()?, cells.split_last()?);
    match (value(after), value(before)) {
        (Some(value), None) => Some((first, value)),
        (None, Some(value)) => Some((last, value)),
        // "Facade" is a name beside #facade. Four numbers could be anything, CMYK for one.
        (Some(value), Some(other)) if value.is_clear() && !other.is_clear() => Some((first, value)),
        (Some(other), Some(value)) if value.is_clear() && !other.is_clear() => Some((last, value)),
        _ => None,
    }
}

fn without_header(
    records: &[Record],
    notation: &Notation,
    notices: &mut Vec<String>,
) -> Result<Vec<Named>, ListError> {
    // A header in words that we do not know, or a title.
    let is_title = |row: &&Record| {
        let figures =
            |cell: &String| cell.starts_with('#') || cell.contains(|c: char| c.is_ascii_digit());
        bare(&row.cells).is_none() && (row.cells.len() == 1 || !row.cells.iter().any(figures))
    };
    let (titles, rows) = records.split_at(records.iter().take_while(is_title).count());
    for title in titles.iter().take(TITLE_ROWS) {
        notices.push(format!("line {} is taken to be a heading", title.line));
    }
    let unexplained = titles.iter().any(|title| title.cells.len() > 2);

    let numbers = || {
        rows.iter().filter_map(|row| match bare(&row.cells)? {
            (_, Bare::Numbers(values)) => Some(values),
            _ => None,
        })
    };
    // Under titles such as H, S, L, numbers that look like RGB are not.
    let is_rgb = !unexplained && numbers().any(|[first, ..]| first > 100.0);
    let is_lab = !unexplained && !is_rgb && numbers().flatten().any(|value| value < 0.0);
    if notation.bare.is_none() && (is_rgb || is_lab) {
        notices.push(format!(
            "the list has no header; its numbers are taken to be {}",
            if is_rgb { "RGB" } else { "Lab" }
        ));
    }
    each(rows.iter(), |cells| {
        let (name, value) = bare(cells).ok_or(Fault::Shape)?;
        let color = match (value, notation.bare) {
            (Bare::Text(text), _) => notation.color(text),
            (Bare::Numbers(values), Some(model)) => notation.of(model, values),
            (Bare::Numbers(values), None) if is_rgb => notation.rgb(values),
            (Bare::Numbers(values), None) if is_lab => notation.of(Model::Lab, values),
            (Bare::Numbers(values), None) => return Err(Fault::RgbOrLab(spelt(values))),
        };
        Ok(Named {
            name: name.into(),
            color: color?,
        })
    })
}
