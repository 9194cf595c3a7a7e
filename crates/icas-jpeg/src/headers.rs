//! The marker segments that lead up to a scan (T.81, annex B).

use std::ops::RangeInclusive;

use crate::arithmetic::{self, Conditioning};
use crate::frame::Frame;
use crate::huffman::{self, Codes};
use crate::input::{END_OF_IMAGE, End, FIRST_RESTART, Input, LAST_RESTART, START_OF_IMAGE};
use crate::{Error, Result};

const TEMPORARY: u8 = 0x01;
const HUFFMAN_TABLES: u8 = 0xC4;
const CONDITIONING: u8 = 0xCC;
const START_OF_SCAN: u8 = 0xDA;
const QUANTIZATION_TABLES: u8 = 0xDB;
const RESTART_INTERVAL: u8 = 0xDD;
const APPLICATION: RangeInclusive<u8> = 0xE0..=0xEF;
const COMMENT: u8 = 0xFE;

/// The most metadata that is kept. The longest profile that fits in a JPEG has 16 MB.
const MAX_METADATA_BYTES: usize = 128 << 20;

/// Where a run of segments ends.
pub(crate) enum Next {
    /// At a scan, which has this header.
    Scan(Vec<u8>),
    EndOfImage,
    EndOfFile,
}

/// All that the segments so far have defined.
#[derive(Default)]
pub(crate) struct Headers {
    pub(crate) frame: Option<Frame>,
    /// The markers and bodies of application segments and comments.
    pub(crate) metadata: Vec<(u8, Vec<u8>)>,
    metadata_bytes: usize,
    /// In zigzag order.
    quantization: [Option<[u16; 64]>; 4],
    /// The DC tables, and then the AC tables.
    huffman: [[Option<Codes>; 4]; 2],
    pub(crate) conditioning: [Conditioning; arithmetic::SETS],
    /// Units between restart markers, or 0 for none.
    pub(crate) restart_interval: usize,
}

impl Headers {
    pub(crate) fn read(&mut self, input: &mut Input<'_>) -> Result<Next> {
        loop {
            let marker = match input.next_marker()? {
                End::File => return Ok(Next::EndOfFile),
                End::Marker(END_OF_IMAGE) => return Ok(Next::EndOfImage),
                End::Marker(START_OF_IMAGE) => return Err(Error::Garbled),
                End::Marker(TEMPORARY | FIRST_RESTART..=LAST_RESTART) => continue,
                End::Marker(marker) => marker,
            };
            let body = input.segment()?;
            match marker {
                START_OF_SCAN => return Ok(Next::Scan(body)),
                HUFFMAN_TABLES => self.define_huffman(&body).ok_or(Error::Garbled)?,
                CONDITIONING => self.define_conditioning(&body).ok_or(Error::Garbled)?,
                QUANTIZATION_TABLES => self.define_quantization(&body).ok_or(Error::Garbled)?,
                RESTART_INTERVAL => {
                    let interval = body.try_into().map_err(|_| Error::Garbled)?;
                    self.restart_interval = u16::from_be_bytes(interval).into();
                }
                0xC0..=0xCF if self.frame.is_some() => return Err(Error::Garbled),
                0xC0..=0xCF => self.frame = Some(Frame::parse(marker, &body)?),
                _ if marker == COMMENT || APPLICATION.contains(&marker) => {
                    self.metadata_bytes += body.len() + size_of::<(u8, Vec<u8>)>();
                    if self.metadata_bytes > MAX_METADATA_BYTES {
                        return Err(Error::Garbled);
                    }
                    self.metadata.push((marker, body));
                }
                _ => {}
            }
        }
    }

    fn define_huffman(&mut self, mut body: &[u8]) -> Option<()> {
        while let Some(&slot) = body.split_off_first() {
            let [class, number] = nibbles(slot);
            let (codes, rest) = Codes::parse(body)?;
            *self.huffman.get_mut(class)?.get_mut(number)? = Some(codes);
            body = rest;
        }
        Some(())
    }

    fn define_conditioning(&mut self, body: &[u8]) -> Option<()> {
        for &[slot, value] in body.as_chunks().0 {
            match nibbles(slot) {
                [0, set] => self.conditioning[set].dc_bounds = [value & 15, value >> 4],
                [1, set] => self.conditioning[set].low_frequencies = value,
                _ => return None,
            }
        }
        Some(())
    }

    fn define_quantization(&mut self, mut body: &[u8]) -> Option<()> {
        while let Some(&slot) = body.split_off_first() {
            let [is_wide, number] = nibbles(slot);
            let size = if is_wide == 0 { 1 } else { 2 };
            let values = body.split_off(..64 * size)?;
            *self.quantization.get_mut(number)? = Some(std::array::from_fn(|place| {
                let bytes = values[place * size..][..size].iter();
                bytes.fold(0, |value, &byte| value << 8 | u16::from(byte))
            }));
        }
        Some(())
    }

    pub(crate) fn quantization(&self, number: usize) -> Result<&[u16; 64]> {
        let defined = self.quantization.get(number).and_then(Option::as_ref);
        defined.ok_or(Error::Garbled)
    }

    /// `None` if the file defines no such table, and the standard has none of that number either.
    pub(crate) fn huffman(&self, is_ac: bool, number: usize) -> Option<Codes> {
        let defined = self.huffman[usize::from(is_ac)].get(number)?.clone();
        defined.or_else(|| huffman::standard(is_ac, number))
    }
}

/// The high and the low half of a byte.
pub(crate) fn nibbles(byte: u8) -> [usize; 2] {
    [byte >> 4, byte & 15].map(usize::from)
}
