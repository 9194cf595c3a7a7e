//! The one driver of bands, and the traits that plug into it.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rayon::prelude::*;

use crate::{Band, Error, Sheet};

/// The pixels of a band, unless its source knows better. A plane of it then takes half of a core's
/// own cache of 1 MiB.
const BAND_PIXELS: usize = 1 << 18;

/// The pixels that a source which must be read in order is asked for at a time.
const SLAB_PIXELS: u32 = 1 << 21;

/// The least rows that a thread takes at a time, so that few are painted twice as overlap.
const PIECE_ROWS: u32 = 32;

/// Paints the rows of a band, which comes as bare paper. Each thread has a painter of its own, so
/// what it keeps from band to band needs no lock. Bands come in any order, and some more than once.
pub type Painter<'a> = Box<dyn FnMut(&mut Band) -> Result<(), Error> + Send + 'a>;

/// Where bands come from.
pub trait Source: Send + Sync {
    /// What it paints.
    fn sheet(&self) -> &Sheet;

    /// A painter for one thread.
    fn painter(&self) -> Painter<'_>;

    /// The rows that it likes to paint at a time.
    fn band_rows(&self) -> u32 {
        (BAND_PIXELS / self.sheet().width.max(1) as usize).clamp(1, 256) as u32
    }

    /// Whether it must be read from the top down, and so can paint only what it has loaded.
    fn is_streamed(&self) -> bool {
        false
    }

    /// Makes these rows ready to be painted. Neither end is above that of the call before.
    ///
    /// # Errors
    /// When they cannot be read.
    fn load(&mut self, _rows: Range<u32>) -> Result<(), Error> {
        Ok(())
    }
}

/// Something that is done to bands. It is built for the sheet of the stage before it.
pub trait Stage: Send + Sync {
    /// What it paints, if that differs from what it is given.
    fn sheet(&self) -> Option<&Sheet> {
        None
    }

    /// The rows of the stage before that it needs to paint these. They may pass that sheet's end.
    fn needs(&self, rows: Range<u32>) -> Range<u32> {
        rows
    }

    /// A painter for one thread. It hands its band to `before` and changes the result, or else reads
    /// `before` through a [`Window`](crate::Window).
    fn painter<'a>(&'a self, before: Painter<'a>) -> Painter<'a>;
}

/// Looks at the rows as they go by, as a count of ink or a preview does.
pub trait Watcher: Sync {
    /// Sees these rows of a band. Each row of the sheet comes once, from any thread and in any order.
    ///
    /// # Errors
    /// Any error stops the work.
    fn see(&self, band: &Band, rows: Range<u32>) -> Result<(), Error>;
}

impl<F: Fn(&Band, Range<u32>) -> Result<(), Error> + Sync> Watcher for F {
    fn see(&self, band: &Band, rows: Range<u32>) -> Result<(), Error> {
        self(band, rows)
    }
}

/// Where bands end up.
pub trait Sink {
    /// What it makes of them.
    type Made;

    /// Takes all the rows of a pipeline, on rayon's current pool.
    ///
    /// # Errors
    /// Its own, and those of the source and the stages.
    fn drain(self, pipeline: &mut Pipeline<'_>) -> Result<Self::Made, Error>;
}

/// A source, and the stages after it.
pub struct Pipeline<'a> {
    source: &'a mut dyn Source,
    /// Each with the height of the sheet that it is given.
    stages: Vec<(Box<dyn Stage + 'a>, u32)>,
    band_pixels: Option<usize>,
}

impl<'a> Pipeline<'a> {
    /// A source with no stages yet.
    pub fn new(source: &'a mut dyn Source) -> Self {
        Self {
            source,
            stages: Vec::new(),
            band_pixels: None,
        }
    }

    /// Sets about how many pixels a band has, in place of the source's choice. No result changes.
    pub fn set_band_pixels(&mut self, pixels: Option<usize>) {
        self.band_pixels = pixels;
    }

    /// Adds a stage that was built for [`Pipeline::sheet`].
    pub fn push(&mut self, stage: impl Stage + 'a) {
        let height = self.sheet().height;
        self.stages.push((Box::new(stage), height));
    }

    /// Shows the rows to a watcher, as they are after the stages so far.
    pub fn watch(&mut self, watcher: &'a dyn Watcher) {
        let seen = (0..self.sheet().height).map(|_| AtomicBool::new(false));
        let seen = seen.collect();
        self.push(Watch { watcher, seen });
    }

    /// What the last stage paints.
    pub fn sheet(&self) -> &Sheet {
        let changed = self
            .stages
            .iter()
            .rev()
            .find_map(|(stage, _)| stage.sheet());
        changed.unwrap_or_else(|| self.source.sheet())
    }

