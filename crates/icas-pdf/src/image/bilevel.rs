//! Decodes CCITT fax and JBIG2 images to rows of one bit a pixel.

use std::ops::Range;

use hayro_ccitt::EncodingMode;

use super::decode::WHAT;
use crate::error::{Result, undecodable};
use crate::limits;
use crate::syntax::{Dict, Document, Object, filter};

/// The width of a fax, for parameters that give none.
const FAX_COLUMNS: usize = 1728;

/// Gathers rows with black as 1.
struct Rows {
    width: usize,
    data: Vec<u8>,
}

impl hayro_ccitt::Decoder for Rows {
    fn push_row(&mut self, changes: &[u32]) {
        let start = self.data.len();
        self.data.resize(start + self.width.div_ceil(8), 0);
        let place = |change: &u32| (*change as usize).min(self.width);
        for run in changes.chunks(2) {
            let end = run.get(1).map_or(self.width, place);
            set_bits(&mut self.data[start..], place(&run[0])..end);
        }
    }
}

fn set_bits(row: &mut [u8], bits: Range<usize>) {
    if bits.is_empty() {
        return;
    }
    let last_bit = bits.end - 1;
    let head = 0xFF >> (bits.start % 8);
    let tail = 0xFF << (7 - last_bit % 8);
    match &mut row[bits.start / 8..=last_bit / 8] {
        [first, middle @ .., last] => {
            *first |= head;
            middle.fill(0xFF);
            *last |= tail;
        }
        only => only[0] |= head & tail,
    }
}

/// The rows of an image of that width and height. Too few come out if the data is cut short.
pub(super) fn fax(
    document: &Document,
    parameters: &Dict,
    data: &[u8],
    [width, height]: [usize; 2],
) -> Result<Vec<u8>> {
    let is_set = |key| document.get(parameters, key).is_true();
    let columns = document.get(parameters, "Columns").as_count();
    let columns = columns.unwrap_or(FAX_COLUMNS);
    // Rows may be coded up to a whole byte, and no narrower than the image.
    if columns.div_ceil(8) < width.div_ceil(8) || columns > limits::IMAGE_WIDTH {
        return Err(undecodable(WHAT, "its fax data has another width"));
    }
    let settings = hayro_ccitt::DecodeSettings {
        columns: columns as u32,
        rows: height as u32,
        end_of_block: document.get(parameters, "EndOfBlock") != Object::Bool(false),
        end_of_line: is_set("EndOfLine"),
        rows_are_byte_aligned: is_set("EncodedByteAlign"),
        encoding: match document.get(parameters, "K").as_number() {
            Some(..0.0) => EncodingMode::Group4,
            Some(1.0..) => EncodingMode::Group3_2D,
            _ => EncodingMode::Group3_1D,
        },
        strict: true,
        cancel: None,
    };
    let mut rows = Rows {
        width,
        data: Vec::new(),
    };
    let decoded = hayro_ccitt::decode(data, &mut rows, &settings);
    // What follows the last row does not print.
    if rows.data.len() < width.div_ceil(8) * height {
        decoded.map_err(|error| undecodable(WHAT, format!("its fax data is corrupt ({error})")))?;
    }
    if !is_set("BlackIs1") {
        rows.data.iter_mut().for_each(|byte| *byte = !*byte);
    }
    Ok(rows.data)
}

/// The rows of an image of that width and height, with black as 0.
pub(super) fn jbig2(
    document: &Document,
    parameters: &Dict,
    data: &[u8],
    [width, height]: [usize; 2],
) -> Result<Vec<u8>> {
    use hayro_jbig2::{DecodeSettings, Globals, Page};
    let failed = |error| undecodable(WHAT, format!("its JBIG2 data is corrupt ({error})"));
    let settings = DecodeSettings {
        memory_limit: Some(limits::WHOLE_IMAGE_BYTES / 2),
        ..DecodeSettings::default()
    };
    document.require(parameters, &["JBIG2Globals"], WHAT)?;
    let globals = match document.get(parameters, "JBIG2Globals") {
        Object::Stream(stream) => {
            let data = filter::decode(document, &stream, WHAT)?;
            Some(Globals::new(&data, &settings).map_err(failed)?)
        }
        _ => None,
    };
    // The lenient decoder leaves out what is cut short, and the strict one refuses the harmless
    // slips of many scanners.
    if !has_whole_segments(data) {
        return Err(undecodable(WHAT, "its JBIG2 data is cut short"));
    }
    let page = Page::new_embedded(data, globals.as_ref(), &settings).map_err(failed)?;
    if (page.width() as usize).div_ceil(8) < width.div_ceil(8) || (page.height() as usize) < height
    {
        return Err(undecodable(WHAT, "its JBIG2 data has another size"));
    }
    let bitmap = page.decode().map_err(failed)?;
    let mut rows = Vec::with_capacity(width.div_ceil(8) * height);
    for words in bitmap.rows().take(height) {
        let bytes = words.iter().flat_map(|word| (!word).to_be_bytes());
        rows.extend(bytes.take(width.div_ceil(8)));
    }
    Ok(rows)
}

