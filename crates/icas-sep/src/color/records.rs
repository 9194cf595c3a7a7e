//! From a spreadsheet's text to rows of cells, one row at a time.

use super::{ListError, RowError};

/// Excel's limit on the columns of a sheet.
const MOST_CELLS: usize = 16_384;
/// No row of colours comes near this many bytes. It bounds what the CSV reader holds at once.
const LONGEST_LINE: usize = 1 << 20;

/// A row that holds something. Cells are trimmed, and empty ones at the end are dropped.
pub(super) struct Record {
    /// Counted from 1, as an editor shows it.
    pub(super) line: usize,
    pub(super) cells: Vec<String>,
}

/// The text with LF line ends, and without invisible marks.
pub(super) fn normalized(text: &str) -> Result<String, ListError> {
    let mut plain = String::new();
    let room = plain.try_reserve_exact(text.len() + 1);
    room.map_err(|_| ListError::TooLong)?;
    for piece in text.split('\n') {
        // CR LF, and the CR CR LF of a file that was converted twice, are one line end.
        let piece = piece.strip_suffix('\r').unwrap_or(piece);
        let piece = piece.strip_suffix('\r').unwrap_or(piece);
        for line in piece.split('\r') {
            if line.len() > LONGEST_LINE {
                let number = 1 + plain.matches('\n').count();
                return Err(ListError::Line(number, RowError::TooLong));
            }
            plain.extend(line.split(['\u{FEFF}', '\u{200B}']));
            plain.push('\n');
        }
    }
    plain.pop();
    Ok(plain)
}

/// The rows of a [`normalized`] text.
pub(super) fn records(
    text: &str,
    delimiter: u8,
) -> impl Iterator<Item = Result<Record, ListError>> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    let mut row = csv::StringRecord::new();
    let mut next = move || -> Result<Option<Record>, ListError> {
        while reader
            .read_record(&mut row)
            .map_err(|_| ListError::NotText)?
        {
            let (start, line) = row
                .position()
                .map_or((0, 1), |at| (at.byte() as usize, at.line() as usize));
            let raw = text
                .get(start..reader.position().byte() as usize)
                .unwrap_or_default();
            // A record's position is that of the empty lines before it.
            let line = line + raw.bytes().take_while(|&byte| byte == b'\n').count();
            // A quote that is never closed takes the rest of the file into one cell.
            let is_last = start + raw.len() == text.len();
            if is_last && raw.trim().contains('\n') && raw.matches('"').count() % 2 == 1 {
                return Err(ListError::Line(line, RowError::OpenQuote));
            }
            if row.len() > MOST_CELLS || raw.trim().len() > LONGEST_LINE {
                return Err(ListError::Line(line, RowError::TooLong));
            }
            let mut cells: Vec<String> = row.iter().map(tidy).collect();
            while cells.pop_if(|cell| cell.is_empty()).is_some() {}
            if cells.first().is_some_and(|first| !is_remark(first)) {
                return Ok(Some(Record { line, cells }));
            }
        }
        Ok(None)
    };
    std::iter::from_fn(move || next().transpose())
}

/// Without padding, or the marks that keep a spreadsheet from reading text as a number.
fn tidy(cell: &str) -> String {
    let cell = cell.trim();
    let quoted = cell.strip_prefix("=\"").or(cell.strip_prefix('"'));
    let cell = quoted
        .and_then(|rest| rest.strip_suffix('"'))
        .filter(|inner| !inner.contains('"'))
        .unwrap_or(cell);
    cell.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Excel's line that names the delimiter.
fn is_remark(first: &str) -> bool {
    first.len() <= 5 && first.to_lowercase().starts_with("sep=")
}
