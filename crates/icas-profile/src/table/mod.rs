//! The inverse of a press, worked out ahead for every value of a source.

mod bake;
mod cmyk;
mod direct;
mod gray;
mod grid;
mod limit;
mod simplex;

pub(crate) use bake::bake;
pub(crate) use direct::Direct;
pub(crate) use gray::gray_ramp;
pub(crate) use grid::{CODES_PER_LAB, Grid};
