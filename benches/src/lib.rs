//! What the benchmarks share: the same pixels for icas and for its peers.

mod contenders;
mod pixels;

pub use contenders::{Contender, Work};
pub use pixels::{HEIGHT, PIXELS, Picture, WIDTH};
