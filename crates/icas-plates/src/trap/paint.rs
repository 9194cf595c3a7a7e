//! Painting the traps of one row from the edges within reach of it.

use std::ops::Range;

use super::Trap;
use super::lines::Lines;
use super::rules::Effect;
use super::runs::Run;
use crate::row::{common, spanning};
use crate::{Row, SOLID};

/// The columns between the places at which a row's runs are indexed.
const INDEX_STEP: usize = 32;

/// Some columns of one run, and what is done to them.
type Stamp<'a> = (&'a Effect, Range<usize>);

/// What one thread keeps from row to row.
#[derive(Default)]
pub(super) struct Brush {
    /// The run at every [`INDEX_STEP`]th column.
    index: Vec<u32>,
    /// The columns that have gained ink.
    spread: Vec<Range<usize>>,
}

impl Brush {
    /// Traps `row`, which is a copy of `from`.
    pub(super) fn paint(&mut self, trap: &Trap, lines: &Lines, y: u32, from: &Row, row: &mut Row) {
        if lines
            .edges_near(y, trap.rules.reach)
            .all(|(edges, _)| edges.is_empty())
        {
            return;
        }
        let runs = &lines.at(y).runs;
        self.index.clear();
        for (place, run) in (0..).zip(runs.iter()) {
            self.index
                .resize(run.columns.end.div_ceil(INDEX_STEP), place);
        }
        // Inks are kept away first, so that a neighbour's spread stands where the two meet.
        if runs.iter().any(|run| run.is_rich_black) {
            let keep_away = |effect: &Effect| effect.keep_away;
            stamps(
                trap,
                lines,
                y,
                &self.index,
                keep_away,
                |(effect, columns)| {
                    for &(plane, most) in &effect.lowered {
                        let tones = row.paint(plane, common(columns.clone(), row.inked(plane)));
                        tones.iter_mut().for_each(|tone| *tone = most.min(*tone));
                    }
                },
            );
        }
        self.spread.clear();
        let spread = |effect: &Effect| effect.spread;
        stamps(trap, lines, y, &self.index, spread, |(effect, columns)| {
            for &(plane, least) in &effect.raised {
                let tones = row.paint(plane, columns.clone());
                tones.iter_mut().for_each(|tone| *tone = least.max(*tone));
            }
            let is_paper = |&x: &usize| {
                trap.rules
                    .planes
                    .iter()
                    .all(|&plane| from.tones(plane)[x] == 0)
            };
            for x in columns
                .clone()
                .take_while(|_| effect.meets_paper)
                .filter(is_paper)
            {
                (effect.raised.iter()).for_each(|&(plane, _)| row.fill(plane, x..x + 1, 0));
            }
            self.spread.push(columns);
        });
        let inked = (trap.process.iter()).filter(|&&plane| !row.inked(plane).is_empty());
        if inked.count() as u32 * u32::from(SOLID) > trap.limit {
            for columns in self.spread.drain(..) {
                hold_limit(trap, from, row, columns);
            }
        }
    }
}

/// Hands `apply` the columns of row `y` that edges act on: those within `reach` that have the colour
/// beside the edge. A slanting outline is an edge in every row, and their stamps mostly coincide. So
/// the last two of each run wait, and take in those that touch them.
fn stamps<'a>(
    trap: &Trap,
    lines: &'a Lines,
    y: u32,
    index: &[u32],
    reach: impl Fn(&Effect) -> Option<usize>,
    mut apply: impl FnMut(Stamp<'a>),
) {
    let runs: &[Run] = &lines.at(y).runs;
    let mut waiting: Vec<[Option<Stamp<'a>>; 2]> = vec![[None, None]; runs.len()];
    for (edges, rows_away) in lines.edges_near(y, trap.rules.reach) {
        for edge in edges {
            let effect = &*edge.effect;
            let Some(across) = reach(effect).and_then(|reach| trap.rules.across(reach, rows_away))
            else {
                continue;
            };
            let reached = edge.columns.start.saturating_sub(across)..edge.columns.end + across;
            let first = index[reached.start / INDEX_STEP] as usize;
            for (run, waiting) in runs[first..].iter().zip(&mut waiting[first..]) {
                if run.columns.start >= reached.end {
                    break;
                }
                if run.key != edge.target || run.columns.end <= reached.start {
                    continue;
                }
                let columns = common(run.columns.clone(), reached.clone());
                let touches = |(other, taken): &&mut Stamp<'a>| {
                    std::ptr::eq(*other, effect)
                        && taken.start <= columns.end
                        && columns.start <= taken.end
                };
                match waiting.iter_mut().flatten().find(touches) {
                    Some((_, taken)) => *taken = spanning(taken.clone(), columns),
                    None => {
                        waiting.swap(0, 1);
                        waiting[1]
                            .replace((effect, columns))
                            .into_iter()
                            .for_each(&mut apply);
                    }
                }
            }
        }
    }
    waiting.into_iter().flatten().flatten().for_each(apply);
}

/// Weakens what traps have added to some columns until the ink limit holds, or nothing is added.
fn hold_limit(trap: &Trap, from: &Row, row: &mut Row, columns: Range<usize>) {
    let highest = |&plane: &usize| {
        row.tones(plane)[columns.clone()]
            .iter()
            .fold(0, |a, &b| b.max(a))
    };
    if trap.process.iter().map(highest).map(u32::from).sum::<u32>() <= trap.limit {
        return;
    }
    for x in columns {
        let tones = trap.process.iter().map(|&plane| row.tones(plane)[x]);
        let excess = tones.map(u32::from).sum::<u32>().saturating_sub(trap.limit);
        let gain = |row: &Row, plane: usize| {
            u64::from(row.tones(plane)[x].saturating_sub(from.tones(plane)[x]))
        };
        let added: u64 = trap.process.iter().map(|&plane| gain(row, plane)).sum();
        if excess == 0 || added == 0 {
            continue;
        }
        for &plane in &trap.process {
            let gain = gain(row, plane);
            if gain > 0 {
                let share = (gain * u64::from(excess)).div_ceil(added).min(gain);
                row.paint(plane, x..x + 1)[0] -= share as u16;
            }
        }
    }
}
