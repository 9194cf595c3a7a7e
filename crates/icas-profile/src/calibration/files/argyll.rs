//! ArgyllCMS's `.cal`: CGATS text with the input in `CMYK_I` and an output for each ink in `CMYK_C`
//! and so on, from 0 to 1.

use super::{CurveError, Curves, excerpt, invalid, number};
use crate::calibration::same_ink;
use crate::measurements::cells::Separator;
use crate::measurements::text::{self, Line, first_word};

/// Argyll's inks, in the order in which it lists them. Violet came with its version 3.
const INKS: [(&str, &str); 14] = [
    ("C", "Cyan"),
    ("M", "Magenta"),
    ("Y", "Yellow"),
    ("K", "Black"),
    ("O", "Orange"),
    ("R", "Red"),
    ("G", "Green"),
    ("B", "Blue"),
    ("V", "Violet"),
    ("W", "White"),
    ("c", "Light Cyan"),
    ("m", "Light Magenta"),
    ("y", "Light Yellow"),
    ("k", "Light Black"),
];

/// The rows that Argyll itself writes.
const ROWS: usize = 256;

pub(super) fn is_cgats(text: &str) -> bool {
    let keyword = |line: Line| first_word(line.text).0.to_ascii_uppercase();
    text::lines(text).take(1).any(|line| keyword(line) == "CAL")
        || text::lines(text).any(|line| keyword(line).starts_with("BEGIN_DATA"))
}

pub(super) fn read(text: &str) -> Result<Curves, CurveError> {
    let mut lines = text::lines(text).filter(|line| !line.text.trim_start().starts_with('#'));
    let mut fields = Vec::new();
    let mut stated_rows = None;
    let mut in_format = false;
    let start = loop {
        let line = lines.next().ok_or(CurveError::CutOff)?;
        let cells = cells_of(line);
        let value = cells.get(1).copied().unwrap_or_default();
        match first_word(line.text).0.to_ascii_uppercase().as_str() {
            "BEGIN_DATA" => break line.number,
            "BEGIN_DATA_FORMAT" => in_format = true,
            "END_DATA_FORMAT" => in_format = false,
            _ if in_format => fields.extend(cells),
            "NUMBER_OF_SETS" => stated_rows = Some(number(value, line.number)?),
            "DEVICE_CLASS" if !value.eq_ignore_ascii_case("OUTPUT") => {
                let kind = "CGATS for a monitor or a scanner, not for a press";
                return Err(CurveError::UnknownFormat(kind));
            }
            _ => {}
        }
    };
    let Some((input, inks)) = columns(&fields, start)? else {
        let kind = "CGATS without a column such as CMYK_I, so measurements and not curves";
        return Err(CurveError::UnknownFormat(kind));
    };

    let mut rows = Vec::new();
    loop {
        let line = lines.next().ok_or(CurveError::CutOff)?;
        if first_word(line.text).0.eq_ignore_ascii_case("END_DATA") {
            break;
        }
        let cells = cells_of(line);
        if cells.len() != fields.len() {
            let problem = format!(
                "there are {} values for {} fields",
                cells.len(),
                fields.len()
            );
            return Err(invalid(line.number, problem));
        }
        let values = cells.iter().map(|cell| number(cell, line.number));
        rows.push(values.collect::<Result<Vec<f64>, _>>()?);
    }
    if let Some(stated) = stated_rows.filter(|&stated| stated != rows.len() as f64) {
        let problem = format!("NUMBER_OF_SETS is {stated}, but {} rows follow", rows.len());
        return Err(invalid(start, problem));
    }
    inks.into_iter()
        .try_fold(Curves::default(), |curves, (column, ink)| {
            curves.with_points(
                ink,
                rows.iter().map(|row| [row[input], row[column]]).collect(),
            )
        })
}

/// A spreadsheet leaves commas or semicolons between the cells, and empty cells after them.
fn cells_of(line: Line<'_>) -> Vec<&str> {
    let plain = Separator::Blanks.split(line.text);
    let mark = [';', ',']
        .into_iter()
        .find(|&mark| line.text.contains(mark));
    let is_marked = |&mark: &char| mark == ';' || plain.len() == 1 || plain[0].ends_with(mark);
    let mut cells = match mark.filter(is_marked) {
        Some(mark) => Separator::Mark(mark).split(line.text),
        None => plain,
    };
    while cells.last() == Some(&"") {
        cells.pop();
    }
    cells
}

type InkColumns = Vec<(usize, &'static str)>;

/// The column of the input, and those of the inks with their names.
fn columns(fields: &[&str], line: usize) -> Result<Option<(usize, InkColumns)>, CurveError> {
    let Some(input) = fields.iter().position(|field| field.ends_with("_I")) else {
        return Ok(None);
    };
    let prefix = fields[input].trim_end_matches('I');
    if prefix.trim_start_matches('i') == "RGB_" {
        return Err(CurveError::UnknownFormat("a calibration of an RGB device"));
    }
    let mut inks = Vec::new();
    for (column, field) in fields
        .iter()
        .enumerate()
        .filter(|&(column, _)| column != input)
    {
        let letter = field.strip_prefix(prefix);
        let Some((_, name)) = INKS.iter().find(|(known, _)| Some(*known) == letter) else {
            let problem = format!("the field {:?} is not of a known ink", excerpt(field));
            return Err(invalid(line, problem));
        };
        inks.push((column, *name));
    }
    Ok((!inks.is_empty()).then_some((input, inks)))
}

pub(super) fn write(curves: &Curves) -> Result<String, CurveError> {
    let mut inks = Vec::new();
    for (ink, curve) in curves.iter() {
        let place = INKS.iter().position(|(_, name)| same_ink(name, ink));
        inks.push((
            place.ok_or_else(|| CurveError::NoArgyllInk(ink.into()))?,
            curve,
        ));
    }
    inks.sort_by_key(|&(place, _)| place);
    let letters = || inks.iter().map(|&(place, _)| INKS[place].0);
    let space: String = letters().collect();
    let fields = ["I"].into_iter().chain(letters());
    let fields: Vec<String> = fields.map(|letter| format!("{space}_{letter}")).collect();
    let mut text = format!(
        "CAL\n\nDESCRIPTOR \"Argyll Device Calibration Curves\"\nORIGINATOR \"icas\"\n\
         DEVICE_CLASS \"OUTPUT\"\nCOLOR_REP \"{space}\"\n\n\
         NUMBER_OF_FIELDS {}\nBEGIN_DATA_FORMAT\n{}\nEND_DATA_FORMAT\n\n\
         NUMBER_OF_SETS {ROWS}\nBEGIN_DATA\n",
        fields.len(),
        fields.join(" ")
    );
    for input in (0..ROWS).map(|row| row as f64 / (ROWS - 1) as f64) {
        text += &format!("{input:.6}");
        for (_, curve) in &inks {
            text += &format!(" {:.6}", curve.at(input));
        }
        text.push('\n');
    }
    Ok(text + "END_DATA\n")
}
