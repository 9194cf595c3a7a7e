//! The conversion of a whole document, page by page.

mod annotation;
mod colors;
mod graphics;
mod held;
mod mixing;
mod objects;
mod page;
mod paint;
mod pieces;
mod raster;
mod resources;
mod sieve;
mod splice;
mod stream;
mod underbase;

use std::collections::{HashMap, HashSet};
use std::io::Write;
use std::ops::ControlFlow;

use icas_profile::Press;

use crate::color::{Manner, OutputSpaces, Planner};
use crate::content::{Surveyor, Verdict};
use crate::error::{Error, Result};
use crate::flatten::Flattening;
use crate::image::{Growth, Packing, Tools};
use crate::layers::Layers;
use crate::scene::Drawing;
use crate::standard::{self, Checks, PdfX};
use crate::syntax::{Document, Id, Object, Writer};
use crate::{Concern, Cure, Rasterize, Renderer, Report, Settings};

/// A file that grows by less than this many bytes gets no advice, however small it was.
const NOTABLE_GROWTH: u64 = 512 << 10;

type Progress<'a> = &'a dyn Fn(usize, usize) -> ControlFlow<()>;

/// The conversion of one document for one press.
pub struct Conversion<'a> {
    document: &'a Document,
    press: &'a Press,
    settings: &'a Settings,
    rasterize: Option<(Rasterize, &'a dyn Renderer)>,
    underbase: Option<&'a dyn Renderer>,
    flattening: Option<Flattening<'a>>,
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
            underbase: None,
            flattening: None,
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

    /// Lets it draw pages, to measure their faults or to flatten them.
    #[doc(hidden)]
    #[must_use]
    pub fn flatten(mut self, flattening: Flattening<'a>) -> Self {
        self.flattening = Some(flattening);
        self
    }

    /// Adds a white plate to every page, as an image that overprints. `renderer` makes that plate alone.
    #[doc(hidden)]
    #[must_use]
    pub fn underbase(mut self, renderer: &'a dyn Renderer) -> Self {
        self.underbase = Some(renderer);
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
        let document = self.document;
        let mut job = Job::new(self, output)?;
        let mut surveys = Vec::new();
        for (page, number) in document.pages.iter().zip(1..) {
            job.page = number;
            surveys.push(
                job.survey_page(page)
                    .map_err(|error| error.on_page(number))?,
            );
            document.release();
        }
        for ((page, survey), number) in document.pages.iter().zip(surveys).zip(1..) {
            self.report_progress(number - 1)?;
            job.page = number;
            job.convert_page(page, &survey)
                .map_err(|error| error.on_page(number))?;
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
    /// An image, a shading or a shading pattern: the object, its colour space, how it is painted,
    /// and the size that an image is brought down to.
    Painted(Vec<u8>, usize, Manner, Option<[usize; 2]>),
    /// A stream or a Type 3 font: its survey, its verdict, [`Job::names_press_inks`], and the bits
    /// of [`Job::scale`] where that matters.
    Surveyed(usize, Verdict, bool, Option<u64>),
    /// The invisible text of a form, by its survey.
    Text(usize),
    /// A Type 3 font that paints nothing.
    Blank(Vec<u8>),
    Stencil(Vec<u8>),
}

/// All that belongs to one file that is being written.
struct Output<'a> {
    writer: Writer<'a>,
    spaces: OutputSpaces,
    converted: HashMap<Variant, Object>,
    successors: HashMap<Id, Object>,
    growth: Growth,
}

impl<'a> Output<'a> {
    fn new(
        document: &'a Document,
        out: Option<&'a mut dyn Write>,
        version: u8,
        without_lzw: bool,
    ) -> Result<Self> {
        Ok(Self {
            writer: Writer::new(document, out, version, without_lzw)?,
            spaces: OutputSpaces::default(),
            converted: HashMap::new(),
            successors: HashMap::new(),
            growth: Growth::default(),
        })
    }
}

struct Job<'a> {
    document: &'a Document,
    settings: &'a Settings,
    press: &'a Press,
    rasterize: Option<(Rasterize, &'a dyn Renderer)>,
    underbase: Option<&'a dyn Renderer>,
    flattening: Option<Flattening<'a>>,
    planner: Planner<'a>,
    surveyor: Surveyor<'a>,
    layers: Layers<'a>,
    /// It is made when a page is first drawn.
    drawing: Option<Drawing<'a>>,
    held: held::Held,
    spaces: OutputSpaces,
    writer: Writer<'a>,
    report: Report,
    checks: Checks,
    converted: HashMap<Variant, Object>,
    /// The first conversion of each object, for tags and whatever else points at it.
    successors: HashMap<Id, Object>,
    growth: Growth,
    /// The stencils that are known to decode.
    verified: HashSet<Id>,
    press_profile: Option<Option<Vec<u8>>>,
    /// The page at hand, counted from 1.
    page: usize,
    /// Whether it paints any of the press's other inks by name.
    names_press_inks: bool,
    /// The points in a unit of the stream at hand. In a pattern or a glyph that is not known.
    scale: Option<f64>,
}

impl<'a> Job<'a> {
    fn new(conversion: &Conversion<'a>, out: &'a mut dyn Write) -> Result<Self> {
        let Conversion {
            document,
            press,
            settings,
            flattening,
            ..
        } = *conversion;
        settings.check()?;
        let standard = standard_of(settings, flattening);
        let version = standard.map_or(document.version(), standard::version);
        let Output {
            mut writer,
            spaces,
            converted,
            successors,
            growth,
        } = Output::new(document, Some(out), version, settings.pdfx)?;
        let checks = Checks::default();
        writer.audit = standard.map(|standard| checks.audit(document, standard));
        let mut planner = Planner::new(document, press, settings)?;
        planner.spots.wants_cmyk = standard == Some(PdfX::X1a);
        Ok(Self {
            document,
            settings,
            press,
            rasterize: conversion.rasterize,
            underbase: conversion.underbase,
            flattening,
            planner,
            surveyor: Surveyor::new(document),
            layers: Layers::new(document),
            drawing: None,
            held: held::Held::default(),
            spaces,
            writer,
            report: Report {
                pages: document.page_count(),
                ..Report::default()
            },
            checks,
            converted,
            successors,
            growth,
            verified: HashSet::new(),
            press_profile: None,
            page: 0,
            names_press_inks: false,
            scale: None,
        })
    }

    /// Goes on with another file, and returns the one so far.
    fn swap_output(&mut self, mut other: Output<'a>) -> Output<'a> {
        std::mem::swap(&mut self.writer, &mut other.writer);
        std::mem::swap(&mut self.spaces, &mut other.spaces);
        std::mem::swap(&mut self.converted, &mut other.converted);
        std::mem::swap(&mut self.successors, &mut other.successors);
        std::mem::swap(&mut self.growth, &mut other.growth);
        other
    }

    fn standard(&self) -> Option<PdfX> {
        standard_of(self.settings, self.flattening)
    }

    /// Whether PDF/X-1a is being written. A draft is not: it shows how objects mix unflattened.
    fn is_1a(&self) -> bool {
        self.standard() == Some(PdfX::X1a) && !self.writer.is_draft()
    }

    /// Whether what mixes wrongly is flattened. Nothing then needs to be held.
    fn flattens(&self) -> bool {
        self.standard() == Some(PdfX::X1a)
            || self
                .flattening
                .is_some_and(|flattening| flattening.pages.is_some())
    }

    /// The most ink in a pixel, in 8-bit codes.
    fn ink_limit(&self) -> f32 {
        let limit = self
            .settings
            .options
            .ink_limit
            .unwrap_or(self.press.ink_limit());
        (limit.0 * 2.55) as f32
    }

    fn tools(&mut self) -> Tools<'_, 'a> {
        Tools {
            packing: Packing {
                quality: self.settings.quality.filter(|_| !self.writer.is_draft()),
                limit: self.ink_limit(),
                is_plain: self.is_1a(),
            },
            document: self.document,
            planner: &mut self.planner,
            spaces: &mut self.spaces,
            writer: &mut self.writer,
            growth: &mut self.growth,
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
        self.planner.report(&mut self.report);
        self.advise();
        let standard = self.standard();
        let wants_profile = standard == Some(PdfX::X4) || !self.settings.omit_profile;
        let profile = match wants_profile
            || standard.is_some_and(|_| self.press.registered_name().is_none())
        {
            true => Some(icas_profile::icc::intent_profile(
                self.press,
                &self.settings.options.cache,
            )?),
            false => None,
        };
        let claim = standard::Claim {
            standard,
            press: self.press,
            profile,
        };
        self.checks.intent(&claim);
        let info = standard::describe(
            self.document,
            self.settings,
            claim,
            &mut self.writer,
            &mut self.report,
        )?;
        self.writer.finish(info)?;
        match standard {
            Some(standard) => self
                .checks
                .conclude(self.document, standard)
                .map(|()| self.report),
            None => Ok(self.report),
        }
    }

    /// If the file has more than doubled, not counting its profile, says what would help.
    fn advise(&mut self) {
        let before = self.document.length();
        let after = self.writer.written();
        if after < 2 * before || after < before + NOTABLE_GROWTH {
            return;
        }
        let is_much = |bytes: u64| bytes > after / 4;
        let is_drawn = !self.report.rasterized.is_empty();
        let cures = [
            (Cure::Quality, is_much(self.growth.lossless)),
            (Cure::Resample, is_much(self.growth.too_fine)),
            (Cure::Resolution, is_drawn && !is_much(self.growth.lossless)),
        ];
        let mut cures = Vec::from_iter(
            cures
                .into_iter()
                .filter_map(|(cure, helps)| helps.then_some(cure)),
        );
        if cures.is_empty() && self.settings.quality.is_some() {
            cures.push(Cure::LowerQuality);
        }
        self.report.warn(
            Concern::Grown {
                before,
                after,
                cures,
            },
            None,
        );
    }
}

fn standard_of(settings: &Settings, flattening: Option<Flattening<'_>>) -> Option<PdfX> {
    let is_1a = flattening.is_some_and(|flattening| flattening.pdfx_1a);
    settings
        .pdfx
        .then_some(if is_1a { PdfX::X1a } else { PdfX::X4 })
}
