//! Which inks really overlap on a sheet.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use icas_profile::screen::Overlaps;

use crate::{Band, Error, Sheet, Watcher};

/// Overlaps are counted on a grid of up to so many pixels each way.
const SAMPLES: u32 = 256;

/// Counts them among the colorants that are screened.
pub struct OverlapCount {
    size: [u32; 2],
    planes: Vec<usize>,
    overlaps: Mutex<Overlaps>,
}

impl OverlapCount {
    /// An empty count.
    pub fn new(sheet: &Sheet) -> Self {
        let planes = sheet.inked_planes();
        let names = planes.iter().map(|&plane| &*sheet.colorants[plane].name);
        Self {
            size: [sheet.width, sheet.height],
            overlaps: Mutex::new(Overlaps::new(names)),
            planes,
        }
    }

    /// What has been counted.
    pub fn overlaps(&self) -> Overlaps {
        let overlaps = self.overlaps.lock();
        overlaps.unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl Watcher for OverlapCount {
    fn see(&self, band: &Band, rows: Range<u32>) -> Result<(), Error> {
        let [across, down] = self.size.map(|side| side.div_ceil(SAMPLES));
        for y in rows.filter(|y| y.is_multiple_of(down)) {
            let mut pixel = Vec::new();
            let mut overlaps = self.overlaps.lock().unwrap_or_else(PoisonError::into_inner);
            for x in (0..self.size[0] as usize).step_by(across as usize) {
                pixel.clear();
                pixel.extend(self.planes.iter().map(|&plane| band.row(y).tones(plane)[x]));
                overlaps.count(&pixel);
            }
        }
        Ok(())
    }
}
