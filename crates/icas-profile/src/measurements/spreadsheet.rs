//! Plain CSV and TSV: a row of column names, perhaps under a title, and a row for each patch.

use super::cells::{self, Separator, records};
use super::chart::Chart;
use super::grid::Grid;
use super::keywords::Keywords;
use super::sheet::Sheet;
use super::text::{self, Line, is_padding};
use super::{MeasurementError, cgats, columns};

/// How many lines of title and notes may stand above the column names.
const MAX_TITLE_LINES: usize = 200;

pub(super) fn read(text: &str) -> Result<Chart, MeasurementError> {
    let mut lines = records(text).peekable();
    let mut keywords = Keywords::default();
    let mut header = None;
    for _ in 0..MAX_TITLE_LINES {
        let Some(line) = lines.next() else { break };
        // A title may list inks too, but the line under it does not fill a row with numbers.
        if let Some((separator, fields)) = column_names(line) {
            header = Some((line, separator, fields));
        } else if header.is_none() {
            keywords.push(line);
        }
        let next_is_data = |(_, separator, _): &(_, Separator, _)| {
            lines
                .peek()
                .is_none_or(|next| numbers_in(*next, *separator) >= 3)
        };
        if header.as_ref().is_some_and(next_is_data) {
            break;
        }
    }
    let Some((header, separator, fields)) = header else {
        return Err(if cgats::has_identifier(text) {
            let line = text::last_line(text);
            MeasurementError::CutOff { line }
        } else {
            MeasurementError::UnknownFormat(
                "text with neither BEGIN_DATA nor a row of column names such as C,M,Y,K,L,a,b",
            )
        });
    };
    let mut grid = Grid::new(header.number, &fields, separator)?;
    let mut note = None;
    let is_units = |line: &Line| !line.text.contains(|c: char| c.is_ascii_digit());
    for line in records(text)
        .filter(|line| line.number > header.number && line.text != header.text)
        .skip_while(is_units)
    {
        if cgats::is_comment(line.text) || is_note(line, separator) || is_summary(line) {
            note.get_or_insert(line.number);
        } else {
            grid.push(line)?;
        }
    }
    if !text.ends_with(['\n', '\r']) && grid.last_row_is_cut(text::last_line(text)) {
        let line = text::last_line(text);
        return Err(MeasurementError::CutOff { line });
    }
    let mut chart = Sheet { keywords, grid }.to_chart()?;
    chart.notes.warnings.extend(note.map(|line| {
        format!("line {line} is a note or a total, not a patch; such lines are left out")
    }));
    Ok(chart)
}

/// The line's cells, split in the way that gives the most known column names.
fn column_names(line: Line<'_>) -> Option<(Separator, Vec<&str>)> {
    let marks = ['\t', ';', ',', '|'].map(Separator::Mark);
    let known = |fields: &[&str]| fields.iter().filter(|name| columns::is_known(name)).count();
    let best = marks
        .into_iter()
        .map(|separator| (separator, separator.split(line.text)))
        .max_by_key(|(_, fields)| known(fields))
        .filter(|(_, fields)| known(fields) >= 3);
    best.or_else(|| {
        let fields = Separator::Blanks.split(line.text.trim_start_matches('#'));
        let count = known(&fields);
        (count >= 3 && count * 2 > fields.len()).then_some((Separator::Blanks, fields))
    })
}

fn numbers_in(line: Line, separator: Separator) -> usize {
    let cells = separator.split(line.text);
    cells.into_iter().filter_map(cells::number).count()
}

/// Whether the line is a sentence in one cell, as under a table.
fn is_note(line: Line, separator: Separator) -> bool {
    let cells = separator.split(line.text);
    let text = line.text.trim_matches(is_padding);
    cells.iter().filter(|cell| !cell.is_empty()).count() == 1
        && text.starts_with(char::is_alphabetic)
        && text.contains(' ')
        && text.split(is_padding).filter_map(cells::number).count() < 3
}

/// Whether the row is worked out from the others, so that it was never printed.
fn is_summary(line: Line) -> bool {
    const LABELS: [&str; 9] = [
        "total", "sum", "average", "avg", "mean", "min", "max", "minimum", "maximum",
    ];
    let label = text::first_word(line.text).0.trim_end_matches(':');
    LABELS.iter().any(|known| label.eq_ignore_ascii_case(known))
}
