//! Text files as Notepad and spreadsheets save them.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text of a file.
pub(crate) struct Decoded<'a> {
    /// Without a byte order mark, or the padding that old programs leave at the end.
    pub(crate) text: Cow<'a, str>,
}

/// `None` when the bytes are not text.
pub(crate) fn decode(bytes: &[u8]) -> Option<Decoded<'_>> {
    let marked = Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf16(bytes)?, 0)));
    let mut text = match (marked, str::from_utf8(bytes)) {
        (Some((encoding, mark)), _) => encoding.decode_without_bom_handling(&bytes[mark..]).0,
        (None, Ok(text)) => text.into(),
        (None, Err(_)) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    };
    let length = text.trim_end_matches(['\0', '\x1A']).len();
    if length < text.len() {
        text.to_mut().truncate(length);
    }
    (!text.contains('\0')).then_some(Decoded { text })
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
