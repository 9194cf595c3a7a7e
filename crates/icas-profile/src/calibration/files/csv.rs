//! Curves as a spreadsheet: a row of names, then a row for each input with an output for each ink.

use super::{CurveError, Curves, excerpt, invalid, number, trimmed};
use crate::calibration::curve::ALL;
use crate::calibration::usual_letter;
use crate::measurements::cells::{self, Separator};
use crate::measurements::text::Line;

/// In the order in which they are tried. A comma may also be the decimal mark, so it comes late.
const SEPARATORS: [Separator; 5] = [
    Separator::Mark('\t'),
    Separator::Mark(';'),
    Separator::Mark('|'),
    Separator::Mark(','),
    Separator::Blanks,
];

/// What a solid may be. The highest input says which it is.
const SCALES: [f64; 4] = [1.0, 100.0, 255.0, 65535.0];

/// What the column of inputs may be called when it is not the first.
const INPUT_NAMES: [&str; 4] = ["input", "in", "nominal", "file"];

/// What a column may be called whose curve is for every plate.
const OUTPUT_NAMES: [&str; 4] = ["output", "out", "plate", "curve"];

/// A solid that prints at less than this share has been cut back, or is no solid.
const FULL_SOLID: f64 = 0.995;

/// A spreadsheet takes a cell that starts with one of these for a formula.
const FORMULA_STARTS: [char; 4] = ['=', '+', '-', '@'];

pub(super) fn read(text: &str) -> Result<Curves, CurveError> {
    let is_comment = |line: &Line| line.text.trim_start_matches(['"', ' ']).starts_with('#');
    let lines: Vec<Line> = cells::records(text)
        .filter(|line| !is_comment(line))
        .collect();
    let (first, separator) = first_row(&lines).ok_or(CurveError::UnknownFormat(
        "text without rows of numbers under names such as Input,Cyan,Magenta,Yellow,Black",
    ))?;
    let (header, names) = header(&lines[..first], separator).ok_or_else(|| {
        let problem = "the columns have no names; put a row such as Input,Cyan,Magenta above them";
        invalid(lines[first].number, problem)
    })?;
    // A first row with a damaged cell passes for the names.
    if cells::number(&names[0]).is_some() {
        names
            .iter()
            .try_for_each(|cell| number(cell, header).map(drop))?;
    }
    let is_input = |name: &String| INPUT_NAMES.contains(&name.to_lowercase().as_str());
    let rows: Vec<_> = lines[first..]
        .iter()
        .map(|line| (line.number, separator.split(line.text)))
        .collect();
    let first_filled = rows[0].1.iter().position(|cell| !cell.is_empty());
    let input = names
        .iter()
        .position(is_input)
        .or(first_filled)
        .unwrap_or(0);
    if names
        .get(input)
        .is_none_or(|name| usual_letter(name).is_some())
    {
        let problem = "the first column must hold the inputs, and the inks follow it";
        return Err(invalid(header, problem));
    }

    // A column of words with no figure in it holds remarks.
    let is_remarks = |column: usize| {
        let mut cells = rows.iter().filter_map(|(_, cells)| cells.get(column));
        cells.clone().any(|cell| !cell.is_empty())
            && !cells.any(|cell| cell.contains(char::is_numeric))
    };
    let remarks: Vec<bool> = (0..names.len()).map(is_remarks).collect();
    let mut columns = vec![Vec::new(); names.len()];
    let mut highest: f64 = 0.0;
    let last_named = names.iter().rposition(|name| !name.is_empty()).unwrap_or(0);
    for (line, cells) in rows.iter().map(|(line, cells)| (*line, cells)) {
        let filled = |column: usize| cells.get(column).is_some_and(|cell| !cell.is_empty());
        if cells.len() <= last_named.max(input)
            || (last_named + 1..cells.len()).any(|c| c != input && filled(c))
        {
            let problem = format!(
                "there are {} values under {} names",
                cells.len(),
                last_named + 1
            );
            return Err(invalid(line, problem));
        }
        let from = number(cells[input], line)?;
        highest = highest.max(from);
        // An empty cell is a point that this ink's curve does without.
        for column in
            (0..=last_named).filter(|&column| column != input && filled(column) && !remarks[column])
        {
            columns[column].push([from, number(cells[column], line)?]);
        }
    }
    let mut from_header = lines.iter().filter(|line| line.number >= header);
    let in_percent = from_header.any(|line| line.text.contains('%'));
    // Rows for 0 and 1 alone are the start of a table in percent, and no curve.
    let fits = |&scale: &f64| scale == highest && (scale > 1.0 || (rows.len() > 2 && !in_percent));
    let Some(scale) = SCALES.into_iter().find(fits) else {
        let problem = format!("the inputs end at {highest}, not at 100; is the file cut off?");
        return Err(invalid(rows[rows.len() - 1].0, problem));
    };

    let mut curves = Curves::default();
    for (column, (name, points)) in names.iter().zip(columns).enumerate() {
        // Before the inputs, a column without a name only numbers the rows.
        if column == input
            || remarks[column]
            || (name.is_empty() && (points.is_empty() || column < input))
        {
            continue;
        } else if name.is_empty() {
            return Err(invalid(
                header,
                format!("column {} has no ink name", column + 1),
            ));
        }
        let scaled = |point: &[f64; 2]| point.map(|value| value / scale);
        let is_output = OUTPUT_NAMES.contains(&name.to_lowercase().as_str());
        let ink = if is_output { ALL } else { name };
        curves = curves.with_points(ink, points.iter().map(scaled).collect())?;
    }
    if !in_percent && scale <= 100.0 {
        curves.doubt = light_solids(&curves, scale);
    }
    match curves.curves.is_empty() {
        true => Err(invalid(
            header,
            format!("no ink follows {:?}", excerpt(&names[input])),
        )),
        false => Ok(curves),
    }
}

