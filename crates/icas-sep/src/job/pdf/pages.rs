//! Draws a PDF's pages, and takes them through the job's stages.

use std::path::Path;
use std::time::Instant;

use icas_pdf::Report;
use icas_pdf::scene::{Drawing, Scene};
use icas_render::{Page, View};

use super::{PAGE_DPI, PdfTask, failure};
use crate::job::sheet::Form;
use crate::notice::JobNotice;
use crate::output::{Depth, Extras, Format, Staged};
use crate::{Error, Job, Summary};

/// The next page is read while one is drawn, unless that one's pictures take more bytes than this.
const READ_AHEAD_BYTES: usize = 256 << 20;

/// A page that has been drawn.
pub(super) struct Drawn<'a> {
    pub(super) scene: &'a Scene,
    /// What the pages up to it have held.
    pub(super) report: Report,
    /// Its figures, if it was written as a picture.
    pub(super) written: Option<Summary>,
}

impl Job {
    /// For a platesetter, text is drawn as sharply as the plate can hold it.
    pub(in crate::job) fn view(&self) -> View {
        let down = |across| [across, self.settings.plate_dpi_down.unwrap_or(across)];
        let of_plate = self.plate_making.plate_dpi().map(down);
        let dpi = self.settings.dpi.map(|dpi| [dpi; 2]).or(of_plate);
        let mut view = View::new(dpi.unwrap_or([PAGE_DPI; 2]));
        view.objects = self.plate_making.needs_objects();
        view
    }
}

impl PdfTask<'_> {
    /// Draws the job's pages in turn, and writes them unless the output is a PDF.
    pub(super) fn draw(
        &self,
        set: &mut Staged,
        mut take: impl FnMut(Drawn<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let failed = |cause| failure(self.input, cause);
        let settings = self.job.pdf_settings()?;
        let mut drawing =
            Drawing::new(&self.document, &self.job.press, &settings).map_err(failed)?;
        let pages = self.page_names(self.output);
        let mut ahead = None;
        for (index, (number, name)) in pages.iter().enumerate() {
            let scene = ahead.take().unwrap_or_else(|| drawing.page(*number));
            let scene = scene.map_err(failed)?;
            let report = drawing.report();
            let bytes: usize = scene.rasters.iter().map(|raster| raster.data.len()).sum();
            let mut written = None;
            // Fonts cannot leave this thread, so it is the drawing that moves to another.
            rayon::in_place_scope(|scope| {
                if self.format != Format::Pdf {
                    scope.spawn(|_| written = Some(self.write_page(&scene, name, set)));
                }
                let next = pages.get(index + 1).filter(|_| bytes <= READ_AHEAD_BYTES);
                ahead = next.map(|(number, _)| drawing.page(*number));
            });
            take(Drawn {
                scene: &scene,
                report,
                written: written.transpose()?,
            })?;
        }
        Ok(())
    }

    /// Takes one page through the job's stages into files named after `name`.
    fn write_page(&self, scene: &Scene, name: &Path, set: &mut Staged) -> Result<Summary, Error> {
        let started = Instant::now();
        let job = self.job;
        let mut page = Page::new(scene, &job.press, &job.view())
            .map_err(|cause| failure(self.input, cause))?;
        let profile = job.profile_for(self.format);
        let form = Form {
            names: [self.input, name],
            page: Some(scene.number),
            format: self.format,
            depth: job.settings.depth.unwrap_or(Depth::Eight),
            profile: profile.as_ref().ok().copied().flatten(),
            extras: Extras {
                quality: job.jpeg_quality(),
                ..Extras::default()
            },
        };
        let mut summary = job.write_sheet(&mut page, form, None, set)?;
        if let Err(cause) = profile {
            summary.add_notice(JobNotice::NoProfile(cause).into());
        }
        summary.elapsed = started.elapsed();
        Ok(summary)
    }
}
