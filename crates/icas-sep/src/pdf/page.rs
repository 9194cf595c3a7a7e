//! A rendered page, with its plates in the press's order and then its spots.

use std::ops::Range;
use std::path::Path;

use icas_core::Lab;
use icas_pdf::{Fate, Report};
use icas_plates::{Colorant, InkCount, Painter, Pipeline, Source};
use icas_profile::{Backend, Press};

use super::{PdfError, Sheet};
use crate::metadata::{Polarity, Spot, SpotColor};
use crate::{Error, ErrorKind};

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

struct PageSource<'a> {
    page: &'a Page,
    input: &'a Path,
    sheet: icas_plates::Sheet,
}

impl Page {
    pub(super) fn new(sheet: Sheet, number: usize, dpi: f64, report: &Report) -> Self {
        let text = |name: &Vec<u8>| icas_pdf::display_name(name);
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

    /// The page as a source of bands. `input` is the PDF's name, for errors.
    pub(crate) fn source<'a>(&'a self, press: &Press, input: &'a Path) -> impl Source + use<'a> {
        let mut colorants = Colorant::of_press(press);
        colorants.extend(
            self.spots
                .iter()
                .map(|spot| Colorant::of_channel(&spot.channel)),
        );
        PageSource {
            page: self,
            input,
            sheet: icas_plates::Sheet::new(self.size(), Some([self.dpi; 2]), colorants),
        }
    }

    pub(crate) fn count(&self, press: &Press, input: &Path) -> Result<InkCount, Error> {
        let mut source = self.source(press, input);
        let count = InkCount::new(source.sheet(), 1, Backend::widest());
        let mut pipeline = Pipeline::new(&mut source);
        pipeline.watch(&count);
        pipeline.run()?;
        drop(pipeline);
        Ok(count)
    }
}

impl Source for PageSource<'_> {
    fn sheet(&self) -> &icas_plates::Sheet {
        &self.sheet
    }

    fn painter(&self) -> Painter<'_> {
        Box::new(|band| {
            let planes = self.page.planes(band.rows());
            let planes =
                planes.map_err(|cause| Error::in_file(ErrorKind::Input, self.input, cause))?;
            for (plane, areas) in planes.iter().enumerate() {
                let tones = Vec::from_iter(areas.iter().map(|&area| 257 * u16::from(area)));
                for (y, tones) in band.rows().zip(tones.chunks(self.sheet.width as usize)) {
                    band.row_mut(y).set(plane, tones);
                }
            }
            Ok(())
        })
    }
}
