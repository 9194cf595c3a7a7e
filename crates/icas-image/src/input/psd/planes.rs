//! The flattened picture: every row of the first channel, then every row of the next, and so on.
//!
//! Plain and run-length rows can be found without reading the others, so the workers read them.

use std::io::Read;
use std::ops::Range;

use super::sections::{Sections, garbled, number};
use crate::input::file::{InputFile, ReadAt};
use crate::input::pixels::{Depth, Predictor, Recode, RowCoding, interleave, restore};
use crate::input::raster::Raster;
use crate::input::{Damage, InputError, Result, limits};

/// A run of two bytes stands for at most 128.
const RUN_LENGTH_RATIO: u64 = 64;

enum Compression {
    None,
    /// The offset of every row of every channel, and of their end.
    RunLength(Vec<u64>),
    /// One Deflate stream for all channels, and what it holds once that is read.
    Zip(Vec<u8>),
}

pub(super) struct Planes {
    file: InputFile,
    /// The offset of the data.
    start: u64,
    compression: Compression,
    coding: RowCoding,
    width: usize,
    height: usize,
    channels: usize,
    recode: Recode,
    /// The index of a palette's clear colour. It makes an alpha sample after the stored ones.
    clear_index: Option<u8>,
}

impl Planes {
    pub(super) fn new(
        file: InputFile,
        sections: &Sections,
        depth: Depth,
        recode: Recode,
        clear_index: Option<u8>,
    ) -> Result<Self> {
        let row_bytes = (sections.width as usize * depth.bits()).div_ceil(8);
        let rows = sections.channels as u64 * u64::from(sections.height);
        let bytes = rows * row_bytes as u64;
        let start = sections.picture + 2;
        let method = number(&file.read_vec(sections.picture, 2)?);
        let (compression, least_end) = match method {
            0 => (Compression::None, start + bytes),
            1 => {
                let offsets = row_offsets(&file, start, rows, sections.is_large)?;
                let end = offsets[offsets.len() - 1];
                if end - offsets[0] < bytes / RUN_LENGTH_RATIO {
                    return Err(Damage::TooLittleData.into());
                }
                (Compression::RunLength(offsets), end)
            }
            2 | 3 => {
                limits::check_buffer(bytes)?;
                let least_end = start + bytes / limits::DEFLATE_RATIO;
                (Compression::Zip(Vec::new()), least_end)
            }
            _ => return Err(garbled()),
        };
        if least_end > file.len() {
            return Err(InputError::Truncated);
        }
        let predictor = match (method, depth) {
            (3, Depth::Float(_)) => Predictor::FloatingPoint,
            (3, Depth::Integer(1)) => return Err(garbled()),
            (3, _) => Predictor::Horizontal,
            _ => Predictor::None,
        };
        Ok(Self {
            file,
            start,
            compression,
            coding: RowCoding {
                predictor,
                depth,
                big_endian: true,
                stride: 1,
                row_bytes,
            },
            width: sections.width as usize,
            height: sections.height as usize,
            channels: sections.channels,
            recode,
            clear_index,
        })
    }

    /// Reads rows of one channel as plain samples in native byte order.
    fn read_plane(&self, channel: usize, rows: &Range<usize>, out: &mut [u8]) -> Result<()> {
        let row_bytes = self.coding.row_bytes;
        let first = channel * self.height + rows.start;
        let place = first as u64 * row_bytes as u64;
        match &self.compression {
            Compression::None => self.file.read_at(self.start + place, out)?,
            Compression::Zip(all) => (&all[..]).read_at(place, out)?,
            Compression::RunLength(offsets) => {
                let offsets = &offsets[first..=first + rows.len()];
                let packed = self
                    .file
                    .read_vec(offsets[0], offsets[rows.len()] - offsets[0])?;
                for (row, ends) in out.chunks_exact_mut(row_bytes).zip(offsets.windows(2)) {
                    let [from, to] = [ends[0], ends[1]].map(|end| (end - offsets[0]) as usize);
                    let coding = "run-length";
                    unpack_runs(&packed[from..to], row).ok_or(Damage::Data { coding })?;
                }
            }
        }
        restore(self.coding, out);
        Ok(())
    }

