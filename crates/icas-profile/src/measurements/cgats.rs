//! The structure of CGATS.17 and ISO 28178 text: keywords, a data format and data, repeated.

use super::cells::{self, MAX_COLUMNS, Separator};
use super::chart::Chart;
use super::grid::Grid;
use super::keywords::Keywords;
use super::sheet::Sheet;
use super::text::{self, Line, first_word, is_padding};
use super::{MeasurementError, columns, conditions, pair};

/// The most tables in one file.
const MAX_TABLES: usize = 16;

pub(crate) fn is_cgats(text: &str) -> bool {
    const MARKERS: [&str; 2] = ["BEGIN_DATA_FORMAT", "BEGIN_DATA"];
    text::lines(text).any(|line| MARKERS.iter().any(|marker| starts_with(line, marker)))
}

/// Whether the text opens as a CGATS file does.
pub(super) fn has_identifier(text: &str) -> bool {
    const OPENINGS: [&str; 7] = [
        "CGATS", "ISO28178", "ISO12642", "CTI", "IT8", "LGO", "LOGO_",
    ];
    text::lines(text).next().is_some_and(|line| {
        let word = first_word(line.text).0.to_ascii_uppercase();
        OPENINGS.iter().any(|opening| word.starts_with(opening))
    })
}

pub(super) fn read(text: &str) -> Result<Chart, MeasurementError> {
    let (mut tables, stray_row) = tables(text, MAX_TABLES)?;
    let calibration = tables.iter().find(|table| table.is_calibration());
    let calibration = calibration.map(|table| table.grid.line);
    tables.retain(|table| !table.is_calibration());
    if calibration.is_some() && tables.is_empty() {
        return Err(MeasurementError::UnknownFormat(
            "a set of calibration curves",
        ));
    }
    let mut chart = choose_table(tables)?;
    chart.notes.warnings.extend(calibration.map(|line| {
        format!(
            "line {line}: the chart comes with calibration curves, which are not part of the press; \
             the RIP must apply the same curves to the plates"
        )
    }));
    chart.notes.warnings.extend(stray_row);
    Ok(chart)
}

/// Up to `most` tables, and a warning if there are rows outside them.
pub(crate) fn tables(
    text: &str,
    most: usize,
) -> Result<(Vec<Sheet<'_>>, Option<String>), MeasurementError> {
    let cut_off = || MeasurementError::CutOff {
        line: text::last_line(text),
    };
    let mut lines = text::lines(text).filter(|line| !is_comment(line.text));
    let mut keywords = Keywords::default();
    let mut format: Option<Grid> = None;
    let mut awaits_data = false;
    let mut tables = Vec::new();
    let mut stray_row = None;
    while let Some(line) = lines.next() {
        if starts_with(line, "BEGIN_DATA_FORMAT") {
            format = Some(read_format(line, &mut lines)?.ok_or_else(cut_off)?);
            awaits_data = true;
        } else if starts_with(line, "BEGIN_DATA") {
            let mut grid = format.clone().ok_or_else(|| {
                if lines.next().is_none() {
                    return cut_off();
                }
                let problem = "no BEGIN_DATA_FORMAT names the columns; export the file again";
                MeasurementError::invalid(line.number, problem)
            })?;
            if tables.len() == most {
                let problem = format!("there are over {most} tables; export one chart");
                return Err(MeasurementError::invalid(line.number, problem));
            }
            loop {
                match lines.next().ok_or_else(cut_off)? {
                    row if starts_with(row, "END_DATA") => break,
                    row => grid.push(row)?,
                }
            }
            let keywords = std::mem::take(&mut keywords);
            tables.push(Sheet { keywords, grid });
            awaits_data = false;
        } else if cells::number(first_word(line.text).0).is_some() {
            if awaits_data || !tables.is_empty() {
                stray_row.get_or_insert(line.number);
            }
        } else {
            keywords.push(line);
        }
    }
    if awaits_data {
        return Err(stray_row.map_or_else(cut_off, |line| {
            MeasurementError::invalid(line, "BEGIN_DATA is missing above this row; add it")
        }));
    }
    let warning = |line| format!("line {line}: rows outside BEGIN_DATA and END_DATA are left out");
    Ok((tables, stray_row.map(warning)))
}

