//! Finds the objects of a file whose cross-references are damaged, by reading it from end to end.

use memchr::memmem;

use super::Dict;
use super::indirect::Parser;
use super::lexer::is_space;
use crate::error::{Error, Result};

/// How many times over the file may be read. Damaged objects are read up to where they fail, which
/// can be the end of the file for every one of them.
const READINGS: usize = 16;

#[derive(Default)]
pub(super) struct Found {
    /// In the order of the file, which is that of the revisions.
    pub(super) objects: Vec<Definition>,
    pub(super) trailers: Vec<Dict>,
}

pub(super) struct Definition {
    pub(super) number: u32,
    pub(super) place: usize,
    pub(super) is_object_stream: bool,
}

/// A definition that is damaged is listed too, so that an older one cannot stand in for it.
pub(super) fn scan(data: &[u8]) -> Result<Found> {
    let mut found = Found::default();
    let mut work = 0;
    let mut at = 0;
    loop {
        let next = next_header(data, at);
        let gap = &data[..next.map_or(data.len(), |(place, _)| place)];
        if let Some(trailer) = memmem::rfind(&gap[at..], b"trailer") {
            let trailer = Parser::new(gap, at + trailer + "trailer".len()).value();
            found
                .trailers
                .extend(trailer.and_then(|trailer| trailer.as_dict().cloned()));
        }
        let Some((place, number)) = next else {
            return Ok(found);
        };
        let mut parser = Parser::new(data, place);
        parser.header();
        at = parser.position();
        let value = parser.value();
        let dict = value.as_ref().and_then(|value| value.as_dict().cloned());
        let dict = dict.unwrap_or_default();
        let stream = parser.stream(dict.entry("Length").as_count());
        if value.is_some() && stream != Some(None) {
            at = parser.position();
        }
        work += parser.position() - place;
        if work / READINGS > data.len() {
            return Err(Error::NotPdf);
        }
        let is_object_stream = dict.entry("Type").is_name("ObjStm");
        found.objects.push(Definition {
            number,
            place,
            is_object_stream,
        });
        if dict.entry("Type").is_name("XRef") {
            found.trailers.push(dict);
        }
    }
}

/// The place and the number of the first `7 0 obj` at or after `from`.
pub(super) fn next_header(data: &[u8], from: usize) -> Option<(usize, u32)> {
    let rest = &data[from..];
    memmem::find_iter(rest, b"obj").find_map(|keyword| {
        let mut start = keyword;
        for _ in ["generation", "number"] {
            start -= rest[..start]
                .iter()
                .rev()
                .take_while(|&&byte| is_space(byte))
                .count();
            let digits = rest[..start]
                .iter()
                .rev()
                .take_while(|byte| byte.is_ascii_digit());
            start -= Some(digits.count()).filter(|&count| count > 0)?;
        }
        let (number, _) = Parser::new(rest, start).header()?;
        Some((from + start, number))
    })
}
