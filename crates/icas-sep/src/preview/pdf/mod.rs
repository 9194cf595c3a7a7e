//! The proofs, the checks and the report of a PDF, made from its pages as they are drawn.

mod figures;
mod html;
mod painted;
mod unconverted;

use std::path::{Path, PathBuf};

use icas_check::{Finding, Raster, Reducer};
use icas_pdf::Report;
use icas_pdf::scene::kurbo::Affine;
use icas_pdf::scene::{Drawing, Scene};
use icas_plates::{Band, InkCount, Pipeline, Sheet, Source, Watcher};
use icas_profile::{Backend, Press};
use icas_render::{Page, View};
use rayon::prelude::*;

pub(crate) use figures::SpotFigures;
pub(crate) use unconverted::Unconverted;

use super::Companions;
use super::proof::{Display, Ground, Proof, Size};
use super::survey::{Account, Survey, zones_json};
use crate::files::has_extension;
use crate::job::PdfTask;
use crate::metadata::{Polarity, Spot, SpotColor};
use crate::output::{Staged, Stream};
use crate::pdf::PdfSummary;
use crate::resolution::Resolution;
use crate::settings::Settings;
use crate::{Error, ErrorKind, Files, Job};
use figures::{Counted, Figures, PageFigures};

pub(crate) struct PdfPreviews<'a> {
    job: &'a Job,
    settings: &'a Settings,
    task: &'a PdfTask<'a>,
    /// Each page's number and the name of its proof.
    proofs: Vec<(usize, PathBuf)>,
    /// Each with whether it is JSON.
    reports: Vec<(bool, Stream)>,
    /// If the pages are checked or reported on, with the drawing of their look on screen.
    survey: Option<(Survey<'a>, Redrawing<'a>)>,
    /// If there are reports, the drawing of how they would print unconverted.
    before: Option<Redrawing<'a>>,
    pages: Vec<PageFigures>,
    /// The proofs so far.
    written: Staged,
}

struct Redrawing<'a> {
    press: &'a Press,
    drawing: Drawing<'a>,
}