/// An empty grid with the fields that follow `begin`, unless the file ends first.
fn read_format<'a>(
    begin: Line<'a>,
    lines: &mut impl Iterator<Item = Line<'a>>,
) -> Result<Option<Grid<'a>>, MeasurementError> {
    let mut header = Vec::new();
    let mut line = Line {
        text: first_word(begin.text).1,
        ..begin
    };
    loop {
        let end = line.text.to_ascii_uppercase().find("END_DATA_FORMAT");
        let text = &line.text[..end.unwrap_or(line.text.len())];
        if !text.chars().all(is_padding) && !is_comment(text) {
            header.push(Line { text, ..line });
        }
        if end.is_some() {
            break;
        }
        if header.len() > MAX_COLUMNS || starts_with(line, "BEGIN_DATA") {
            let problem = "no END_DATA_FORMAT closes this list of fields; add it";
            return Err(MeasurementError::invalid(begin.number, problem));
        }
        let Some(next) = lines.next() else {
            return Ok(None);
        };
        line = next;
    }
    let first = header.first().copied().unwrap_or(begin);
    let names = first.text.trim_matches(is_padding);
    let separator = [';', ',', '|']
        .into_iter()
        .find(|&mark| names.contains(mark))
        .map_or(Separator::TAB, Separator::Mark);
    let mut fields = separator.split(first.text);
    // `CMYK C` between tabs is one name, and `CMYK_C CMYK_M` is two.
    let several = |name: &&str| {
        !columns::is_known(name)
            && name.split_whitespace().any(|word| word.contains('_'))
            && name.contains(char::is_whitespace)
    };
    if header.len() == 1
        && fields.iter().filter(|name| !name.is_empty()).count() > 1
        && !fields.iter().any(several)
    {
        return Grid::new(first.number, &fields, separator).map(Some);
    }
    fields.clear();
    for line in &header {
        let words = line.text.split(is_padding).filter(|word| !word.is_empty());
        let room = (MAX_COLUMNS + 1).saturating_sub(fields.len());
        fields.extend(words.take_while(|word| !word.starts_with('#')).take(room));
    }
    Grid::new(first.number, &fields, separator).map(Some)
}

/// The table with the measurements. Others may hold the ink values, or the same chart under another
/// measurement condition.
fn choose_table(mut tables: Vec<Sheet>) -> Result<Chart, MeasurementError> {
    let Some((first, others)) = tables.split_first_mut() else {
        return Err(MeasurementError::NoPatches);
    };
    for table in others {
        table.keywords.inherit(&first.keywords);
    }
    if !tables.iter().any(Sheet::has_colors) {
        return tables[0].to_chart();
    }
    let complete = |table: &&Sheet| table.has_inks() && table.has_colors();
    let condition = |table: &Sheet| conditions::measurement_condition(&table.keywords);
    let candidates = tables.iter().filter(complete);
    let count = candidates.clone().count();
    if let Some(table) = candidates.min_by_key(|table| condition(table)) {
        let mut chart = table.to_chart()?;
        if count > 1 && chart.colors.is_some() {
            chart.notes.warnings.push(format!(
                "the file has {count} tables of measurements; only the one at line {} ({}) is used",
                table.grid.line,
                condition(table)
            ));
        }
        return Ok(chart);
    }
    let measured = tables.iter().find(|table| table.has_colors());
    let measured = measured.unwrap_or(&tables[0]).to_chart()?;
    match tables.iter().find(|table| table.has_inks()) {
        Some(reference) => pair::join(reference.to_chart()?, measured),
        None => Ok(measured),
    }
}

/// A spreadsheet's error values also start with `#`, and a row that begins with one is no comment.
pub(super) fn is_comment(line: &str) -> bool {
    const ERRORS: [&str; 7] = ["N/A", "VALUE!", "REF!", "DIV/0!", "NAME?", "NUM!", "NULL!"];
    let rest = line.trim_start_matches(is_padding).strip_prefix('#');
    rest.is_some_and(|rest| !ERRORS.iter().any(|error| rest.starts_with(error)))
}

fn starts_with(line: Line, keyword: &str) -> bool {
    first_word(line.text).0.eq_ignore_ascii_case(keyword)
}
