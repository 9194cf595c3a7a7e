//! Cutting a row into stretches of one colour.

use std::ops::Range;

use super::rules::{Rules, Side};
use crate::{Object, Row};

/// A stretch of one flat colour, or of a picture, gradient or blend whatever its colours.
#[derive(Clone)]
pub(super) struct Run {
    pub(super) columns: Range<usize>,
    pub(super) object: Object,
    /// The same for all runs that are trapped alike.
    pub(super) key: u64,
    /// The column and row of a pixel that has its colour, if that is flat.
    pub(super) sample: (usize, u32),
    pub(super) is_paper: bool,
    pub(super) is_rich_black: bool,
}

/// Builds the runs of one row from left to right.
pub(super) struct Cutter<'a> {
    rules: &'a Rules,
    runs: Vec<Run>,
    tones: Vec<u16>,
    /// For each plane, the column at which its tone was last found to change.
    changes: Vec<usize>,
}

impl<'a> Cutter<'a> {
    pub(super) fn new(rules: &'a Rules) -> Self {
        Self {
            rules,
            runs: Vec::new(),
            tones: Vec::new(),
            changes: vec![0; rules.planes.len()],
        }
    }

    /// Cuts a row whose objects are known.
    pub(super) fn add_objects(&mut self, row: &Row, y: u32) {
        let objects = row.objects();
        let mut x = 0;
        while x < objects.len() {
            let end = stretch_end(objects, row.covered(), x);
            match objects[x].varies() {
                true => self.add_varying(x..end, objects[x]),
                false => self.add_flats(row, y, x..end, objects[x]),
            }
            x = end;
        }
    }

    /// Adds columns of one kind of object, in as many colours as they have.
    pub(super) fn add_flats(&mut self, row: &Row, y: u32, columns: Range<usize>, object: Object) {
        let mut x = columns.start;
        while x < columns.end {
            let mut end = columns.end;
            for (change, &plane) in self.changes.iter_mut().zip(&self.rules.planes) {
                if *change <= x {
                    *change = stretch_end(row.tones(plane), row.inked(plane), x);
                }
                end = end.min(*change);
            }
            self.add_flat(x..end, object, row, (x, y));
            x = end;
        }
    }

    /// Adds columns that count as the colour of the pixel `sample`, which lies in `row`.
    pub(super) fn add_flat(
        &mut self,
        columns: Range<usize>,
        object: Object,
        row: &Row,
        sample: (usize, u32),
    ) {
        let side = side_at(self.rules, row, sample.0, object, &mut self.tones);
        let run = Run {
            key: key_of(side),
            is_paper: side.tones.iter().all(|&tone| tone == 0),
            is_rich_black: self.rules.is_rich_black(side),
            columns,
            object,
            sample,
        };
        self.push(run);
    }

    pub(super) fn add_varying(&mut self, columns: Range<usize>, object: Object) {
        self.push(Run {
            key: object as u64,
            sample: (0, 0),
            is_paper: false,
            is_rich_black: false,
            columns,
            object,
        });
    }

    fn push(&mut self, run: Run) {
        match self.runs.last_mut().filter(|last| last.key == run.key) {
            Some(last) => last.columns.end = run.columns.end,
            None => self.runs.push(run),
        }
    }

    /// The row's runs. The next one added starts another row.
    pub(super) fn finish(&mut self) -> impl Iterator<Item = Run> {
        self.changes.fill(0);
        self.runs.drain(..)
    }
}

/// One pixel as the rules see it.
pub(super) fn side_at<'a>(
    rules: &Rules,
    row: &Row,
    x: usize,
    object: Object,
    tones: &'a mut Vec<u16>,
) -> Side<'a> {
    tones.clear();
    tones.extend(rules.planes.iter().map(|&plane| row.tones(plane)[x]));
    Side { tones, object }
}

/// A hash of all that the rules look at. With 64 bits, two colours of one job do not collide.
pub(super) fn key_of(side: Side<'_>) -> u64 {
    let object = match side.object {
        Object::Paper | Object::Line => Object::Fill,
        other => other,
    };
    // The multiplier is 2⁶⁴ over the golden ratio.
    let mix = |key: u64, value: u64| {
        let key = (key ^ value).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        key ^ key >> 32
    };
    let tones = side.tones.iter().map(|&tone| u64::from(tone));
    tones.fold(mix(0, object as u64), mix)
}

/// Where the value at `start` gives way to another. Outside `used`, all values are the default.
pub(super) fn stretch_end<T: Copy + Default + PartialEq>(
    values: &[T],
    used: Range<usize>,
    start: usize,
) -> usize {
    /// Compared without a branch, which the compiler does in vectors.
    const STRIDE: usize = 32;
    let value = values[start];
    if start >= used.end {
        return values.len();
    }
    let mut x = start.max(used.start);
    let is_even =
        |chunk: &&[T; STRIDE]| chunk.iter().fold(true, |all, &each| all & (each == value));
    x += STRIDE
        * values[x..used.end]
            .as_chunks()
            .0
            .iter()
            .take_while(is_even)
            .count();
    match values[x..used.end].iter().position(|&each| each != value) {
        Some(offset) => x + offset,
        None if value == T::default() => values.len(),
        None => used.end,
    }
}
