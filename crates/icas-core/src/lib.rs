//! The ICaS colour space and the closed-form halftone solver.

mod color;
mod matrix;

pub use color::{Lab, Xyz};
pub use matrix::Matrix3;
