//! Rough geometry: enough to tell whether two objects may overlap.

use crate::syntax::{Dict, Document};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Matrix(pub(crate) [f64; 6]);

impl Matrix {
    pub(crate) const IDENTITY: Self = Self([1.0, 0.0, 0.0, 1.0, 0.0, 0.0]);

    pub(crate) fn of(document: &Document, dict: &Dict) -> Self {
        let numbers = document.numbers(dict, "Matrix");
        numbers
            .and_then(|six| six.try_into().ok())
            .map_or(Self::IDENTITY, Self)
    }

    /// This transformation, and then `outer`.
    pub(crate) fn then(self, outer: Self) -> Self {
        let [a, b, c, d, e, f] = self.0;
        let [p, q, r, s, ..] = outer.0;
        let [x, y] = outer.point(e, f);
        Self([
            a * p + b * r,
            a * q + b * s,
            c * p + d * r,
            c * q + d * s,
            x,
            y,
        ])
    }

    pub(super) fn point(self, x: f64, y: f64) -> [f64; 2] {
        let [a, b, c, d, e, f] = self.0;
        [a * x + c * y + e, b * x + d * y + f]
    }

    /// How much lengths grow on the whole.
    pub(super) fn scale(self) -> f64 {
        let [a, b, c, d, ..] = self.0;
        (a * d - b * c).abs().sqrt()
    }

    /// No length grows by more than this.
    pub(super) fn stretch(self) -> f64 {
        self.0[..4].iter().map(|x| x * x).sum::<f64>().sqrt()
    }

    /// The most that any length does grow by.
    pub(crate) fn greatest_scale(self) -> f64 {
        let [a, b, c, d, ..] = self.0;
        ((a + d).hypot(b - c) + (a - d).hypot(b + c)) / 2.0
    }
}

/// An upright box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rect {
    pub(crate) low: [f32; 2],
    pub(crate) high: [f32; 2],
}

impl Rect {
    pub(crate) const EMPTY: Self = Self {
        low: [f32::MAX; 2],
        high: [f32::MIN; 2],
    };
    /// Larger than any page, and small enough to be transformed.
    pub(crate) const EVERYWHERE: Self = Self {
        low: [-1e9; 2],
        high: [1e9; 2],
    };

    /// From any two opposite corners.
    pub(crate) fn new([x0, y0, x1, y1]: [f64; 4]) -> Self {
        Self::EMPTY.with([x0, y0]).with([x1, y1])
    }

    pub(crate) fn of(document: &Document, dict: &Dict, key: &str) -> Option<Self> {
        Some(Self::new(*document.numbers(dict, key)?.first_chunk()?))
    }

    pub(crate) fn is_empty(self) -> bool {
        !(self.low[0] <= self.high[0] && self.low[1] <= self.high[1])
    }

    pub(super) fn with(self, point: [f64; 2]) -> Self {
        let point = [point[0] as f32, point[1] as f32];
        Self {
            low: [self.low[0].min(point[0]), self.low[1].min(point[1])],
            high: [self.high[0].max(point[0]), self.high[1].max(point[1])],
        }
    }

    pub(super) fn union(self, other: Self) -> Self {
        if other.is_empty() {
            return self;
        }
        self.with(other.low.map(f64::from))
            .with(other.high.map(f64::from))
    }

    pub(crate) fn intersection(self, other: Self) -> Self {
        let common = Self {
            low: [self.low[0].max(other.low[0]), self.low[1].max(other.low[1])],
            high: [
                self.high[0].min(other.high[0]),
                self.high[1].min(other.high[1]),
            ],
        };
        if common.is_empty() {
            Self::EMPTY
        } else {
            common
        }
    }

    pub(super) fn grown(self, margin: f64) -> Self {
        if self.is_empty() {
            return self;
        }
        Self {
            low: self.low.map(|x| x - margin as f32),
            high: self.high.map(|x| x + margin as f32),
        }
    }

    pub(super) fn through(self, matrix: Matrix) -> Self {
        if self.is_empty() {
            return self;
        }
        let Self { low, high } = self;
        let corners = [low, [low[0], high[1]], [high[0], low[1]], high];
        let add = |rect: Self, [x, y]: [f32; 2]| rect.with(matrix.point(x.into(), y.into()));
        corners.into_iter().fold(Self::EMPTY, add)
    }
}
