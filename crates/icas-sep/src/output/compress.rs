//! Compressing one strip. Each gets a fresh compressor, so its bytes depend on nothing else.

use std::io::{self, Write};

use flate2::write::ZlibEncoder;

use super::layout::Layout;
use super::{Compression, Depth, jpeg};

/// On differenced photographs, higher levels take much longer for a few per cent.
const DEFLATE_LEVEL: u32 = 3;

/// How a zlib stream made of [`Codec::PdfFlate`] strips begins.
pub(super) const ZLIB_HEADER: [u8; 2] = [0x78, 0x5e];

/// A compression method together with its predictor.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Codec {
    TiffLzw,
    TiffDeflate,
    /// Rows under PNG's Sub filter, as Deflate blocks that can be joined into one stream.
    PdfFlate,
    /// Pieces of one JPEG scan, at this quality.
    Jpeg(u8),
}

/// Whole rows of one plane.
pub(super) struct Strip<'a> {
    pub(super) samples: &'a [u8],
    pub(super) layout: &'a Layout,
    pub(super) plane: usize,
    /// How many strips lie above it.
    pub(super) index: u32,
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
            Compression::Lzw => Some(Self::TiffLzw),
            Compression::Deflate => Some(Self::TiffDeflate),
        }
    }

    pub(super) fn pack(self, strip: &Strip, scratch: &mut Vec<u8>) -> io::Result<Packed> {
        let bytes = match self {
            Self::TiffLzw => weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8)
                .encode(self.difference(strip, scratch))
                .map_err(io::Error::other)?,
            Self::TiffDeflate => zlib_stream(self.difference(strip, scratch))?,
            Self::PdfFlate => return zlib_piece(self.difference(strip, scratch)),
            Self::Jpeg(quality) => {
                jpeg::strip(strip.samples, strip.layout.width, strip.index, quality)?
            }
        };
        Ok(Packed {
            bytes,
            checksum: Adler32::EMPTY,
        })
    }

    /// Replaces each sample by its difference from the pixel on its left.
    fn difference<'a>(self, strip: &Strip, out: &'a mut Vec<u8>) -> &'a [u8] {
        const PNG_SUB: u8 = 1;
        let layout = strip.layout;
        out.clear();
        for row in strip.samples.chunks_exact(layout.row_bytes(strip.plane)) {
            let (first, rest) = row.split_at(layout.pixel_bytes(strip.plane));
            if self == Self::PdfFlate {
                out.push(PNG_SUB);
            }
            out.extend_from_slice(first);
            // PNG's filters work on bytes at any depth, TIFF's predictor on samples.
            if self == Self::PdfFlate || layout.depth == Depth::Eight {
                out.extend(
                    rest.iter()
                        .zip(row)
                        .map(|(this, left)| this.wrapping_sub(*left)),
                );
            } else {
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
        Compression::Lzw => bytes + bytes / 2 + bytes / 1024 + 8,
        // A 9-bit code for every byte, and the headers.
        Compression::Deflate => bytes + bytes / 8 + 64,
    }
}

fn zlib(data: &[u8]) -> io::Result<ZlibEncoder<Vec<u8>>> {
    let mut encoder = ZlibEncoder::new(Vec::new(), flate2::Compression::new(DEFLATE_LEVEL));
    encoder.write_all(data)?;
    Ok(encoder)
}

/// A complete zlib stream.
pub(super) fn zlib_stream(data: &[u8]) -> io::Result<Vec<u8>> {
    zlib(data)?.finish()
}

/// Deflate blocks that end on a byte and are not marked as the last.
fn zlib_piece(data: &[u8]) -> io::Result<Packed> {
    let mut encoder = zlib(data)?;
    encoder.flush()?;
    let flushed = encoder.get_ref().len();
    let mut bytes = encoder.finish()?;
    let sum = bytes.last_chunk().ok_or(io::ErrorKind::UnexpectedEof)?;
    let checksum = Adler32 {
        sum: u32::from_be_bytes(*sum),
        len: data.len() as u64,
    };
    bytes.truncate(flushed);
    bytes.drain(..ZLIB_HEADER.len());
    Ok(Packed { bytes, checksum })
}

/// The zlib checksum of `len` bytes.
#[derive(Clone, Copy)]
pub(super) struct Adler32 {
    sum: u32,
    len: u64,
}

impl Adler32 {
    pub(super) const EMPTY: Self = Self { sum: 1, len: 0 };

    /// The checksum of these bytes and then those of `next`.
    pub(super) fn followed_by(self, next: Self) -> Self {
        const MODULUS: u64 = 65521;
        let halves = |sum: u32| (u64::from(sum & 0xffff), u64::from(sum >> 16));
        let ((low, high), (next_low, next_high)) = (halves(self.sum), halves(next.sum));
        let carried = low + MODULUS - 1;
        let low = (carried + next_low) % MODULUS;
        let high = (high + next_high + next.len % MODULUS * carried) % MODULUS;
        Self {
            sum: (high << 16 | low) as u32,
            len: self.len + next.len,
        }
    }

    /// How the stream with this checksum ends: an empty last block, then the sum.
    pub(super) fn zlib_trailer(self) -> Vec<u8> {
        [&[0x03, 0x00][..], &self.sum.to_be_bytes()].concat()
    }
}
