//! Stopping a job within a page, which its progress function cannot do.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use icas_plates::{Painter, Sheet, Source};

use super::JobError;
use crate::{Error, ErrorKind};

thread_local! {
    /// Setting this flag stops the jobs that have been built on this thread while it was here.
    pub(crate) static STOP: RefCell<Option<Arc<AtomicBool>>> = const { RefCell::new(None) };
}

/// A source that paints no more once a flag is set.
pub(super) struct Stoppable<'a> {
    pub(super) source: &'a mut dyn Source,
    pub(super) stop: Option<&'a AtomicBool>,
}

impl Source for Stoppable<'_> {
    fn sheet(&self) -> &Sheet {
        self.source.sheet()
    }

    fn painter(&self) -> Painter<'_> {
        let mut paint = self.source.painter();
        Box::new(
            move |band| match self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed)) {
                true => Err(Error::new(ErrorKind::Cancelled, JobError::Cancelled)),
                false => paint(band),
            },
        )
    }

    fn band_rows(&self) -> u32 {
        self.source.band_rows()
    }

    fn is_streamed(&self) -> bool {
        self.source.is_streamed()
    }

    fn load(&mut self, rows: Range<u32>) -> Result<(), Error> {
        self.source.load(rows)
    }
}
