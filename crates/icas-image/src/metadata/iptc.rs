//! IPTC's Information Interchange Model: a list of numbered datasets.

use super::photoshop::Cursor;

/// A record number and a dataset number.
pub(super) type Dataset = [u8; 2];

pub(super) const OBJECT_NAME: Dataset = [2, 5];
pub(super) const BY_LINE: Dataset = [2, 80];
pub(super) const COPYRIGHT: Dataset = [2, 116];
pub(super) const CAPTION: Dataset = [2, 120];

/// The file's format and its version, the colour components, and the preview with its format.
const UNTRUE: [Dataset; 6] = [[1, 20], [1, 22], [2, 130], [2, 200], [2, 201], [2, 202]];

/// The datasets without those that describe the old pixels, or `None` if nothing is left.
pub(super) fn carried(block: &[u8]) -> Option<Vec<u8>> {
    let mut kept = Vec::new();
    let mut rest = block;
    while let Some((dataset, _, after)) = split_first(rest) {
        if !UNTRUE.contains(&dataset) {
            kept.extend(&rest[..rest.len() - after.len()]);
        }
        rest = after;
    }
    // What cannot be parsed may still mean something to another program, unless it is padding.
    if rest.iter().any(|&byte| byte != 0) {
        kept.extend(rest);
    }
    (!kept.is_empty()).then_some(kept)
}

/// The text of the first such dataset.
pub(super) fn text(mut block: &[u8], wanted: Dataset) -> Option<String> {
    loop {
        let (dataset, value, after) = split_first(block)?;
        if dataset == wanted {
            return Some(super::decode_text(value));
        }
        block = after;
    }
}

/// The first dataset's number and value, and what follows it.
fn split_first(block: &[u8]) -> Option<(Dataset, &[u8], &[u8])> {
    const MARKER: u8 = 0x1C;
    /// Set in a length that only counts the bytes of the real length.
    const EXTENDED: usize = 0x8000;
    let mut cursor = Cursor(block.strip_prefix(&[MARKER])?);
    let dataset = [cursor.u8()?, cursor.u8()?];
    let mut length = usize::from(cursor.u16()?);
    if length >= EXTENDED {
        let digits = cursor.take(length - EXTENDED)?;
        length = digits.iter().fold(0, |sum, &d| sum << 8 | usize::from(d));
    }
    Some((dataset, cursor.take(length)?, cursor.0))
}
