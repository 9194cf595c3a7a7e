//! CCITT run-length, Group 3 and Group 4 rows (ITU-T T.4 and T.6).
//!
//! The `fax` crate supplies the code tables. Its own decoders lack two of the four forms, and
//! fill a damaged page with white.

use std::io::{self, BufRead};

use fax::BitReader;
use fax::maps::{self, Mode};

use super::chunk::ChunkReader;
use crate::input::file::Section;
use crate::input::{Damage, InputError, Result};

#[derive(Clone, Copy)]
pub(super) enum Fax {
    RunLength,
    Group3 { two_dimensional: bool },
    Group4,
}

pub(super) struct FaxReader {
    bits: Bits,
    kind: Fax,
    width: usize,
    /// The columns at which the colour changes, starting from white, in this row and the last.
    changes: Vec<usize>,
    reference: Vec<usize>,
}

impl FaxReader {
    pub(super) fn new(input: Section, kind: Fax, width: usize) -> Result<Self> {
        let mut bits = Bits {
            input,
            window: 0,
            count: 0,
            failure: None,
        };
        bits.refill()?;
        Ok(Self {
            bits,
            kind,
            width,
            changes: Vec::new(),
            reference: Vec::new(),
        })
    }

    fn row(&mut self) -> Option<()> {
        std::mem::swap(&mut self.changes, &mut self.reference);
        self.changes.clear();
        match self.kind {
            Fax::RunLength => {
                self.one_dimensional()?;
                self.bits.consume(self.bits.bits_to_byte_boundary()).ok()
            }
            Fax::Group3 { two_dimensional } => {
                // An end-of-line code is eleven or more zeros and a one.
                if self.bits.peek(11) == Some(0) {
                    while !self.bits.bit()? {}
                }
                if two_dimensional && !self.bits.bit()? {
                    self.two_dimensional()
                } else {
                    self.one_dimensional()
                }
            }
            Fax::Group4 => self.two_dimensional(),
        }
    }

    fn is_black(&self) -> bool {
        self.changes.len() % 2 == 1
    }

    /// Records a change of colour. Two at one column cancel out.
    fn change_at(&mut self, column: usize) {
        if self.changes.last() == Some(&column) {
            self.changes.pop();
        } else {
            self.changes.push(column);
        }
    }

    /// Reads a run of the current colour that starts at `column`, and returns its end.
    fn run(&mut self, mut column: usize) -> Option<usize> {
        loop {
            let length = if self.is_black() {
                maps::black::decode(&mut self.bits)
            } else {
                maps::white::decode(&mut self.bits)
            }?;
            column += usize::from(length);
            if column > self.width {
                return None;
            }
            if length < 64 {
                self.change_at(column);
                return Some(column);
            }
        }
    }

    fn one_dimensional(&mut self) -> Option<()> {
        let mut column = 0;
        while column < self.width {
            column = self.run(column)?;
        }
        Some(())
    }

    fn two_dimensional(&mut self) -> Option<()> {
        // The standard's a0, which starts just left of the row.
        let mut position = None;
        let mut passed = 0;
        while position < Some(self.width) {
            while self
                .reference
                .get(passed)
                .is_some_and(|&at| Some(at) <= position)
            {
                passed += 1;
            }
            // b1 is the next change above that is to the other colour, and b2 the one after it.
            let b1 = passed + usize::from((passed % 2 == 1) != self.is_black());
            let above = |index: usize| self.reference.get(index).copied().unwrap_or(self.width);
            let start = position.unwrap_or(0);
            position = Some(match maps::mode::decode(&mut self.bits)? {
                Mode::Pass => above(b1 + 1),
                Mode::Horizontal => {
                    let middle = self.run(start)?;
                    self.run(middle)?
                }
                Mode::Vertical(shift) => {
                    let column = above(b1).checked_add_signed(shift.into());
                    let column = column.filter(|at| (start..=self.width).contains(at))?;
                    self.change_at(column);
                    column
                }
                Mode::Extension | Mode::EOF => return None,
            });
        }
        Some(())
    }
}

impl ChunkReader for FaxReader {
    fn read_rows(&mut self, rows: &mut [u8]) -> Result<()> {
        for row in rows.chunks_exact_mut(self.width.div_ceil(8)) {
            let decoded = self.row();
            if let Some(failure) = self.bits.failure.take() {
                return Err(failure);
            }
            decoded.ok_or(Damage::Fax)?;
            row.fill(0);
            for run in self.changes.chunks(2) {
                for column in run[0]..run.get(1).copied().unwrap_or(self.width) {
                    row[column / 8] |= 0x80 >> (column % 8);
                }
            }
        }
        Ok(())
    }
}

/// Bits that can be peeked at beyond the end of the data, as the tables need, but not consumed.
struct Bits {
    input: Section,
    /// `count` bits, left-aligned, and zeros after them.
    window: u32,
    count: u8,
    /// Kept here because the tables discard errors.
    failure: Option<InputError>,
}

impl Bits {
    fn refill(&mut self) -> io::Result<()> {
        while self.count < 16
            && let Some(&byte) = self.input.fill_buf()?.first()
        {
            self.input.consume(1);
            self.window |= u32::from(byte) << (24 - self.count);
            self.count += 8;
        }
        Ok(())
    }

    fn bit(&mut self) -> Option<bool> {
        let bit = self.peek(1)? == 1;
        self.consume(1).ok().map(|()| bit)
    }
}

impl BitReader for Bits {
    type Error = ();

    fn peek(&self, bits: u8) -> Option<u16> {
        (bits <= 16 && self.failure.is_none()).then(|| (self.window >> 16 >> (16 - bits)) as u16)
    }

    fn consume(&mut self, bits: u8) -> std::result::Result<(), ()> {
        let outcome = match self.count.checked_sub(bits) {
            None => Err(Damage::ShortStrip.into()),
            Some(count) => {
                self.count = count;
                self.window <<= bits;
                self.refill().map_err(InputError::from)
            }
        };
        outcome.map_err(|failure| self.failure = Some(failure))
    }

    fn bits_to_byte_boundary(&self) -> u8 {
        self.count % 8
    }
}
