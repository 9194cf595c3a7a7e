//! Boxes on a page.

/// Points in a millimetre.
pub(crate) const MM: f64 = 72.0 / 25.4;

/// A box in points, from the lower left corner of the page as it is shown.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "the sides need no words")]
pub struct Area {
    pub left: f64,
    pub bottom: f64,
    pub right: f64,
    pub top: f64,
}

impl Area {
    /// From its left, bottom, right and top.
    pub const fn new([left, bottom, right, top]: [f64; 4]) -> Self {
        Self {
            left,
            bottom,
            right,
            top,
        }
    }

    pub(crate) fn sides(self) -> [f64; 4] {
        [self.left, self.bottom, self.right, self.top]
    }

    pub(crate) fn width(self) -> f64 {
        self.right - self.left
    }

    pub(crate) fn height(self) -> f64 {
        self.top - self.bottom
    }

    pub(crate) fn grown(self, by: f64) -> Self {
        Self::new([
            self.left - by,
            self.bottom - by,
            self.right + by,
            self.top + by,
        ])
    }

    /// The smallest box that holds both.
    pub(crate) fn join(self, other: Self) -> Self {
        Self {
            left: self.left.min(other.left),
            bottom: self.bottom.min(other.bottom),
            right: self.right.max(other.right),
            top: self.top.max(other.top),
        }
    }

    /// What both hold, which may be only a line.
    pub(crate) fn meet(self, other: Self) -> Option<Self> {
        let common = Self {
            left: self.left.max(other.left),
            bottom: self.bottom.max(other.bottom),
            right: self.right.min(other.right),
            top: self.top.min(other.top),
        };
        (common.width() >= 0.0 && common.height() >= 0.0).then_some(common)
    }

    pub(crate) fn holds(self, [x, y]: [f64; 2]) -> bool {
        (self.left..=self.right).contains(&x) && (self.bottom..=self.top).contains(&y)
    }
}
