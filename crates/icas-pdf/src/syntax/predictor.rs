//! Undoes the PNG and TIFF predictors of Flate and LZW streams, row by row.

use std::io::{self, Read};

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
        match (png, bits) {
            (true, _) => undo_png(kind[0], &mut self.row, &self.above, step),
            (false, 8) => undo_png(1, &mut self.row, &self.above, step),
            (false, _) => {
                undo_tiff(&mut self.row, colors, bits);
                Ok(())
            }
        }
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

fn undo_png(kind: u8, row: &mut [u8], above: &[u8], step: usize) -> io::Result<()> {
    /// Adds what `predict` makes of the bytes to the left, above, and above to the left.
    fn add(row: &mut [u8], above: &[u8], step: usize, predict: impl Fn(i16, i16, i16) -> i16) {
        for at in 0..row.len() {
            let (left, corner) = match at.checked_sub(step) {
                Some(before) => (row[before], above[before]),
                None => (0, 0),
            };
            let predicted = predict(left.into(), above[at].into(), corner.into());
            row[at] = row[at].wrapping_add(predicted as u8);
        }
    }
    match kind {
        0 => {}
        1 => add(row, above, step, |left, _, _| left),
        2 => add(row, above, step, |_, up, _| up),
        3 => add(row, above, step, |left, up, _| (left + up) / 2),
        4 => add(row, above, step, paeth),
        _ if row.is_empty() => {}
        _ => return Err(io::Error::other("a row has an unknown predictor")),
    }
    Ok(())
}

fn paeth(left: i16, up: i16, corner: i16) -> i16 {
    let distance = |value: i16| (left + up - corner - value).abs();
    if distance(left) <= distance(up) && distance(left) <= distance(corner) {
        left
    } else if distance(up) <= distance(corner) {
        up
    } else {
        corner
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
