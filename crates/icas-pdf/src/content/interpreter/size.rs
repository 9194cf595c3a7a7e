//! How fine an object is.

use super::Interpreter;
use crate::content::{Blend, FILL, Rect};

/// A line or bar is as fine as type of this many times its width, whose boldest strokes it matches.
const WIDTHS_AN_EM: f64 = 2.0;
/// A straight-sided shape is a bar if it is at least this many times as long as it is wide.
const BAR_LENGTH: f32 = 3.0;
/// A bar has four corners, and may name the first again.
const BAR_POINTS: usize = 5;

/// What is known of the object that is being built or has just been painted. Lengths are in the
/// stream's own space.
#[derive(Clone, Copy)]
pub(super) enum Gauge {
    Other,
    Text(f64),
    Path {
        /// Of the finished pieces, or infinite if one of them is no bar.
        widest_bar: f32,
        piece: Rect,
        points: usize,
    },
}

impl Gauge {
    pub(super) const NEW_PATH: Self = Self::Path {
        widest_bar: 0.0,
        piece: Rect::EMPTY,
        points: 0,
    };

    /// Follows one operator of a path, whose points lie within `bounds`.
    pub(super) fn extend(&mut self, operator: &[u8], bounds: Rect) {
        let finished = self.widest_bar();
        if let Self::Path {
            widest_bar,
            piece,
            points,
        } = self
        {
            if matches!(operator, b"m" | b"re") {
                *widest_bar = finished;
                *piece = Rect::EMPTY;
                *points = 0;
            }
            *piece = piece.union(bounds);
            *points += match operator {
                b"h" => 0,
                b"m" | b"l" => 1,
                b"re" => 4,
                _ => BAR_POINTS + 1,
            };
        }
    }

    fn widest_bar(&self) -> f32 {
        let Self::Path {
            widest_bar,
            piece,
            points,
        } = *self
        else {
            return f32::INFINITY;
        };
        let [across, down] = [0, 1].map(|axis| piece.high[axis] - piece.low[axis]);
        match points {
            0 | 1 => widest_bar,
            ..=BAR_POINTS if across.max(down) >= BAR_LENGTH * across.min(down) => {
                widest_bar.max(across.min(down))
            }
            _ => f32::INFINITY,
        }
    }
}

impl Interpreter<'_> {
    /// The size in points of type that is as fine as what this pen has just painted. It is known only
    /// if the settings need it, and only for opaque objects outside patterns and Type 3 fonts.
    pub(crate) fn size(&self, pen: usize) -> Option<f64> {
        let state = &self.state;
        let is_opaque =
            state.blend == Blend::Normal && !state.soft_masked && !state.pens[pen].translucent;
        let is_flat = state.pens[pen].color.as_ref()?.pattern.is_none();
        let size = match self.gauge {
            Gauge::Text(em) => em,
            Gauge::Path { .. } if pen == FILL => WIDTHS_AN_EM * f64::from(self.gauge.widest_bar()),
            Gauge::Path { .. } => WIDTHS_AN_EM * state.line_width.abs() * state.matrix.scale(),
            Gauge::Other => return None,
        };
        Some(size * state.scale?).filter(|_| is_opaque && is_flat && !state.in_mask)
    }
}
