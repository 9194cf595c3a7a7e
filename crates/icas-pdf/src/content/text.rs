//! Where text may be. No font metrics are read: each byte counts as a glyph one em wide.

use super::Rect;
use super::geometry::Matrix;

/// How far glyphs reach before their origin, below the baseline and above it, in ems.
const LEAD_IN: f64 = 0.3;
const DESCENT: f64 = 0.3;
const ASCENT: f64 = 1.0;

#[derive(Clone, Copy)]
pub(crate) struct TextStyle {
    pub(crate) size: f64,
    pub(crate) leading: f64,
    pub(crate) rise: f64,
    pub(crate) character_spacing: f64,
    pub(crate) word_spacing: f64,
    /// 1 is normal.
    pub(crate) width: f64,
    pub(crate) mode: u8,
}

impl Default for TextStyle {
    fn default() -> Self {
        Self {
            size: 1.0,
            leading: 0.0,
            rise: 0.0,
            character_spacing: 0.0,
            word_spacing: 0.0,
            width: 1.0,
            mode: 0,
        }
    }
}

impl TextStyle {
    /// Whether glyphs are added to the clip.
    pub(crate) fn clips(&self) -> bool {
        self.mode >= 4
    }

    /// Whether glyphs are filled, and whether they are stroked.
    pub(crate) fn pens(&self) -> [bool; 2] {
        [
            matches!(self.mode % 4, 0 | 2),
            matches!(self.mode % 4, 1 | 2),
        ]
    }
}

/// A string, or an array of them with its adjustments.
#[derive(Clone, Copy, Default)]
pub(super) struct Run {
    pub(super) bytes: usize,
    /// All that moves the next glyph on, and all that moves it back, in ems.
    pub(super) forward: f64,
    pub(super) back: f64,
}

/// The current line.
pub(super) struct Line {
    pub(super) matrix: Matrix,
    /// The least and the most that the line may have advanced, in text space.
    reach: [f64; 2],
    /// Whether the last object that was painted is text in this line.
    pub(super) has_text: bool,
}

impl Line {
    pub(super) fn at(matrix: Matrix) -> Self {
        Self {
            matrix,
            reach: [0.0; 2],
            has_text: false,
        }
    }

    pub(super) fn move_by(&mut self, x: f64, y: f64) {
        *self = Self::at(Matrix([1.0, 0.0, 0.0, 1.0, x, y]).then(self.matrix));
    }

    /// Advances over `run`, and returns a box that holds the line so far, in user space.
    pub(super) fn show(&mut self, run: Run, style: &TextStyle, is_vertical: bool) -> Rect {
        let em = style.size;
        let step = em + style.character_spacing.max(0.0) + style.word_spacing.max(0.0);
        self.reach[0] -= run.back * em;
        self.reach[1] += run.bytes as f64 * step + run.forward * em;
        let [least, most] = self.reach;
        let corners = if is_vertical {
            [-em, -most, em, em - least]
        } else {
            let left = (least - LEAD_IN * em) * style.width;
            [
                left,
                style.rise - DESCENT * em,
                most * style.width,
                style.rise + ASCENT * em,
            ]
        };
        Rect::new(corners).through(self.matrix)
    }
}
