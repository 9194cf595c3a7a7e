//! Reads content streams: what is painted, where, in which colour, and what it blends with.

mod blending;
mod font;
mod geometry;
mod graphics;
mod inline;
mod interpreter;
mod nested;
mod operands;
mod page;
mod state;
mod survey;
mod text;

pub(crate) use blending::Verdict;
pub(crate) use font::Font;
pub(crate) use geometry::{Matrix, Rect};
pub(crate) use graphics::has_screen_curve;
pub(crate) use interpreter::{Interpreter, Paint, Painted, Step};
pub(crate) use nested::{Nested, Pattern};
pub(crate) use state::{Blend, Color, ColorKey, FILL, STROKE, State};
pub(crate) use survey::{Note, Survey, Surveyor, check_open};
