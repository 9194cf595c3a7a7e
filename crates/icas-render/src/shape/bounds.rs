//! Upright boxes of whole pixels.

use std::ops::Range;

use kurbo::Rect;

/// Coordinates are rounded to this many parts of a pixel. An edge that was meant to lie on a
/// pixel's border then does, whatever the arithmetic before made of it.
pub(super) const PARTS: i32 = 256;
/// Nothing is drawn further than this from the page's corner, in pixels, so that the parts of a
/// coordinate fit 32 bits.
const REACH: i32 = 1 << 21;

/// The right column and the bottom row are outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub(crate) left: i32,
    pub(crate) top: i32,
    pub(crate) right: i32,
    pub(crate) bottom: i32,
}

impl Bounds {
    pub(crate) const EMPTY: Self = Self::new(0..0, 0..0);
    pub(crate) const EVERYWHERE: Self = Self::new(-REACH..REACH, -REACH..REACH);

    pub(crate) const fn new(columns: Range<i32>, rows: Range<i32>) -> Self {
        Self {
            left: columns.start,
            top: rows.start,
            right: columns.end,
            bottom: rows.end,
        }
    }

    /// Every pixel that a box touches, even if it has no area.
    pub(crate) fn touched(rect: Rect) -> Self {
        let along = |from: f64, to: f64| {
            let start = parts(from).div_euclid(PARTS);
            start..(parts(to) + PARTS - 1).div_euclid(PARTS).max(start + 1)
        };
        Self::new(along(rect.x0, rect.x1), along(rect.y0, rect.y1))
    }

    /// The pixels whose centres are in a box. One that is thinner than a pixel does not vanish.
    pub(super) fn centered(rect: Rect) -> Self {
        let along = |from: f64, to: f64| centers(parts(from), parts(to));
        Self::new(along(rect.x0, rect.x1), along(rect.y0, rect.y1))
    }

    pub(crate) fn is_empty(self) -> bool {
        self.left >= self.right || self.top >= self.bottom
    }

    pub(crate) fn rows(self) -> Range<i32> {
        self.top..self.bottom
    }

    pub(crate) fn rect(self) -> Rect {
        let [left, top, right, bottom] =
            [self.left, self.top, self.right, self.bottom].map(f64::from);
        Rect::new(left, top, right, bottom)
    }

    pub(crate) fn meet(self, other: Self) -> Self {
        let common = Self::new(
            self.left.max(other.left)..self.right.min(other.right),
            self.top.max(other.top)..self.bottom.min(other.bottom),
        );
        if common.is_empty() {
            Self::EMPTY
        } else {
            common
        }
    }

    pub(crate) fn join(self, other: Self) -> Self {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => Self::new(
                self.left.min(other.left)..self.right.max(other.right),
                self.top.min(other.top)..self.bottom.max(other.bottom),
            ),
        }
    }

    pub(crate) fn moved(self, [x, y]: [i32; 2]) -> Self {
        Self::new(self.left + x..self.right + x, self.top + y..self.bottom + y)
    }
}

/// A coordinate in parts of a pixel.
pub(super) fn parts(pixels: f64) -> i32 {
    let reach = f64::from(REACH);
    // Truncating a positive number rounds it down, and is much quicker than `round`.
    let shifted = (pixels.clamp(-reach, reach) + reach) * f64::from(PARTS) + 0.5;
    shifted as i32 - REACH * PARTS
}

/// The pixels whose centres lie between two coordinates in parts, or else the one in their middle.
pub(super) fn centers(from: i32, to: i32) -> Range<i32> {
    let first_after = |at: i32| (at + PARTS / 2 - 1).div_euclid(PARTS);
    let inside = first_after(from)..first_after(to);
    if !inside.is_empty() {
        return inside;
    }
    let middle = (from + (to - from) / 2).div_euclid(PARTS);
    middle..middle + 1
}
