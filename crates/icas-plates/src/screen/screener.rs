//! The sink that makes 1-bit plates.
//!
//! The files are cut into strips. A thread takes the next strip, paints it band by band, and screens
//! and codes each band for every plate while it is in the cache. No thread waits for another's strip.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use icas_core::screen::Scale;
use icas_image::Compression;
use icas_image::output::{BilevelFiles, BilevelSpec, Staged};
use icas_profile::screen::Screen;
use rayon::prelude::*;

use super::strip::{Enlargement, StripMaker};
use super::{MILLIMETRES_AN_INCH, PlateError, Platesetter};
use crate::files::{Rows, Taker, bands_at_a_time};
use crate::pipeline::split;
use crate::{Error, ErrorKind, Notice, Pipeline, Remark, Sheet, Sink, Target};

/// The longest side of a plate, in its pixels: 11 m at 2400 dpi.
const MAX_SIDE: usize = 1 << 20;

/// A strip has up to so many rows and bytes. Group 4 starts afresh in each, which at 256 rows costs
/// 0.4% in size.
const STRIP_ROWS: usize = 256;
const STRIP_BYTES: usize = 1 << 20;

/// The most memory that is spent on a streamed source's rows to give every thread a strip.
const SLAB_BYTES: usize = 128 << 20;

/// A picture at or under this resolution is probably one that never had a real one.
const SCREEN_DPI: f64 = 96.0;

pub(crate) struct Screener<'a> {
    pub(crate) platesetter: &'a Platesetter,
    /// One for each colorant, with its plate curve in it.
    pub(crate) screens: Vec<Screen>,
    pub(crate) target: &'a Target<'a>,
    /// Gets the strips in place of the files.
    pub(crate) taker: Option<Taker<'a>>,
    pub(crate) notices: &'a mut Vec<Notice>,
}

/// Takes one plate's strips with their numbers, in any order.
type Queue<'a> = Mutex<Box<dyn FnMut(u32, &[u8]) -> Result<(), Error> + Send + 'a>>;

impl Sink for Screener<'_> {
    type Made = (Staged, BilevelSpec);

    fn drain(mut self, pipeline: &mut Pipeline<'_>) -> Result<Self::Made, Error> {
        let sheet = pipeline.sheet().clone();
        let (enlargement, spec) = self.plan(&sheet)?;
        let plates = |spec, queues| Plates {
            platesetter: self.platesetter,
            screens: &self.screens,
            queues,
            sheet: &sheet,
            enlargement,
            spec,
        };
        if let Some(take) = self.taker {
            let compression = Compression::None;
            plates(
                BilevelSpec {
                    compression,
                    ..spec
                },
                Vec::new(),
            )
            .hand_over(pipeline, take)?;
            return Ok((Staged::default(), spec));
        }
        let (inks, spots) = self.target.channels(&sheet.colorants);
        let replace = self.target.spec.replace;
        let mut files = BilevelFiles::create(self.target.output, spec, &inks, &spots, replace)?;
        let plates = plates(spec, queues(&mut files, spec.compression));
        for strips in split(0..spec.strips(), plates.slab_strips(pipeline)) {
            pipeline.load(plates.rows_under(strips.clone()))?;
            plates.make(pipeline, strips)?;
        }
        drop(plates);
        Ok((files.stage()?, spec))
    }
}

impl Screener<'_> {
    /// The size of the plates, on which the sheet keeps its physical size.
    fn plan(&mut self, sheet: &Sheet) -> Result<(Enlargement, BilevelSpec), Error> {
        let unfit = |reason| Error::in_file(ErrorKind::Input, self.target.input, reason);
        let dpi = sheet.dpi.ok_or_else(|| unfit(PlateError::NoResolution))?;
        let plate_dpi = self.platesetter.screening.resolution();
        let size = [sheet.width, sheet.height];
        let millimetres =
            [0, 1].map(|axis| f64::from(size[axis]) / dpi[axis] * MILLIMETRES_AN_INCH);
        let side = |axis: usize| {
            let scale = Scale::new(plate_dpi[axis] / dpi[axis]).filter(|_| dpi[axis] >= 1.0)?;
            let side = scale.plate_start(size[axis] as usize);
            (1..=MAX_SIDE).contains(&side).then_some((scale, side))
        };
        let (Some((across, width)), Some((down, height))) = (side(0), side(1)) else {
            return Err(unfit(PlateError::Size(millimetres[0], millimetres[1])));
        };
        let lowest = dpi[0].min(dpi[1]);
        if lowest.round() <= SCREEN_DPI {
            self.notices.push(Notice::new(Remark::ScreenResolution {
                dpi: lowest,
                millimetres,
            }));
        }
        let strip_rows = (STRIP_BYTES / width.div_ceil(8)).min(STRIP_ROWS);
        let spec = BilevelSpec {
            width: width as u32,
            height: height as u32,
            strip_rows: strip_rows.min(height) as u32,
            dpi: plate_dpi,
            compression: self.platesetter.chosen_compression(),
        };
        Ok((Enlargement { dpi, across, down }, spec))
    }
}

