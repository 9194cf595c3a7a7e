//! The binary arithmetic decoder (T.81, annex D).
//!
//! The coded bytes are one long fraction. Each decision splits an interval in two, in proportion to
//! the odds, and the answer is the part in which the fraction lies.

use super::estimates::ESTIMATES;
use crate::Result;
use crate::input::Input;

/// The interval is doubled whenever it falls under this, which stands for 0.75.
const LEAST_INTERVAL: u32 = 0x8000;

/// What has been learnt about one kind of decision. The default is even odds.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    /// An index into [`ESTIMATES`].
    estimate: u8,
    likely: bool,
}

#[derive(Default)]
pub(super) struct Coder {
    /// The size of the interval, or 0 before the first decision.
    interval: u32,
    /// The fraction, from the start of the interval, with `spare_bits` more bits than `interval`.
    code: u32,
    spare_bits: u32,
}

impl Coder {
    pub(super) fn decide(&mut self, input: &mut Input<'_>, context: &mut Context) -> Result<bool> {
        if self.interval == 0 {
            self.interval = 2 * LEAST_INTERVAL;
            self.code = u16::from_be_bytes([input.byte()?, input.byte()?]).into();
        }
        while self.interval < LEAST_INTERVAL {
            if self.spare_bits == 0 {
                self.code = self.code << 8 | u32::from(input.byte()?);
                self.spare_bits = 8;
            }
            self.spare_bits -= 1;
            self.interval <<= 1;
        }

        let (upper, after_unlikely, after_likely, swaps) = ESTIMATES[usize::from(context.estimate)];
        let upper = u32::from(upper);
        let lower = self.interval - upper;
        let is_upper = self.code >= lower << self.spare_bits;
        if is_upper {
            self.code -= lower << self.spare_bits;
        }
        self.interval = if is_upper { upper } else { lower };
        let likely = context.likely;
        if self.interval >= LEAST_INTERVAL {
            return Ok(likely);
        }
        // The larger part always stands for the likely answer.
        if is_upper == (lower < upper) {
            context.estimate = after_likely;
            Ok(likely)
        } else {
            context.estimate = after_unlikely;
            context.likely ^= swaps;
            Ok(!likely)
        }
    }
}
