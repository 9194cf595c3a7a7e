//! Decides which objects must not be reseparated.
//!
//! Converting two objects and then blending them is not the same as blending and then converting.
//! Opaque objects, plain opacity and black shadows come out near enough. Where another blend mode
//! or a tinted overprint lies over something, that object and all beneath it are *held*: their CMYK
//! stays on the plates that it has.

use super::Rect;
use crate::color::Traits;

/// The cells along each side of the grid on which overlap is judged: under 3 mm on an A4 page.
const CELLS: usize = 128;

/// One painted object, or a form as a whole.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) bounds: Rect,
    /// The part of it that mixes with what is beneath.
    pub(super) reach: Rect,
    pub(super) traits: Traits,
}

/// What one object's surroundings ask of it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Verdict {
    pub(crate) held: bool,
    /// It overprints a converted spot, whose inks it would now erase.
    pub(crate) over_spot: bool,
}

impl Verdict {
    pub(crate) fn or(self, other: Self) -> Self {
        Self {
            held: self.held || other.held,
            over_spot: self.over_spot || other.over_spot,
        }
    }
}

/// A verdict for each mark, and the ways in which marks were found to mix.
///
/// If the page `names_press_inks`, overprinting CMYK must leave those inks, and so can only cover
/// what has stayed in CMYK.
pub(super) fn judge(marks: &[Mark], names_press_inks: bool) -> (Vec<Verdict>, Traits) {
    if !marks.iter().any(|mark| mark.traits.has(Traits::MIXES)) {
        return (Vec::new(), Traits::NONE);
    }
    let holding = Traits::BLENDS
        | Traits::PARTIAL_OVERPRINT
        | Traits::COVERING_OVERPRINT.when(names_press_inks);
    let erasing = Traits::PARTIAL_OVERPRINT | Traits::COVERING_OVERPRINT;
    let area = marks
        .iter()
        .fold(Rect::EMPTY, |area, mark| area.union(mark.bounds));
    let mut inked = Grid::over(area);
    let mut spots = Grid::over(area);
    let mut found = Traits::NONE;
    let mut verdicts = Vec::with_capacity(marks.len());
    for mark in marks {
        let mixes = mark.traits.has(Traits::MIXES) && inked.touches(mark.reach);
        let over_spot = mark.traits.has(erasing) && spots.touches(mark.reach);
        found |= mark
            .traits
            .only(holding | Traits::SPOT_OVERPRINT | Traits::RGB_OPACITY)
            .when(mixes);
        found |= Traits::SPOT_OVERPRINT.when(over_spot);
        let held = mixes && mark.traits.has(holding);
        verdicts.push(Verdict { held, over_spot });
        inked.add(mark.bounds);
        if mark.traits.has(Traits::CONVERTED_SPOT) {
            spots.add(mark.bounds);
        }
    }
    let mut beneath = Grid::over(area);
    for (mark, verdict) in marks.iter().zip(&mut verdicts).rev() {
        if verdict.held {
            beneath.add(mark.reach);
        }
        verdict.held = beneath.touches(mark.bounds);
    }
    (verdicts, found)
}

/// Which cells of an area are covered. It keeps the work linear in the number of objects.
struct Grid {
    area: Rect,
    rows: [u128; CELLS],
}

impl Grid {
    fn over(area: Rect) -> Self {
        Self {
            area,
            rows: [0; CELLS],
        }
    }

    /// The rows that `rect` touches, and its columns as bits.
    fn cells(&self, rect: Rect) -> (std::ops::Range<usize>, u128) {
        if rect.is_empty() {
            return (0..0, 0);
        }
        let cell = |point: [f32; 2], axis: usize| {
            let share =
                (point[axis] - self.area.low[axis]) / (self.area.high[axis] - self.area.low[axis]);
            ((share * CELLS as f32) as usize).min(CELLS - 1)
        };
        let columns =
            (u128::MAX << cell(rect.low, 0)) & (u128::MAX >> (CELLS - 1 - cell(rect.high, 0)));
        let first = cell(rect.low, 1);
        (first..cell(rect.high, 1).max(first) + 1, columns)
    }

    fn add(&mut self, rect: Rect) {
        let (rows, columns) = self.cells(rect);
        self.rows[rows].iter_mut().for_each(|row| *row |= columns);
    }

    fn touches(&self, rect: Rect) -> bool {
        let (rows, columns) = self.cells(rect);
        self.rows[rows].iter().any(|row| row & columns != 0)
    }
}
