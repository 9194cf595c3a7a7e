//! Trapping: colours that meet are made to overlap, so that no paper shows when a plate moves.
//!
//! The work is done at edges only. Each row is cut into [`runs`] of one colour. Where two runs meet,
//! side by side or one above the other, the [`rules`] say what each colour does to the other, and
//! that is kept as an edge in the row's [`lines`]. A row is then [`paint`]ed from the edges within reach.

mod flats;
mod lines;
mod paint;
mod rules;
mod runs;
#[cfg(test)]
mod tests;

use std::ops::Range;

use icas_profile::Percent;

use crate::{Band, ColorantKind, Length, Painter, SOLID, Sheet, Stage, Window};
use lines::Lines;
use paint::Brush;
use rules::Rules;

/// The rows beyond a trap's reach that are looked at: one to find an edge, and those that tell a
/// flat colour from a picture.
const CONTEXT_ROWS: u32 = 2 + flats::CONTEXT_ROWS;

/// What an ink can gain when it is rounded to 8 bits, as a 16-bit tone.
const ROUNDING: u32 = 128;

/// How wide traps are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trapping {
    /// How far two colours overlap.
    pub width: Length,
    /// How far a colour spreads under black, and the other inks of a rich black keep from its edge.
    pub black_width: Length,
}

/// The stage.
pub(crate) struct Trap {
    sheet: Sheet,
    rules: Rules,
    process: Vec<usize>,
    /// The ink limit, as a sum of tones.
    limit: u32,
}

impl Trap {
    pub(crate) fn new(sheet: &Sheet, dpi: [f64; 2], trapping: Trapping, limit: Percent) -> Self {
        let process = sheet.planes_of(&[ColorantKind::Process]);
        let limit = (limit.0 / 100.0 * f64::from(SOLID)) as u32;
        Self {
            sheet: sheet.clone(),
            rules: Rules::new(sheet, dpi, trapping),
            limit: limit.saturating_sub(ROUNDING * process.len() as u32),
            process,
        }
    }

    /// These rows and `more` on either side.
    fn around(&self, rows: &Range<u32>, more: u32) -> Range<u32> {
        rows.start.saturating_sub(more)..(rows.end + more).min(self.sheet.height)
    }

    /// Whether two inks print in these rows. Most pages of text have only one.
    fn has_two_inks(&self, band: &Band, rows: Range<u32>) -> bool {
        let prints = |&&plane: &&usize| {
            let mut runs = band.runs(rows.clone());
            runs.any(|(_, row)| !row.inked(plane).is_empty())
        };
        self.rules.planes.iter().filter(prints).nth(1).is_some()
    }
}

impl Stage for Trap {
    fn needs(&self, rows: Range<u32>) -> Range<u32> {
        self.around(&rows, self.rules.reach + CONTEXT_ROWS)
    }

    fn painter<'a>(&'a self, before: Painter<'a>) -> Painter<'a> {
        let mut window = Window::new(&self.sheet, before);
        let mut lines = Lines::new(&self.sheet, &self.rules);
        let mut brush = Brush::default();
        Box::new(move |band| {
            let rows = band.rows();
            let reach = self.rules.reach;
            let input = window.over(self.needs(rows.clone()))?;
            let has_edges = self.has_two_inks(input, self.needs(rows.clone()));
            if has_edges {
                lines.cover(input, self.around(&rows, reach + 1));
            }
            for y in rows.clone() {
                let is_even = || !has_edges || lines.is_even(self.around(&(y..y + 1), reach));
                if y > rows.start && input.repeats(y) && is_even() {
                    band.repeat(y);
                    continue;
                }
                let row = band.row_mut(y);
                row.copy(input.row(y), 0);
                if has_edges {
                    brush.paint(self, &lines, y, input.row(y), row);
                }
            }
            Ok(())
        })
    }
}
