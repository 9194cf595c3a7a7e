//! A margin with trim marks, registration marks, the plates' names and a colour bar.

mod layout;

use std::ops::Range;

use crate::{Band, Object, Painter, SOLID, Sheet, Stage};
pub(crate) use layout::Slug;

/// A rectangle of one tone. All marks are made of these.
struct Mark {
    columns: Range<usize>,
    rows: Range<u32>,
    /// `None` for every plate.
    plane: Option<usize>,
    tone: u16,
}

/// The stage.
pub(crate) struct Marks {
    page: Sheet,
    sheet: Sheet,
    /// The column and row of the page's first pixel.
    corner: (usize, u32),
    marks: Vec<Mark>,
}

impl Marks {
    /// Copies the page's rows into a band, between margins that are bare.
    fn place(&self, page: &Band, band: &mut Band) {
        let rows = band.rows();
        let on_page = |y: u32| {
            y.checked_sub(self.corner.1)
                .filter(|y| page.rows().contains(y))
        };
        for y in rows.clone() {
            match on_page(y) {
                Some(own) if page.repeats(own) => band.repeat(y),
                Some(own) => band.row_mut(y).copy(page.row(own), self.corner.0),
                None if y > rows.start && on_page(y - 1).is_none() => band.repeat(y),
                None => {}
            }
        }
    }

    fn draw(&self, mark: &Mark, band: &mut Band) {
        let rows = mark.rows.start.max(band.rows().start)..mark.rows.end.min(band.rows().end);
        if rows.is_empty() {
            return;
        }
        band.split(rows.start);
        band.split(rows.end);
        let colorants = self.sheet.colorants.len();
        for y in rows {
            if band.repeats(y) {
                continue;
            }
            let row = band.row_mut(y);
            for plane in mark.plane.map_or(0..colorants, |plane| plane..plane + 1) {
                row.fill(plane, mark.columns.clone(), mark.tone);
            }
            if self.sheet.has_alpha {
                row.fill(colorants, mark.columns.clone(), SOLID);
            }
            row.cover(mark.columns.clone(), Object::Registration);
        }
    }
}

impl Stage for Marks {
    fn sheet(&self) -> Option<&Sheet> {
        Some(&self.sheet)
    }

    fn needs(&self, rows: Range<u32>) -> Range<u32> {
        let on_page = |y: u32| y.saturating_sub(self.corner.1).min(self.page.height);
        on_page(rows.start)..on_page(rows.end)
    }

    fn painter<'a>(&'a self, mut before: Painter<'a>) -> Painter<'a> {
        let mut page = Band::new(&self.page);
        Box::new(move |band| {
            page.start(self.needs(band.rows()));
            if !page.rows().is_empty() {
                before(&mut page)?;
            }
            self.place(&page, band);
            self.marks.iter().for_each(|mark| self.draw(mark, band));
            Ok(())
        })
    }
}
