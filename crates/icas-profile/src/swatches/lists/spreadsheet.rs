//! A list of named colours, as a spreadsheet saves it.

use super::columns::Columns;
use super::value::{is_hex, number, numbers, spelt};
use super::{ListError, Model, Reading, RowError, Taker};
use crate::measurements::cells::{self, MAX_COLUMNS, Separator};
use crate::measurements::keywords::Keywords;
use crate::measurements::text::Line;

/// In rising order of how surely they part cells when they occur: a comma may be a decimal one.
const DELIMITERS: [char; 4] = [',', '|', ';', '\t'];
/// No row of colours comes near this many bytes.
const LONGEST_LINE: usize = 1 << 20;
/// The rows in which a header is looked for.
const TITLE_ROWS: usize = 20;
/// The rows that decide which delimiter a list has.
const SAMPLED_ROWS: usize = 2000;

/// A row that holds something. Empty cells at its end are dropped.
struct Record<'a> {
    line: Line<'a>,
    cells: Vec<String>,
}

fn records(text: &str, delimiter: char) -> impl Iterator<Item = Result<Record<'_>, ListError>> {
    cells::records(text).filter_map(move |line| {
        let refusal = |fault| Some(Err(ListError::Line(line.number, fault)));
        if line.text.len() > LONGEST_LINE {
            return refusal(RowError::TooLong);
        } else if cells::has_open_quote(line.text) {
            return refusal(RowError::OpenQuote);
        }
        let mut cells = Separator::Mark(delimiter).texts(line.text);
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        if cells.len() > MAX_COLUMNS {
            return refusal(RowError::TooLong);
        }
        // Excel's line that names the delimiter.
        let is_remark =
            |first: &String| first.len() <= 5 && first.to_lowercase().starts_with("sep=");
        (!is_remark(cells.first()?)).then_some(Ok(Record { line, cells }))
    })
}

/// The rows are gone through again for each thing that must be known, and never held all at once.
pub(super) fn read(text: &str, taker: &mut Taker) -> Result<(), ListError> {
    let delimiter = delimiter(text);
    let rows = || records(text, delimiter);
    let first: Vec<Record> = rows().take(TITLE_ROWS + 1).collect::<Result<_, _>>()?;
    let Some((row, columns)) = header(&first)? else {
        return without_header(rows, taker);
    };
    let is_color = |title: &&Record| bare(&title.cells).is_some_and(|(_, value)| value.is_clear());
    if let Some(lost) = first[..row].iter().find(is_color) {
        return Err(ListError::Line(lost.line.number, RowError::AboveHeader));
    }
    let mut keywords = Keywords::default();
    first[..row]
        .iter()
        .for_each(|title| keywords.push(title.line));
    let titles = Vec::from_iter(first[..row].iter().map(|title| title.line.text));
    let columns = columns.under(&keywords, &titles.join(" "));
    taker.notes.has_unused_rgb = columns.has_unused_rgb();
    let repeats_header = |record: &Record| record.cells == first[row].cells;
    let below = rows().skip(row + 1);
    let below = below.filter(|record| !record.as_ref().is_ok_and(repeats_header));
    let notation = taker.notation;
    add_each(below, taker, |cells| columns.read(cells, notation))
}

/// The surest delimiter of those that part about as many rows as any does.
fn delimiter(text: &str) -> char {
    let parted = |delimiter| {
        let rows = records(text, delimiter).take(SAMPLED_ROWS);
        let counts = rows.map(|row| row.map(|row| usize::from(row.cells.len() > 1)));
        counts.sum::<Result<usize, _>>().unwrap_or(0)
    };
    let counts = DELIMITERS.map(parted);
    let most = counts.into_iter().max().unwrap_or(0);
    let likely = counts.iter().rposition(|count| 2 * count > most);
    DELIMITERS[likely.unwrap_or(0)]
}

fn add_each<'a>(
    rows: impl Iterator<Item = Result<Record<'a>, ListError>>,
    taker: &mut Taker,
    read: impl Fn(&[String]) -> Result<(&str, Reading), RowError>,
) -> Result<(), ListError> {
    for row in rows {
        let Record { line, cells } = row?;
        let color = read(&cells);
        // "# 336699" is a colour, and "# 1 Red" may be a name.
        let is_comment = cells[0].starts_with("# ") && (cells[0].len() != 8 || cells.len() > 1);
        if !is_comment || (color.is_ok() && !cells[0][2..].starts_with(char::is_alphabetic)) {
            taker.add(line.number, color)?;
        }
    }
    Ok(())
}

fn header(records: &[Record]) -> Result<Option<(usize, Columns)>, ListError> {
    for (row, record) in records.iter().enumerate().take(TITLE_ROWS) {
        let below = records.get(row + 1).map_or(&[][..], |below| &below.cells);
        let columns = Columns::of(&record.cells, below);
        if let Some(columns) =
            columns.map_err(|fault| ListError::Line(record.line.number, fault))?
        {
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
        let number = |cell: &str| number(cell).ok().filter(|_| !cell.contains('%'));
        let notated = |text: &str| {
            let (word, rest) = text.split_once(['(', ':']).unwrap_or_default();
            Model::named(word.trim()).is_some() && numbers::<3>(rest).is_some()
        };
        match cells {
            [x, y, z] => Some(Bare::Numbers([number(x)?, number(y)?, number(z)?])),
            [one] if is_hex(one) && !one.contains(' ') || notated(one) => Some(Bare::Text(one)),
            [one] => numbers(one).map(Bare::Numbers),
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

fn without_header<'a, I: Iterator<Item = Result<Record<'a>, ListError>>>(
    rows: impl Fn() -> I,
    taker: &mut Taker,
) -> Result<(), ListError> {
    let notation = taker.notation;
    let notices = &mut taker.notes.doubts;
    // A header in words that we do not know, or a title.
    let is_title = |row: &Record| {
        let figures =
            |cell: &String| cell.starts_with('#') || cell.contains(|c: char| c.is_ascii_digit());
        bare(&row.cells).is_none() && (row.cells.len() == 1 || !row.cells.iter().any(figures))
    };
    let mut titles = 0;
    let mut unexplained = false;
    for title in rows().map_while(Result::ok).take_while(is_title) {
        if titles < TITLE_ROWS {
            notices.push(format!(
                "line {} is taken to be a heading",
                title.line.number
            ));
        }
        unexplained |= title.cells.len() > 2;
        titles += 1;
    }

    let numbers = || {
        let below = rows().skip(titles).map_while(Result::ok);
        below.filter_map(|row| match bare(&row.cells)? {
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
    add_each(rows().skip(titles), taker, |cells| {
        let (name, value) = bare(cells).ok_or(RowError::Shape)?;
        let color = match (value, notation.bare) {
            (Bare::Text(text), _) => notation.read(text),
            (Bare::Numbers(values), Some(model)) => notation.of(model, values),
            (Bare::Numbers(values), None) if is_rgb => Reading::rgb(values),
            (Bare::Numbers(values), None) if is_lab => Reading::lab(values),
            (Bare::Numbers(values), None) => return Err(RowError::RgbOrLab(spelt(&values))),
        };
        Ok((name, color?))
    })
}
