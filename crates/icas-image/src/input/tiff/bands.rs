//! Serves a page's rows.
//!
//! Loading a band decompresses its share of every chunk in parallel; a chunk that reaches into
//! the next band keeps its decoder. All else is left to the workers that take the rows. Plain
//! uncompressed strips skip the band, and are read straight into the worker's buffer.

use std::ops::Range;
use std::sync::Mutex;

use rayon::prelude::*;

use super::chunk::ChunkReader;
use super::compression::Codec;
use super::decompress::open_chunk;
use super::layout::Layout;
use crate::input::error::guarded;
use crate::input::file::{InputFile, ReadAt};
use crate::input::info::LateNotices;
use crate::input::pixels::{Recode, interleave, restore};
use crate::input::raster::{Raster, split_at_multiples};
use crate::input::{Result, limits};

type OpenChunk = Option<Box<dyn ChunkReader>>;

pub(super) struct Bands {
    file: InputFile,
    layout: Layout,
    recode: Recode,
    /// For each lane, the chunk in which the last band ended. The lock only makes them `Sync`.
    open: Mutex<Vec<OpenChunk>>,
    /// The decompressed rows of the first lane, then those of the second, and so on.
    band: Vec<u8>,
    band_rows: Range<usize>,
}

/// The part of a band that lies in one chunk.
struct Task<'a> {
    lane: usize,
    rows: Range<usize>,
    out: &'a mut [u8],
    reader: OpenChunk,
}

impl Task<'_> {
    fn run(&mut self, file: &InputFile, layout: &Layout, notices: &LateNotices) -> Result<()> {
        let step = self.rows.start / layout.chunk_height;
        let mut reader = match self.reader.take() {
            Some(reader) => reader,
            None => open_chunk(file, layout, self.lane, step, notices)?,
        };
        reader.read_rows(self.out)?;
        restore(layout.row_coding(), self.out);
        if self.rows.end == step * layout.chunk_height + layout.rows_in_chunk(step) {
            reader.finish()
        } else {
            self.reader = Some(reader);
            Ok(())
        }
    }
}

impl Bands {
    pub(super) fn new(file: InputFile, layout: Layout, recode: Recode) -> Self {
        Self {
            open: Mutex::new((0..layout.lanes()).map(|_| None).collect()),
            file,
            layout,
            recode,
            band: Vec::new(),
            band_rows: 0..0,
        }
    }

    /// Whether a chunk's rows are image rows, but for recoding in place.
    fn has_final_shape(&self) -> bool {
        self.layout.planes == 1
            && self.layout.chunk_width == self.layout.width
            && !self.layout.depth.needs_widening()
            && self.recode.palette().is_none()
    }

    fn reads_directly(&self) -> bool {
        self.has_final_shape()
            && matches!(self.layout.codec, Codec::None)
            && !self.layout.reverse_bits
            && self.layout.subsampling.is_none()
    }

    /// Reads uncompressed rows, with one call for strips that follow one another in the file.
    fn read_directly(&self, rows: Range<usize>, mut out: &mut [u8]) -> Result<()> {
        let (height, row_bytes) = (self.layout.chunk_height, self.layout.chunk_row_bytes());
        let mut parts = split_at_multiples(rows, height)
            .map(|part| {
                let (strip, _) = self.layout.chunk(0, part.start / height);
                let offset = strip + (part.start % height) as u64 * row_bytes as u64;
                (offset, part.len() * row_bytes)
            })
            .peekable();
        while let Some((offset, mut length)) = parts.next() {
            while let Some((_, more)) = parts.next_if(|next| next.0 == offset + length as u64) {
                length += more;
            }
            let run;
            (run, out) = out.split_at_mut(length);
            self.file.read_at(offset, run)?;
        }
        Ok(())
    }

    fn lane_rows(&self, lane: usize, rows: Range<usize>) -> &[u8] {
        let row_bytes = self.layout.chunk_row_bytes();
        let first = lane * self.band_rows.len() + rows.start - self.band_rows.start;
        &self.band[first * row_bytes..][..rows.len() * row_bytes]
    }

    /// Gathers one image row from the lanes, as chunky pixels of widened samples.
    fn gather(&self, row: usize, out: &mut [u8], plane_buffer: &mut Vec<u8>) {
        let layout = &self.layout;
        let size = self.recode.sample.bytes();
        let parts = out.chunks_mut(layout.chunk_width * self.recode.pixel_bytes());
        for (column, part) in parts.enumerate() {
            if layout.planes == 1 {
                layout
                    .depth
                    .widen(self.lane_rows(column, row..row + 1), part);
                continue;
            }
            for plane in 0..layout.planes {
                let mut samples = self.lane_rows(plane * layout.across() + column, row..row + 1);
                if layout.depth.needs_widening() {
                    plane_buffer.resize(part.len() / layout.planes, 0);
                    layout.depth.widen(samples, plane_buffer);
                    samples = plane_buffer;
                }
                interleave(samples, size, layout.planes, &mut part[plane * size..]);
            }
        }
    }

    fn assemble(&self, rows: Range<usize>, out: &mut [u8]) -> Result<()> {
        let width = self.layout.width;
        let mut plane = Vec::new();
        let mut indexed = Vec::new();
        let row_bytes = width * self.recode.recoded_pixel_bytes();
        for (row, pixels) in rows.zip(out.chunks_exact_mut(row_bytes)) {
            if let Some(palette) = self.recode.palette() {
                let indexed = limits::grow_rows(&mut indexed, width, self.recode.pixel_bytes())?;
                self.gather(row, indexed, &mut plane);
                self.recode.look_up(palette, indexed, pixels);
            } else {
                self.gather(row, pixels, &mut plane);
                self.recode.apply(pixels)?;
            }
        }
        Ok(())
    }
}

impl Raster for Bands {
    fn load(&mut self, rows: Range<usize>) -> Result<()> {
        if self.reads_directly() {
            return Ok(());
        }
        let (file, layout) = (&self.file, &self.layout);
        let row_bytes = layout.chunk_row_bytes();
        let lane_rows = rows.len().saturating_mul(layout.lanes());
        let mut rest = limits::grow_rows(&mut self.band, lane_rows, row_bytes)?;
        let open = self.open.get_mut().unwrap_or_else(|e| e.into_inner());
        let mut tasks = Vec::new();
        for (lane, reader) in open.iter_mut().enumerate() {
            for rows in split_at_multiples(rows.clone(), layout.chunk_height) {
                let out;
                (out, rest) = rest.split_at_mut(rows.len() * row_bytes);
                tasks.push(Task {
                    lane,
                    rows,
                    out,
                    reader: reader.take(),
                });
            }
        }
        tasks
            .par_iter_mut()
            .try_for_each(|task| guarded(|| task.run(file, layout, &self.recode.late_notices)))?;
        for task in tasks {
            open[task.lane] = task.reader;
        }
        self.band_rows = rows;
        Ok(())
    }

    fn rows<'a>(&'a self, rows: Range<usize>, scratch: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        if self.has_final_shape() && self.recode.changes_nothing() && !self.reads_directly() {
            return Ok(self.lane_rows(0, rows));
        }
        let row_bytes = self.layout.width * self.recode.recoded_pixel_bytes();
        let out = limits::grow_rows(scratch, rows.len(), row_bytes)?;
        if self.reads_directly() {
            self.read_directly(rows, out)?;
            restore(self.layout.row_coding(), out);
            self.recode.apply(out)?;
        } else {
            self.assemble(rows, out)?;
        }
        Ok(out)
    }
}
