//! Takes a PDF through a job: converted if it stays a PDF, and drawn if pixels are wanted.

mod open;
mod pages;
mod white;

use std::cell::RefCell;
use std::io::Write;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Instant;

use icas_pdf::flatten::Flattening;
use icas_pdf::scene::Drawing;
use icas_pdf::scene::Scene;
use icas_pdf::{Conversion, Document, Report};
use icas_plates::{Finishing, Sheet};
use icas_profile::Space;
use icas_render::Flattener;

pub use open::OpenPdf;

use super::{Job, JobError, Progress, Summary};
use crate::notice::{self, JobNotice};
use crate::output::{self, Depth, Format, OutputError, PdfX, Staged, Stream};
use crate::pdf::{Choices, PdfError, PdfSummary, page_names};
use crate::screen::PlateError;
use crate::{Error, ErrorKind, Notice};

/// The resolution of rendered pages unless the job has one: the usual one for offset pictures.
const PAGE_DPI: f64 = 300.0;
/// The same for a proof or report of a PDF that stays a PDF.
const PREVIEW_DPI: f64 = 150.0;

/// An open PDF whose outputs can be written. Nothing is written yet.
pub(crate) struct PdfTask<'a> {
    job: &'a Job,
    input: &'a Path,
    output: &'a Path,
    format: Format,
    /// Without this, the pages are only observed.
    is_written: bool,
    document: Document,
}

/// Sees each page as it will be drawn, with what the pages so far have held.
pub(crate) type PageObserver<'a> = &'a mut dyn FnMut(&Scene, &Report) -> Result<(), Error>;

impl Job {
    /// Sets the choices that only concern PDF input.
    #[must_use]
    pub fn pdf(mut self, choices: Choices) -> Self {
        self.pdf = choices;
        self
    }

    /// Converts the colour of a PDF.
    ///
    /// If `output` is named `.pdf`, text stays text. For another format, the job's pages or all
    /// pages are drawn, as `job-1.tif`, `job-2.tif` and so on.
    ///
    /// # Errors
    /// See [`ErrorKind`], [`icas_pdf::Error`] and [`PdfError`]. After an error nothing has been
    /// written, and no old file has changed.
    pub fn separate_pdf(
        &self,
        input: impl AsRef<Path>,
        output: impl AsRef<Path>,
    ) -> Result<PdfSummary, Error> {
        self.publish_pdf(input.as_ref(), output.as_ref(), |_| {
            ControlFlow::Continue(())
        })
    }

    fn publish_pdf(
        &self,
        input: &Path,
        output: &Path,
        progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<PdfSummary, Error> {
        let mut set = Staged::default();
        let summary = self
            .open_pdf(input, output)?
            .run(&mut set, None, progress)?;
        set.publish()?;
        Ok(summary)
    }

    /// [`Job::separate_pdf`] for a caller that expects a picture's summary.
    pub(super) fn separate_as_picture(
        &self,
        input: &Path,
        output: &Path,
        progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Summary, Error> {
        let started = Instant::now();
        let PdfSummary {
            files,
            report,
            pages,
            notices,
            remarks,
        } = self.publish_pdf(input, output, progress)?;
        let first = pages.into_iter().next().unwrap_or_else(|| {
            Summary::of_sheet(&Sheet::new([0, 0], None, Vec::new()), Depth::Eight)
        });
        Ok(Summary {
            files,
            source: report.sources.join(", "),
            notices,
            remarks,
            elapsed: started.elapsed(),
            ..first
        })
    }

    /// Opens the PDF, and checks the names of its outputs.
    pub(crate) fn open_pdf<'a>(
        &'a self,
        input: &'a Path,
        output: &'a Path,
    ) -> Result<PdfTask<'a>, Error> {
        let format = Format::of(output, self.writes_plates())?;
        self.check_form(input, output, format)?;
        let task = PdfTask {
            output,
            format,
            is_written: true,
            ..self.open_pdf_unwritten(input)?
        };
        self.check_names(input, task.files()?)?;
        Ok(task)
    }

    /// Opens the PDF for its pages to be observed. It is neither converted nor written.
    pub(crate) fn open_pdf_unwritten<'a>(&'a self, input: &'a Path) -> Result<PdfTask<'a>, Error> {
        let refusal = |kind, reason| Err(Error::in_file(kind, input, reason));
        self.resolution()?;
        let document = Document::open(input).map_err(|cause| failure(input, cause))?;
        let pages = document.page_count();
        let highest = self.settings.chosen_pages().map(|chosen| chosen.highest());
        if let Some(page) = highest.filter(|page| !(1..=pages).contains(page)) {
            return refusal(ErrorKind::Input, PdfError::NoSuchPage { page, pages });
        }
        Ok(PdfTask {
            job: self,
            input,
            output: input,
            format: Format::Pdf,
            is_written: false,
            document,
        })
    }