/// The plates while they are being made.
struct Plates<'a> {
    platesetter: &'a Platesetter,
    sheet: &'a Sheet,
    enlargement: Enlargement,
    spec: BilevelSpec,
    screens: &'a [Screen],
    queues: Vec<Queue<'a>>,
}

impl Plates<'_> {
    fn plate_rows(&self, strips: Range<u32>) -> Range<usize> {
        let row = |strip: u32| self.spec.height.min(strip * self.spec.strip_rows) as usize;
        row(strips.start)..row(strips.end)
    }

    /// The first row of the sheet that belongs to a strip or to one below it.
    fn first_row(&self, strip: u32) -> u32 {
        let top = self.plate_rows(strip..strip).start;
        match strip {
            0 => 0,
            _ if top == self.spec.height as usize => self.sheet.height,
            _ => self.enlargement.down.picture_pixel(top) as u32,
        }
    }

    /// The rows of the sheet under some strips. A row can lie under two, and none is left out.
    fn rows_under(&self, strips: Range<u32>) -> Range<u32> {
        let bottom = self.plate_rows(strips.clone()).end;
        let last = self.enlargement.down.picture_pixel(bottom - 1) as u32;
        self.first_row(strips.start)..self.first_row(strips.end).max(last + 1)
    }

    /// The strips for which the source is loaded at a time.
    fn slab_strips(&self, pipeline: &Pipeline<'_>) -> u32 {
        if pipeline.slab_rows() >= self.sheet.height {
            return self.spec.strips();
        }
        let rows = self.rows_under(0..1).len();
        let bytes = rows * self.sheet.width as usize * self.sheet.planes() * size_of::<u16>();
        let for_threads = (4 * rayon::current_num_threads()).min(SLAB_BYTES / bytes);
        (pipeline.slab_rows() as usize / rows)
            .max(for_threads)
            .max(1) as u32
    }

    fn hand_over(&self, pipeline: &mut Pipeline<'_>, take: Taker<'_>) -> Result<(), Error> {
        let maker = || StripMaker::new(self.platesetter, self.enlargement, self.spec, self.screens);
        let names = self.sheet.names();
        let step = self.slab_strips(pipeline).min(bands_at_a_time());
        for strips in split(0..self.spec.strips(), step) {
            pipeline.load(self.rows_under(strips.clone()))?;
            let init = || (pipeline.reader(), maker());
            let made = (strips.clone().into_par_iter()).map_init(init, |(reader, maker), strip| {
                reader.read(self.rows_under(strip..strip + 1), |band| {
                    maker.add(band, self.plate_rows(strip..strip + 1))
                })?;
                (0..names.len())
                    .map(|plate| maker.finish(plate).map(Vec::from))
                    .collect()
            });
            let made: Vec<Vec<Vec<u8>>> = made.collect::<Result<_, Error>>()?;
            for (strip, planes) in strips.zip(&made) {
                let rows = self.plate_rows(strip..strip + 1);
                take(&Rows {
                    names: &names,
                    size: [self.spec.width, self.spec.height],
                    dpi: self.spec.dpi,
                    bits: 1,
                    rows: rows.start as u32..rows.end as u32,
                    planes,
                })?;
            }
        }
        Ok(())
    }

    fn make(&self, pipeline: &Pipeline<'_>, strips: Range<u32>) -> Result<(), Error> {
        let maker = || StripMaker::new(self.platesetter, self.enlargement, self.spec, self.screens);
        let init = || (pipeline.reader(), maker());
        // A bridge hands the strips out from the top, so that few have to wait for their turn.
        let strips = strips.par_bridge();
        strips.try_for_each_init(init, |(reader, maker), strip| {
            reader.read(self.rows_under(strip..strip + 1), |band| {
                maker.add(band, self.plate_rows(strip..strip + 1))
            })?;
            for (plate, queue) in self.queues.iter().enumerate() {
                let bytes = maker.finish(plate)?;
                queue.lock().unwrap_or_else(PoisonError::into_inner)(strip, bytes)?;
            }
            Ok(())
        })
    }
}

/// A compressed strip waits for those above it, since only their sizes tell its place.
fn queues(files: &mut BilevelFiles, compression: Compression) -> Vec<Queue<'_>> {
    let mut queues: Vec<Queue<'_>> = Vec::new();
    for file in files.plates() {
        let mut waiting = BTreeMap::new();
        let mut next = 0;
        queues.push(Mutex::new(Box::new(move |strip, bytes| {
            if compression == Compression::None {
                return Ok(file.place(strip, bytes)?);
            }
            waiting.insert(strip, bytes.to_vec());
            while let Some(bytes) = waiting.remove(&next) {
                file.append(&bytes)?;
                next += 1;
            }
            Ok(())
        })));
    }
    queues
}
