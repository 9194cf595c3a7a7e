//! Picture files and their metadata, read and written in bands.
//!
//! This crate serves the other crates of icas. Only the names listed here are promised to last, and
//! `icas_sep` has all of them too. The modules are hidden, and change from release to release.

#[doc(hidden)]
pub mod adler;
#[doc(hidden)]
pub mod input;
#[doc(hidden)]
pub mod metadata;
#[doc(hidden)]
pub mod output;
#[doc(hidden)]
pub mod pdf;
#[doc(hidden)]
pub mod png_filter;
#[doc(hidden)]
pub mod resolution;

pub use input::{Damage, Excess, InputError, ProfileFault, UnsupportedForm};
pub use output::{Compression, Depth, NotPdfX, OutputError, PdfX, Unsuitable, make_durable};

/// The program that files name as their maker.
const PRODUCER: &str = "icas-sep";
