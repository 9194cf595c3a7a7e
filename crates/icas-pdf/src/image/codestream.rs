//! Tells whether JPEG 2000 data is all there.
//!
//! The decoder fills in what is missing, unless it is set to be strict. But then it also refuses small
//! faults that Acrobat passes, such as an empty tile-part. So it stays lenient, and this check refuses
//! what is cut short. The markers are those of ITU-T T.800, annex A.

use memchr::memmem;

/// SOC and SIZ, with which every codestream begins.
const START: [u8; 4] = [0xFF, 0x4F, 0xFF, 0x51];
const START_OF_TILE_PART: [u8; 2] = [0xFF, 0x90];
const END: [u8; 2] = [0xFF, 0xD9];

/// Whether the tile-parts of a codestream, bare or in a JP2 file, lead to its end marker.
pub(super) fn is_whole(data: &[u8]) -> bool {
    walk(data).is_some()
}

fn walk(data: &[u8]) -> Option<()> {
    let mut rest = data;
    if !rest.starts_with(&START) {
        rest = &rest[memmem::find(rest, b"jp2c")?..];
        rest = &rest[memmem::find(rest, &START)?..];
    }
    // SOC has no length. The header's other markers give theirs, less the marker's own two bytes.
    rest = &rest[2..];
    while !rest.starts_with(&START_OF_TILE_PART) {
        let length = u16::from_be_bytes(*rest.get(2..)?.first_chunk()?);
        rest = rest.get(2 + usize::from(length)..)?;
    }
    while rest.starts_with(&START_OF_TILE_PART) {
        match u32::from_be_bytes(*rest.get(6..)?.first_chunk()?) {
            // The last tile-part may leave its length open. Coded data never holds the end marker.
            0 => return memmem::find(rest, &END).map(drop),
            length => rest = rest.get(usize::try_from(length).ok()?..)?,
        }
    }
    rest.starts_with(&END).then_some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &[u8] = include_bytes!("../../tests/pdf/data/brown.jp2");

    #[test]
    fn only_data_that_reaches_its_end_is_whole() {
        let bare = &FILE[memmem::find(FILE, &START).unwrap()..];
        let mut open_ended = bare.to_vec();
        let tile_part = memmem::rfind(bare, &START_OF_TILE_PART).unwrap();
        open_ended[tile_part + 6..][..4].fill(0);
        for data in [FILE, bare, &open_ended] {
            assert!(is_whole(data) && is_whole(&[data, b"\r\n"].concat()));
            assert!((0..data.len()).all(|length| !is_whole(&data[..length])));
        }
    }
}
