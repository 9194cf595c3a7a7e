//! Draws small PDFs, and reads their plates.

mod colors;
mod limits;
mod pictures;
mod properties;
mod shadings;
mod shapes;
mod support;
mod text;
mod transparency;
