//! PDF as a file format: objects, tokens, filters, reading and writing. Nothing here knows colour.

pub(crate) mod bits;
mod crypt;
mod document;
pub(crate) mod filter;
mod flate;
mod indirect;
pub(crate) mod lexer;
mod names;
mod object;
mod packed;
mod pages;
mod predictor;
mod repair;
mod store;
mod writer;
mod xref;

pub use document::Document;
pub(crate) use flate::{Piece, zlib_length};
pub(crate) use names::decode_text;
pub use names::display_name;
pub(crate) use object::{Data, Dict, Id, Name, Object, Stream, write_number};
pub(crate) use pages::Page;
pub(crate) use writer::{Audit, Writer};
