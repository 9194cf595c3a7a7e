//! Plate curves on continuous tone. They work at 16 bits, so that a steep one skips no codes.

use icas_profile::calibration::{Curve, Curves};

use crate::{Painter, Sheet, Stage};

/// For each colorant that has a curve, its output for every tone. No curve puts ink on paper.
pub(crate) struct Curved(Vec<Option<Vec<u16>>>);

impl Curved {
    pub(crate) fn new(sheet: &Sheet, curves: &Curves) -> Self {
        let codes = |name| curves.of_ink(name).map(Curve::codes);
        Self(sheet.names().into_iter().map(codes).collect())
    }
}

impl Stage for Curved {
    fn painter<'a>(&'a self, mut before: Painter<'a>) -> Painter<'a> {
        Box::new(move |band| {
            before(band)?;
            for row in band.runs_mut() {
                for (plane, codes) in self.0.iter().enumerate() {
                    let Some(codes) = codes else { continue };
                    for tone in row.paint(plane, row.inked(plane)) {
                        *tone = codes[usize::from(*tone)];
                    }
                }
            }
            Ok(())
        })
    }
}
