//! Fewer pixels, for looking at a plate whole.

use std::ops::Range;

use crate::{Band, Painter, Sheet, Stage};

/// The stage that makes one pixel of each block of them, with the block's mean tone. It turns the dots
/// of a screen back into tints.
pub struct Reduce {
    fine: Sheet,
    sheet: Sheet,
    /// The block's columns and rows.
    block: [u32; 2],
}

impl Reduce {
    /// Blocks have at least one pixel each way.
    pub fn new(fine: &Sheet, block: [u32; 2]) -> Self {
        let mut sheet = fine.clone();
        sheet.width = fine.width.div_ceil(block[0]);
        sheet.height = fine.height.div_ceil(block[1]);
        sheet.dpi = (fine.dpi).map(|dpi| [0, 1].map(|axis| dpi[axis] / f64::from(block[axis])));
        sheet.trim = None;
        sheet.has_objects = false;
        Self {
            fine: fine.clone(),
            sheet,
            block,
        }
    }
}

impl Stage for Reduce {
    fn sheet(&self) -> Option<&Sheet> {
        Some(&self.sheet)
    }

    fn needs(&self, rows: Range<u32>) -> Range<u32> {
        let fine = |y: u32| (y * self.block[1]).min(self.fine.height);
        fine(rows.start)..fine(rows.end)
    }

    fn painter<'a>(&'a self, mut before: Painter<'a>) -> Painter<'a> {
        let mut fine = Band::new(&self.fine);
        let across = self.block[0] as usize;
        Box::new(move |band| {
            for y in band.rows() {
                fine.start(self.needs(y..y + 1));
                before(&mut fine)?;
                for plane in 0..self.sheet.planes() {
                    let mut sums = vec![0; self.sheet.width as usize];
                    for (run, row) in fine.runs(fine.rows()) {
                        let inked = row.inked(plane);
                        let blocks = sums.iter_mut().zip(row.tones(plane).chunks(across));
                        for (sum, tones) in blocks
                            .take(inked.end.div_ceil(across))
                            .skip(inked.start / across)
                        {
                            *sum +=
                                tones.iter().map(|&tone| tone as usize).sum::<usize>() * run.len();
                        }
                    }
                    let mean = |(x, sum): (usize, &usize)| {
                        let count =
                            across.min(self.fine.width as usize - x * across) * fine.rows().len();
                        ((sum + count / 2) / count) as u16
                    };
                    let means = Vec::from_iter(sums.iter().enumerate().map(mean));
                    band.row_mut(y).set(plane, &means);
                }
            }
            Ok(())
        })
    }
}
