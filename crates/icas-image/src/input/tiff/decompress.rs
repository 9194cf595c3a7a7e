//! Decompresses a strip or tile a few rows at a time, however large it is.

use std::io::{BufRead, Read};

use flate2::{Decompress, FlushDecompress, Status};
use weezl::decode::Configuration;
use weezl::{BitOrder, LzwStatus};

use super::chunk::ChunkReader;
use super::compression::Codec;
use super::fax::FaxReader;
use super::layout::Layout;
use super::samples::model;
use super::subsampling::Upsampler;
use crate::input::file::{InputFile, Section};
use crate::input::info::LateNotices;
use crate::input::{Damage, Result, UnsupportedForm, jpeg};

/// Starts on the chunk at this step down a lane.
pub(super) fn open_chunk(
    file: &InputFile,
    layout: &Layout,
    lane: usize,
    step: usize,
    late_notices: &LateNotices,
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
        Codec::Jpeg { tables } => {
            let decoder = icas_jpeg::Decoder::with_tables(tables, file.section(offset, length))?;
            Box::new(Jpeg::new(decoder, layout, step, late_notices)?)
        }
    };
    Ok(match layout.subsampling {
        Some(factors) => Box::new(Upsampler::new(reader, factors, layout.chunk_width)),
        None => reader,
    })
}

struct Jpeg {
    decoder: icas_jpeg::Decoder<'static>,
    ycbcr: bool,
    /// The rows that pad a tile or last strip, below the image.
    spare_rows: usize,
    late_notices: LateNotices,
}

impl Jpeg {
    fn new(
        decoder: icas_jpeg::Decoder<'static>,
        layout: &Layout,
        step: usize,
        late_notices: &LateNotices,
    ) -> Result<Self> {
        let frame = decoder.frame();
        let spare_rows = frame.height().checked_sub(layout.rows_in_chunk(step));
        let fits =
            frame.width() == layout.chunk_width && frame.channels() == layout.chunk_samples();
        let spare_rows = spare_rows.filter(|_| fits).ok_or(Damage::OtherSize)?;
        jpeg::check_memory(&decoder)?;
        let ycbcr = match layout.model {
            Some(model::YCBCR) => true,
            // Some writers say RGB of the decoded picture, and leave the rest to a marker.
            Some(model::RGB) => decoder.declares_ycbcr() == Some(true),
            Some(model::SEPARATED) if decoder.declares_ycbcr() == Some(true) => {
                return Err(UnsupportedForm::YcckInTiff.into());
            }
            _ => false,
        };
        Ok(Self {
            decoder,
            ycbcr,
            spare_rows,
            late_notices: late_notices.clone(),
        })
    }
}

impl ChunkReader for Jpeg {
    fn read_rows(&mut self, rows: &mut [u8]) -> Result<()> {
        let channels = self.decoder.frame().channels();
        self.decoder.read_rows(self.ycbcr, rows)?;
        // The decoder takes four channels for YCCK, and gives the first three as inks.
        if self.ycbcr && channels == 4 {
            for pixel in rows.as_chunks_mut::<4>().0 {
                *pixel = [!pixel[0], !pixel[1], !pixel[2], pixel[3]];
            }
        }
        Ok(())
    }

    /// Reads on to the last block, where damage shows.
    fn finish(&mut self) -> Result<()> {
        let frame = self.decoder.frame();
        let mut row = vec![0; frame.width() * frame.channels()];
        for _ in 0..self.spare_rows {
            self.read_rows(&mut row)?;
        }
        jpeg::note_stray_bytes(&self.decoder, &self.late_notices);
        Ok(())
    }
}

struct Plain(Section);

impl ChunkReader for Plain {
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
                Err(_) => return Err(Damage::Data { coding: "LZW" }.into()),
                Ok(LzwStatus::Done) => return Err(Damage::ShortStrip.into()),
                Ok(LzwStatus::NoProgress) if stuck => return Err(Damage::ShortStrip.into()),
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
            .map_err(|_| Damage::Data { coding: "Deflate" })?;
        let (read, written) = (
            self.state.total_in() - read,
            self.state.total_out() - written,
        );
        self.input.consume(read as usize);
        self.ended = status == Status::StreamEnd;
        if read == 0 && written == 0 && !self.ended {
            return Err(Damage::ShortStrip.into());
        }
        Ok(written as usize)
    }
}

impl ChunkReader for Inflate {
    fn read_rows(&mut self, mut rows: &mut [u8]) -> Result<()> {
        while !rows.is_empty() {
            if self.ended {
                return Err(Damage::ShortStrip.into());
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
                return Err(Damage::OtherSize.into());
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
        let byte = *self.input.fill_buf()?.first().ok_or(Damage::ShortStrip)?;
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
