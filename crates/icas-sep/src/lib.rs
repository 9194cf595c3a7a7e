//! Images in, separations out.

mod input;
mod output;
mod resolution;
