//! Finds what will spoil a page's plates, and packs the plates for a viewer.
//!
//! A [`Reducer`] watches a page's bands, and keeps a [`Raster`] of it that is small enough to hold
//! whole. A [`Checker`] looks at that, and at the list of [`Painted`] objects if the page has one.
//!
//! This crate is a part of `icas-sep`. Only what that crate re-exports is promised to stay.

mod area;
mod bleed;
mod checker;
mod finding;
mod objects;
mod painted;
mod patches;
mod planes;
mod raster;
mod spots;
#[cfg(test)]
mod tests;
pub mod view;

pub use area::Area;
pub use checker::{Checker, Page, Thresholds};
pub use finding::{Finding, FindingKind};
pub use painted::{Mark, Painted};
pub use planes::{Planes, Reducer};
pub use raster::Raster;
