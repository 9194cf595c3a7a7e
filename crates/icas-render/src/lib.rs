//! Draws a page of a PDF as a source of ink bands.
//!
//! icas-pdf reads the page as a [`Scene`](icas_pdf::scene::Scene). A [`Page`] is that scene at one
//! resolution, and paints any of its rows on demand:
//!
//! 1. `list` and `shape` turn every object into edges, once.
//! 2. `strip` finds, a few rows at a time, which objects lie over one another in each run of
//!    pixels. That pile is a *stack*. No colour is looked at yet.
//! 3. `mix` blends a stack in the document's own space, and separates the result. `paint` gives it
//!    the values of pictures and shadings.
//! 4. `rows` remembers those inks, and copies them to the band.
//!
//! So edges are found at the plate's resolution, while a flat colour is separated once and a picture
//! once for each of its own pixels. Every pixel depends on its place alone, never on bands or threads.
//!
//! This crate is a part of `icas-sep`. Only what that crate re-exports is promised to stay.

mod flatten;
mod limits;
mod list;
mod mix;
mod page;
mod paint;
mod rows;
mod shape;
mod smooth;
mod stack;
mod strip;

pub use flatten::Flattener;
pub use page::{Page, View};
