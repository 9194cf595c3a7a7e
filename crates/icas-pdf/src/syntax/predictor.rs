//! Undoes the PNG and TIFF predictors of Flate and LZW streams, row by row.

use std::io::{self, Read};

use icas_image::png_filter::{self, SUB};

use super::bits::Bits;

/// The shape of the predicted rows.
#[derive(Clone, Copy)]
pub(super) struct Rows {
    pub(super) png: bool,
    pub(super) colors: usize,
    pub(super) bits: usize,
    pub(super) columns: usize,
}

pub(super) struct Unpredictor<R> {
    input: R,
    shape: Rows,
    row: Vec<u8>,
    above: Vec<u8>,
    /// How much of `row` has been handed out.
    given: usize,
}

impl<R: Read> Unpredictor<R> {
    pub(super) fn new(input: R, shape: Rows) -> Self {
        Self {
            input,
            shape,
            row: Vec::new(),
            above: Vec::new(),
            given: 0,
        }
    }

    fn next_row(&mut self) -> io::Result<()> {
        let Rows {
            png,
            colors,
            bits,
            columns,
        } = self.shape;
        let length = (colors * bits * columns).div_ceil(8);
        std::mem::swap(&mut self.row, &mut self.above);
        self.above.resize(length, 0);
        self.row.clear();
        self.given = 0;
        let mut kind = [0];
        if png && self.input.read(&mut kind)? == 0 {
            return Ok(());
        }
        let mut input = self.input.by_ref().take(length as u64);
        input.read_to_end(&mut self.row)?;
        let step = (colors * bits).div_ceil(8);
        if !png && bits != 8 {
            undo_tiff(&mut self.row, colors, bits);
            return Ok(());
        }
        let filter = if png { kind[0] } else { SUB };
        png_filter::undo(filter, &mut self.row, &self.above, step)
            .ok_or_else(|| io::Error::other("a row has an unknown predictor"))
    }
}

impl<R: Read> Read for Unpredictor<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.given == self.row.len() {
            self.next_row()?;
        }
        let count = (&self.row[self.given..]).read(out)?;
        self.given += count;
        Ok(count)
    }
}

/// For samples of 1, 2, 4 or 16 bits.
fn undo_tiff(row: &mut [u8], colors: usize, bits: usize) {
    let mut reader = Bits::new(row);
    let mut samples: Vec<u32> = std::iter::from_fn(|| reader.read(bits)).collect();
    for at in colors..samples.len() {
        samples[at] = (samples[at] + samples[at - colors]) & ((1 << bits) - 1);
    }
    row.fill(0);
    for (index, sample) in samples.into_iter().enumerate() {
        if bits == 16 {
            row[2 * index..][..2].copy_from_slice(&(sample as u16).to_be_bytes());
        } else {
            row[index * bits / 8] |= (sample as u8) << (8 - bits - index * bits % 8);
        }
    }
}
