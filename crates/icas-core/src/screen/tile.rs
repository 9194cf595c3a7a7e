//! A repeating array of thresholds.

use super::{BLOCK, LANES, SLICES, signed};

/// A rectangle that fills the plane as bricks fill a wall: each course is moved sideways against
/// the one above. Any pattern that repeats in two directions, at whatever angle, has such a brick
/// (Holladay's representation).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Brick {
    /// Pixels across; not 0.
    pub width: usize,
    /// Pixels down; not 0.
    pub height: usize,
    /// The column of the brick with which the second course begins.
    pub shift: usize,
}

impl Brick {
    /// Its pixels.
    pub fn area(self) -> usize {
        self.width * self.height
    }

    /// The column and the row of the brick that lie at a pixel of the plane.
    #[inline]
    pub fn locate(self, x: i64, y: i64) -> (usize, usize) {
        let course = y.div_euclid(self.height as i64);
        let column = (x + course * self.shift as i64).rem_euclid(self.width as i64);
        (column as usize, y.rem_euclid(self.height as i64) as usize)
    }
}

/// The thresholds of one screen, sliced for the kernel. A pixel takes ink where its tone, from 0 to
/// 65535, is above its threshold.
#[derive(Clone)]
pub struct Tile {
    brick: Brick,
    /// For each row of the brick, its slices. They run a block past the brick's right side, so that
    /// a block can start at any column.
    sliced: Vec<i16>,
    slice_len: usize,
}

impl Tile {
    /// `thresholds` has the brick's pixels, row by row.
    ///
    /// # Panics
    /// If their number is not the brick's area, or is 0.
    pub fn new(brick: Brick, thresholds: &[u16]) -> Self {
        assert!(brick.area() > 0 && thresholds.len() == brick.area());
        let slice_len = (brick.width + BLOCK).div_ceil(SLICES);
        let mut sliced = Vec::with_capacity(brick.height * SLICES * slice_len);
        let mut repeated = Vec::new();
        for row in thresholds.chunks_exact(brick.width) {
            repeated.clear();
            repeated.extend(row.iter().cycle().take(SLICES * slice_len));
            for slice in 0..SLICES {
                let bytes = repeated.as_chunks::<SLICES>().0.iter();
                sliced.extend(bytes.map(|pixels| signed(pixels[slice])));
            }
        }
        Self {
            brick,
            sliced,
            slice_len,
        }
    }

    /// The same tile with every threshold `t` replaced by `change(t)`.
    #[must_use]
    pub fn map(&self, change: impl Fn(u16) -> u16) -> Self {
        let changed = |&stored: &i16| signed(change(stored as u16 ^ 0x8000));
        Self {
            sliced: self.sliced.iter().map(changed).collect(),
            ..*self
        }
    }

    /// The thresholds from a pixel of the page rightwards.
    #[inline(always)]
    pub(super) fn row_from(&self, x: usize, y: usize) -> TileRow<'_> {
        let (column, row) = self.brick.locate(x as i64, y as i64);
        let row_len = SLICES * self.slice_len;
        TileRow {
            slices: &self.sliced[row * row_len..][..row_len],
            slice_len: self.slice_len,
            column,
            width: self.brick.width,
        }
    }
}

/// A place in one row of a tile.
pub(super) struct TileRow<'a> {
    slices: &'a [i16],
    slice_len: usize,
    column: usize,
    width: usize,
}

impl TileRow<'_> {
    /// One slice of the block that starts here.
    #[inline(always)]
    pub(super) fn slice(&self, slice: usize) -> &[i16; LANES] {
        let column = self.column + slice;
        let start = column % SLICES * self.slice_len + column / SLICES;
        self.slices[start..]
            .first_chunk()
            .expect("slices run a block past the brick")
    }

    /// Moves on by a block.
    #[inline(always)]
    pub(super) fn advance(&mut self) {
        self.column += BLOCK;
        while self.column >= self.width {
            self.column -= self.width;
        }
    }
}