impl<'a> PdfPreviews<'a> {
    /// Starts the reports, so that their names are known to be good.
    pub(crate) fn new(
        job: &'a Job,
        settings: &'a Settings,
        task: &'a PdfTask<'a>,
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
            task,
            proofs,
            reports: reports.iter().map(start).collect::<Result<_, Error>>()?,
            survey: None,
            before: None,
            pages: Vec::new(),
            written: Staged::default(),
        })
    }

    /// Has the pages checked, and compared with the original [on screen](Unconverted::on_screen) and
    /// [in print](Unconverted::printed).
    pub(crate) fn survey(
        &mut self,
        companions: &Companions,
        [on_screen, printed]: &'a [Unconverted; 2],
    ) -> Result<(), Error> {
        let task = self.task;
        let redrawing = |Unconverted { press, settings }: &'a Unconverted| {
            let drawing = Drawing::new(task.document(), press, settings)
                .map_err(|cause| task.failure(cause))?;
            Ok::<_, Error>(Redrawing { press, drawing })
        };
        let pages = task.page_names("".as_ref()).len();
        let shown = self
            .reports
            .iter()
            .any(|(is_json, _)| !is_json)
            .then_some(pages);
        self.survey = Some((
            Survey::new(self.job.press(), &companions.thresholds, shown)?,
            redrawing(on_screen)?,
        ));
        self.before = (!self.reports.is_empty())
            .then(|| redrawing(printed))
            .transpose()?;
        Ok(())
    }

    /// Takes a page. `report` is what the pages up to it have held.
    pub(crate) fn add(&mut self, scene: &Scene, report: &Report) -> Result<(), Error> {
        let task = self.task;
        let press = self.job.press();
        let draw = |scene, press, view: &View| {
            Page::new(scene, press, view).map_err(|cause| task.failure(cause))
        };
        let mut view = View::new([task.preview_dpi(); 2]);
        if let Some(before) = &mut self.before {
            let original = before
                .drawing
                .page(scene.number)
                .map_err(|cause| task.failure(cause))?;
            view.objects = true;
            let before = count(
                Page::new(&original, before.press, &view).map_err(|cause| task.failure(cause))?,
            )?;
            let after = count(draw(scene, press, &view)?)?;
            self.pages
                .push(PageFigures::new(scene.number, &before, &after, report));
        }
        view.smooth = true;
        if let Some((_, name)) = self
            .proofs
            .iter()
            .find(|(number, _)| *number == scene.number)
        {
            view.objects = self.job.underbase().is_some();
            let proof = self.write_proof(draw(scene, press, &view)?, name)?;
            self.written.add(proof)?;
        }
        self.look_at(scene)
    }

    fn look_at(&mut self, scene: &Scene) -> Result<(), Error> {
        let Some((survey, on_screen)) = &mut self.survey else {
            return Ok(());
        };
        let failed = |cause| self.task.failure(cause);
        let size = scene.media.size() * scene.unit;
        let dpi = Reducer::dpi_for([size.width, size.height]);
        let mut view = View::new([dpi; 2]);
        view.smooth = true;
        let original = on_screen.drawing.page(scene.number).map_err(failed)?;
        let look = unconverted::look(reduced(
            Page::new(&original, on_screen.press, &view).map_err(failed)?,
        )?);
        drop(original);

        view.objects = true;
        let page = Page::new(scene, self.job.press(), &view).map_err(failed)?;
        let height = f64::from(page.sheet().height);
        let to_points = Affine::scale(72.0 / dpi)
            * Affine::new([1.0, 0.0, 0.0, -1.0, 0.0, height])
            * page.to_pixels();
        let page = icas_check::Page {
            number: scene.number,
            raster: &reduced(page)?,
            original: &look,
            objects: &painted::list(scene, to_points),
        };
        survey.add(page, &[])
    }

    /// Writes the reports once all pages have been added, and adds them and the proofs to `set`.
    pub(crate) fn finish(
        mut self,
        summary: &PdfSummary,
        set: &mut Staged,
    ) -> Result<Vec<Finding>, Error> {
        set.add(self.written)?;
        let Some((survey, _)) = self.survey else {
            return Ok(Vec::new());
        };
        let mut zones = Vec::new();
        for (page, written) in self.pages.iter_mut().zip(&summary.pages) {
            page.ink.highest_total_ink = crate::text::rounded(written.highest_total_ink.0, 1);
            page.ink_zones = zones_json(&written.ink_zones);
            zones.push((page.page, &written.ink_zones[..]));
        }
        let input = self.task.input();
        let mut figures = Figures::new(self.job, input, summary, self.pages);
        figures.findings = survey.findings().to_vec();
        for (is_json, mut file) in self.reports {
            let text = match is_json {
                true => {
                    serde_json::to_string_pretty(&figures)
                        .map_err(|cause| Error::new(ErrorKind::Output, cause))?
                        + "\n"
                }
                false => survey.html(Account {
                    input,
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

    fn write_proof(&self, mut page: Page<'_>, name: &Path) -> Result<Staged, Error> {
        let settings = self.settings;
        let press = self.job.press();
        let display = Display::load(settings, &mut Files::default())?;
        let Sheet { width, height, .. } = *page.sheet();
        let size = Size {
            width,
            height,
            resolution: Resolution::square(self.task.preview_dpi()),
        };
        let proof = Proof::create(
            name,
            settings.force,
            size,
            press,
            &display,
            Ground::of(settings),
        )?;
        let mut pipeline = Pipeline::new(&mut page);
        if let Some(underbase) = self.job.underbase() {
            underbase.lay(&mut pipeline)?;
        }
        let inks = press.inks().len();
        let spots = pipeline.sheet().colorants.iter().enumerate().skip(inks);
        let spots = Vec::from_iter(spots.map(|(plane, spot)| {
            let color = SpotColor::from_lab(spot.color);
            (
                plane,
                Spot {
                    name: spot.name.clone(),
                    color,
                    solidity: 0,
                    polarity: Polarity::Known,
                },
            )
        }));
        let inks = Vec::from_iter((0..inks).map(Some));
        // A proof's rows wait in memory for those above them, so they are drawn from the top.
        let add = |band: &Band| {
            proof.add_rows(band, band.rows(), &inks, &spots);
            Ok(())
        };
        pipeline.load(0..height)?;
        let tops = (0..height)
            .step_by(pipeline.band_rows() as usize)
            .par_bridge();
        let rows = |top: u32| top..height.min(top + pipeline.band_rows());
        tops.try_for_each_init(
            || pipeline.reader(),
            |reader, top| reader.read(rows(top), add),
        )?;
        Ok(proof.stage()?)
    }
}

/// Shows all of a page to a watcher.
fn show(page: &mut Page<'_>, watcher: &dyn Watcher) -> Result<(), Error> {
    let mut pipeline = Pipeline::new(page);
    pipeline.watch(watcher);
    pipeline.run()
}

fn count(mut page: Page<'_>) -> Result<Counted, Error> {
    let count = InkCount::new(page.sheet(), 1, Backend::widest());
    show(&mut page, &count)?;
    Ok(Counted {
        sheet: page.sheet().clone(),
        count,
    })
}

fn reduced(mut page: Page<'_>) -> Result<Raster, Error> {
    let reducer = Reducer::of_sheet(page.sheet());
    show(&mut page, &reducer)?;
    Ok(Raster::new(page.sheet(), reducer))
}
