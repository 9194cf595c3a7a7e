//! Plate curves on continuous tone. They work at 16 bits, so that a steep one skips no codes.

use icas_profile::calibration::{Curve, Curves};

use crate::{Colorant, Painter, SOLID, Sheet, Stage};

/// A guide's pixels are drawn from this tone on. It lets pale lines through, but not a picture's noise.
const GUIDE_TONE: u16 = SOLID / 20;

/// For each colorant that has a curve, its output for every tone. No curve puts ink on paper.
pub(crate) struct Curved(Vec<Option<Vec<u16>>>);

impl Curved {
    pub(crate) fn new(sheet: &Sheet, curves: &Curves) -> Self {
        let codes = |colorant: &Colorant| {
            let curve = curves.of_ink(&colorant.name);
            curve.filter(|_| !colorant.is_guide()).map(Curve::codes)
        };
        Self(sheet.colorants.iter().map(codes).collect())
    }

    /// The step that makes guides solid, so that no screen breaks their lines.
    pub(crate) fn of_guides(sheet: &Sheet) -> Self {
        let step = || Vec::from_iter((0..=SOLID).map(|tone| SOLID * u16::from(tone >= GUIDE_TONE)));
        Self(Vec::from_iter(
            sheet
                .colorants
                .iter()
                .map(|each| each.is_guide().then(step)),
        ))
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
