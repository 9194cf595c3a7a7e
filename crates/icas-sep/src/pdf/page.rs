//! A rendered page, with its plates in the press's order and then its spots.

use std::ops::Range;

use icas_core::Lab;
use icas_pdf::{Fate, Report};
use icas_profile::Percent;

use super::{PdfError, Sheet};
use crate::metadata::{Polarity, Spot, SpotColor};

/// The colour of a plate that the conversion did not report.
const UNKNOWN_SPOT: Lab = Lab::new(50.0, 0.0, 0.0);

pub(crate) struct Page {
    /// Counted from 1.
    pub(crate) number: usize,
    pub(crate) dpi: f64,
    pub(crate) spots: Vec<SpotPlate>,
    sheet: Sheet,
    /// The sheet's plate for each ink and spot. A page need not have all the press's inks.
    plates: Vec<Option<usize>>,
}

/// A plate that is not one of the press's inks.
pub(crate) struct SpotPlate {
    pub(crate) channel: Spot,
    /// Whether the conversion turns it into the press's inks. Only an original has such a plate.
    pub(crate) is_converted: bool,
}

/// How much ink a page takes.
pub(crate) struct Totals {
    /// The mean dot area of each of the press's inks.
    pub(crate) inks: Vec<Percent>,
    /// The same for each spot.
    pub(crate) spots: Vec<Percent>,
    /// The most of the press's inks in any pixel. Spots do not count.
    pub(crate) highest: Percent,
}

impl Page {
    pub(super) fn new(sheet: Sheet, number: usize, dpi: f64, report: &Report) -> Self {
        // As the conversion reads them: UTF-8, else Latin-1.
        let text = |name: &Vec<u8>| {
            String::from_utf8(name.clone())
                .unwrap_or_else(|_| name.iter().copied().map(char::from).collect())
        };
        let names: Vec<String> = sheet.names.iter().map(text).collect();
        let plate_of = |ink: &String| names.iter().position(|name| name == ink);
        let mut plates: Vec<Option<usize>> = report.plates.iter().map(plate_of).collect();
        let mut spots = Vec::new();
        for (plate, name) in names.iter().enumerate() {
            // Ghostscript also makes plates for spots that are defined and never printed.
            if report.plates.contains(name) || !sheet.has_ink(plate) {
                continue;
            }
            let known = report.spots.iter().find(|spot| spot.name == *name);
            plates.push(Some(plate));
            spots.push(SpotPlate {
                channel: Spot {
                    name: name.clone(),
                    color: SpotColor::from_lab(known.map_or(UNKNOWN_SPOT, |spot| spot.color)),
                    solidity: 0,
                    polarity: Polarity::Known,
                },
                is_converted: known.is_some_and(|spot| matches!(spot.fate, Fate::Converted { .. })),
            });
        }
        Self {
            number,
            dpi,
            spots,
            sheet,
            plates,
        }
    }

    /// In pixels, across and down.
    pub(crate) fn size(&self) -> [u32; 2] {
        [self.sheet.width, self.sheet.height]
    }

    /// All rows, a few at a time.
    pub(crate) fn bands(&self) -> impl Iterator<Item = Range<u32>> + use<> {
        self.sheet.bands()
    }

    /// These rows of each ink and then of each spot, in 8 bits with 0 as no ink.
    pub(crate) fn planes(&self, rows: Range<u32>) -> Result<Vec<Vec<u8>>, PdfError> {
        let plane = |&plate: &Option<usize>| Ok(self.sheet.read(plate, rows.clone())?);
        self.plates.iter().map(plane).collect()
    }

    pub(crate) fn totals(&self) -> Result<Totals, PdfError> {
        let inks = self.plates.len() - self.spots.len();
        let mut sums = vec![0u64; self.plates.len()];
        let mut highest = 0;
        for rows in self.bands() {
            let planes = self.planes(rows)?;
            let mut totals = vec![0u16; planes[0].len()];
            for (sum, plane) in sums.iter_mut().zip(&planes) {
                *sum += plane.iter().map(|&area| u64::from(area)).sum::<u64>();
            }
            for plane in &planes[..inks] {
                totals
                    .iter_mut()
                    .zip(plane)
                    .for_each(|(total, &area)| *total += u16::from(area));
            }
            highest = totals.into_iter().fold(highest, u16::max);
        }
        let pixels = f64::from(self.sheet.width) * f64::from(self.sheet.height);
        let mut means: Vec<Percent> = sums
            .iter()
            .map(|&sum| Percent(sum as f64 / pixels / 2.55))
            .collect();
        Ok(Totals {
            spots: means.split_off(inks),
            inks: means,
            highest: Percent(f64::from(highest) / 2.55),
        })
    }
}
