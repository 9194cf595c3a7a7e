//! The ICaS colour space and the closed-form halftone solver. Pure computation: no files, no C.
//!
//! - [`Icas`] is the space, and [`Matrix3::apply`] takes pixels into it.
//! - [`Solver`] finds the two neighbouring inks and the black for a colour; [`neugebauer`] is the
//!   forward equation that it inverts.
//! - [`Backend`] is the instruction set, chosen at run time.
//! - [`Lab`] and [`Xyz`] are the CIE's spaces, with CIEDE2000.
//! - [`spaces`] has YUV and its kin, Lpy, RGB spaces and chromatic adaptation.
//!
//! To separate images for a real press, use the `icas-profile` crate, which builds on this one.

mod color;
mod error;
mod icas;
#[doc(hidden)]
pub mod kernel;
mod matrix;
mod neugebauer;
#[doc(hidden)]
pub mod screen;
mod simd;
mod solver;
pub mod spaces;
mod transform;

pub use color::{Lab, Xyz};
pub use error::Error;
pub use icas::Icas;
pub use matrix::Matrix3;
pub use neugebauer::neugebauer;
pub use simd::Backend;
pub use solver::{MAX_INKS, Mix, Solver};

/// A hash of this crate's source, for the keys of `icas-profile`'s cache.
#[doc(hidden)]
pub const FINGERPRINT: &str = env!("ICAS_CORE_FINGERPRINT");