    /// The rows that a thread paints at a time.
    pub fn band_rows(&self) -> u32 {
        let Sheet { width, height, .. } = *self.sheet();
        let rows = |pixels: usize| (pixels / width as usize).clamp(1, height as usize) as u32;
        (self.band_pixels).map_or_else(|| self.source.band_rows(), rows)
    }

    /// The most rows that should be loaded at a time.
    pub fn slab_rows(&self) -> u32 {
        match self.source.is_streamed() {
            true => {
                // A stage that reduces the sheet needs many of the source's rows for one of its own.
                let rows = SLAB_PIXELS.div_ceil(self.source.sheet().width);
                let [fine, own] = [self.source.sheet().height, self.sheet().height];
                rows.div_ceil((fine / own).max(1))
            }
            false => self.sheet().height,
        }
    }

    /// Makes these rows ready to be read. Neither end may be above that of the call before.
    ///
    /// # Errors
    /// Those of the source.
    pub fn load(&mut self, rows: Range<u32>) -> Result<(), Error> {
        self.source.load(self.needed(rows))
    }

    /// The source's rows that it takes to paint these.
    fn needed(&self, rows: Range<u32>) -> Range<u32> {
        self.stages.iter().rfold(rows, |rows, (stage, height)| {
            let needed = stage.needs(rows);
            needed.start.min(*height)..needed.end.min(*height)
        })
    }

    /// A reader of the loaded rows, for one thread.
    pub fn reader(&self) -> Reader<'_> {
        let stages = self.stages.iter();
        Reader {
            painter: stages.fold(self.source.painter(), |before, (stage, _)| {
                stage.painter(before)
            }),
            band: Band::new(self.sheet()),
            band_rows: self.band_rows(),
        }
    }

    /// Ends in a watcher, and [runs](Pipeline::run).
    ///
    /// # Errors
    /// As for that.
    pub fn finish(self, watcher: &dyn Watcher) -> Result<(), Error> {
        let mut pipeline = Pipeline {
            source: self.source,
            stages: self.stages,
            band_pixels: self.band_pixels,
        };
        pipeline.watch(watcher);
        pipeline.run()
    }

    /// Paints all rows for the sake of the watchers, on rayon's current pool.
    ///
    /// # Errors
    /// Those of the source, the stages and the watchers.
    pub fn run(&mut self) -> Result<(), Error> {
        let step = PIECE_ROWS.next_multiple_of(self.band_rows());
        for slab in split(0..self.sheet().height, self.slab_rows()) {
            self.load(slab.clone())?;
            // A bridge hands pieces out from the top, so a watcher that sorts them holds few.
            split(slab, step).par_bridge().try_for_each_init(
                || self.reader(),
                |reader, rows| reader.read(rows, |_| Ok(())),
            )?;
        }
        Ok(())
    }
}

/// One thread's view of a [`Pipeline`].
pub struct Reader<'a> {
    painter: Painter<'a>,
    band: Band,
    band_rows: u32,
}

impl Reader<'_> {
    /// Paints these rows from the top, and hands each band over while it is still in the cache.
    ///
    /// # Errors
    /// Those of the source, the stages and `take`.
    pub fn read(
        &mut self,
        rows: Range<u32>,
        mut take: impl FnMut(&Band) -> Result<(), Error>,
    ) -> Result<(), Error> {
        for rows in split(rows, self.band_rows) {
            self.band.start(rows);
            (self.painter)(&mut self.band)?;
            take(&self.band)?;
        }
        Ok(())
    }
}

/// `rows` in pieces of `step` rows, the last perhaps shorter.
pub(crate) fn split(rows: Range<u32>, step: u32) -> impl Iterator<Item = Range<u32>> {
    let end = rows.end;
    rows.step_by(step as usize)
        .map(move |start| start..start.saturating_add(step).min(end))
}

/// The stage that keeps rows which are painted twice from being seen twice.
struct Watch<'a> {
    watcher: &'a dyn Watcher,
    seen: Vec<AtomicBool>,
}

impl Stage for Watch<'_> {
    fn painter<'a>(&'a self, mut before: Painter<'a>) -> Painter<'a> {
        Box::new(move |band| {
            before(band)?;
            let Range { start: top, end } = band.rows();
            let mut start = top;
            for y in top..=end {
                if y == end || self.seen[y as usize].swap(true, Relaxed) {
                    if start < y {
                        self.watcher.see(band, start..y)?;
                    }
                    start = y + 1;
                }
            }
            Ok(())
        })
    }
}
