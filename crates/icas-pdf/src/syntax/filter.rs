//! Decodes streams, within a limit on their size. Flate is read as it is needed.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Cursor};

use super::flate::Inflater;
use super::lexer::{is_space, unhex};
use super::predictor::{Rows, Unpredictor};
use super::{Dict, Document, Stream};
use crate::error::{Result, too_large, undecodable};
use crate::limits;

/// Inflating is quickest in steps of at least its window's size.
const INFLATE_BYTES: usize = 64 << 10;

pub(crate) type Reader<'a> = Box<dyn BufRead + Send + 'a>;

/// A filter that only images have, and that comes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Codec {
    Jpeg,
    Jpeg2000,
    Fax,
    Jbig2,
}

impl Codec {
    fn named(name: &[u8]) -> Option<Self> {
        match name {
            b"DCTDecode" | b"DCT" => Some(Self::Jpeg),
            b"JPXDecode" => Some(Self::Jpeg2000),
            b"CCITTFaxDecode" | b"CCF" => Some(Self::Fax),
            b"JBIG2Decode" => Some(Self::Jbig2),
            _ => None,
        }
    }
}

/// A stream's filters in order, each with its parameters.
pub(crate) fn filters(document: &Document, dict: &Dict) -> Vec<(Vec<u8>, Dict)> {
    let names = document.get(dict, "Filter");
    let parameters = document.get(dict, "DecodeParms");
    let filter = |(index, name)| {
        let name = document.resolve(name).as_name().unwrap_or(b"?").to_vec();
        let parameters = parameters.items().get(index).map(|p| document.resolve(p));
        let parameters = parameters.and_then(|found| found.as_dict().cloned());
        (name, parameters.unwrap_or_default())
    };
    names.items().iter().enumerate().map(filter).collect()
}

/// The image codec that [`open`] leaves to be undone, with its parameters.
pub(crate) fn codec(document: &Document, dict: &Dict) -> Option<(Codec, Dict)> {
    let mut filters = filters(document, dict).into_iter();
    filters.find_map(|(name, parameters)| Some((Codec::named(&name)?, parameters)))
}

/// The stream's data, decoded up to its image codec. No stage holds more than `limit` bytes.
pub(crate) fn open<'a>(
    document: &'a Document,
    stream: &Stream,
    what: &'static str,
    limit: usize,
) -> Result<Reader<'a>> {
    let filters = filters(document, &stream.dict);
    if filters.len() > limits::FILTERS {
        return Err(too_large("the number of filters", limits::FILTERS));
    }
    document.require(&stream.dict, &["Filter", "DecodeParms"], what)?;
    if stream.dict.has("F") {
        return Err(undecodable(what, "its data is in another file"));
    }
    let raw: Cow<'a, [u8]> = document.raw(stream);
    let mut reader: Reader<'a> = Box::new(Cursor::new(raw));
    for (name, parameters) in filters {
        let whole = |reader: Reader<'a>, decode: &dyn Fn(&[u8]) -> io::Result<Vec<u8>>| {
            let data = decode(&read_all(reader, what, limit)?);
            let data = data.map_err(|error| undecodable(what, error))?;
            within(data, limit).map(|data| Box::new(Cursor::new(data)) as Reader<'a>)
        };
        reader = match &name[..] {
            b"FlateDecode" | b"Fl" => {
                let inflated = Box::new(BufReader::with_capacity(
                    INFLATE_BYTES,
                    Inflater::new(reader),
                ));
                unpredict(document, inflated, &parameters, what)?
            }
            b"LZWDecode" | b"LZW" => {
                let early = document.get(&parameters, "EarlyChange").as_count() != Some(0);
                let expanded = whole(reader, &|data| lzw(data, early, limit))?;
                unpredict(document, expanded, &parameters, what)?
            }
            b"ASCII85Decode" | b"A85" => whole(reader, &|data| ascii85(data, limit))?,
            b"ASCIIHexDecode" | b"AHx" => whole(reader, &ascii_hex)?,
            b"RunLengthDecode" | b"RL" => whole(reader, &|data| run_length(data, limit))?,
            // The document has decrypted it already.
            b"Crypt" => reader,
            name if Codec::named(name).is_some() => break,
            _ => return Err(undecodable(what, "it has an unknown filter")),
        };
    }
    Ok(reader)
}

/// All of a stream that is no image.
pub(crate) fn decode(document: &Document, stream: &Stream, what: &'static str) -> Result<Vec<u8>> {
    if codec(document, &stream.dict).is_some() {
        return Err(undecodable(what, "it has an image's filter"));
    }
    let limit = limits::STREAM_BYTES;
    read_all(open(document, stream, what, limit)?, what, limit)
}

