//! From bytes in any usual encoding to numbered lines.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::MeasurementError;

/// Files that get mistaken for measurements: where their signature is, and what to call them.
const OTHER_FORMATS: [(usize, &[u8], &str); 8] = [
    (0, b"PK\x03\x04", "a workbook or ZIP archive"),
    (0, b"\xD0\xCF\x11\xE0", "an Excel workbook"),
    (0, b"\x1F\x8B", "a gzip archive"),
    (0, b"%PDF", "a PDF file"),
    (0, b"{\\rtf", "rich text (RTF)"),
    (0, b"\xFF\xFE\0\0", "UTF-32 text"),
    (0, b"\0\0\xFE\xFF", "UTF-32 text"),
    (36, b"acsp", "an ICC profile"),
];

/// The file's text, and whether its code page had to be guessed.
pub(super) fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, bool), MeasurementError> {
    for (offset, signature, kind) in OTHER_FORMATS {
        if bytes.get(offset..offset + signature.len()) == Some(signature) {
            return Err(MeasurementError::UnknownFormat(kind));
        }
    }
    let marked = Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf16(bytes)?, 0)));
    let (mut text, guessed) = match (marked, str::from_utf8(bytes)) {
        (Some((encoding, mark)), _) => (
            encoding.decode_without_bom_handling(&bytes[mark..]).0,
            false,
        ),
        (None, Ok(text)) => (Cow::Borrowed(text), false),
        (None, Err(_)) => (WINDOWS_1252.decode_without_bom_handling(bytes).0, true),
    };
    // Text taken out of a profile ends in NUL, and text from DOS in Ctrl-Z.
    let end = text.trim_end_matches(['\0', '\x1A']).len();
    if end < text.len() {
        text.to_mut().truncate(end);
    }
    if text.contains('\0') {
        Err(MeasurementError::UnknownFormat("a binary or damaged file"))
    } else if text.trim().is_empty() {
        Err(MeasurementError::UnknownFormat("an empty file"))
    } else {
        Ok((text, guessed))
    }
}

/// Mostly Latin text in UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = || bytes.chunks_exact(2).take(512);
    let mostly_zero = |byte: usize| {
        let latin = units().filter(|unit| unit[byte] == 0 && unit[1 - byte] != 0);
        latin.count() * 2 > units().count()
    };
    if mostly_zero(1) {
        Some(UTF_16LE)
    } else {
        mostly_zero(0).then_some(UTF_16BE)
    }
}

/// A line without its line end.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    /// Counted from 1, as an editor shows it.
    pub(super) number: usize,
    pub(super) text: &'a str,
}

/// The lines that hold more than separators, whether they end in LF, CR LF or CR.
pub(super) fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    text.split('\n')
        .flat_map(|line| line.trim_end_matches('\r').split('\r'))
        .zip(1..)
        .map(|(text, number)| Line {
            number,
            text: text.trim_start_matches('\u{FEFF}'),
        })
        .filter(|line| !line.text.chars().all(is_padding))
}

/// Whether a character only separates or quotes values.
pub(super) fn is_padding(c: char) -> bool {
    c.is_whitespace() || matches!(c, ',' | ';' | '"' | '|')
}

/// The first word, and what follows it.
pub(super) fn first_word(line: &str) -> (&str, &str) {
    let line = line.trim_start_matches(is_padding);
    line.split_at(line.find(is_padding).unwrap_or(line.len()))
}

/// The number of the last line that holds anything.
pub(super) fn last_line(text: &str) -> usize {
    lines(text).last().map_or(1, |line| line.number)
}

/// Free text on one line with single spaces, unless there is none.
pub(super) fn tidy(text: &str) -> Option<String> {
    let words: Vec<_> = text
        .split(|c: char| c.is_whitespace() || c.is_control())
        .filter(|word| !word.is_empty())
        .take(200)
        .collect();
    (!words.is_empty()).then(|| words.join(" "))
}
