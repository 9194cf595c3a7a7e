//! One scan: a pass over the blocks of some components, which codes some of their coefficients.

use std::ops::RangeInclusive;

use crate::arithmetic::Statistics;
use crate::frame::Frame;
use crate::headers::{Headers, nibbles};
use crate::huffman::{self, Band, Codes};
use crate::input::{END_OF_IMAGE, End, FIRST_RESTART, Input};
use crate::{Block, Error, Result};

const ALL_AC: RangeInclusive<usize> = 1..=63;

/// One block of a unit.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    /// Its component's index in the frame.
    pub(crate) component: usize,
    /// Its component's index in the scan.
    member: usize,
    /// The component's blocks across and down a unit.
    size: [usize; 2],
    /// Its place among those.
    offset: [usize; 2],
}

impl Slot {
    /// The block's column and row in its component, for the unit at this column and row.
    #[inline(always)]
    pub(crate) fn place(&self, unit: [usize; 2]) -> [usize; 2] {
        [
            unit[0] * self.size[0] + self.offset[0],
            unit[1] * self.size[1] + self.offset[1],
        ]
    }
}

/// A component as one scan codes it.
struct Member {
    /// The numbers of its DC and AC tables.
    tables: [usize; 2],
    dc_codes: Option<Codes>,
    ac_codes: Option<Codes>,
    last_dc: i32,
    dc_context: usize,
}

pub(crate) struct Scan {
    pub(crate) slots: Vec<Slot>,
    /// Units across and down.
    pub(crate) units: [usize; 2],
    members: Vec<Member>,
    progressive: bool,
    /// Whether earlier scans gave the higher bits of these coefficients.
    refines: bool,
    band: Band,
    /// Only for arithmetic coding.
    statistics: Option<Box<Statistics>>,
    restart_interval: usize,
    units_to_restart: usize,
    restarts: usize,
}

impl Scan {
    pub(crate) fn parse(header: &[u8], frame: &Frame, headers: &Headers) -> Result<Self> {
        let &[count @ 1..=4, ref selectors @ .., first, last, bits] = header else {
            return Err(Error::Garbled);
        };
        // Some cameras leave these zero in a sequential scan, where they can have only one value.
        let (places, [high_bit, low_bit]) = match frame.progressive {
            true => (first.into()..=last.into(), nibbles(bits)),
            false => (0..=63, [0, 0]),
        };
        let is_dc = last == 0 && first == 0;
        let is_ac = count == 1 && 0 < first && first <= last && last < 64;
        let is_next_bit = low_bit <= 13 && (high_bit == 0 || high_bit == low_bit + 1);
        if selectors.len() != 2 * usize::from(count)
            || frame.progressive && !((is_dc || is_ac) && is_next_bit)
        {
            return Err(Error::Garbled);
        }
        let mut scan = Self {
            slots: Vec::new(),
            units: [frame.units_across(), frame.stripes()],
            members: Vec::new(),
            progressive: frame.progressive,
            refines: high_bit != 0,
            band: Band {
                places,
                shift: low_bit as u8,
                empty_blocks: 0,
            },
            statistics: frame
                .arithmetic
                .then(|| Statistics::new(headers.conditioning)),
            restart_interval: headers.restart_interval,
            units_to_restart: headers.restart_interval,
            restarts: 0,
        };
        for &[id, tables] in selectors.as_chunks().0 {
            scan.add_slots(id, count == 1, frame)?;
            let tables = nibbles(tables);
            scan.members.push(Member {
                tables,
                dc_codes: headers.huffman(false, tables[0]),
                ac_codes: headers.huffman(true, tables[1]),
                last_dc: 0,
                dc_context: 0,
            });
        }
        Ok(scan)
    }

    fn add_slots(&mut self, id: u8, is_alone: bool, frame: &Frame) -> Result<()> {
        // Some encoders give all components one id, and mean them in order.
        let is_free = |index| self.slots.iter().all(|slot| slot.component != index);
        let component = (0..frame.channels())
            .find(|&index| frame.components[index].id == id && is_free(index))
            .ok_or(Error::Garbled)?;
        let sampling = &frame.components[component];
        let mut size = [sampling.across, sampling.down];
        if is_alone {
            size = [1, 1];
            self.units = frame.samples(sampling).map(|count| count.div_ceil(8));
        }
        let member = self.members.len();
        self.slots.extend((0..size[0] * size[1]).map(|index| Slot {
            component,
            member,
            size,
            offset: [index % size[0], index / size[0]],
        }));
        Ok(())
    }

    pub(crate) fn components(&self) -> usize {
        self.members.len()
    }

    /// The places of the coefficients that the scan codes, with one bit for each.
    pub(crate) fn places(&self) -> u64 {
        (u64::MAX << self.band.places.start()) & (u64::MAX >> (63 - self.band.places.end()))
    }

    /// Whether the scan gives the lowest bit of its coefficients.
    pub(crate) fn is_final(&self) -> bool {
        self.band.shift == 0
    }

    /// Passes the restart marker, if one is due before the next unit.
    #[inline(always)]
    pub(crate) fn start_unit(&mut self, input: &mut Input<'_>) -> Result<()> {
        if self.restart_interval != 0 {
            if self.units_to_restart == 0 {
                self.restart(input)?;
            }
            self.units_to_restart -= 1;
        }
        Ok(())
    }

