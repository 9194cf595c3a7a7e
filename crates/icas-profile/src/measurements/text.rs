//! From bytes in any usual encoding to numbered lines.

use std::borrow::Cow;

use encoding_rs::{Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::MeasurementError;
use super::error::excerpt;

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
pub(crate) fn decode(bytes: &[u8]) -> Result<(Cow<'_, str>, bool), MeasurementError> {
    for (offset, signature, kind) in OTHER_FORMATS {
        if bytes.get(offset..offset + signature.len()) == Some(signature) {
            return Err(MeasurementError::UnknownFormat(kind));
        }
    }
    let (mut text, guessed) = match declared_encoding(bytes)? {
        Some(encoding) => (encoding.decode_without_bom_handling(bytes).0, false),
        None => decode_text(bytes),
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

/// Whether the file ends in more zeros than close a string, as a download that broke off leaves it.
pub(crate) fn has_zero_tail(bytes: &[u8]) -> bool {
    bytes.ends_with(&[0; 4])
}

/// Text in UTF-8, UTF-16 or else Windows-1252, and whether it was the last, which is a guess.
pub(crate) fn decode_text(bytes: &[u8]) -> (Cow<'_, str>, bool) {
    let marked = Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf16(bytes)?, 0)));
    match (marked, str::from_utf8(bytes)) {
        (Some((encoding, mark)), _) => {
            let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
            (text, false)
        }
        (None, Ok(text)) => (Cow::Borrowed(text), false),
        (None, Err(_)) => (WINDOWS_1252.decode_without_bom_handling(bytes).0, true),
    }
}

/// For an ink name that a wrong guess of the code page would spoil. It ends up on a plate.
pub(crate) fn code_page_warning(ink: &str) -> String {
    format!(
        "the file is not Unicode, so the ink name {} was read as Windows-1252; \
         if that is wrong, save the file as UTF-8",
        excerpt(ink)
    )
}

/// The code page that an XML declaration names.
///
/// Editors save a file in a new encoding and leave its declaration as it was. So a byte-order mark
/// outranks the declaration, and so do bytes that are sound UTF-8, which other text hardly ever is.
fn declared_encoding(bytes: &[u8]) -> Result<Option<&'static Encoding>, MeasurementError> {
    let label = || {
        let rest = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
        let declaration = rest.split(|&byte| byte == b'>').next()?;
        let (_, value) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
        value.split(['"', '\'']).nth(1)
    };
    let Some(label) = label() else {
        return Ok(None);
    };
    let is_utf8 = str::from_utf8(bytes).is_ok();
    match Encoding::for_label_no_replacement(label.as_bytes()) {
        // This one is written in ASCII's bytes, so it always passes for UTF-8.
        Some(encoding) if encoding == ISO_2022_JP => Ok(Some(encoding)),
        _ if is_utf8 => Ok(None),
        Some(encoding) if [UTF_8, UTF_16LE, UTF_16BE].contains(&encoding) => Ok(None),
        Some(encoding) => Ok(Some(encoding)),
        None => Err(MeasurementError::Encoding(excerpt(label))),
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
pub(crate) struct Line<'a> {
    /// Counted from 1, as an editor shows it.
    pub(crate) number: usize,
    pub(crate) text: &'a str,
}

/// The lines that hold more than separators, whether they end in LF, CR LF or CR.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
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
pub(crate) fn first_word(line: &str) -> (&str, &str) {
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
