//! PDF as a file format: objects, tokens, filters, reading and writing. Nothing here knows colour.

pub(crate) mod bits;
mod document;
pub(crate) mod filter;
mod flate;
pub(crate) mod lexer;
mod names;
mod object;
mod pages;
mod predictor;
mod prescan;
mod writer;

pub use document::Document;
pub(crate) use flate::{Piece, ZlibJoiner, zlib_length};
pub use names::display_name;
pub(crate) use object::{Data, Dict, Id, Name, Object, Stream, write_number};
pub(crate) use pages::Page;
pub(crate) use writer::Writer;
