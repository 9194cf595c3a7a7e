//! The proofs and the report of a PDF, made from its rendered pages.

mod figures;
mod html;
mod picture;

use std::path::{Path, PathBuf};

use icas_check::{Finding, Planes, Raster, Reducer};
use icas_pdf::Report;
use icas_plates::{Pipeline, Source};
use icas_profile::icc;

pub(crate) use figures::SpotFigures;

use super::Companions;
use super::proof::{Display, Proof, Size};
use super::survey::{Account, Survey, zones_json};
use crate::batch::Purpose;
use crate::files::has_extension;
use crate::output::{Staged, Stream};
use crate::pdf::{Ghostscript, Page, PdfError, PdfSummary};
use crate::resolution::Resolution;
use crate::settings::Settings;
use crate::{Error, ErrorKind, Files, Job};
use figures::{Figures, PageFigures};

pub(crate) struct PdfPreviews<'a> {
    job: &'a Job,
    settings: &'a Settings,
    input: &'a Path,
    /// Each page's number and the name of its proof.
    proofs: Vec<(usize, PathBuf)>,
    /// Each with whether it is JSON.
    reports: Vec<(bool, Stream)>,
    /// If the pages are checked or reported on.
    survey: Option<Survey<'a>>,
    /// The profile through which the original is rendered, once it is known.
    profile: Option<Option<Vec<u8>>>,
    pages: Vec<PageFigures>,
    /// The proofs so far.
    written: Staged,
}

impl<'a> PdfPreviews<'a> {
    /// Starts the reports, so that their names are known to be good.
    pub(crate) fn new(
        job: &'a Job,
        settings: &'a Settings,
        input: &'a Path,
        proofs: Vec<(usize, PathBuf)>,
        reports: &[PathBuf],
    ) -> Result<Self, Error> {
        let start = |name: &PathBuf| {
            Ok((
                has_extension(name, "json"),
                Stream::create(name, settings.force)?,
            ))
        };
        Ok(Self {
            job,
            settings,
            input,
            proofs,
            reports: reports.iter().map(start).collect::<Result<_, Error>>()?,
            survey: None,
            profile: None,
            pages: Vec::new(),
            written: Staged::default(),
        })
    }

    /// Has these many pages checked too, if that is the purpose or there are reports.
    pub(crate) fn surveyed(
        mut self,
        companions: &Companions,
        purpose: Purpose,
        pages: usize,
    ) -> Result<Self, Error> {
        if purpose == Purpose::Check || !self.reports.is_empty() {
            let shown = self
                .reports
                .iter()
                .any(|(is_json, _)| !is_json)
                .then_some(pages);
            self.survey = Some(Survey::new(
                self.job.press(),
                &companions.thresholds,
                shown,
            )?);
        }
        Ok(self)
    }

    /// Takes a converted page.
    pub(crate) fn add(&mut self, page: &Page, report: &Report) -> Result<(), Error> {
        if let Some((_, name)) = self
            .proofs
            .iter()
            .find(|(number, _)| *number == page.number)
        {
            let proof = self.write_proof(page, name)?;
            self.written.add(proof)?;
        }
        if let Some(survey) = &mut self.survey {
            let raster = &reduced(&mut page.source(self.job.press(), self.input))?;
            let original = &Planes::default();
            survey.add(
                icas_check::Page {
                    number: page.number,
                    raster,
                    original,
                    objects: &[],
                },
                &[],
            )?;
        }
        if self.reports.is_empty() {
            return Ok(());
        }
        self.load_profile()?;
        let failed = |cause| self.failure(cause);
        let profile = self.profile.as_ref().and_then(Option::as_deref);
        let original = Ghostscript::find().and_then(|gs| {
            gs.forgiving()
                .page(self.input, page.number, page.dpi, profile, report)
        });
        let original = original.map_err(failed)?;
        let figures = PageFigures::new(&original, page, report, self.job.press(), self.input)?;
        self.pages.push(figures);
        Ok(())
    }

    /// Writes the reports once all pages have been added, and adds them and the proofs to `set`.
    pub(crate) fn finish(
        self,
        summary: &PdfSummary,
        set: &mut Staged,
    ) -> Result<Vec<Finding>, Error> {
        set.add(self.written)?;
        let Some(survey) = self.survey else {
            return Ok(Vec::new());
        };
        let mut figures = Figures::new(self.job, self.input, summary, self.pages);
        figures.findings = survey.findings().to_vec();
        let mut zones = Vec::new();
        for (page, written) in figures.pages.iter_mut().zip(&summary.pages) {
            page.ink_zones = zones_json(&written.ink_zones);
            zones.push((page.page, &written.ink_zones[..]));
        }
        for (is_json, mut file) in self.reports {
            let text = match is_json {
                true => {
                    serde_json::to_string_pretty(&figures)
                        .map_err(|cause| Error::new(ErrorKind::Output, cause))?
                        + "\n"
                }
                false => survey.html(Account {
                    input: self.input,
                    tiles: html::tiles(&figures),
                    notices: &summary.notices,
                    figures: html::sections(self.job, &figures),
                    zones: zones.clone(),
                }),
            };
            file.append(text.as_bytes())?;
            set.add(file.stage()?)?;
        }
        Ok(figures.findings)
    }

    fn write_proof(&self, page: &Page, name: &Path) -> Result<Staged, Error> {
        let settings = self.settings;
        let display = Display::load(settings, &mut Files::default())?;
        let [width, height] = page.size();
        let size = Size {
            width,
            height,
            resolution: Resolution::square(page.dpi),
        };
        let proof = Proof::create(
            name,
            settings.force,
            size,
            self.job.press(),
            &display,
            settings.paper,
        )?;
        for rows in page.bands() {
            let planes = page
                .planes(rows.clone())
                .map_err(|cause| self.failure(cause))?;
            let (inks, spots) = planes.split_at(planes.len() - page.spots.len());
            let wide: Vec<Vec<u8>> = spots.iter().map(|plane| picture::widened(plane)).collect();
            let spots = page
                .spots
                .iter()
                .zip(&wide)
                .map(|(spot, plane)| (&spot.channel, &plane[..]));
            proof.add_with_spots(rows, &picture::chunky(inks), &Vec::from_iter(spots));
        }
        Ok(proof.stage()?)
    }

    /// The original's RGB goes through the profile to compare with, else through the press's own.
    fn load_profile(&mut self) -> Result<(), Error> {
        if self.profile.is_none() {
            let given = self
                .settings
                .compare
                .as_ref()
                .map(|path| Settings::read(path, &mut Files::default()));
            let given = given
                .transpose()?
                .filter(|profile| profile.get(16..20) == Some(b"CMYK"));
            let own = || {
                icc::embedded_profile(self.job.press(), &self.job.options().cache)
                    .ok()
                    .flatten()
            };
            self.profile = Some(given.or_else(own));
        }
        Ok(())
    }

    fn failure(&self, cause: PdfError) -> Error {
        Error::in_file(ErrorKind::Output, self.input, cause)
    }
}

/// All of a source, small enough to be held.
fn reduced(source: &mut dyn Source) -> Result<Raster, Error> {
    let reducer = Reducer::of_sheet(source.sheet());
    let mut pipeline = Pipeline::new(source);
    pipeline.watch(&reducer);
    pipeline.run()?;
    drop(pipeline);
    Ok(Raster::new(source.sheet(), reducer))
}