/// Whether every segment has the length that its header gives, and one of them draws.
fn has_whole_segments(mut data: &[u8]) -> bool {
    /// A region may leave its length open, and then marks its own end.
    const OPEN_LENGTH: u32 = u32::MAX;
    let mut draws = false;
    // A line end may follow the last segment.
    while data.len() > 2 {
        let Some((kind, length, rest)) = segment_header(data) else {
            return false;
        };
        draws |= matches!(kind, 6 | 7 | 22 | 23 | 38 | 39 | 42 | 43);
        match rest.get(length as usize..) {
            _ if length == OPEN_LENGTH => return true,
            Some(next) => data = next,
            None => return false,
        }
    }
    draws
}

/// A segment's type, the length of its data, and what follows its header (ITU-T T.88, 7.2).
fn segment_header(data: &[u8]) -> Option<(u8, u32, &[u8])> {
    let (number, rest) = data.split_first_chunk()?;
    let (flags, rest) = rest.split_first()?;
    let (referred, count_bytes) = match rest.first()? >> 5 {
        7 => {
            let count = (u32::from_be_bytes(*rest.first_chunk()?) << 3 >> 3) as usize;
            (count, 4 + (count + 1).div_ceil(8))
        }
        count => (count.into(), 1),
    };
    let reference_bytes = match u32::from_be_bytes(*number) {
        0..=256 => 1,
        257..=65_536 => 2,
        _ => 4,
    };
    let page_bytes = if flags & 0x40 == 0 { 1 } else { 4 };
    let rest = rest.get(count_bytes + referred * reference_bytes + page_bytes..)?;
    let (length, rest) = rest.split_first_chunk()?;
    Some((flags & 0x3F, u32::from_be_bytes(*length), rest))
}

#[cfg(test)]
mod tests {
    use crate::image::Samples;
    use crate::syntax::{Document, Id, Object};

    /// 20 pixels by 3, as libtiff codes them in group 4 and in group 3.
    const GROUP_4: &str = "30188cd140040040";
    const GROUP_3: &str = "00180c380088001a2380";
    const BLACK: [u8; 9] = [0x1F, 0xFF, 0xC0, 0, 0, 0, 0, 0x40, 0];
    /// A segment of page information, and the header of a region that is coded as group 4.
    const PAGE: &str = "00000000 30 00 01 00000013 00000014 00000003 00000000 00000000 00 0000";
    const REGION: &str = "00000001 26 00 01 0000001A 00000014 00000003 00000000 00000000 00 01";

    /// The black pixels. Object 4 holds JBIG2 globals: one segment that ends the file.
    fn black(filter: &str, parameters: &str, hex: &str) -> crate::error::Result<Vec<u8>> {
        let stream = |entries: &str, hex: &str| {
            format!("<<{entries}/Length {}>>stream\n{hex}\nendstream", hex.len())
        };
        let entries = format!(
            "/Width 20/Height 3/Filter[/ASCIIHexDecode/{filter}]/DecodeParms[null<<{parameters}>>]"
        );
        let globals = stream("/Filter/ASCIIHexDecode", "00000009 33 00 00 00000000");
        let document = Document::sample("", "", &[&stream(&entries, hex), &globals]);
        let image = document.resolve(&Object::Ref(Id::Old(3, 0)));
        let rows = Samples::open(&document, image.as_stream().unwrap(), 1)?.read(3)?;
        let masks = [0xFF, 0xFF, 0xF0].into_iter().cycle();
        Ok(rows
            .iter()
            .zip(masks)
            .map(|(byte, mask)| !byte & mask)
            .collect())
    }

    #[test]
    fn fax_and_jbig2_give_the_same_rows() {
        let jbig2 = format!("{PAGE} {REGION} {GROUP_4}");
        let cases = [
            ("CCITTFaxDecode", "/K -1/Columns 20", GROUP_4),
            ("CCITTFaxDecode", "/Columns 20/EndOfLine true", GROUP_3),
            ("JBIG2Decode", "", &jbig2),
            ("JBIG2Decode", "/JBIG2Globals 4 0 R", &jbig2),
        ];
        for (filter, parameters, hex) in cases {
            assert_eq!(
                black(filter, parameters, hex).unwrap(),
                BLACK,
                "{parameters}"
            );
        }
        let inverted = black("CCITTFaxDecode", "/K -1/Columns 20/BlackIs1 true", GROUP_4);
        assert_eq!(inverted.unwrap()[..3], [0xE0, 0, 0x30]);
    }

    #[test]
    fn damage_is_an_error() {
        let cases = [
            ("CCITTFaxDecode", "/K -1/Columns 20", GROUP_4[..6].into()),
            ("CCITTFaxDecode", "/K -1/Columns 8", GROUP_4.into()),
            ("CCITTFaxDecode", "/K -1/Columns 20", "00000000".into()),
            ("JBIG2Decode", "", PAGE.into()),
            ("JBIG2Decode", "", format!("{PAGE} {REGION} 3018")),
            (
                "JBIG2Decode",
                "/JBIG2Globals 9 0 R",
                format!("{PAGE} {REGION} {GROUP_4}"),
            ),
        ];
        for (filter, parameters, hex) in cases {
            assert!(
                black(filter, parameters, &hex).is_err(),
                "{parameters} {hex}"
            );
        }
    }
}
