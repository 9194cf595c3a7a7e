//! A streaming JPEG decoder that never makes up missing data.
//!
//! It reads the 8-bit forms of ITU-T T.81 that are built on the cosine transform: sequential and
//! progressive, in one scan or several, with Huffman or arithmetic coding. A file in one scan is
//! decoded a few rows at a time. Any other is held whole, at two bytes a sample.
//!
//! ```no_run
//! let file = std::fs::read("photo.jpg")?;
//! let mut decoder = icas_jpeg::Decoder::new(&file[..])?;
//! let channels = decoder.frame().channels();
//! let ycbcr = decoder.declares_ycbcr().unwrap_or(channels == 3);
//! let pixels = decoder.read_image(ycbcr)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The data passes through the modules in this order: `input` (markers and coded bytes), `headers`,
//! `scan` with `huffman` or `arithmetic` (coefficients), `idct` (samples), `stripe` (pixels).
//! Everything up to the samples must be done in order. A [`Stripe`] holds them, so that other
//! threads can do the rest.

mod arithmetic;
mod decoder;
mod error;
mod frame;
mod headers;
mod huffman;
mod idct;
mod input;
mod scan;
mod stripe;
mod vectorized;

pub use decoder::Decoder;
pub use error::{Error, Form};
pub use frame::Frame;
pub use stripe::Stripe;

type Result<T> = std::result::Result<T, Error>;

/// The coefficients of 8 x 8 samples, in the zigzag order in which a file codes them.
type Block = [i16; 64];