    /// Gathers rows from the planes, as chunky pixels of widened samples.
    fn gather(&self, rows: &Range<usize>, out: &mut [u8]) -> Result<()> {
        let RowCoding {
            depth, row_bytes, ..
        } = self.coding;
        let size = self.recode.sample.bytes();
        let mut plane = limits::buffer(rows.len() as u64 * row_bytes as u64)?;
        let mut widened = Vec::new();
        for channel in 0..self.channels {
            self.read_plane(channel, rows, &mut plane)?;
            let mut samples = &plane[..];
            if depth.needs_widening() {
                let wide = limits::grow_rows(&mut widened, rows.len(), self.width * size)?;
                let wide_rows = wide.chunks_exact_mut(self.width * size);
                for (row, wide) in plane.chunks_exact(row_bytes).zip(wide_rows) {
                    depth.widen(row, wide);
                }
                samples = wide;
            }
            interleave(
                samples,
                size,
                self.recode.samples,
                &mut out[channel * size..],
            );
        }
        if let Some(clear) = self.clear_index {
            for pixel in out.chunks_exact_mut(self.recode.samples) {
                pixel[self.channels] = if pixel[0] == clear { 0 } else { u8::MAX };
            }
        }
        Ok(())
    }
}

impl Raster for Planes {
    fn load(&mut self, _: Range<usize>) -> Result<()> {
        if let Compression::Zip(all) = &mut self.compression
            && all.is_empty()
        {
            let all = limits::grow_rows(all, self.channels * self.height, self.coding.row_bytes)?;
            let input = self.file.section(self.start, self.file.len() - self.start);
            let mut stream = flate2::bufread::ZlibDecoder::new(input);
            // The read beyond the last row checks the checksum.
            let read = stream.read_exact(all).and_then(|()| stream.read(&mut [0]));
            read.map_err(|_| Damage::Data { coding: "Deflate" })?;
        }
        Ok(())
    }

    fn rows<'a>(&'a self, rows: Range<usize>, scratch: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        let pixels = rows.len() * self.width;
        let out = limits::grow_rows(scratch, pixels, self.recode.recoded_pixel_bytes())?;
        if let Some(palette) = self.recode.palette() {
            let mut indexed = limits::buffer(pixels as u64 * self.recode.pixel_bytes() as u64)?;
            self.gather(&rows, &mut indexed)?;
            self.recode.look_up(palette, &indexed, out);
        } else {
            self.gather(&rows, out)?;
            self.recode.apply(out)?;
        }
        Ok(out)
    }
}

/// Adds up the list of the rows' lengths, which comes before the rows.
fn row_offsets(file: &InputFile, start: u64, rows: u64, is_large: bool) -> Result<Vec<u64>> {
    let word = if is_large { 4 } else { 2 };
    let lengths = file.read_vec(start, rows * word)?;
    limits::check_memory(rows * size_of::<u64>() as u64)?;
    let mut offsets = Vec::with_capacity(rows as usize + 1);
    let mut offset = start + rows * word;
    offsets.push(offset);
    for length in lengths.chunks_exact(word as usize) {
        offset += number(length);
        offsets.push(offset);
    }
    Ok(offsets)
}

/// Unpacks one row of PackBits. `None` if the runs do not make exactly the row.
fn unpack_runs(mut packed: &[u8], mut row: &mut [u8]) -> Option<()> {
    while !row.is_empty() {
        match usize::from(*packed.split_off_first()?) {
            header @ ..128 => {
                let run = row.split_off_mut(..=header)?;
                run.copy_from_slice(packed.split_off(..=header)?);
            }
            128 => {}
            header => {
                let run = row.split_off_mut(..257 - header)?;
                run.fill(*packed.split_off_first()?);
            }
        }
    }
    Some(())
}
