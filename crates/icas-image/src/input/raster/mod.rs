//! Sources of rows, and what is done to rows of any format: decoding ahead, and turning upright.

mod ahead;
mod orient;
mod source;
mod spill;
mod stored;

pub(super) use ahead::Ahead;
pub(super) use orient::{Orientation, Shape};
pub(super) use source::{Raster, split_at_multiples};
#[cfg(test)]
pub(super) use spill::Spilled;
pub(super) use stored::Stored;
