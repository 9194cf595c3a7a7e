//! Some neighbouring rows of a sheet.

use std::ops::Range;

use crate::{Row, Sheet};

/// Neighbouring rows, which are addressed by their place on the sheet.
///
/// Equal rows that follow one another can be made a *run*, which is stored once. Reading or changing
/// any row of a run reads or changes them all. A band is made to be used again and again.
#[derive(Clone, Debug)]
pub struct Band {
    sheet: Sheet,
    top: u32,
    /// The first is that of `top`. Those that are not the first of a run are bare paper.
    stored: Vec<Row>,
    /// For each of the band's rows, whether it equals the one above.
    repeats: Vec<bool>,
}

impl Band {
    /// A band of this sheet, with no rows yet.
    pub fn new(sheet: &Sheet) -> Self {
        Self {
            sheet: sheet.clone(),
            top: 0,
            stored: Vec::new(),
            repeats: Vec::new(),
        }
    }

    /// Becomes these rows, as bare paper and without runs.
    pub fn start(&mut self, rows: Range<u32>) {
        self.stored[..self.repeats.len()]
            .iter_mut()
            .for_each(Row::clear);
        self.top = rows.start;
        self.repeats.clear();
        self.grow(rows.len());
    }

    fn grow(&mut self, rows: usize) {
        self.repeats.resize(rows, false);
        while self.stored.len() < rows {
            self.stored.push(Row::new(&self.sheet));
        }
    }

    /// Its rows, counted from the top of the sheet.
    #[inline]
    pub fn rows(&self) -> Range<u32> {
        self.top..self.top + self.repeats.len() as u32
    }

    /// Where the run that holds this row is stored.
    #[inline]
    fn place(&self, y: u32) -> usize {
        let above = &self.repeats[..=(y - self.top) as usize];
        above.iter().rposition(|repeats| !repeats).unwrap_or(0)
    }

    /// One row.
    #[inline]
    pub fn row(&self, y: u32) -> &Row {
        &self.stored[self.place(y)]
    }

    /// One row, and so all of its run.
    #[inline]
    pub fn row_mut(&mut self, y: u32) -> &mut Row {
        let place = self.place(y);
        &mut self.stored[place]
    }

    /// Whether this row is in one run with the row above it.
    #[inline]
    pub fn repeats(&self, y: u32) -> bool {
        self.repeats[(y - self.top) as usize]
    }

    /// Says that a row, which is not the band's first, equals the one above. It need not be painted.
    pub fn repeat(&mut self, y: u32) {
        assert!(y > self.top, "a band's first row cannot repeat another");
        let place = (y - self.top) as usize;
        self.stored[place].clear();
        self.repeats[place] = true;
    }

    /// Has a run start at this row, if the band holds it, so that the rows above can differ from it.
    pub fn split(&mut self, y: u32) {
        if self.rows().contains(&y) && self.repeats(y) {
            let place = (y - self.top) as usize;
            let first = self.place(y);
            let (above, own) = self.stored.split_at_mut(place);
            own[0].copy(&above[first], 0);
            self.repeats[place] = false;
        }
    }

    /// The runs within some of its rows, from the top. A row on its own is a run of one.
    pub fn runs(&self, rows: Range<u32>) -> impl Iterator<Item = (Range<u32>, &Row)> {
        let mut start = rows.start;
        std::iter::from_fn(move || {
            let end = (start + 1..rows.end).find(|&y| !self.repeats(y));
            let run = start..end.unwrap_or(rows.end);
            start = run.end;
            (!run.is_empty()).then(|| (run.clone(), self.row(run.start)))
        })
    }

    /// The row of each run, to be changed.
    pub fn runs_mut(&mut self) -> impl Iterator<Item = &mut Row> {
        let rows = self.stored.iter_mut().zip(&self.repeats);
        rows.filter_map(|(row, repeats)| (!repeats).then_some(row))
    }

    /// Lets go of the rows above `top`, or of all if that is not one of them.
    pub(crate) fn drop_above(&mut self, top: u32) {
        if !self.rows().contains(&top) {
            return self.start(top..top);
        }
        let count = (top - self.top) as usize;
        let first = self.place(top);
        self.stored.swap(first, count);
        self.repeats[count] = false;
        self.stored[..count].iter_mut().for_each(Row::clear);
        self.stored.rotate_left(count);
        self.repeats.drain(..count);
        self.top = top;
    }

    /// Adds so many bare rows at the bottom, and returns them.
    pub(crate) fn extend(&mut self, rows: usize) -> &mut [Row] {
        let kept = self.repeats.len();
        self.grow(kept + rows);
        &mut self.stored[kept..][..rows]
    }

    /// Takes over the rows of the band below it, and leaves that one bare.
    pub(crate) fn append(&mut self, below: &mut Self) {
        let kept = self.repeats.len();
        let added = below.repeats.len();
        self.extend(added)
            .swap_with_slice(&mut below.stored[..added]);
        self.repeats[kept..].copy_from_slice(&below.repeats);
    }
}
