//! The kernels of screening: enlarging tones, comparing them with thresholds, and finding the
//! edges of the dots.
//!
//! Eight neighbouring plate pixels become one byte. Packing the results of a vector comparison
//! takes a different instruction on every CPU, and NEON has none. So tones and thresholds are kept
//! *sliced*: slice 0 has the pixels 0, 8, 16…, slice 1 the pixels 1, 9, 17…, and so on. A lane then
//! builds a whole byte, taking one bit from each slice:
//!
//! ```text
//! for slice in 0..8:
//!     byte[lane] = 2·byte[lane] + (tone[slice][lane] > threshold[slice][lane])
//! ```
//!
//! That is plain arithmetic on arrays, which the compiler turns into the vectors of whichever back
//! end runs it. It is all in integers, so every back end gives the same bits.

mod edges;
mod enlarge;
#[cfg(test)]
mod tests;
mod threshold;
mod tile;

pub use edges::{edge_capacity, find_edges};
pub use enlarge::{Scale, ToneRows};
pub use threshold::{DotRows, threshold};
pub use tile::{Brick, Tile};

/// The pixels in a byte of a plate, and so the number of slices.
const SLICES: usize = 8;

/// The bytes of a plate that are made in one step: a cache line.
const LANES: usize = 64;

/// The pixels of such a step.
const BLOCK: usize = SLICES * LANES;

/// Moves a 16-bit code into the signed range, in order. SSE2 and AVX2 compare only signed numbers.
#[inline(always)]
const fn signed(code: u16) -> i16 {
    (code ^ 0x8000) as i16
}
