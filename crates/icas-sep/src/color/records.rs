//! From a spreadsheet's bytes to rows of cells.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::list::{Fault, ListError};

/// A row that holds something. Cells are trimmed, and empty ones at the end are dropped.
pub(super) struct Record {
    /// Counted from 1, as an editor shows it.
    pub(super) line: usize,
    pub(super) cells: Vec<String>,
}

/// The text with LF line ends, and whether its code page had to be guessed.
pub(super) fn decode(bytes: &[u8]) -> Result<(String, bool), ListError> {
    let marked = Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf16(bytes)?, 0)));
    let (text, guessed) = match (marked, str::from_utf8(bytes)) {
        (Some((encoding, mark)), _) => (
            encoding.decode_without_bom_handling(&bytes[mark..]).0,
            false,
        ),
        (None, Ok(text)) => (text.into(), false),
        (None, Err(_)) => (WINDOWS_1252.decode_without_bom_handling(bytes).0, true),
    };
    let text = text.trim_end_matches(['\0', '\x1A']);
    if text.contains('\0') {
        return Err(ListError::NotText);
    }
    let text = text
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    Ok((text.replace(['\u{FEFF}', '\u{200B}'], ""), guessed))
}

/// Mostly Latin text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = || bytes.chunks_exact(2).take(512);
    let mostly_zero = |byte: usize| {
        let latin = units().filter(|unit| unit[byte] == 0 && unit[1 - byte] != 0);
        2 * latin.count() > units().count()
    };
    let orders = [(1, UTF_16LE), (0, UTF_16BE)].into_iter();
    orders
        .filter(|&(byte, _)| mostly_zero(byte))
        .map(|(_, encoding)| encoding)
        .next()
}

pub(super) fn records(text: &str, delimiter: u8) -> Result<Vec<Record>, ListError> {
    let mut reader = csv::ReaderBuilder::new();
    reader
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter);
    let mut records = Vec::new();
    let mut last = (0, 1);
    for record in reader.from_reader(text.as_bytes()).into_records() {
        let record = record.map_err(|_| ListError::NotText)?;
        let (start, line) = record
            .position()
            .map_or((0, 1), |at| (at.byte() as usize, at.line() as usize));
        // A record's position is that of the empty lines before it.
        let line = line
            + text
                .bytes()
                .skip(start)
                .take_while(|&byte| byte == b'\n')
                .count();
        last = (start, line);
        let mut cells: Vec<String> = record.iter().map(tidy).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        if cells.first().is_some_and(|first| !is_remark(first)) {
            records.push(Record { line, cells });
        }
    }
    // A quote that is never closed takes the rest of the file into one cell.
    let rest = text.get(last.0..).unwrap_or_default().trim();
    if rest.contains('\n') && rest.matches('"').count() % 2 == 1 {
        return Err(ListError::Line(last.1, Fault::OpenQuote));
    }
    Ok(records)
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
