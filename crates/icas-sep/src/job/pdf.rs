//! Takes a PDF through a job: converted, and then rendered if pixels are wanted.

use std::cell::RefCell;
use std::fs::File;
use std::io::Write;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::Instant;

use icas_pdf::{Conversion, Document, Report};
use icas_plates::Sheet;
use icas_profile::Space;

use super::sheet::Form;
use super::{Job, JobError, Progress, Summary};
use crate::notice::{self, JobNotice};
use crate::output::{self, Depth, Extras, Format, OutputError, PdfX, Staged, Stream};
use crate::pdf::{
    Choices, Ghostscript, Page, PdfError, PdfSummary, Rasterizer, Scratch, page_names,
};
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
    document: Document,
}

/// Sees each page after it has been converted and rendered.
pub(crate) type PageObserver<'a> = &'a mut dyn FnMut(&Page, &Report) -> Result<(), Error>;

impl Job {
    /// Sets the choices that only concern PDF input.
    #[must_use]
    pub fn pdf(mut self, choices: Choices) -> Self {
        self.pdf = choices;
        self
    }

    /// Converts the colour of a PDF.
    ///
    /// If `output` is named `.pdf`, text stays text and no other program is needed. For another format,
    /// Ghostscript renders the job's page or all pages, as `job-1.tif`, `job-2.tif` and so on.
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
        let refusal = |kind, reason| Err(Error::in_file(kind, input, reason));
        match (format, self.settings.pdfx) {
            (Format::Pdf, Some(PdfX::X1a)) => return refusal(ErrorKind::Output, PdfError::X1a),
            (Format::Pdf, _) if self.plate_making.curves.is_some() => {
                return refusal(ErrorKind::Output, PdfError::Curves);
            }
            (Format::Pdf, _) if !self.plate_making.is_direct() => {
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
        self.resolution()?;
        let document = Document::open(input).map_err(|cause| failure(input, cause))?;
        let pages = document.page_count();
        if let Some(page) = self
            .settings
            .page
            .filter(|page| !(1..=pages).contains(page))
        {
            return refusal(ErrorKind::Input, PdfError::NoSuchPage { page, pages });
        }
        let task = PdfTask {
            job: self,
            input,
            output,
            format,
            document,
        };
        self.check_names(input, task.files()?)?;
        Ok(task)
    }

    fn pdf_settings(&self) -> Result<icas_pdf::Settings, Error> {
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
        settings.pdfx = self.settings.pdfx.is_some();
        settings.strip_metadata = self.settings.strip_metadata;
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
    /// The pages that will be rendered, each with its own form of `name`.
    pub(crate) fn page_names(&self, name: &Path) -> Vec<(usize, PathBuf)> {
        page_names(name, self.job.settings.page, self.document.page_count())
    }

    /// The files that will be written, but for the plates of spots.
    pub(crate) fn files(&self) -> Result<Vec<PathBuf>, Error> {
        if self.format == Format::Pdf {
            return Ok(vec![self.output.to_owned()]);
        }
        let each = self
            .page_names(self.output)
            .into_iter()
            .map(|(_, name)| self.job.files(&name));
        Ok(each.collect::<Result<Vec<_>, _>>()?.concat())
    }

    /// Converts the PDF into files that join `set`. `progress` counts pages.
    pub(crate) fn run(
        self,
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
        } = self;
        let unrendered = |cause| Error::in_file(ErrorKind::Input, input, cause);
        let renders = format != Format::Pdf || observe.is_some();
        let ghostscript = (renders || job.pdf.rasterize.is_some()).then(Ghostscript::find);
        let ghostscript = ghostscript
            .transpose()
            .map_err(|cause| Error::in_file(ErrorKind::Setup, input, cause))?;
        let pages = if renders {
            self.page_names(output)
        } else {
            Vec::new()
        };
        let converted_pages = self.document.page_count();
        let progress = RefCell::new(progress);
        let step = |done: usize| {
            let height = (converted_pages + pages.len()) as u32;
            progress.borrow_mut()(Progress {
                rows: done as u32,
                height,
            })
        };

        let mut summary = PdfSummary {
            files: Vec::new(),
            report: Report::default(),
            pages: Vec::new(),
            notices: Vec::new(),
            remarks: Vec::new(),
        };
        let scratch = (format != Format::Pdf)
            .then(Scratch::new)
            .transpose()
            .map_err(|cause| unrendered(cause.into()))?;
        let converted = match &scratch {
            Some(folder) => {
                let path = folder.path().join("converted.pdf");
                let mut file = File::create(&path).map_err(|cause| unrendered(cause.into()))?;
                summary.report = self.convert(&mut file, ghostscript.as_ref(), &step)?;
                path
            }
            None => {
                let mut file = Stream::create(output, job.settings.force)?;
                summary.report = self.convert(&mut file, ghostscript.as_ref(), &step)?;
                set.add(file.stage()?)?;
                summary.files.push(output.to_owned());
                set.readable(output)?
            }
        };
        let mut notices = Vec::from_iter(summary.report.warnings.iter().map(notice::of_warning));
        if job.source.is_some() {
            notices.push(JobNotice::SourceOnlyUntagged.into());
        }
        if job.settings.page.is_some() && !renders {
            notices.push(JobNotice::AllPagesConverted.into());
        }
        for (index, (number, name)) in pages.iter().enumerate() {
            let Some(ghostscript) = &ghostscript else {
                break;
            };
            let render = |dpi| {
                ghostscript
                    .page(&converted, *number, dpi, None, &summary.report)
                    .map_err(unrendered)
            };
            let mut rendered = None;
            if format != Format::Pdf {
                let page = rendered.insert(render(self.page_dpi())?);
                let mut written =
                    self.write_page(&mut page.source(job.press(), input), *number, name, set)?;
                written.source = summary.report.sources.join(", ");
                summary.files.extend_from_slice(&written.files);
                notice::add_of_page(&mut notices, *number, &written.remarks);
                summary.pages.push(written);
            }
            if let Some(observe) = &mut observe {
                let usual = if format == Format::Pdf || job.plate_making.plate_dpi().is_some() {
                    PREVIEW_DPI
                } else {
                    PAGE_DPI
                };
                let dpi = job.settings.dpi.unwrap_or(usual);
                let page = rendered
                    .filter(|page| page.dpi == dpi)
                    .map_or_else(|| render(dpi), Ok);
                observe(&page?, &summary.report)?;
            }
            if step(converted_pages + index + 1).is_break() {
                return Err(Error::new(ErrorKind::Cancelled, JobError::Cancelled));
            }
        }
        if format != Format::Pdf && job.settings.only_plates.is_none() {
            let all_pages = job.settings.page.is_none();
            notices.extend(notice::of_stale(output, &summary.files, all_pages));
        }
        summary.notices = Notice::messages(&notices);
        summary.remarks = notices;
        Ok(summary)
    }

    /// Takes one page through the job's stages into files named after `name`.
    fn write_page(
        &self,
        page: &mut dyn icas_plates::Source,
        number: usize,
        name: &Path,
        set: &mut Staged,
    ) -> Result<Summary, Error> {
        let started = Instant::now();
        let job = self.job;
        let profile = job.profile_for(self.format);
        let form = Form {
            names: [self.input, name],
            page: Some(number),
            format: self.format,
            depth: job.settings.depth.unwrap_or(Depth::Eight),
            profile: profile.as_ref().ok().copied().flatten(),
            extras: Extras {
                quality: job.jpeg_quality(),
                ..Extras::default()
            },
        };
        let mut summary = job.write_sheet(page, form, None, set)?;
        if let Err(cause) = profile {
            summary.add_notice(JobNotice::NoProfile(cause).into());
        }
        summary.elapsed = started.elapsed();
        Ok(summary)
    }

    /// For a platesetter, text is rendered as sharply as the plate can hold it.
    fn page_dpi(&self) -> f64 {
        self.job
            .settings
            .dpi
            .or(self.job.plate_making.plate_dpi())
            .unwrap_or(PAGE_DPI)
    }

    fn convert(
        &self,
        file: &mut dyn Write,
        ghostscript: Option<&Ghostscript>,
        step: &dyn Fn(usize) -> ControlFlow<()>,
    ) -> Result<Report, Error> {
        let job = self.job;
        let settings = job.pdf_settings()?;
        let progress = |done, _| step(done);
        let rasterizer = ghostscript.map(|ghostscript| Rasterizer {
            ghostscript,
            pdf: self.input,
            dpi: job.settings.dpi.unwrap_or(PAGE_DPI),
        });
        let mut conversion =
            Conversion::new(&self.document, &job.press, &settings).progress(&progress);
        if let Some((pages, rasterizer)) = job.pdf.rasterize.zip(rasterizer.as_ref()) {
            conversion = conversion.rasterize(pages, rasterizer);
        }
        conversion
            .write(file)
            .map_err(|cause| failure(self.input, cause))
    }
}

fn failure(input: &Path, cause: icas_pdf::Error) -> Error {
    let kind = match cause {
        icas_pdf::Error::Write(cause) => {
            let scratch =
                |cause| Error::in_file(ErrorKind::Output, input, PdfError::Scratch(cause));
            return cause
                .downcast::<OutputError>()
                .map_or_else(scratch, Error::from);
        }
        icas_pdf::Error::Cancelled => return Error::new(ErrorKind::Cancelled, JobError::Cancelled),
        icas_pdf::Error::Color(icas_profile::Error::Profile(_)) => ErrorKind::SourceProfile,
        icas_pdf::Error::Color(cause) => return Error::setup(cause),
        _ => ErrorKind::Input,
    };
    Error::in_file(kind, input, cause)
}
