//! Rows of 8-bit RGB as a piece of a PNG's zlib stream.

use super::deflate::{Deflate, Shape};
use super::{Adler32, Packed};
use crate::png_filter;

const PIXEL_BYTES: usize = 3;

/// Filters and compresses whole rows. The pieces of one picture can be joined in order.
pub(in crate::output) fn pack_rgb_rows(rows: &[u8], row_bytes: usize) -> Packed {
    let mut filtered = Vec::with_capacity(rows.len() + rows.len() / row_bytes);
    for row in rows.chunks_exact(row_bytes) {
        png_filter::sub(row, PIXEL_BYTES, &mut filtered);
    }
    let shape = Shape {
        pixel_bytes: PIXEL_BYTES,
        row_bytes: row_bytes + 1,
    };
    let mut bytes = Vec::new();
    Deflate::default().encode(&filtered, shape, &mut bytes);
    Packed {
        bytes,
        checksum: Adler32::of(&filtered),
    }
}
