//! The C interface of icas. `include/icas.h` is generated from this crate; Rust programs use
//! `icas-profile` instead.
//!
//! # Safety
//! Every function checks for null. Any other pointer must be valid for the call: a live handle, a
//! string that ends in NUL, or a buffer of the stated size. A handle that is being changed or freed
//! must not be in use on another thread.

#![expect(
    clippy::missing_safety_doc,
    reason = "all functions share the contract above"
)]

mod buffers;
mod coverage;
mod matcher;
mod options;
#[cfg(feature = "pdf")]
mod pdf;
mod pointers;
mod pool;
mod press;
mod raster;
mod saving;
mod screen;
mod screening;
mod separator;
mod source;
mod status;
#[cfg(test)]
mod tests;

use std::ffi::c_char;

pub use buffers::*;
pub use coverage::*;
pub use matcher::*;
pub use options::*;
#[cfg(feature = "pdf")]
pub use pdf::*;
pub use press::*;
pub use raster::*;
pub use saving::*;
pub use screen::*;
pub use screening::*;
pub use separator::*;
pub use source::*;
pub use status::*;

/// The library's version, such as "0.2.0". ICAS_VERSION is the header's.
#[unsafe(no_mangle)]
pub extern "C" fn icas_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
