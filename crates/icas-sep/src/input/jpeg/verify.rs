//! Checks that every scan of a JPEG codes exactly the blocks that its frame needs.
//!
//! Decoders make up what is missing, which would print as a grey or shifted part of the plate.
//! JPEG has no checksum, but damage nearly always upsets the count of blocks. This walks the
//! Huffman codes (ITU-T T.81, annexes F and G) without computing a pixel.

use super::huffman::{Bits, Table};
use super::markers::{self, DHT, DRI, Frame, SOS, Segment};
use crate::input::{InputError, Result};

pub(super) fn verify(frame: &Frame, segments: &[Segment<'_>]) -> Result<()> {
    let mut walk = Walk {
        frame,
        tables: Default::default(),
        restart_interval: 0,
        nonzero: vec![Vec::new(); frame.channels()],
        seen: vec![false; frame.channels()],
    };
    for segment in segments {
        match (segment.marker, segment.body) {
            (DHT, body) => walk.define_tables(body).ok_or_else(markers::garbled)?,
            (DRI, &[high, low]) => walk.restart_interval = u16::from_be_bytes([high, low]).into(),
            (SOS, _) => walk
                .scan(segment)
                .ok_or_else(|| InputError::damaged("its JPEG data is corrupt or incomplete"))?,
            _ => {}
        }
    }
    if walk.seen.contains(&false) {
        return Err(InputError::Truncated);
    }
    Ok(())
}

struct Walk<'a> {
    frame: &'a Frame,
    /// Four DC tables, then four AC tables.
    tables: [Option<Table>; 8],
    restart_interval: usize,
    /// For each block of each component, the coefficients that earlier scans made non-zero.
    nonzero: Vec<Vec<u64>>,
    seen: Vec<bool>,
}

/// How a scan codes the blocks of one component.
#[derive(Clone, Copy)]
enum Coding<'a> {
    Sequential(&'a Table, &'a Table),
    FirstDc(&'a Table),
    RefineDc,
    FirstAc(&'a Table),
    RefineAc(&'a Table),
}

impl Walk<'_> {
    fn define_tables(&mut self, mut body: &[u8]) -> Option<()> {
        while let [slot, rest @ ..] = body {
            let (class, index) = (usize::from(slot >> 4), usize::from(slot & 15));
            let (table, rest) = Table::parse(rest).filter(|_| index < 4)?;
            *self.tables.get_mut(class * 4 + index)? = Some(table);
            body = rest;
        }
        Some(())
    }

    fn scan(&mut self, segment: &Segment<'_>) -> Option<()> {
        let frame = self.frame;
        let &[
            count @ 1..=4,
            ref selectors @ ..,
            first,
            last,
            approximation,
        ] = segment.body
        else {
            return None;
        };
        let is_ac = frame.progressive && first > 0;
        if selectors.len() != 2 * usize::from(count)
            || is_ac && (count > 1 || first > last || last > 63)
        {
            return None;
        }

        let (across, down) = frame.unit();
        let mut units = frame.width.div_ceil(8 * across) * frame.height.div_ceil(8 * down);
        let mut unit = Vec::new();
        let mut index = 0;
        for &[id, tables] in selectors.as_chunks().0 {
            index = frame.components.iter().position(|c| c.id == id)?;
            let dc = self.tables[usize::from(tables >> 4 & 3)].as_ref();
            let ac = self.tables[4 + usize::from(tables & 3)].as_ref();
            let coding = match (frame.progressive, is_ac, approximation >> 4) {
                (false, ..) => Coding::Sequential(dc?, ac?),
                (true, false, 0) => Coding::FirstDc(dc?),
                (true, false, _) => Coding::RefineDc,
                (true, true, 0) => Coding::FirstAc(ac?),
                (true, true, _) => Coding::RefineAc(ac?),
            };
            self.seen[index] |= matches!(coding, Coding::Sequential(..) | Coding::FirstDc(_));
            let component = frame.components[index];
            if count == 1 {
                units = frame.blocks(component);
                unit.push(coding);
            } else {
                unit.extend(std::iter::repeat_n(
                    coding,
                    component.across * component.down,
                ));
            }
        }
        let nonzero = &mut self.nonzero[index];
        if is_ac {
            nonzero.resize(units, 0);
        }

        let mut bits = Bits::new(segment.coded);
        let interval = match self.restart_interval {
            0 => units,
            interval => interval,
        };
        for (restarts, start) in (0..units).step_by(interval).enumerate() {
            if restarts > 0 {
                bits.restart((restarts - 1) as u8 & 7)?;
            }
            let mut band = Band {
                first: first.into(),
                last: last.into(),
                empty_blocks: 0,
            };
            for block in start..units.min(start + interval) {
                for &coding in &unit {
                    match coding {
                        Coding::Sequential(dc, ac) => sequential(&mut bits, dc, ac),
                        Coding::FirstDc(dc) => bits.symbol_and_value(dc).map(drop),
                        Coding::RefineDc => bits.skip(1),
                        Coding::FirstAc(ac) => band.first(&mut bits, ac, nonzero.get_mut(block)?),
                        Coding::RefineAc(ac) => band.refine(&mut bits, ac, nonzero.get_mut(block)?),
                    }?;
                }
            }
        }
        bits.only_padding_is_left().then_some(())
    }
}

fn sequential(bits: &mut Bits<'_>, dc: &Table, ac: &Table) -> Option<()> {
    bits.symbol_and_value(dc)?;
    let mut next = 1;
    while next < 64 {
        match bits.symbol_and_value(ac)? {
            (run @ 15, 0) | (run, 1..) => next += run + 1,
            _ => break,
        }
    }
    (next <= 64).then_some(())
}

/// The AC coefficients that a progressive scan codes.
struct Band {
    first: u32,
    last: u32,
    /// Blocks still to come that have no new coefficient in this band.
    empty_blocks: u32,
}

impl Band {
    fn first(&mut self, bits: &mut Bits<'_>, table: &Table, nonzero: &mut u64) -> Option<()> {
        let mut next = self.first;
        while self.empty_blocks == 0 && next <= self.last {
            match bits.symbol_and_value(table)? {
                (15, 0) => next += 16,
                (run, 0) => self.empty_blocks = (1 << run) + bits.take(run)?,
                (run, _) => {
                    *nonzero |= 1_u64.checked_shl(next + run)?;
                    next += run + 1;
                }
            }
        }
        self.empty_blocks = self.empty_blocks.saturating_sub(1);
        (next <= self.last + 1).then_some(())
    }

    /// Every coefficient that is non-zero already takes one correction bit as it is passed.
    fn refine(&mut self, bits: &mut Bits<'_>, table: &Table, nonzero: &mut u64) -> Option<()> {
        let mut ahead = (u64::MAX << self.first) & (u64::MAX >> (63 - self.last));
        while self.empty_blocks == 0 && ahead != 0 {
            match bits.symbol_and_value(table)? {
                (run @ ..15, 0) => self.empty_blocks = (1 << run) + bits.take(run)?,
                (run, size @ ..=1) => {
                    let zeros = (0..run).fold(ahead & !*nonzero, |z, _| z & z.wrapping_sub(1));
                    let target = 1_u64.checked_shl(zeros.trailing_zeros())?;
                    bits.skip((ahead & *nonzero & (target - 1)).count_ones())?;
                    ahead &= !(target | (target - 1));
                    *nonzero |= target * u64::from(size);
                }
                _ => return None,
            }
        }
        self.empty_blocks = self.empty_blocks.saturating_sub(1);
        bits.skip((ahead & *nonzero).count_ones())
    }
}
