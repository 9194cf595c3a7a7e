//! Trapping: colours that meet are made to overlap, so that no paper shows when a plate moves.
//!
//! The work is done at edges only. Each row is cut into [`runs`] of one colour. Where two runs meet,
//! side by side or one above the other, the [`rules`] say what each colour does to the other, and
//! that is kept as an edge in the row's [`lines`]. A row is then painted from the edges within reach.

mod flats;
mod lines;
mod rules;
mod runs;
#[cfg(test)]
mod tests;

use std::ops::Range;

use icas_profile::Percent;

use crate::row::common;
use crate::{Band, ColorantKind, Length, Painter, Row, SOLID, Sheet, Stage, Window};
use lines::{Edge, Line, Lines};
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

    /// Traps one row. `spread` is a buffer for the columns that gain ink.
    fn paint(
        &self,
        lines: &Lines,
        y: u32,
        from: &Row,
        row: &mut Row,
        spread: &mut Vec<Range<usize>>,
    ) {
        let line = lines.at(y);
        // Inks are kept away first, so that a neighbour's spread stands where the two meet.
        for (edge, rows_away) in lines.edges_near(y, self.rules.reach) {
            let Some(reach) = edge.effect.keep_away else {
                continue;
            };
            for columns in self.reached(line, edge, reach, rows_away) {
                for &(plane, most) in &edge.effect.lowered {
                    let tones = row.paint(plane, common(columns.clone(), row.inked(plane)));
                    tones.iter_mut().for_each(|tone| *tone = most.min(*tone));
                }
            }
        }
        spread.clear();
        for (edge, rows_away) in lines.edges_near(y, self.rules.reach) {
            let Some(reach) = edge.effect.spread else {
                continue;
            };
            for columns in self.reached(line, edge, reach, rows_away) {
                for &(plane, least) in &edge.effect.raised {
                    let tones = row.paint(plane, columns.clone());
                    tones.iter_mut().for_each(|tone| *tone = least.max(*tone));
                }
                spread.push(columns);
            }
        }
        let inked = (self.process.iter()).filter(|&&plane| !row.inked(plane).is_empty());
        if inked.count() as u32 * u32::from(SOLID) > self.limit {
            spread.sort_unstable_by_key(|columns| columns.start);
            let mut done = 0;
            for columns in spread {
                (columns.start.max(done)..columns.end).for_each(|x| self.hold_limit(from, row, x));
                done = done.max(columns.end);
            }
        }
    }

    /// The columns of a row that an edge acts on: those within reach that have the colour beside it.
    fn reached<'a>(
        &self,
        line: &'a Line,
        edge: &'a Edge,
        reach: usize,
        rows_away: u32,
    ) -> impl Iterator<Item = Range<usize>> + 'a {
        let across = self.rules.across(reach, rows_away);
        let columns = across.map_or(0..0, |across| {
            edge.columns.start.saturating_sub(across)..edge.columns.end + across
        });
        let Range { start, end } = columns;
        let first = line.runs.partition_point(|run| run.columns.end <= start);
        let runs = line.runs[first..].iter();
        runs.take_while(move |run| run.columns.start < end)
            .filter(|run| run.key == edge.target)
            .map(move |run| common(run.columns.clone(), start..end))
    }

    /// Weakens what a trap has added to a pixel until the ink limit holds, or nothing is added.
    fn hold_limit(&self, from: &Row, row: &mut Row, x: usize) {
        let tones = self.process.iter().map(|&plane| row.tones(plane)[x]);
        let excess = tones.map(u32::from).sum::<u32>().saturating_sub(self.limit);
        if excess == 0 {
            return;
        }
        let gain =
            |row: &Row, plane: usize| row.tones(plane)[x].saturating_sub(from.tones(plane)[x]);
        let gains = self.process.iter().map(|&plane| gain(row, plane));
        let added: u64 = gains.map(u64::from).sum();
        for &plane in &self.process {
            let gain = u64::from(gain(row, plane));
            if gain > 0 {
                let share = (gain * u64::from(excess)).div_ceil(added).min(gain);
                row.paint(plane, x..x + 1)[0] -= share as u16;
            }
        }
    }
}

impl Stage for Trap {
    fn needs(&self, rows: Range<u32>) -> Range<u32> {
        self.around(&rows, self.rules.reach + CONTEXT_ROWS)
    }

    fn painter<'a>(&'a self, before: Painter<'a>) -> Painter<'a> {
        let mut window = Window::new(&self.sheet, before);
        let mut lines = Lines::new(&self.sheet, &self.rules);
        let mut spread = Vec::new();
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
                    self.paint(&lines, y, input.row(y), row, &mut spread);
                }
            }
            Ok(())
        })
    }
}
