//! The conversion of a whole document, page by page.

mod annotation;
mod colors;
mod graphics;
mod objects;
mod page;
mod raster;
mod resources;
mod stream;

use std::collections::{HashMap, HashSet};
use std::io::Write;
use std::ops::ControlFlow;

use icas_profile::Press;

use crate::color::{Manner, OutputSpaces, Planner};
use crate::content::{Surveyor, Verdict};
use crate::error::{Error, Result};
use crate::image::Tools;
use crate::layers::Layers;
use crate::standard::{self, Checks};
use crate::syntax::{Document, Id, Object, Writer, display_name};
use crate::{Concern, Rasterize, Renderer, Report, Settings};

type Progress<'a> = &'a dyn Fn(usize, usize) -> ControlFlow<()>;

/// The conversion of one document for one press.
pub struct Conversion<'a> {
    document: &'a Document,
    press: &'a Press,
    settings: &'a Settings,
    rasterize: Option<(Rasterize, &'a dyn Renderer)>,
    progress: Option<Progress<'a>>,
}

impl<'a> Conversion<'a> {
    /// A conversion that rasterises nothing.
    pub fn new(document: &'a Document, press: &'a Press, settings: &'a Settings) -> Self {
        Self {
            document,
            press,
            settings,
            rasterize: None,
            progress: None,
        }
    }

    /// Has `renderer` turn some pages or all into images, which are then separated. The ink limit
    /// holds everywhere on such a page.
    #[must_use]
    pub fn rasterize(mut self, pages: Rasterize, renderer: &'a dyn Renderer) -> Self {
        self.rasterize = Some((pages, renderer));
        self
    }

    /// Calls `progress` with the pages done and the pages in all, before each page and after the
    /// last. It can cancel the conversion.
    #[must_use]
    pub fn progress(mut self, progress: &'a dyn Fn(usize, usize) -> ControlFlow<()>) -> Self {
        self.progress = Some(progress);
        self
    }

    /// Writes the converted PDF. The same input and settings give the same bytes. Images are
    /// converted on rayon's current pool.
    ///
    /// # Errors
    /// When anything that prints is damaged or past a limit, or PDF/X-4 was asked for and cannot be
    /// met. What has been written by then is no PDF.
    pub fn write(&self, output: &mut dyn Write) -> Result<Report> {
        let Self {
            document,
            press,
            settings,
            ..
        } = *self;
        let version = if settings.pdfx {
            standard::PDFX_VERSION
        } else {
            document.version()
        };
        let mut job = Job {
            document,
            settings,
            press,
            rasterize: self.rasterize,
            planner: Planner::new(document, press, settings)?,
            surveyor: Surveyor::new(document),
            layers: Layers::new(document),
            spaces: OutputSpaces::default(),
            writer: Writer::new(document, output, version, settings.pdfx)?,
            report: Report {
                pages: document.page_count(),
                ..Report::default()
            },
            checks: Checks::default(),
            converted: HashMap::new(),
            successors: HashMap::new(),
            verified: HashSet::new(),
            press_profile: None,
            page: 0,
            names_press_inks: false,
        };
        for (index, page) in document.pages.iter().enumerate() {
            self.report_progress(index)?;
            job.page = index + 1;
            job.convert_page(page)
                .map_err(|error| error.on_page(index + 1))?;
            document.release();
        }
        self.report_progress(document.page_count())?;
        job.finish()
    }

    fn report_progress(&self, done: usize) -> Result<()> {
        match self
            .progress
            .map(|progress| progress(done, self.document.page_count()))
        {
            Some(ControlFlow::Break(())) => Err(Error::Cancelled),
            _ => Ok(()),
        }
    }
}

/// What tells one converted object from another. An object that is used in two ways is written twice.
#[derive(PartialEq, Eq, Hash)]
enum Variant {
    /// An image, a shading or a shading pattern: the object, its colour space, and how it is painted.
    Painted(Vec<u8>, usize, Manner),
    /// A stream or a Type 3 font: its survey, its verdict, and [`Job::names_press_inks`].
    Surveyed(usize, Verdict, bool),
}

struct Job<'a> {
    document: &'a Document,
    settings: &'a Settings,
    press: &'a Press,
    rasterize: Option<(Rasterize, &'a dyn Renderer)>,
    planner: Planner<'a>,
    surveyor: Surveyor<'a>,
    layers: Layers<'a>,
    spaces: OutputSpaces,
    writer: Writer<'a>,
    report: Report,
    checks: Checks,
    converted: HashMap<Variant, Object>,
    /// The first conversion of each object, for tags and whatever else points at it.
    successors: HashMap<Id, Object>,
    /// The stencils that are known to decode.
    verified: HashSet<Id>,
    press_profile: Option<Option<Vec<u8>>>,
    /// The page at hand, counted from 1.
    page: usize,
    /// Whether it paints any of the press's other inks by name.
    names_press_inks: bool,
}

impl<'a> Job<'a> {
    fn tools(&mut self) -> Tools<'_, 'a> {
        Tools {
            document: self.document,
            planner: &mut self.planner,
            spaces: &mut self.spaces,
            writer: &mut self.writer,
        }
    }

    fn warn(&mut self, concern: Concern) {
        self.report.warn(concern, Some(self.page));
    }

    /// The CMYK profile of the press, which is made when it is first needed.
    fn press_profile(&mut self) -> Result<Option<Vec<u8>>> {
        if self.press_profile.is_none() {
            let cache = &self.settings.options.cache;
            self.press_profile = Some(icas_profile::icc::embedded_profile(self.press, cache)?);
        }
        Ok(self.press_profile.clone().flatten())
    }

    fn finish(mut self) -> Result<Report> {
        // Soft masks must get the originals of what they share with printed content, so all that the
        // pages' resources refer to is copied before any reference is turned to a conversion.
        self.writer.copy_waiting()?;
        for (id, successor) in &self.successors {
            self.writer.redirect(*id, successor);
        }
        let (spots, concerns) = self.planner.spots.summary();
        self.report.spots = spots;
        let plates = self.planner.plates.names.iter();
        self.report.plates = plates.map(|name| display_name(name)).collect();
        self.report.sources = std::mem::take(&mut self.planner.sources);
        for concern in concerns {
            self.report.warn(concern, None);
        }
        if self.planner.plates.process.is_none() && self.settings.assume_cmyk.is_none() {
            self.report.warn(Concern::CmykAssumed, None);
        }
        let wants_profile = self.settings.pdfx || !self.settings.omit_profile;
        let profile = if wants_profile {
            self.press_profile()?
        } else {
            None
        };
        let Self {
            document,
            press,
            settings,
            checks,
            mut writer,
            mut report,
            ..
        } = self;
        if settings.pdfx {
            checks.conclude(document, profile.is_some())?;
        }
        let info =
            standard::describe(document, press, settings, profile, &mut writer, &mut report)?;
        writer.finish(info)?;
        Ok(report)
    }
}
