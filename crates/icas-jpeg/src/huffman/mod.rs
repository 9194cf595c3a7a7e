//! The blocks of a Huffman-coded scan (T.81, annexes F and G). `None` means corrupt data.

mod codes;
mod standard;

use std::ops::RangeInclusive;

pub(crate) use codes::Codes;
pub(crate) use standard::standard;

use crate::Block;
use crate::input::Bits;

/// The `run` of the symbol without a value that stands for sixteen zeros.
const SIXTEEN_ZEROS: u8 = 15;

/// The difference between a block's DC coefficient and the last block's.
#[inline(always)]
pub(crate) fn dc_difference(bits: &mut Bits<'_>, codes: &Codes) -> Option<i32> {
    let next = bits.peek();
    let symbol = codes.find(next).filter(|symbol| symbol.run == 0)?;
    bits.skip(symbol.total.into());
    Some(match symbol.size {
        0 => 0,
        _ => symbol.value(next),
    })
}

/// Gives `put` the place and value of each AC coefficient of a sequential block that is not zero.
#[inline(always)]
pub(crate) fn sequential_ac(
    bits: &mut Bits<'_>,
    codes: &Codes,
    mut put: impl FnMut(usize, i32),
) -> Option<()> {
    // Most of the decoder's time goes here. The next code is looked up in what is left of this
    // word, so that the look-up need not wait for the next word to be fetched.
    let mut ahead = bits.peek();
    let mut place = 0;
    while place < 63 {
        let next = bits.peek();
        let symbol = codes.find(ahead)?;
        ahead = next << symbol.total;
        bits.skip(symbol.total.into());
        place += usize::from(symbol.run) + 1;
        if symbol.size != 0 {
            put(place % 64, symbol.value(next));
        } else if symbol.run != SIXTEEN_ZEROS {
            return Some(());
        }
    }
    (place == 63).then_some(())
}

/// The AC coefficients that a progressive scan codes.
pub(crate) struct Band {
    pub(crate) places: RangeInclusive<usize>,
    /// The lowest bit of the coefficients that the scan gives.
    pub(crate) shift: u8,
    /// Blocks still to come that have no new coefficient in this band.
    pub(crate) empty_blocks: u32,
}

impl Band {
    /// The high bits of the coefficients.
    #[inline(always)]
    pub(crate) fn first(
        &mut self,
        bits: &mut Bits<'_>,
        codes: &Codes,
        block: &mut Block,
    ) -> Option<()> {
        let mut place = *self.places.start();
        while self.empty_blocks == 0 && place <= *self.places.end() {
            let next = bits.peek();
            let symbol = codes.find(next)?;
            bits.skip(symbol.total.into());
            if symbol.size == 0 && symbol.run != SIXTEEN_ZEROS {
                self.empty_blocks = (1 << symbol.run) + bits.take(symbol.run.into());
                break;
            }
            place += usize::from(symbol.run);
            if symbol.size != 0 {
                *block.get_mut(place)? = (symbol.value(next) << self.shift) as i16;
            }
            place += 1;
        }
        self.empty_blocks = self.empty_blocks.saturating_sub(1);
        (place <= self.places.end() + 1).then_some(())
    }

    /// One more bit of the coefficients. A run counts only those that are still zero. Each of the
    /// others takes one bit as it is passed.
    #[inline(always)]
    pub(crate) fn refine(
        &mut self,
        bits: &mut Bits<'_>,
        codes: &Codes,
        block: &mut Block,
    ) -> Option<()> {
        let step = 1_i16 << self.shift;
        // These sets have one bit for each place.
        let mut ahead = (u64::MAX << self.places.start()) & (u64::MAX >> (63 - self.places.end()));
        let mut known = 0_u64;
        for (place, &coefficient) in block.iter().enumerate() {
            known |= u64::from(coefficient != 0) << place;
        }
        while self.empty_blocks == 0 && ahead != 0 {
            let symbol = codes.find(bits.peek())?;
            bits.skip(symbol.length.into());
            let value = match (symbol.size, symbol.run) {
                (0, SIXTEEN_ZEROS) => 0,
                (0, run) => {
                    self.empty_blocks = (1 << run) + bits.take(run.into());
                    break;
                }
                (1, _) if bits.take(1) == 1 => step,
                (1, _) => -step,
                _ => return None,
            };
            let zeros = (0..symbol.run).fold(ahead & !known, |z, _| z & z.wrapping_sub(1));
            let place = zeros.trailing_zeros();
            let before = 1_u64.checked_shl(place)? - 1;
            correct(bits, block, ahead & known & before, step);
            block[place as usize] = value;
            ahead &= !before << 1;
        }
        self.empty_blocks = self.empty_blocks.saturating_sub(1);
        correct(bits, block, ahead & known, step);
        Some(())
    }
}

/// Reads one bit for each of these places, which says whether its magnitude grows by `step`.
#[inline(always)]
fn correct(bits: &mut Bits<'_>, block: &mut Block, mut places: u64, step: i16) {
    while places != 0 {
        let coefficient = &mut block[places.trailing_zeros() as usize];
        let growth = bits.take(1) as i16 * step * coefficient.signum();
        *coefficient = coefficient.wrapping_add(growth);
        places &= places - 1;
    }
}
