//! Names and strings as text. For names the standard says UTF-8, but
//! older programs write their system's code page.

use encoding_rs::{Encoding, GBK, MACINTOSH, SHIFT_JIS, WINDOWS_1252};

/// Where PDFDocEncoding differs from Latin-1: the characters from 0x80 to 0xA0.
const PDF_DOC_HIGH: &str = "•†‡…—–ƒ⁄‹›−‰„“”‘’‚™ﬁﬂŁŒŠŸŽıłœšž\u{FFFD}€";

/// A text string, such as a title or the value of a field.
pub(crate) fn decode_text(bytes: &[u8]) -> String {
    match bytes {
        [0xFE, 0xFF, rest @ ..] => {
            let units: Vec<u16> = rest
                .as_chunks()
                .0
                .iter()
                .map(|&unit| u16::from_be_bytes(unit))
                .collect();
            String::from_utf16_lossy(&units)
        }
        [0xEF, 0xBB, 0xBF, rest @ ..] => String::from_utf8_lossy(rest).into(),
        _ => {
            let special = |byte: u8| PDF_DOC_HIGH.chars().nth(byte.checked_sub(0x80)?.into());
            bytes
                .iter()
                .map(|&byte| special(byte).unwrap_or(byte.into()))
                .collect()
        }
    }
}

/// The name of an ink or a font as text.
#[doc(hidden)]
pub fn display_name(name: &[u8]) -> String {
    if let Ok(text) = str::from_utf8(name) {
        return text.to_owned();
    }
    let read = |encoding: &'static Encoding| {
        encoding.decode_without_bom_handling_and_without_replacement(name)
    };
    let text = guess(name).into_iter().find_map(read);
    text.unwrap_or_default().into_owned()
}

/// The code pages that a name may be in, the likeliest first. The last can read any bytes.
fn guess(name: &[u8]) -> Vec<&'static Encoding> {
    let runs = || {
        let runs = name.chunk_by(|a, b| a.is_ascii() == b.is_ascii());
        runs.filter(|run| !run[0].is_ascii())
    };
    // An accent follows or leads a small letter, and mostly stands alone.
    let is_in_word = name.windows(2).any(|pair| {
        (pair[0].is_ascii_lowercase() && !pair[1].is_ascii())
            || (!pair[0].is_ascii() && pair[1].is_ascii_lowercase())
    });
    let has = |range: std::ops::RangeInclusive<u8>| name.iter().any(|byte| range.contains(byte));
    // Windows has few letters here, where the Macintosh has its accents.
    let is_macintosh = has(0x80..=0x9F);
    let has_kana = has(0x82..=0x83);
    let has_common_kanji = has(0x88..=0x98) && (!is_in_word || runs().any(|run| run.len() > 1));
    let is_chinese = !is_in_word && runs().all(|run| run.len() % 2 == 0);
    let candidates = [
        (SHIFT_JIS, has_kana || has_common_kanji),
        (MACINTOSH, is_macintosh),
        (GBK, is_chinese),
        (WINDOWS_1252, true),
    ];
    let likely = candidates.into_iter().filter(|(_, fits)| *fits);
    likely.map(|(encoding, _)| encoding).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_in_old_code_pages_are_readable() {
        let cases = [
            (
                SHIFT_JIS,
                &["金", "銀", "ニス", "DIC 156 赤", "特色1", "白"][..],
            ),
            (
                WINDOWS_1252,
                &["Grün", "Größe", "Doré", "Métal", "ÉTÉ", "PANTONE®"],
            ),
            (MACINTOSH, &["Grün", "Métal", "Doré"]),
            (GBK, &["专色金", "烫金 1"]),
        ];
        for (encoding, names) in cases {
            for name in names {
                assert_eq!(display_name(&encoding.encode(name).0), *name);
            }
        }
    }
}