/// Only its last input says which scale a table is on, so one that is cut off at 1, or at 100 of 255,
/// passes for whole. Its solids then fall short.
fn light_solids(curves: &Curves, scale: f64) -> Option<String> {
    let (ink, curve) = curves
        .iter()
        .find(|(_, curve)| curve.at(1.0) < FULL_SOLID)?;
    Some(format!(
        "the plate curves end at {scale}, where {ink} prints {:.0}% for a solid; if the file is not \
         cut off, write it in percent with % in a column's title",
        100.0 * curve.at(1.0)
    ))
}

/// The first line that holds only numbers, two or more, and what stands between them.
fn first_row(lines: &[Line]) -> Option<(usize, Separator)> {
    let is_row = |line: &Line, separator: Separator| {
        let mut cells = separator.split(line.text);
        cells.retain(|cell| !cell.is_empty());
        let is_number = |cell: &&&str| cells::number(cell).is_some();
        // One damaged cell must not make the row pass for the names.
        let numbers = cells.iter().filter(is_number).count();
        numbers >= 2 && numbers + 1 >= cells.len() && cells::number(cells[0]).is_some()
    };
    lines.iter().enumerate().find_map(|(index, line)| {
        let separator = SEPARATORS.into_iter().find(|&each| is_row(line, each))?;
        Some((index, separator))
    })
}

/// The line and the cells of the last row of names. A row of units may follow it.
fn header(lines: &[Line], separator: Separator) -> Option<(usize, Vec<String>)> {
    lines.iter().rev().find_map(|line| {
        let names: Vec<String> = separator
            .texts(line.text)
            .iter()
            .map(|cell| name(cell))
            .collect();
        let is_word = |name: &String| name.contains(char::is_alphanumeric);
        let has_inks = names.iter().skip(1).any(is_word);
        has_inks.then_some((line.number, names))
    })
}

/// A column's name, without its unit and the marks that keep it text.
fn name(cell: &str) -> String {
    let units = ["(%)", "[%]", "%"];
    let bare = units.iter().find_map(|unit| cell.strip_suffix(unit));
    let bare = bare.unwrap_or(cell).trim();
    let unmarked = bare
        .strip_prefix('\'')
        .filter(|rest| rest.starts_with(FORMULA_STARTS));
    unmarked.unwrap_or(bare).into()
}

pub(super) fn write(curves: &Curves) -> String {
    let mut text = String::from("Input");
    for (ink, _) in curves.iter() {
        let mark = if ink.starts_with(FORMULA_STARTS) {
            "'"
        } else {
            ""
        };
        let ink = ink.replace(char::is_control, " ");
        text += &match ink.contains([',', '"']) {
            true => format!(",\"{mark}{}\"", ink.replace('"', "\"\"")),
            false => format!(",{mark}{ink}"),
        };
    }
    let points = curves.iter().flat_map(|(_, curve)| curve.points());
    let mut inputs: Vec<f64> = points.map(|point| (point[0] * 1e6).round() / 1e6).collect();
    inputs.sort_by(f64::total_cmp);
    inputs.dedup();
    for input in inputs {
        text += &format!("\n{}", trimmed(100.0 * input, 4));
        for (_, curve) in curves.iter() {
            text += &format!(",{}", trimmed(100.0 * curve.at(input), 3));
        }
    }
    text + "\n"
}
