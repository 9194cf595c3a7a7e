//! The rows around a band, for a stage that looks at a pixel's neighbours.

use std::ops::Range;

use crate::{Band, Error, Painter, Sheet};

/// Rows from the stage before. Those that are wanted again are not painted again.
pub struct Window<'a> {
    before: Painter<'a>,
    held: Band,
    fresh: Band,
}

impl<'a> Window<'a> {
    /// A window on the sheet that `before` paints.
    pub fn new(sheet: &Sheet, before: Painter<'a>) -> Self {
        Self {
            before,
            held: Band::new(sheet),
            fresh: Band::new(sheet),
        }
    }

    /// A band that holds these rows, and perhaps some below them.
    ///
    /// # Errors
    /// Those of the stages before.
    pub fn over(&mut self, rows: Range<u32>) -> Result<&Band, Error> {
        self.held.drop_above(rows.start);
        let missing = self.held.rows().end..rows.end;
        if !missing.is_empty() {
            self.fresh.start(missing);
            (self.before)(&mut self.fresh)?;
            self.held.append(&mut self.fresh);
        }
        Ok(&self.held)
    }
}
