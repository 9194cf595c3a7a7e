//! Decompresses a strip or tile a few rows at a time, however large it is.

use std::io::{BufRead, Cursor, Read};

use flate2::{Decompress, FlushDecompress, Status};
use weezl::decode::Configuration;
use weezl::{BitOrder, LzwStatus};

use super::fax::{Fax, FaxReader};
use super::layout::Layout;
use super::photometric;
use super::unpack::Depth;
use super::ycbcr::Upsampler;
use crate::input::file::{InputFile, ReadAt, Section};
use crate::input::ifd::{Directory, tag};
use crate::input::{InputError, Result, jpeg, limits};

pub(super) enum Codec {
    None,
    Lzw,
    Deflate,
    PackBits,
    Fax(Fax),
    Jpeg {
        tables: Vec<u8>,
        photometric: Option<u64>,
    },
}

impl Codec {
    pub(super) fn read(page: &Directory<'_>, depth: Depth, samples: usize) -> Result<Self> {
        let refuse = |name| InputError::unsupported(format!("TIFF with {name} compression"));
        let codec = match page.integer(tag::COMPRESSION)?.unwrap_or(1) {
            1 => Self::None,
            2 => Self::Fax(Fax::RunLength),
            3 => Self::Fax(Fax::Group3 {
                two_dimensional: page.integer(tag::T4_OPTIONS)?.unwrap_or(0) & 1 != 0,
            }),
            4 => Self::Fax(Fax::Group4),
            5 => Self::Lzw,
            7 => Self::Jpeg {
                tables: page.bytes(tag::JPEG_TABLES)?,
                photometric: page.integer(tag::PHOTOMETRIC)?,
            },
            8 | 32946 => Self::Deflate,
            32773 => Self::PackBits,
            6 => return Err(refuse("old-style JPEG")),
            9 | 10 | 34661 => return Err(refuse("JBIG")),
            32766 => return Err(refuse("NeXT")),
            32771 => return Err(refuse("word-aligned fax")),
            32809 => return Err(refuse("ThunderScan")),
            32895..=32898 => return Err(refuse("TIFF/IT")),
            32908 | 32909 => return Err(refuse("Pixar")),
            33003 | 33005 | 34712 => return Err(refuse("JPEG 2000")),
            34676 | 34677 => return Err(refuse("SGILog")),
            34887 => return Err(refuse("LERC")),
            34925 => return Err(refuse("LZMA")),
            34926 | 50000 => return Err(refuse("Zstandard")),
            34927 | 50001 => return Err(refuse("WebP")),
            50002 | 52546 => return Err(refuse("JPEG XL")),
            other => return Err(InputError::unsupported(format!("TIFF compression {other}"))),
        };
        match codec {
            Self::Fax(_) if depth != Depth::Integer(1) || samples != 1 => Err(InputError::damaged(
                "fax compression on more than one bit a pixel",
            )),
            Self::Jpeg { .. } if depth != Depth::Integer(8) => Err(InputError::unsupported(
                format!("{}-bit JPEG", depth.bits()),
            )),
            _ => Ok(codec),
        }
    }

    /// The fewest bytes that can stand for a chunk of this many bytes, columns and rows.
    pub(super) fn least_bytes(&self, stored_bytes: u64, width: usize, rows: usize) -> u64 {
        match self {
            Self::None => stored_bytes,
            // A code of 12 bits stands for at most 4096 bytes.
            Self::Lzw => stored_bytes.div_ceil(4096 * 8 / 12 + 1),
            Self::Deflate => stored_bytes.div_ceil(limits::DEFLATE_RATIO),
            Self::PackBits => stored_bytes.div_ceil(64),
            // A row of fax data, or a block of JPEG data, takes at least one bit.
            Self::Fax(_) => (rows as u64).div_ceil(8),
            Self::Jpeg { .. } => (width as u64 * rows as u64).div_ceil(64 * 8),
        }
    }
}

/// A chunk that is being decompressed.
pub(super) trait ChunkReader: Send {
    /// Fills `rows` with the next whole rows.
    fn read_rows(&mut self, rows: &mut [u8]) -> Result<()>;

    /// Checks whatever follows the last row that the image needs.
    fn finish(&mut self) -> Result<()> {
        Ok(())
    }
}

/// Starts on the chunk at this step down a lane.
pub(super) fn open_chunk(
    file: &InputFile,
    layout: &Layout,
    lane: usize,
    step: usize,
) -> Result<Box<dyn ChunkReader>> {
    let (offset, length) = layout.chunk(lane, step);
    let input = file
        .section(offset, length)
        .reversing_bits(layout.reverse_bits);
    let reader: Box<dyn ChunkReader> = match &layout.codec {
        Codec::None => Box::new(Plain(input)),
        Codec::Lzw => Box::new(Lzw::new(input)?),
        Codec::Deflate => Box::new(Inflate {
            input,
            state: Decompress::new(true),
            ended: false,
            most: layout.stored_bytes(layout.chunk_height),
        }),
        Codec::PackBits => Box::new(PackBits {
            input,
            left: 0,
            repeated: None,
        }),
        Codec::Fax(kind) => Box::new(FaxReader::new(input, *kind, layout.chunk_width)?),
        Codec::Jpeg {
            tables,
            photometric,
        } => {
            let data = file.read_vec(offset, length)?;
            let stream = jpeg::Stream::parse(tables, &data)?;
            let pixels = decode_jpeg(&stream, *photometric, layout, step)?;
            Box::new(Plain(Cursor::new(pixels)))
        }
    };
    Ok(match layout.subsampling {
        Some(factors) => Box::new(Upsampler::new(reader, factors, layout.chunk_width)),
        None => reader,
    })
}

