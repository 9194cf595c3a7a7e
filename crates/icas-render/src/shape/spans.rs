//! The covered pixels of some neighbouring rows.

use std::ops::Range;

/// Neighbouring pixels of one row. The end is outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Span {
    pub(crate) start: i32,
    pub(crate) end: i32,
}

/// The spans of each row are in order, and do not touch.
#[derive(Debug, Default)]
pub(crate) struct Spans {
    top: i32,
    /// Where each row's spans end.
    ends: Vec<u32>,
    spans: Vec<Span>,
}

impl Spans {
    /// Forgets all rows. The next one is `top`.
    pub(crate) fn start(&mut self, top: i32) {
        self.top = top;
        self.ends.clear();
        self.spans.clear();
    }

    /// Adds pixels to the row at hand. They must not start left of those that were added last.
    #[inline]
    pub(crate) fn push(&mut self, start: i32, end: i32) {
        let first = self.ends.last().map_or(0, |&end| end as usize);
        match self.spans[first..].last_mut() {
            _ if start >= end => {}
            Some(last) if start <= last.end => last.end = last.end.max(end),
            _ => self.spans.push(Span { start, end }),
        }
    }

    #[inline]
    pub(crate) fn end_row(&mut self) {
        self.ends.push(self.spans.len() as u32);
    }

    /// Adds a row of any spans, within some columns. It sorts them.
    pub(super) fn push_row(&mut self, spans: &mut [Span], columns: Range<i32>) {
        spans.sort_unstable_by_key(|span| span.start);
        for span in spans {
            self.push(span.start.max(columns.start), span.end.min(columns.end));
        }
        self.end_row();
    }

    /// Adds a row like the last.
    pub(super) fn repeat_row(&mut self) {
        self.spans
            .extend_from_within(self.places(self.ends.len() - 1));
        self.end_row();
    }

    pub(crate) fn rows(&self) -> Range<i32> {
        self.top..self.top + self.ends.len() as i32
    }

    /// A row that it does not hold has no spans.
    #[inline]
    pub(crate) fn row(&self, y: i32) -> &[Span] {
        match self.rows().contains(&y) {
            true => &self.spans[self.places((y - self.top) as usize)],
            false => &[],
        }
    }

    #[inline]
    fn places(&self, row: usize) -> Range<usize> {
        let start = row.checked_sub(1).map_or(0, |above| self.ends[above]);
        start as usize..self.ends[row] as usize
    }

    /// Sets `common` to what both cover, in the rows of this one.
    pub(crate) fn meet(&self, other: &Self, common: &mut Self) {
        common.start(self.top);
        for y in self.rows() {
            let mut theirs = other.row(y);
            for span in self.row(y) {
                theirs = &theirs[theirs.partition_point(|found| found.end <= span.start)..];
                for found in theirs.iter().take_while(|found| found.start < span.end) {
                    common.push(found.start.max(span.start), found.end.min(span.end));
                }
            }
            common.end_row();
        }
    }
}