    fn restart(&mut self, input: &mut Input<'_>) -> Result<()> {
        if self.statistics.is_none() && input.leftover()?.has_data {
            return Err(Error::Corrupt);
        }
        match input.next_marker()? {
            End::Marker(marker) if marker == FIRST_RESTART + (self.restarts % 8) as u8 => {}
            End::Marker(_) => return Err(Error::Corrupt),
            End::File => return Err(Error::CutShort),
        }
        self.restarts += 1;
        self.units_to_restart = self.restart_interval;
        self.band.empty_blocks = 0;
        for member in &mut self.members {
            member.last_dc = 0;
            member.dc_context = 0;
        }
        if let Some(statistics) = &mut self.statistics {
            statistics.restart();
        }
        Ok(())
    }

    /// Gives `put` the place and value of the coefficients of a sequential block. Those that it is
    /// not given are zero.
    #[inline(always)]
    pub(crate) fn sequential_block(
        &mut self,
        input: &mut Input<'_>,
        slot: &Slot,
        mut put: impl FnMut(usize, i32),
    ) -> Result<()> {
        let member = &mut self.members[slot.member];
        put(0, member.next_dc(input, self.statistics.as_deref_mut())?);
        match (&mut self.statistics, &member.ac_codes) {
            (Some(statistics), _) => statistics.ac(input, member.tables[1], ALL_AC, put),
            (None, Some(codes)) => input.block(
                #[inline(always)]
                |bits| huffman::sequential_ac(bits, codes, put),
            ),
            (None, None) => Err(Error::Garbled),
        }
    }

    /// Adds to a block what this scan, of any kind, codes of it.
    #[inline(always)]
    pub(crate) fn add_to_block(
        &mut self,
        input: &mut Input<'_>,
        slot: &Slot,
        block: &mut Block,
    ) -> Result<()> {
        if !self.progressive {
            return self.sequential_block(input, slot, |place, value| block[place] = value as i16);
        }
        let member = &mut self.members[slot.member];
        let band = &mut self.band;
        let shift = band.shift;
        let set = member.tables[1];
        let is_dc = *band.places.start() == 0;
        match (self.statistics.as_deref_mut(), is_dc, self.refines) {
            (statistics, true, false) => {
                block[0] = (member.next_dc(input, statistics)? << shift) as i16;
                Ok(())
            }
            (Some(statistics), true, true) => {
                block[0] |= i16::from(statistics.bit(input)?) << shift;
                Ok(())
            }
            (Some(statistics), false, false) => {
                let put = |place: usize, value: i32| block[place] = (value << shift) as i16;
                statistics.ac(input, set, band.places.clone(), put)
            }
            (Some(statistics), false, true) => {
                statistics.refine_ac(input, set, band.places.clone(), 1 << shift, block)
            }
            (None, _, refines) => input.block(
                #[inline(always)]
                |bits| match (is_dc, refines) {
                    (true, _) => {
                        block[0] |= (bits.take(1) as i16) << shift;
                        Some(())
                    }
                    (false, false) => band.first(bits, member.ac_codes.as_ref()?, block),
                    (false, true) => band.refine(bits, member.ac_codes.as_ref()?, block),
                },
            ),
        }
    }

    /// Checks what follows the last block, and tells whether there are bytes that nothing explains.
    ///
    /// JPEG has no checksum. Damage nearly always upsets the count of blocks, so that the data ends
    /// too soon or too late. But sound files have stray bytes too, and phones write a trailer in
    /// place of the end marker.
    pub(crate) fn finish(&mut self, input: &mut Input<'_>, is_last: bool) -> Result<bool> {
        let leftover = input.leftover()?;
        if self.statistics.is_some() {
            return match leftover.end {
                End::File if !leftover.has_data => Err(Error::CutShort),
                _ => Ok(false),
            };
        }
        // An interrupted copy leaves zeros, and those are valid codes.
        if leftover.is_amid_zeros && leftover.end == End::File {
            return Err(Error::CutShort);
        }
        if !leftover.has_data {
            return Ok(false);
        }
        let is_trailer = is_last && leftover.end != End::Marker(END_OF_IMAGE);
        let blocks_in_a_row = self.units[0] * self.slots.len();
        match self.surplus_blocks(input) {
            // The header's height was lowered, to crop the picture.
            Some(blocks) if blocks % blocks_in_a_row == 0 => Ok(true),
            None if is_trailer || leftover.is_filled_with_ones => Ok(true),
            _ => Err(Error::Corrupt),
        }
    }

    /// How many blocks follow the last, if the rest of a sequential scan is exactly whole blocks.
    fn surplus_blocks(&mut self, input: &mut Input<'_>) -> Option<usize> {
        if self.progressive {
            return None;
        }
        for (index, slot) in self.slots.clone().iter().cycle().enumerate() {
            self.sequential_block(input, slot, |_, _| {}).ok()?;
            if input.is_used_up() {
                return Some(index + 1);
            }
        }
        None
    }
}

impl Member {
    /// The DC coefficient of the next block.
    #[inline(always)]
    fn next_dc(&mut self, input: &mut Input<'_>, coder: Option<&mut Statistics>) -> Result<i32> {
        let mut difference = 0;
        match (coder, &self.dc_codes) {
            (Some(coder), _) => {
                difference = coder.dc_difference(input, self.tables[0], &mut self.dc_context)?;
            }
            (None, Some(codes)) => input.block(
                #[inline(always)]
                |bits| huffman::dc_difference(bits, codes).map(|value| difference = value),
            )?,
            (None, None) => return Err(Error::Garbled),
        }
        self.last_dc = (self.last_dc + difference) as i16 as i32;
        Ok(self.last_dc)
    }
}
