//! One pass over the raw file, for two things that hayro-syntax does not do.
//!
//! It expands object and cross-reference streams without any limit, so those are measured here
//! first. It also keeps the trailer to itself, and the trailer names the information dictionary.

use std::io::{self, BufRead, BufReader, Read};

use memchr::memmem;

use super::document::Bytes;
use super::filter::oversized;
use super::flate::Inflater;
use super::lexer::{Lexer, Token};
use super::{Document, Id};
use crate::error::{Error, Result, too_large};
use crate::limits;

/// How much of the file is searched before its pages are released, in bytes.
const CHUNK_BYTES: usize = 16 << 20;
/// How far a dictionary reaches on either side of the key that was found, in bytes.
const DICT_REACH: usize = 4096;
/// All object and cross-reference streams together, decoded, in bytes.
const TOTAL_BYTES: usize = 2 * limits::STREAM_BYTES;

/// The last trailer's information dictionary.
pub(super) fn scan(bytes: &Bytes) -> Result<Option<Id>> {
    let data = bytes.as_ref();
    if !Document::is_pdf(data) {
        return Err(Error::NotPdf);
    }
    let mut info = None;
    let mut total = 0;
    for from in (0..data.len()).step_by(CHUNK_BYTES) {
        let find = |word: &'static [u8]| {
            let chunk = &data[from..data.len().min(from + CHUNK_BYTES + word.len() - 1)];
            memmem::find_iter(chunk, word).map(move |at| from + at)
        };
        info = find(b"/Root")
            .filter_map(|at| info_near(data, at))
            .last()
            .or(info);
        for at in find(b"/ObjStm").chain(find(b"/XRef")) {
            total += decoded_size(data, at)?;
            if total > TOTAL_BYTES {
                let what = "the decoded size of its object streams in MiB";
                return Err(too_large(what, TOTAL_BYTES >> 20));
            }
        }
        bytes.release();
    }
    Ok(info)
}

/// The text from the start of the object or trailer that holds `at` to the end of its dictionary,
/// and what follows the keyword `stream`, if that ends it.
fn surroundings(data: &[u8], at: usize) -> (&[u8], Option<&[u8]>) {
    let before = &data[at.saturating_sub(DICT_REACH)..at];
    let after = &data[at..data.len().min(at + DICT_REACH)];
    let starts = [&b"obj"[..], b"trailer"].map(|word| memmem::rfind(before, word));
    let ends = [&b"stream"[..], b"startxref", b"endobj"].map(|word| memmem::find(after, word));
    let start = at - before.len() + starts.into_iter().flatten().max().unwrap_or(0);
    let end = at + ends.into_iter().flatten().min().unwrap_or(after.len());
    (&data[start..end], data[end..].strip_prefix(b"stream"))
}

fn info_near(data: &[u8], root: usize) -> Option<Id> {
    let (dict, _) = surroundings(data, root);
    let mut lexer = Lexer::new(&dict[memmem::find(dict, b"/Info")?..]);
    match [(); 4].map(|()| lexer.token().ok().flatten()) {
        [
            _,
            Some(Token::Number(number)),
            Some(Token::Number(generation)),
            Some(Token::Word(b"R")),
        ] => Some(Id::Old(number as u32, generation as i32)),
        _ => None,
    }
}

/// Encrypted data does not inflate, and counts as nothing.
fn decoded_size(data: &[u8], at: usize) -> Result<usize> {
    let (dict, Some(body)) = surroundings(data, at) else {
        return Ok(0);
    };
    let mut reader: Box<dyn BufRead> = Box::new(body.trim_ascii_start());
    let layers = memmem::find_iter(dict, b"/Fl").count().min(limits::FILTERS);
    if layers == 0 {
        return Ok(0);
    }
    for _ in 0..layers {
        reader = Box::new(BufReader::with_capacity(1 << 16, Inflater::new(reader)));
    }
    let allowed = limits::STREAM_BYTES as u64 + 1;
    let mut reader = reader.take(allowed);
    // Damage is for hayro-syntax to judge.
    let _ = io::copy(&mut reader, &mut io::sink());
    match reader.limit() {
        0 => Err(oversized(limits::STREAM_BYTES)),
        left => Ok((allowed - left) as usize),
    }
}
