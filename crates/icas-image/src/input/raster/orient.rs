//! The eight orientations of TIFF and EXIF.

use std::ops::Range;

/// The size of a block of tightly packed pixels.
#[derive(Clone, Copy, Debug)]
pub(in crate::input) struct Shape {
    pub(in crate::input) width: usize,
    pub(in crate::input) height: usize,
    pub(in crate::input) pixel_bytes: usize,
}

impl Shape {
    pub(in crate::input) fn row_bytes(self) -> usize {
        self.width * self.pixel_bytes
    }

    pub(in crate::input) fn bytes(self) -> u64 {
        self.row_bytes() as u64 * self.height as u64
    }
}

/// How stored pixels become the upright picture: reverse their order, then transpose.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::input) struct Orientation {
    pub(in crate::input) reverse_columns: bool,
    pub(in crate::input) reverse_rows: bool,
    pub(in crate::input) transposed: bool,
}

impl Orientation {
    pub(in crate::input) const UPRIGHT: Self = Self::from_tag(1);

    /// Values outside 1..=8 mean upright: cameras write 0 for "unknown".
    pub(in crate::input) const fn from_tag(value: u64) -> Self {
        Self {
            reverse_columns: matches!(value, 2 | 3 | 7 | 8),
            reverse_rows: matches!(value, 3 | 4 | 6 | 7),
            transposed: matches!(value, 5..=8),
        }
    }

    pub(in crate::input) fn upright(self, stored: Shape) -> Shape {
        let mut shape = stored;
        if self.transposed {
            std::mem::swap(&mut shape.width, &mut shape.height);
        }
        shape
    }

    /// Where a point goes. It is given as fractions of the width and height.
    pub(in crate::input) fn upright_point(self, [x, y]: [f64; 2]) -> [f64; 2] {
        let x = if self.reverse_columns { 1.0 - x } else { x };
        let y = if self.reverse_rows { 1.0 - y } else { y };
        if self.transposed { [y, x] } else { [x, y] }
    }

    /// Writes the given rows of the upright picture to `out`.
    pub(in crate::input) fn turn(
        self,
        stored: &[u8],
        shape: Shape,
        rows: Range<usize>,
        out: &mut [u8],
    ) {
        // With a constant size, a pixel is copied by a move instead of a call.
        match shape.pixel_bytes {
            1 => self.turn_pixels(1, stored, shape, rows, out),
            2 => self.turn_pixels(2, stored, shape, rows, out),
            3 => self.turn_pixels(3, stored, shape, rows, out),
            4 => self.turn_pixels(4, stored, shape, rows, out),
            6 => self.turn_pixels(6, stored, shape, rows, out),
            8 => self.turn_pixels(8, stored, shape, rows, out),
            size => self.turn_pixels(size, stored, shape, rows, out),
        }
    }

    #[inline(always)]
    fn turn_pixels(
        self,
        size: usize,
        stored: &[u8],
        shape: Shape,
        rows: Range<usize>,
        out: &mut [u8],
    ) {
        /// Columns done at a time, so that the stored rows they come from stay in cache.
        const BLOCK: usize = 64;
        let index = |i: usize, count: usize, reverse| if reverse { count - 1 - i } else { i };
        let width = self.upright(shape).width;
        let block = if self.transposed { BLOCK } else { width };
        for first in (0..width).step_by(block) {
            for (y, row) in rows.clone().zip(out.chunks_exact_mut(width * size)) {
                let pixels = row[first * size..].chunks_exact_mut(size);
                for (x, pixel) in (first..first + block).zip(pixels) {
                    let (column, line) = if self.transposed { (y, x) } else { (x, y) };
                    let at = index(line, shape.height, self.reverse_rows) * shape.width
                        + index(column, shape.width, self.reverse_columns);
                    pixel.copy_from_slice(&stored[at * size..][..size]);
                }
            }
        }
    }
}
