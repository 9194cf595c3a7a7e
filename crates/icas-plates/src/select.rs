//! Leaving plates out.

use crate::{Band, Painter, Sheet, Stage};

/// The stage that keeps some of a sheet's colorants, and neither its alpha nor its objects.
pub(crate) struct Select {
    whole: Sheet,
    sheet: Sheet,
    planes: Vec<usize>,
}

impl Select {
    pub(crate) fn new(whole: &Sheet, planes: &[usize]) -> Self {
        let mut sheet = whole.clone();
        sheet.colorants =
            Vec::from_iter(planes.iter().map(|&plane| whole.colorants[plane].clone()));
        sheet.has_alpha = false;
        sheet.has_objects = false;
        Self {
            whole: whole.clone(),
            planes: planes.to_vec(),
            sheet,
        }
    }
}

impl Stage for Select {
    fn sheet(&self) -> Option<&Sheet> {
        Some(&self.sheet)
    }

    fn painter<'a>(&'a self, mut before: Painter<'a>) -> Painter<'a> {
        let mut whole = Band::new(&self.whole);
        Box::new(move |band| {
            whole.start(band.rows());
            before(&mut whole)?;
            for (run, row) in whole.runs(band.rows()) {
                for (plane, &from) in self.planes.iter().enumerate() {
                    band.row_mut(run.start).copy_plane(plane, row, from, 0);
                }
                run.skip(1).for_each(|y| band.repeat(y));
            }
            Ok(())
        })
    }
}
