//! What the benchmarks share: the same pixels for icas and for its peers.

mod contenders;
mod jobs;
mod pages;
mod pixels;

pub use contenders::{Contender, Work};
pub use jobs::write_job;
pub use pages::can_render_pages;
pub use pixels::{HEIGHT, PIXELS, Picture, WIDTH};
