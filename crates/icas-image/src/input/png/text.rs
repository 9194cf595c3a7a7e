//! PNG's chunks of text, which hold its XMP and credits, and sometimes other formats' blocks.

use super::chunks::{Chunks, Name, inflate, split_at_zero};
use crate::input::colorimetry::Space;
use crate::input::header::Header;
use crate::input::limits;
use crate::metadata::{self, Field, tag};

/// How many of the keywords that are left out a notice names.
const MOST_NAMED: usize = 8;

pub(super) fn read(chunks: &Chunks, header: &mut Header) {
    let mut room = 2 * limits::MAX_PROFILE_BYTES;
    let mut left_out = Vec::new();
    for (name, data) in chunks.texts() {
        let Some((keyword, text)) = data.and_then(|data| decode(name, &data)) else {
            left_out.push("damaged text".to_owned());
            continue;
        };
        let Some(rest) = room.checked_sub(text.len() as u64) else {
            header.not_carried.push("text beyond 128 MiB".into());
            break;
        };
        room = rest;
        if !text.is_empty() && place(&keyword, text, chunks, header).is_none() {
            left_out.push(format!("the text {keyword:?}"));
        }
    }
    left_out.dedup();
    if left_out.len() > MOST_NAMED {
        let more = left_out.split_off(MOST_NAMED).len();
        left_out.push(format!("{more} more texts"));
    }
    header.not_carried.extend(left_out);
}

/// A chunk's keyword and its text.
fn decode(name: Name, data: &[u8]) -> Option<(String, Vec<u8>)> {
    let (keyword, rest) = split_at_zero(data).filter(|(keyword, _)| keyword.len() < 80)?;
    let text = match (&name, rest) {
        (b"tEXt", text) => text.to_vec(),
        (b"zTXt", [_method, stream @ ..]) => inflate(stream)?,
        (b"iTXt", [is_compressed, _method, rest @ ..]) => {
            let (_language, rest) = split_at_zero(rest)?;
            let (_translated_keyword, text) = split_at_zero(rest)?;
            match is_compressed {
                0 => text.to_vec(),
                _ => inflate(text)?,
            }
        }
        _ => return None,
    };
    Some((metadata::decode_text(keyword), text))
}

/// Puts a text where it belongs. `None` if it has no place.
fn place(keyword: &str, text: Vec<u8>, chunks: &Chunks, header: &mut Header) -> Option<()> {
    let found = &mut header.found;
    let field = |tag| Field::text(tag, &metadata::decode_text(&text));
    match keyword.to_ascii_lowercase().as_str() {
        "xml:com.adobe.xmp" => found.xmp = Some(text),
        "title" => found.exif.main.push(field(tag::DOCUMENT_NAME)),
        "author" | "artist" => found.exif.main.push(field(tag::ARTIST)),
        "description" => found.exif.main.push(field(tag::IMAGE_DESCRIPTION)),
        "copyright" => found.exif.main.push(field(tag::COPYRIGHT)),
        "comment" => found
            .exif
            .camera
            .push(Field::comment(&metadata::decode_text(&text))),
        "raw profile type xmp" => found.xmp = Some(raw_block(&text)?),
        "raw profile type iptc" | "raw profile type 8bim" => match raw_block(&text)? {
            block if block.starts_with(b"8BIM") => header.read_resources(&block),
            block => found.iptc = Some(block),
        },
        "raw profile type exif" | "raw profile type app1" => {
            if !chunks.has(b"eXIf") {
                header.read_exif(&raw_block(&text)?);
            }
        }
        "raw profile type icc" | "raw profile type icm" => {
            if header.space == Ok(Space::Unstated) {
                header.space = Ok(Space::Profile(raw_block(&text)?));
            }
        }
        // These are about the old file. ImageMagick's notes, such as `date:create`, have a colon.
        "software" => {}
        other if other.contains(':') => {}
        _ => return None,
    }
    Some(())
}

/// ImageMagick and GIMP write a block as its name, its length and then hexadecimal digits.
fn raw_block(text: &[u8]) -> Option<Vec<u8>> {
    let (_name, rest) = str::from_utf8(text).ok()?.trim_start().split_once('\n')?;
    let (length, digits) = rest.trim_start().split_once('\n')?;
    let mut digits = digits.chars().filter_map(|digit| digit.to_digit(16));
    let bytes = 0..length.trim().parse::<usize>().ok()?;
    bytes
        .map(|_| Some((digits.next()? << 4 | digits.next()?) as u8))
        .collect()
}
