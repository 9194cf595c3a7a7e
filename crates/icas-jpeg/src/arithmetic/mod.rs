//! The blocks of an arithmetic-coded scan (T.81, sections F.2.4 and G.2).
//!
//! A coefficient is a series of yes-or-no decisions. Each kind of decision has a *context*, which
//! learns how likely a yes is. The numbers of the contexts are those of tables F.4 and F.5.

mod coder;
mod estimates;

use std::ops::RangeInclusive;

use crate::input::Input;
use crate::{Block, Error, Result};
use coder::{Coder, Context};

/// The sets of contexts, and of conditioning values, between which a scan can choose.
pub(crate) const SETS: usize = 16;

/// The first context for the size of a DC difference.
const DC_SIZE: usize = 20;
/// The first contexts for the size of an AC coefficient of low and of high frequency.
const LOW_AC_SIZE: usize = 189;
const HIGH_AC_SIZE: usize = 217;
/// From the context in which a size ends to that of the bits of such a magnitude.
const SIZE_TO_BITS: usize = 14;

/// A file's choice of thresholds, from its DAC segments.
#[derive(Clone, Copy)]
pub(crate) struct Conditioning {
    /// The exponents of the bounds under which a DC difference counts as zero and as small.
    pub(crate) dc_bounds: [u8; 2],
    /// The last place that counts as a low frequency.
    pub(crate) low_frequencies: u8,
}

impl Default for Conditioning {
    fn default() -> Self {
        Self {
            dc_bounds: [0, 1],
            low_frequencies: 5,
        }
    }
}

/// All that is learnt between one restart marker and the next.
pub(crate) struct Statistics {
    coder: Coder,
    conditioning: [Conditioning; SETS],
    dc: [[Context; 64]; SETS],
    ac: [[Context; 256]; SETS],
}

impl Statistics {
    pub(crate) fn new(conditioning: [Conditioning; SETS]) -> Box<Self> {
        Box::new(Self {
            coder: Coder::default(),
            conditioning,
            dc: [[Context::default(); 64]; SETS],
            ac: [[Context::default(); 256]; SETS],
        })
    }

    pub(crate) fn restart(&mut self) {
        *self = *Self::new(self.conditioning);
    }

    /// A decision whose answers are equally likely.
    pub(crate) fn bit(&mut self, input: &mut Input<'_>) -> Result<bool> {
        self.coder.decide(input, &mut Context::default())
    }

    /// The difference between a block's DC coefficient and the last block's. `first` is the first
    /// context to use, which depends on the last difference.
    pub(crate) fn dc_difference(
        &mut self,
        input: &mut Input<'_>,
        set: usize,
        first: &mut usize,
    ) -> Result<i32> {
        let contexts = &mut self.dc[set];
        let at = std::mem::take(first);
        if !self.coder.decide(input, &mut contexts[at])? {
            return Ok(0);
        }
        let negative = self.coder.decide(input, &mut contexts[at + 1])?;
        let sign = usize::from(negative);
        let mut less_one = 0;
        if self.coder.decide(input, &mut contexts[at + 2 + sign])? {
            less_one = magnitude(&mut self.coder, input, &mut contexts[DC_SIZE..], 1)?;
        }
        let top_bit = less_one.checked_ilog2().map_or(0, |bit| 1 << bit);
        let [zero, small] = self.conditioning[set].dc_bounds.map(|e| (1 << e) >> 1);
        *first = match top_bit {
            _ if top_bit < zero => 0,
            _ if top_bit <= small => 4 + 4 * sign,
            _ => 12 + 4 * sign,
        };
        Ok(signed(less_one + 1, negative))
    }

    /// Gives `put` the place and value of each of these AC coefficients that is not zero.
    pub(crate) fn ac(
        &mut self,
        input: &mut Input<'_>,
        set: usize,
        mut places: RangeInclusive<usize>,
        mut put: impl FnMut(usize, i32),
    ) -> Result<()> {
        while let Some(mut place) = places.next() {
            if self.decide_ac(input, set, place, Question::End)? {
                break;
            }
            while !self.decide_ac(input, set, place, Question::NonZero)? {
                place = places.next().ok_or(Error::Corrupt)?;
            }
            let negative = self.bit(input)?;
            let mut value = 1;
            while value < 3 && self.decide_ac(input, set, place, Question::Larger)? {
                value += 1;
            }
            if value == 3 {
                let is_low = place <= self.conditioning[set].low_frequencies.into();
                let first = if is_low { LOW_AC_SIZE } else { HIGH_AC_SIZE };
                value = 1 + magnitude(&mut self.coder, input, &mut self.ac[set][first..], 2)?;
            }
            put(place, signed(value, negative));
        }
        Ok(())
    }

    /// One more bit, of the value `step`, for these AC coefficients.
    pub(crate) fn refine_ac(
        &mut self,
        input: &mut Input<'_>,
        set: usize,
        mut places: RangeInclusive<usize>,
        step: i16,
        block: &mut Block,
    ) -> Result<()> {
        let last_known = places.clone().rfind(|&place| block[place] != 0);
        while let Some(mut place) = places.next() {
            if Some(place) > last_known && self.decide_ac(input, set, place, Question::End)? {
                break;
            }
            while block[place] == 0 && !self.decide_ac(input, set, place, Question::NonZero)? {
                place = places.next().ok_or(Error::Corrupt)?;
            }
            if block[place] == 0 {
                block[place] = if self.bit(input)? { -step } else { step };
            } else if self.decide_ac(input, set, place, Question::Larger)? {
                block[place] = block[place].wrapping_add(step * block[place].signum());
            }
        }
        Ok(())
    }

    fn decide_ac(
        &mut self,
        input: &mut Input<'_>,
        set: usize,
        place: usize,
        question: Question,
    ) -> Result<bool> {
        let context = &mut self.ac[set][3 * (place - 1) + question as usize];
        self.coder.decide(input, context)
    }
}

/// The three contexts of each AC coefficient.
#[derive(Clone, Copy)]
enum Question {
    End,
    NonZero,
    Larger,
}

/// A magnitude of at least `top_bit`: how often that bit doubles, and then the bits under it.
fn magnitude(
    coder: &mut Coder,
    input: &mut Input<'_>,
    contexts: &mut [Context],
    mut top_bit: i32,
) -> Result<i32> {
    let mut at = 0;
    while coder.decide(input, &mut contexts[at])? {
        top_bit <<= 1;
        at += 1;
        if top_bit == 1 << 15 {
            return Err(Error::Corrupt);
        }
    }
    let mut value = 1;
    while value < top_bit {
        value = value << 1 | i32::from(coder.decide(input, &mut contexts[at + SIZE_TO_BITS])?);
    }
    Ok(value)
}

fn signed(magnitude: i32, negative: bool) -> i32 {
    if negative { -magnitude } else { magnitude }
}