    /// Whether the job's choices suit a PDF that is to become this format.
    fn check_form(&self, input: &Path, output: &Path, format: Format) -> Result<(), Error> {
        let mut but_white = self.plate_making.finishing.clone();
        but_white.underbase = None;
        match (format, self.settings.pdfx) {
            (Format::Pdf, _) if self.plate_making.curves.is_some() => {
                return Err(Error::in_file(ErrorKind::Output, input, PdfError::Curves));
            }
            (Format::Pdf, _)
                if but_white != Finishing::default() || self.plate_making.plate_dpi().is_some() =>
            {
                return Err(Error::in_file(
                    ErrorKind::Request,
                    input,
                    PlateError::NotPixels,
                ));
            }
            (Format::Pdf, _) | (_, None) => {}
            (_, Some(standard)) => {
                let cause = output::Unsuitable::NotPdf(standard);
                return Err(OutputError::Unsuitable {
                    path: output.into(),
                    cause,
                }
                .into());
            }
        }
        self.resolution().map(drop)
    }

    /// What the user should be told about a whole document.
    fn pdf_notices(&self, report: &Report) -> Vec<Notice> {
        let mut notices = Vec::from_iter(report.warnings.iter().map(notice::of_warning));
        if self.source.is_some() {
            notices.push(JobNotice::SourceOnlyUntagged.into());
        }
        notices
    }

    /// Writes a converted document. `step` is told how many pages are done.
    pub(super) fn convert(
        &self,
        document: &Document,
        input: &Path,
        file: &mut dyn Write,
        step: &dyn Fn(usize) -> ControlFlow<()>,
    ) -> Result<Report, Error> {
        let settings = self.pdf_settings()?;
        let progress = |done, _| step(done);
        let flattening = Flattening {
            canvas: &Flattener(&self.press),
            pages: self.pdf.rasterize,
            dpi: self.settings.dpi.unwrap_or(PAGE_DPI),
            pdfx_1a: self.settings.pdfx == Some(PdfX::X1a),
        };
        let white = |underbase| {
            let drawing = Drawing::new(document, &self.press, &settings)?.into();
            Ok(white::White {
                job: self,
                underbase,
                drawing,
            })
        };
        let white = self.underbase().map(white);
        let white = white.transpose().map_err(|cause| failure(input, cause))?;
        let mut conversion = Conversion::new(document, &self.press, &settings);
        if let Some(white) = &white {
            conversion = conversion.underbase(white);
        }
        let written = conversion
            .progress(&progress)
            .flatten(flattening)
            .write(file);
        written.map_err(|cause| failure(input, cause))
    }

    pub(crate) fn pdf_settings(&self) -> Result<icas_pdf::Settings, Error> {
        let source = |space| {
            let given = self
                .source
                .as_ref()
                .filter(|source| source.space() == space);
            given.or(self.assumed(space)).cloned()
        };
        let mut settings = icas_pdf::Settings::default();
        settings.options = self.options.clone();
        settings.intent = self.pdf.intent.or(self.settings.intent);
        settings.black = self.pdf.black.or(self.settings.black);
        settings.assume_rgb = source(Space::Rgb);
        settings.assume_cmyk = source(Space::Cmyk);
        settings.spots = self.pdf.spots.clone();
        settings.library = self.pdf.library.clone();
        self.settings.refine(&mut settings);
        settings.rich_black = self.settings.rich_black.map(|side| side.pixels(72.0));
        settings.pdfx = self.settings.pdfx.is_some();
        settings.strip_metadata = self.settings.strip_metadata;
        settings.quality = self.jpeg_quality();
        settings.resample = self.settings.resample.map(|dpi| dpi as f64);
        settings.omit_profile = self.settings.no_embed;
        if let Some(text) = std::env::var("SOURCE_DATE_EPOCH")
            .ok()
            .filter(|text| settings.pdfx && !text.is_empty())
        {
            let wrong = |_| Error::new(ErrorKind::Output, output::NotPdfX::Date(text.clone()));
            settings.date = Some(text.trim().parse().map_err(wrong)?);
        }
        Ok(settings)
    }
}