pub(crate) fn read_all(
    mut reader: Reader<'_>,
    what: &'static str,
    limit: usize,
) -> Result<Vec<u8>> {
    let mut data = Vec::new();
    loop {
        let more = reader
            .fill_buf()
            .map_err(|error| undecodable(what, error))?;
        let count = more.len();
        if count == 0 {
            return Ok(data);
        }
        if data.len() + count > limit {
            return Err(oversized(limit));
        }
        if data.len() + count > data.capacity() {
            // Doubling must not pass the limit either.
            data.reserve_exact((2 * data.len()).clamp(data.len() + count, limit) - data.len());
        }
        data.extend_from_slice(more);
        reader.consume(count);
    }
}

fn within(data: Vec<u8>, limit: usize) -> Result<Vec<u8>> {
    if data.len() > limit {
        return Err(oversized(limit));
    }
    Ok(data)
}

pub(crate) fn oversized(limit: usize) -> crate::Error {
    too_large("a stream's decoded size in MiB", limit >> 20)
}

fn unpredict<'a>(
    document: &Document,
    reader: Reader<'a>,
    parameters: &Dict,
    what: &'static str,
) -> Result<Reader<'a>> {
    let count = |key, default| document.get(parameters, key).as_count().unwrap_or(default);
    let predictor = count("Predictor", 1);
    if predictor <= 1 {
        return Ok(reader);
    }
    let shape = Rows {
        png: predictor >= 10,
        colors: count("Colors", 1),
        bits: count("BitsPerComponent", 8),
        columns: count("Columns", 1),
    };
    if !(1..=limits::COMPONENTS).contains(&shape.colors)
        || ![1, 2, 4, 8, 16].contains(&shape.bits)
        || !(1..=limits::IMAGE_WIDTH * 4).contains(&shape.columns)
    {
        return Err(undecodable(what, "its predictor's figures make no sense"));
    }
    Ok(Box::new(BufReader::new(Unpredictor::new(reader, shape))))
}

/// Stops soon after `limit` bytes, as the other decoders here do.
fn lzw(mut data: &[u8], early_change: bool, limit: usize) -> io::Result<Vec<u8>> {
    use weezl::{BitOrder, LzwStatus, decode::Decoder};
    let mut decoder = if early_change {
        Decoder::with_tiff_size_switch(BitOrder::Msb, 8)
    } else {
        Decoder::new(BitOrder::Msb, 8)
    };
    let mut out = Vec::new();
    let mut buffer = vec![0; 1 << 16];
    while out.len() <= limit {
        let step = decoder.decode_bytes(data, &mut buffer);
        data = &data[step.consumed_in..];
        out.extend_from_slice(&buffer[..step.consumed_out]);
        match step.status {
            Ok(LzwStatus::Ok) => {}
            Ok(LzwStatus::Done | LzwStatus::NoProgress) => break,
            Err(_) => return Err(io::Error::other("its LZW data is corrupt")),
        }
    }
    Ok(out)
}

fn ascii85(data: &[u8], limit: usize) -> io::Result<Vec<u8>> {
    let group_bytes = |group: &[u8]| {
        let digit = |index| u32::from(group.get(index).map_or(84, |byte| byte - b'!'));
        let value = (0..5).fold(0u32, |sum, index| {
            sum.wrapping_mul(85).wrapping_add(digit(index))
        });
        value
            .to_be_bytes()
            .into_iter()
            .take(group.len().saturating_sub(1))
    };
    let mut out = Vec::new();
    let mut group = Vec::new();
    for &byte in data.strip_prefix(b"<~").unwrap_or(data) {
        match byte {
            b'~' => break,
            _ if out.len() > limit => break,
            b'z' if group.is_empty() => out.extend([0; 4]),
            b'!'..=b'u' => group.push(byte),
            _ if is_space(byte) => {}
            _ => return Err(io::Error::other("its ASCII85 data is corrupt")),
        }
        if group.len() == 5 {
            out.extend(group_bytes(&group));
            group.clear();
        }
    }
    out.extend(group_bytes(&group));
    Ok(out)
}

fn ascii_hex(data: &[u8]) -> io::Result<Vec<u8>> {
    let digits = data.split(|&byte| byte == b'>').next().unwrap_or_default();
    if !digits.iter().all(|&b| b.is_ascii_hexdigit() || is_space(b)) {
        return Err(io::Error::other("its hexadecimal data is corrupt"));
    }
    Ok(unhex(digits))
}

fn run_length(mut data: &[u8], limit: usize) -> io::Result<Vec<u8>> {
    let mut out = Vec::new();
    while out.len() <= limit {
        data = match data {
            [] | [128, ..] => break,
            [code @ 129..=255, byte, rest @ ..] => {
                out.resize(out.len() + 257 - usize::from(*code), *byte);
                rest
            }
            [code @ 0..=127, rest @ ..] if rest.len() > usize::from(*code) => {
                let (literal, rest) = rest.split_at(usize::from(*code) + 1);
                out.extend_from_slice(literal);
                rest
            }
            _ => return Err(io::Error::other("its run-length data is cut short")),
        };
    }
    Ok(out)
}
