//! Inline images. Their data has no stated length, so finding its end takes some care.

use memchr::memmem;

use crate::error::Result;
use crate::limits;
use crate::syntax::lexer::{Lexer, Token, is_space};
use crate::syntax::{Data, Dict, Object, Stream, zlib_length};

const KEYS: [(&str, &str); 10] = [
    ("BPC", "BitsPerComponent"),
    ("CS", "ColorSpace"),
    ("D", "Decode"),
    ("DP", "DecodeParms"),
    ("F", "Filter"),
    ("H", "Height"),
    ("I", "Interpolate"),
    ("IM", "ImageMask"),
    ("L", "Length"),
    ("W", "Width"),
];
const NAMES: [(&str, &str); 11] = [
    ("G", "DeviceGray"),
    ("RGB", "DeviceRGB"),
    ("CMYK", "DeviceCMYK"),
    ("I", "Indexed"),
    ("AHx", "ASCIIHexDecode"),
    ("A85", "ASCII85Decode"),
    ("LZW", "LZWDecode"),
    ("Fl", "FlateDecode"),
    ("RL", "RunLengthDecode"),
    ("CCF", "CCITTFaxDecode"),
    ("DCT", "DCTDecode"),
];
/// After a true `EI`, this many bytes are text, up to any string or further image.
const LOOK_AHEAD: usize = 24;

/// Reads from after `BI` to after `ID`, and spells the entries as an image XObject does.
pub(super) fn dictionary(lexer: &mut Lexer<'_>) -> Result<Dict> {
    let mut dict = Dict::default();
    loop {
        let key = match lexer.inner_token()? {
            Token::Word(b"ID") => break,
            Token::Name(key) => key,
            _ => return Err(lexer.error("an inline image's entries are damaged")),
        };
        let token = lexer.inner_token()?;
        dict.set(key, lexer.object(token, 0)?);
    }
    // Where a key is there both ways, the short one counts (ISO 32000-2, 8.9.7).
    for (short, long) in KEYS {
        if dict.has(short) {
            dict.set(long, dict.entry(short).clone());
            dict.remove(&[short]);
        }
    }
    for key in ["ColorSpace", "Filter"] {
        if dict.has(key) {
            dict.set(key, spelled_out(dict.entry(key)));
        }
    }
    dict.set("Subtype", Object::name("Image"));
    Ok(dict)
}

fn spelled_out(value: &Object) -> Object {
    match (value, NAMES.iter().find(|(short, _)| value.is_name(short))) {
        (_, Some((_, long))) => Object::name(long),
        (Object::Array(items), _) => Object::array(items.iter().map(spelled_out)),
        _ => value.clone(),
    }
}

/// Reads the data of an image with `channels` components, and the `EI` after it.
pub(super) fn data(lexer: &mut Lexer<'_>, dict: Dict, channels: usize) -> Result<Stream> {
    let mut start = (lexer.at + 1).min(lexer.data.len());
    let first_filter = dict
        .entry("Filter")
        .items()
        .first()
        .and_then(Object::as_name);
    if first_filter.is_some() && lexer.data[lexer.at..].starts_with(b"\r\n") {
        start += 1;
    }
    let rest = &lexer.data[start..];
    let count = |key| dict.entry(key).as_count();
    let known = match first_filter {
        None => {
            let bits = channels.saturating_mul(count("BitsPerComponent").unwrap_or(1));
            let row = count("Width").unwrap_or(0).saturating_mul(bits).div_ceil(8);
            Some(row.saturating_mul(count("Height").unwrap_or(0)))
        }
        Some(b"FlateDecode") => zlib_length(rest, limits::STREAM_BYTES),
        Some(b"ASCII85Decode") => memmem::find(rest, b"~>").map(|at| at + 2),
        Some(b"ASCIIHexDecode") => Some(
            rest.iter()
                .take_while(|b| b.is_ascii_hexdigit() || is_space(**b))
                .count()
                .saturating_sub(1),
        ),
        _ => None,
    };
    let least = known.or(count("Length")).unwrap_or(0).min(rest.len());
    let mut candidates = memmem::find_iter(&rest[least..], b"EI").map(|at| least + at);
    let ends_here = |&at: &usize| {
        let after = &rest[at + 2..];
        let is_expected = known.is_some() && rest[least..at].iter().all(|&byte| is_space(byte));
        after
            .first()
            .is_none_or(|&byte| is_space(byte) || byte == b'/')
            && (is_expected || is_content(after))
    };
    let end = candidates
        .find(ends_here)
        .ok_or_else(|| lexer.error("an inline image has no end"))?;
    lexer.at = start + end + 2;
    let data = Data::Inline(rest[..end].into());
    Ok(Stream { dict, data })
}

fn is_content(after: &[u8]) -> bool {
    let ahead = &after[..after.len().min(LOOK_AHEAD)];
    let ahead = &ahead[..memmem::find(ahead, b"ID").unwrap_or(ahead.len())];
    let mut text = ahead.iter().take_while(|byte| !b"(%".contains(byte));
    text.all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace())
}