impl PdfTask<'_> {
    pub(crate) fn input(&self) -> &Path {
        self.input
    }

    pub(crate) fn document(&self) -> &Document {
        &self.document
    }

    pub(crate) fn failure(&self, cause: icas_pdf::Error) -> Error {
        failure(self.input, cause)
    }

    /// The resolution of the proof, and at which a report counts ink.
    pub(crate) fn preview_dpi(&self) -> f64 {
        let has_pictures =
            self.format != Format::Pdf && self.job.plate_making.plate_dpi().is_none();
        self.job
            .settings
            .dpi
            .unwrap_or(if has_pictures { PAGE_DPI } else { PREVIEW_DPI })
    }

    /// The pages that will be rendered, each with its own form of `name`.
    pub(crate) fn page_names(&self, name: &Path) -> Vec<(usize, PathBuf)> {
        let chosen = self.job.settings.chosen_pages();
        page_names(name, chosen, self.document.page_count())
    }

    /// The files that will be written, but for the plates of spots.
    pub(crate) fn files(&self) -> Result<Vec<PathBuf>, Error> {
        if self.format == Format::Pdf {
            return Ok(Vec::from_iter(
                self.is_written.then(|| self.output.to_owned()),
            ));
        }
        let each = self
            .page_names(self.output)
            .into_iter()
            .map(|(_, name)| self.job.files(&name));
        Ok(each.collect::<Result<Vec<_>, _>>()?.concat())
    }

    /// Converts the PDF into files that join `set`. `progress` counts pages.
    pub(crate) fn run(
        &self,
        set: &mut Staged,
        mut observe: Option<PageObserver<'_>>,
        progress: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<PdfSummary, Error> {
        let Self {
            job,
            input,
            output,
            format,
            ..
        } = *self;
        let converts = self.is_written && format == Format::Pdf;
        let draws = !converts || observe.is_some();
        let mut done = if converts {
            self.document.page_count()
        } else {
            0
        };
        let steps = done
            + if draws {
                self.page_names(output).len()
            } else {
                0
            };
        let progress = RefCell::new(progress);
        let step = |done: usize| {
            progress.borrow_mut()(Progress {
                rows: done as u32,
                height: steps as u32,
            })
        };

        let mut summary = PdfSummary {
            files: Vec::new(),
            report: Report::default(),
            pages: Vec::new(),
            notices: Vec::new(),
            remarks: Vec::new(),
        };
        if converts {
            let mut file = Stream::create(output, job.settings.force)?;
            summary.report = job.convert(&self.document, input, &mut file, &step)?;
            set.add(file.stage()?)?;
            summary.files.push(output.to_owned());
        }
        let mut of_pages = Vec::new();
        if draws {
            self.draw(set, |drawn| {
                let number = drawn.scene.number;
                if let Some(observe) = &mut observe {
                    observe(drawn.scene, &drawn.report)?;
                }
                if let Some(mut written) = drawn.written {
                    written.source = drawn.report.sources.join(", ");
                    summary.files.extend_from_slice(&written.files);
                    notice::add_of_page(&mut of_pages, number, &written.remarks);
                    summary.pages.push(written);
                }
                if !converts {
                    summary.report = drawn.report;
                }
                done += 1;
                match step(done) {
                    ControlFlow::Break(()) => {
                        Err(Error::new(ErrorKind::Cancelled, JobError::Cancelled))
                    }
                    ControlFlow::Continue(()) => Ok(()),
                }
            })?;
        }
        let mut notices = job.pdf_notices(&summary.report);
        let all_pages = job.settings.chosen_pages().is_none();
        if !all_pages && !draws {
            notices.push(JobNotice::AllPagesConverted.into());
        }
        notices.append(&mut of_pages);
        if format != Format::Pdf && job.settings.only_plates.is_none() {
            notices.extend(notice::of_stale(output, &summary.files, all_pages));
        }
        summary.notices = Notice::messages(&notices);
        summary.remarks = notices;
        Ok(summary)
    }
}

fn failure(input: &Path, cause: icas_pdf::Error) -> Error {
    let kind = match cause {
        icas_pdf::Error::Write(cause) => {
            let other = |cause| Error::in_file(ErrorKind::Output, input, cause);
            return cause
                .downcast::<OutputError>()
                .map_or_else(other, Error::from);
        }
        icas_pdf::Error::Cancelled => return Error::new(ErrorKind::Cancelled, JobError::Cancelled),
        icas_pdf::Error::Color(icas_profile::Error::Profile(_)) => ErrorKind::SourceProfile,
        icas_pdf::Error::Color(cause) => return Error::setup(cause),
        _ => ErrorKind::Input,
    };
    Error::in_file(kind, input, cause)
}
