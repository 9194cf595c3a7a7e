//! Reads the cross-references of every revision. Of each object, the newest revision's counts.

use std::collections::{HashMap, HashSet};

use memchr::memmem;

use super::indirect::Parser;
use super::lexer::{Token, is_space};
use super::{Data, Dict, Document, Object, Stream, filter};
use crate::error::{Error, Problem, Result, too_large};

/// The objects of one file, as in annex C of ISO 32000-1.
pub(super) const OBJECTS: usize = 8_388_607;
const START: &[u8] = b"startxref";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Entry {
    /// Deleted, or never used.
    Free,
    /// At this place in the file.
    At(usize),
    /// In the object stream of this number.
    Packed(u32),
}

/// Where a file's objects are.
#[derive(Default)]
pub(super) struct Index {
    pub(super) entries: HashMap<u32, Entry>,
    pub(super) trailer: Dict,
    /// The places of objects that a later revision replaced.
    pub(super) outdated: HashSet<usize>,
}

impl Index {
    /// Takes the entries of a trailer that no newer one has.
    pub(super) fn add_older_trailer(&mut self, trailer: &Dict) {
        for key in ["Root", "Info", "Encrypt", "ID"] {
            if trailer.has(key) && !self.trailer.has(key) {
                self.trailer.set(key, trailer.entry(key).clone());
            }
        }
    }

    fn add_older(&mut self, number: usize, entry: Entry) -> Option<()> {
        let newest = *self.entries.entry(number.try_into().ok()?).or_insert(entry);
        if let (Entry::At(place), true) = (entry, newest != entry) {
            self.outdated.insert(place);
        }
        (self.entries.len() <= OBJECTS).then_some(())
    }
}

/// The index that the file gives, or `None` if that is damaged. `document` only lends its decoders.
pub(super) fn read(document: &Document, data: &[u8]) -> Result<Option<Index>> {
    let Some((marker, start)) = last_start(data) else {
        return Ok(None);
    };
    // The first page's trailer in a linearised file says 0, and ends no revision.
    if start == 0 {
        return Ok(None);
    }
    if begins_update(&data[marker..]) {
        return Err(Problem::Undecodable {
            what: "its last update",
            reason: "the file is cut short; copy or export it again".into(),
        }
        .into());
    }
    // An update that points at the index of the revision before it would be passed over.
    if let Some((before, same)) = last_start(&data[..marker])
        && same == start
        && begins_update(&data[before..marker])
    {
        return Ok(None);
    }
    // Places are counted from the header, or by some programs from the bytes before it.
    let header = memmem::find(data, b"%PDF-").unwrap_or(0);
    for base in [header, 0]
        .into_iter()
        .take(if header == 0 { 1 } else { 2 })
    {
        let mut reader = Reader {
            document,
            data,
            base,
            index: Index::default(),
            decoded: 0,
            refusal: None,
        };
        if reader.chain(start).is_some() {
            return Ok(Some(reader.index));
        }
        reader.refusal.map_or(Ok(()), Err)?;
    }
    Ok(None)
}

/// The place of the last `startxref`, and the number after it.
fn last_start(data: &[u8]) -> Option<(usize, usize)> {
    let marker = memmem::rfind(data, START)?;
    Some((marker, Parser::new(data, marker + START.len()).count()?))
}

/// Whether another revision begins after the `startxref` with which `tail` starts.
fn begins_update(tail: &[u8]) -> bool {
    let mut parser = Parser::new(tail, START.len());
    parser.count();
    let mut rest = &tail[parser.position()..];
    if let Some(end) = memmem::find(&rest[..rest.len().min(16)], b"%%EOF") {
        rest = &rest[end + 5..];
    }
    let words = rest.split(|&byte| is_space(byte));
    let words: Vec<&[u8]> = words.filter(|word| !word.is_empty()).take(3).collect();
    let is_number = |word: &&[u8]| word.iter().all(u8::is_ascii_digit);
    match words[..] {
        [] => false,
        [first, ..] if b"xref".starts_with(first) => true,
        [_] | [_, _] => words.iter().all(is_number),
        [_, _, last] if b"obj".starts_with(last) && words[..2].iter().all(is_number) => true,
        _ => super::repair::next_header(rest, 0).is_some(),
    }
}

struct Reader<'a> {
    document: &'a Document,
    data: &'a [u8],
    base: usize,
    index: Index,
    /// The size of the streams so far, in bytes.
    decoded: usize,
    /// Set when a limit is passed, which no repair would mend.
    refusal: Option<Error>,
}

