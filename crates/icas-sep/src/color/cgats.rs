//! A list of named colours, as a measuring program saves it.

use super::value::number;
use super::{ColorList, ListError, Model, Notation, RowError};

const FORMAT: &str = "BEGIN_DATA_FORMAT";
const LAB_FIELDS: [&str; 3] = ["LAB_L", "LAB_A", "LAB_B"];
/// The fields that can name a colour, the likeliest first.
const NAME_FIELDS: [&str; 4] = ["SAMPLE_NAME", "COLOR_NAME", "SAMPLE_ID", "SAMPLEID"];
/// Daylights that files name in place of D50.
const OTHER_LIGHTS: [&str; 3] = ["D55", "D65", "D75"];

pub(super) fn is_cgats(text: &str) -> bool {
    text.lines()
        .any(|line| line.trim_start().starts_with(FORMAT))
}

/// The part of a file that a line is in.
enum Part {
    Keywords,
    Format,
    Data,
}

/// Adds the colours of every table in a text with LF line ends.
pub(super) fn read(
    text: &str,
    notation: &Notation,
    list: &mut ColorList,
    notices: &mut Vec<String>,
) -> Result<(), ListError> {
    let mut part = Part::Keywords;
    let mut fields: Vec<&str> = Vec::new();
    let mut promised = None;
    let mut rows = 0;
    let mut other_light = None;
    for (line, content) in (1..).zip(text.lines()) {
        let in_line = |fault| ListError::Line(line, fault);
        let words = words(content).map_err(in_line)?;
        match (&part, &words[..]) {
            (_, []) => {}
            (Part::Keywords, [FORMAT, names @ ..]) => {
                fields = names.to_vec();
                part = Part::Format;
            }
            (Part::Keywords, ["NUMBER_OF_SETS", count]) => promised = count.parse().ok(),
            (Part::Keywords, ["BEGIN_DATA"]) => {
                rows = 0;
                part = Part::Data;
            }
            (Part::Keywords, _) => other_light = other_light.or(light_named(content)),
            (Part::Format, names) => fields.extend(names),
            (Part::Data, ["END_DATA"]) => {
                if let Some(promised) = promised.take().filter(|&promised| promised != rows) {
                    return Err(ListError::Count { promised, rows });
                }
                part = Part::Keywords;
            }
            (Part::Data, cells) => {
                let (name, values) = row(&fields, cells).map_err(in_line)?;
                let color = notation.of(Model::Lab, values);
                list.push(name, &color.map_err(|fault| in_line(fault.into()))?)?;
                rows += 1;
            }
        }
        if fields.pop_if(|last| *last == "END_DATA_FORMAT").is_some() {
            part = Part::Keywords;
        }
    }
    notices.extend(other_light.map(|light| {
        format!("the file says that it was measured under {light}, but its Lab is taken as D50")
    }));
    match part {
        Part::Keywords => Ok(()),
        Part::Format | Part::Data => Err(ListError::CutShort),
    }
}

fn row<'a>(fields: &[&str], cells: &[&'a str]) -> Result<(&'a str, [f64; 3]), RowError> {
    if cells.len() != fields.len() {
        return Err(RowError::Fields(cells.len(), fields.len()));
    }
    let cell = |wanted: &str| {
        let column = fields
            .iter()
            .position(|field| field.eq_ignore_ascii_case(wanted));
        column.map(|column| cells[column])
    };
    let [Some(l), Some(a), Some(b)] = LAB_FIELDS.map(cell) else {
        return Err(RowError::NoLab);
    };
    let name = NAME_FIELDS.into_iter().find_map(cell).unwrap_or_default();
    Ok((name, [number(l)?, number(a)?, number(b)?]))
}

/// The words of a line, up to any comment. A quoted word may hold spaces.
fn words(line: &str) -> Result<Vec<&str>, RowError> {
    let mut words = Vec::new();
    let mut rest = line.trim_start();
    while !rest.is_empty() && !rest.starts_with('#') {
        let (word, after) = match rest.strip_prefix('"') {
            Some(quoted) => quoted.split_once('"').ok_or(RowError::OpenQuote)?,
            None => rest.split_once(char::is_whitespace).unwrap_or((rest, "")),
        };
        words.push(word);
        rest = after.trim_start();
    }
    Ok(words)
}

fn light_named(keyword: &str) -> Option<&'static str> {
    let keyword = keyword.to_uppercase();
    let named = OTHER_LIGHTS
        .into_iter()
        .find(|light| keyword.contains(light));
    named.filter(|_| keyword.contains("ILLUMIN"))
}
