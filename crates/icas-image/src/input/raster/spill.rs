//! Turns a large image upright through a temporary file, in bounded memory and linear time.
//!
//! Each band of stored rows is turned by itself and written as one block. A block is a stripe
//! of the upright picture: across it for a flip, down it for a transposition.

use std::io::{Seek, SeekFrom, Write};
use std::ops::Range;

use rayon::prelude::*;

use super::orient::{Orientation, Shape};
use super::source::{Raster, split_at_multiples};
use crate::input::file::{InputFile, ReadAt};
use crate::input::{InputError, Result, limits};

/// Upright rows that one thread turns at a time.
const ROWS_PER_TASK: usize = 64;

pub(in crate::input) struct Spilled {
    /// The stream, until it has been written to `file`.
    source: Option<Box<dyn Raster>>,
    file: Option<InputFile>,
    shape: Shape,
    orientation: Orientation,
    block_rows: usize,
    band: Vec<u8>,
    first_row: usize,
}

impl Spilled {
    pub(in crate::input) fn new(
        source: Box<dyn Raster>,
        shape: Shape,
        orientation: Orientation,
        block_rows: usize,
    ) -> Self {
        Self {
            source: Some(source),
            file: None,
            shape,
            orientation,
            block_rows,
            band: Vec::new(),
            first_row: 0,
        }
    }

    /// Each block's stored rows, and the upright row or column at which it starts. The file
    /// holds the blocks in upright order.
    fn blocks(&self) -> impl Iterator<Item = (Range<usize>, usize)> + use<> {
        let (height, reverse) = (self.shape.height, self.orientation.reverse_rows);
        split_at_multiples(0..height, self.block_rows).map(move |rows| {
            let start = if reverse {
                height - rows.end
            } else {
                rows.start
            };
            (rows, start)
        })
    }

    fn offset(&self, block_start: usize) -> u64 {
        block_start as u64 * self.shape.row_bytes() as u64
    }

    fn write(&self, mut source: Box<dyn Raster>) -> Result<InputFile> {
        let mut file = tempfile::tempfile().map_err(InputError::spill)?;
        let (mut scratch, mut turned) = (Vec::new(), Vec::new());
        for (rows, start) in self.blocks() {
            let shape = Shape {
                height: rows.len(),
                ..self.shape
            };
            source.load(rows.clone())?;
            let stored = source.rows(rows, &mut scratch)?;
            let row_bytes = self.orientation.upright(shape).row_bytes();
            let block = limits::grow(&mut turned, shape.bytes())?;
            let tasks = block.par_chunks_mut(ROWS_PER_TASK * row_bytes).enumerate();
            tasks.for_each(|(task, out)| {
                let first = task * ROWS_PER_TASK;
                let rows = first..first + out.len() / row_bytes;
                self.orientation.turn(stored, shape, rows, out);
            });
            file.seek(SeekFrom::Start(self.offset(start)))
                .and_then(|_| file.write_all(block))
                .map_err(InputError::spill)?;
        }
        InputFile::new(file).map_err(InputError::spill)
    }
}

impl Raster for Spilled {
    fn load(&mut self, rows: Range<usize>) -> Result<()> {
        if let Some(source) = self.source.take() {
            self.file = Some(self.write(source)?);
        }
        let file = self.file.as_ref().ok_or(InputError::Truncated)?;
        let row_bytes = self.orientation.upright(self.shape).row_bytes();
        let mut buffer = std::mem::take(&mut self.band);
        let band = limits::grow_rows(&mut buffer, rows.len(), row_bytes)?;
        if self.orientation.transposed {
            let mut scratch = Vec::new();
            for (columns, start) in self.blocks() {
                let stripe_bytes = columns.len() * self.shape.pixel_bytes;
                let stripe = limits::grow_rows(&mut scratch, rows.len(), stripe_bytes)?;
                let offset = self.offset(start) + rows.start as u64 * stripe_bytes as u64;
                file.read_at(offset, stripe).map_err(InputError::spill)?;
                let parts = stripe.chunks_exact(stripe_bytes);
                for (row, part) in band.chunks_exact_mut(row_bytes).zip(parts) {
                    row[start * self.shape.pixel_bytes..][..stripe_bytes].copy_from_slice(part);
                }
            }
        } else {
            file.read_at(self.offset(rows.start), band)
                .map_err(InputError::spill)?;
        }
        self.band = buffer;
        self.first_row = rows.start;
        Ok(())
    }

    fn rows<'a>(&'a self, rows: Range<usize>, _: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        let row_bytes = self.orientation.upright(self.shape).row_bytes();
        Ok(&self.band[(rows.start - self.first_row) * row_bytes..][..rows.len() * row_bytes])
    }
}