impl Reader<'_> {
    fn chain(&mut self, start: usize) -> Option<()> {
        let mut seen = HashSet::new();
        let mut next = Some(start);
        while let Some(start) = next {
            seen.insert(start).then_some(())?;
            let mut parser = Parser::new(self.data, start.checked_add(self.base)?);
            let trailer = match parser.keyword("xref") {
                true => self.table(&mut parser)?,
                false => self.stream(&mut parser)?,
            };
            self.index.add_older_trailer(&trailer);
            next = match trailer.entry("Prev") {
                Object::Null => None,
                place => Some(place.as_count()?).filter(|&place| place > 0),
            };
        }
        Some(())
    }

    fn table(&mut self, parser: &mut Parser<'_>) -> Option<Dict> {
        let mut free = Vec::new();
        while !parser.keyword("trailer") {
            let mut first = parser.count()?;
            for row in 0..parser.count()? {
                let place = parser.count()?;
                let generation = parser.count()?;
                let kind = parser.token()?;
                // Some programs number the table from 1, and still begin it with object 0.
                if (first, row, generation) == (1, 0, 65_535) {
                    first = 0;
                }
                let number = first.checked_add(row)?;
                match kind {
                    Token::Word(b"n") if place > 0 => {
                        let entry = Entry::At(place.checked_add(self.base)?);
                        self.index.add_older(number, entry)?;
                    }
                    Token::Word(b"n" | b"f") => free.push(number),
                    _ => return None,
                }
            }
        }
        let trailer = parser.value()?.as_dict()?.clone();
        // A hybrid file hides objects from old readers: they are free here, and listed there.
        if let Some(start) = trailer.entry("XRefStm").as_count() {
            self.stream(&mut Parser::new(self.data, start.checked_add(self.base)?))?;
        }
        for number in free {
            self.index.add_older(number, Entry::Free)?;
        }
        Some(trailer)
    }

    fn stream(&mut self, parser: &mut Parser<'_>) -> Option<Dict> {
        parser.header()?;
        let dict = parser.value()?.as_dict()?.clone();
        let range = parser.stream(dict.entry("Length").as_count())??;
        let rows = self.decode(&dict, &self.data[range])?;
        let counts = |key| -> Option<Vec<usize>> {
            dict.entry(key)
                .items()
                .iter()
                .map(Object::as_count)
                .collect()
        };
        let [kind_bytes @ ..=8, place_bytes @ 1..=8, last_bytes @ ..=8] = counts("W")?[..] else {
            return None;
        };
        let spans = match counts("Index")? {
            spans if spans.is_empty() => vec![0, dict.entry("Size").as_count()?],
            spans => spans,
        };
        let mut rows = rows.chunks_exact(kind_bytes + place_bytes + last_bytes);
        let value = |bytes: &[u8]| {
            bytes
                .iter()
                .fold(0, |sum, &byte| sum << 8 | u64::from(byte))
        };
        for &[first, count] in spans.as_chunks().0 {
            for number in first..first.checked_add(count)? {
                let (kind, rest) = rows.next()?.split_at(kind_bytes);
                let place = usize::try_from(value(&rest[..place_bytes])).ok()?;
                let entry = match if kind.is_empty() { 1 } else { value(kind) } {
                    1 if place > 0 => Entry::At(place.checked_add(self.base)?),
                    2 => Entry::Packed(place.try_into().ok()?),
                    _ => Entry::Free,
                };
                self.index.add_older(number, entry)?;
            }
        }
        Some(dict)
    }

    fn decode(&mut self, dict: &Dict, data: &[u8]) -> Option<Vec<u8>> {
        let stream = Stream {
            dict: dict.clone(),
            data: Data::Inline(data.into()),
        };
        let rows = decode_within(self.document, &stream, &mut self.decoded);
        rows.map_err(|error| self.refusal = Some(error)).ok()?
    }
}

/// Decodes an object or cross-reference stream, and adds its size to `total`. Damage gives `None`,
/// and only a limit is an error.
pub(super) fn decode_within(
    document: &Document,
    stream: &Stream,
    total: &mut usize,
) -> Result<Option<Vec<u8>>> {
    /// All such streams of one kind together, in bytes.
    const TOTAL_BYTES: usize = crate::limits::STREAM_BYTES;
    let data = match filter::decode(document, stream, "an object stream") {
        Ok(data) => data,
        Err(
            error @ Error::Content {
                problem: Problem::TooLarge { .. },
                ..
            },
        ) => return Err(error),
        Err(_) => return Ok(None),
    };
    *total += data.len();
    if *total > TOTAL_BYTES {
        let what = "the decoded size of its object streams in MiB";
        return Err(too_large(what, TOTAL_BYTES >> 20));
    }
    Ok(Some(data))
}