fn decode_jpeg(
    stream: &jpeg::Stream<'_>,
    photometric: Option<u64>,
    layout: &Layout,
    step: usize,
) -> Result<Vec<u8>> {
    let frame = &stream.frame;
    if frame.width != layout.chunk_width
        || frame.height < layout.rows_in_chunk(step)
        || frame.channels() != layout.chunk_samples()
    {
        return Err(InputError::damaged(
            "a JPEG strip or tile has the wrong size",
        ));
    }
    let from_ycbcr = match photometric {
        Some(photometric::YCBCR) => true,
        // Some writers say RGB of the decoded picture, and leave the rest to a marker.
        Some(photometric::RGB) => stream.declares_ycbcr() == Some(true),
        Some(photometric::SEPARATED) if stream.declares_ycbcr() == Some(true) => {
            return Err(InputError::unsupported("YCCK JPEG inside a TIFF"));
        }
        _ => false,
    };
    stream.decode(from_ycbcr)
}

pub(super) fn ends_early() -> InputError {
    InputError::damaged("a strip or tile ends early")
}

struct Plain<R>(R);

impl<R: Read + Send> ChunkReader for Plain<R> {
    fn read_rows(&mut self, rows: &mut [u8]) -> Result<()> {
        Ok(self.0.read_exact(rows)?)
    }
}

struct Lzw {
    input: Section,
    decoder: weezl::decode::Decoder,
}

impl Lzw {
    fn new(mut input: Section) -> Result<Self> {
        // A stream opens with the clear code, 256. Before TIFF 6 its lowest bit came first.
        let configuration = match input.fill_buf()? {
            [0, second, ..] if second & 1 == 1 => Configuration::new(BitOrder::Lsb, 8),
            _ => Configuration::with_tiff_size_switch(BitOrder::Msb, 8),
        };
        // Many writers leave out the end code, so nothing is read beyond the last pixel.
        let decoder = configuration.with_yield_on_full_buffer(true).build();
        Ok(Self { input, decoder })
    }
}

impl ChunkReader for Lzw {
    fn read_rows(&mut self, mut rows: &mut [u8]) -> Result<()> {
        while !rows.is_empty() {
            let step = self.decoder.decode_bytes(self.input.fill_buf()?, rows);
            self.input.consume(step.consumed_in);
            rows = &mut rows[step.consumed_out..];
            let stuck = step.consumed_in == 0 && step.consumed_out == 0;
            match step.status {
                _ if rows.is_empty() => {}
                Err(_) => return Err(InputError::damaged("its LZW data is corrupt")),
                Ok(LzwStatus::Done) => return Err(ends_early()),
                Ok(LzwStatus::NoProgress) if stuck => return Err(ends_early()),
                Ok(_) => {}
            }
        }
        Ok(())
    }
}

struct Inflate {
    input: Section,
    state: Decompress,
    ended: bool,
    /// The length of a full chunk.
    most: u64,
}

impl Inflate {
    /// Makes progress or fails, and returns the number of bytes written.
    fn advance(&mut self, out: &mut [u8]) -> Result<usize> {
        let (read, written) = (self.state.total_in(), self.state.total_out());
        let status = self
            .state
            .decompress(self.input.fill_buf()?, out, FlushDecompress::None)
            .map_err(|_| InputError::damaged("its Deflate data is corrupt"))?;
        let (read, written) = (
            self.state.total_in() - read,
            self.state.total_out() - written,
        );
        self.input.consume(read as usize);
        self.ended = status == Status::StreamEnd;
        if read == 0 && written == 0 && !self.ended {
            return Err(ends_early());
        }
        Ok(written as usize)
    }
}

impl ChunkReader for Inflate {
    fn read_rows(&mut self, mut rows: &mut [u8]) -> Result<()> {
        while !rows.is_empty() {
            if self.ended {
                return Err(ends_early());
            }
            let written = self.advance(rows)?;
            rows = &mut rows[written..];
        }
        Ok(())
    }

    /// Reads on through the padding of a tile or last strip, to the checksum.
    fn finish(&mut self) -> Result<()> {
        /// Allows for a lone strip that was padded beyond the image's height.
        const SLACK: u64 = 16 << 20;
        while !self.ended {
            self.advance(&mut [0; 4096])?;
            if self.state.total_out() > self.most + SLACK {
                return Err(InputError::damaged("a strip or tile is far too long"));
            }
        }
        Ok(())
    }
}

struct PackBits {
    input: Section,
    /// What is left of the current run, which may continue into the next row.
    left: usize,
    repeated: Option<u8>,
}

impl PackBits {
    fn byte(&mut self) -> Result<u8> {
        let byte = *self.input.fill_buf()?.first().ok_or_else(ends_early)?;
        self.input.consume(1);
        Ok(byte)
    }
}

impl ChunkReader for PackBits {
    fn read_rows(&mut self, mut rows: &mut [u8]) -> Result<()> {
        while !rows.is_empty() {
            if self.left == 0 {
                (self.left, self.repeated) = match usize::from(self.byte()?) {
                    header @ ..128 => (header + 1, None),
                    128 => continue,
                    header => (257 - header, Some(self.byte()?)),
                };
            }
            let run;
            (run, rows) = rows.split_at_mut(self.left.min(rows.len()));
            self.left -= run.len();
            match self.repeated {
                Some(byte) => run.fill(byte),
                None => self.input.read_exact(run)?,
            }
        }
        Ok(())
    }
}
