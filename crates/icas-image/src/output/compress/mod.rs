//! Compressing one strip. Its bytes depend on no other strip, and so on no thread.
//!
//! The LZW and Deflate encoders are our own because, on photographs, each is about five times as
//! fast as the general ones (weezl and zlib-rs), for files of the same size.

mod deflate;
mod huffman;
mod lzw;
mod png;
#[cfg(test)]
mod tests;

use std::io;

pub(super) use self::png::pack_rgb_rows;
pub(super) use crate::adler::{Adler32, ZLIB_HEADER};

use super::layout::Layout;
use super::{Compression, Depth, jpeg};
use crate::png_filter;
use deflate::{Deflate, Shape};
pub use lzw::Lzw;

/// A compression method together with its predictor.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Codec {
    TiffLzw,
    TiffDeflate,
    /// Rows under PNG's Sub filter, as Deflate blocks that can be joined into one stream.
    PdfFlate,
    /// Pieces of one JPEG scan, at this quality.
    Jpeg(jpeg::Encoding),
}

/// Whole rows of one plane.
pub(super) struct Strip<'a> {
    pub(super) samples: &'a [u8],
    pub(super) layout: &'a Layout,
    pub(super) plane: usize,
    /// How many strips lie above it.
    pub(super) index: u32,
}

/// The memory that a worker keeps from strip to strip.
#[derive(Default)]
pub(super) struct Scratch {
    differences: Vec<u8>,
    lzw: Option<Lzw>,
    deflate: Deflate,
}

/// A compressed strip.
pub(super) struct Packed {
    pub(super) bytes: Vec<u8>,
    /// Of the bytes that went in, for a piece of a longer stream; otherwise empty.
    pub(super) checksum: Adler32,
}

impl Codec {
    pub(super) fn for_tiff(compression: Compression) -> Option<Self> {
        match compression {
            Compression::None => None,
            Compression::Lzw | Compression::Group4 => Some(Self::TiffLzw),
            Compression::Deflate => Some(Self::TiffDeflate),
        }
    }

    pub(super) fn pack(self, strip: &Strip, scratch: &mut Scratch) -> io::Result<Packed> {
        let Scratch {
            differences,
            lzw,
            deflate,
        } = scratch;
        let shape = Shape {
            pixel_bytes: strip.layout.pixel_bytes(strip.plane),
            row_bytes: strip.layout.row_bytes(strip.plane) + usize::from(self == Self::PdfFlate),
        };
        let mut checksum = Adler32::EMPTY;
        let bytes = match self {
            Self::TiffLzw => lzw
                .get_or_insert_default()
                .encode(self.difference(strip, differences)),
            Self::TiffDeflate => zlib(self.difference(strip, differences), shape, deflate),
            Self::PdfFlate => {
                let rows = self.difference(strip, differences);
                checksum = Adler32::of(rows);
                let mut blocks = Vec::new();
                deflate.encode(rows, shape, &mut blocks);
                blocks
            }
            Self::Jpeg(encoding) => {
                jpeg::strip(strip.samples, strip.layout.width, strip.index, encoding)?
            }
        };
        Ok(Packed { bytes, checksum })
    }

    /// Replaces each sample by its difference from the pixel on its left.
    fn difference<'a>(self, strip: &Strip, out: &'a mut Vec<u8>) -> &'a [u8] {
        let layout = strip.layout;
        out.clear();
        for row in strip.samples.chunks_exact(layout.row_bytes(strip.plane)) {
            let pixel_bytes = layout.pixel_bytes(strip.plane);
            // PNG's filters work on bytes at any depth, TIFF's predictor on samples.
            if self == Self::PdfFlate {
                png_filter::sub(row, pixel_bytes, out);
            } else if layout.depth == Depth::Eight {
                png_filter::differences(row, pixel_bytes, out);
            } else {
                let (first, rest) = row.split_at(pixel_bytes);
                out.extend_from_slice(first);
                let pairs = rest.as_chunks().0.iter().zip(row.as_chunks().0);
                out.extend(pairs.flat_map(|(this, left)| {
                    let step = u16::from_ne_bytes(*this).wrapping_sub(u16::from_ne_bytes(*left));
                    step.to_ne_bytes()
                }));
            }
        }
        out
    }
}

/// The most that `bytes` of samples can take as a TIFF strip.
pub(super) fn worst_case(compression: Compression, bytes: u64) -> u64 {
    match compression {
        Compression::None => bytes,
        // A 12-bit code for every byte, and the codes that clear the table.
        Compression::Lzw | Compression::Group4 => bytes + bytes / 2 + bytes / 1024 + 16,
        // Stored blocks, each with five bytes before it, and zlib's header and trailer.
        Compression::Deflate => bytes + bytes / 8192 + 32,
    }
}

/// A complete zlib stream of samples that repeat, if at all, in steps of `pixel_bytes`.
pub(super) fn zlib_stream(data: &[u8], pixel_bytes: usize) -> Vec<u8> {
    let shape = Shape {
        pixel_bytes,
        row_bytes: data.len().max(pixel_bytes),
    };
    zlib(data, shape, &mut Deflate::default())
}

fn zlib(data: &[u8], shape: Shape, deflate: &mut Deflate) -> Vec<u8> {
    let mut bytes = ZLIB_HEADER.to_vec();
    deflate.encode(data, shape, &mut bytes);
    bytes.extend(Adler32::of(data).zlib_trailer());
    bytes
}
