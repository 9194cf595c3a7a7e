//! PDFs that the caller keeps open, for the C interface. None of this is promised to Rust programs.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use icas_pdf::Document;
use icas_pdf::scene::Drawing;
use icas_plates::Rows;
use icas_render::Page;

use super::failure;
use crate::job::JobError;
use crate::job::sheet::Form;
use crate::notice;
use crate::output::{Depth, Extras, Format, Staged, Stream};
use crate::pdf::PdfError;
use crate::{Error, ErrorKind, Job, Notice, Progress};

/// What messages and marks call a PDF that came from memory.
const NAMELESS: &str = "the PDF";

/// A PDF that can go through any number of jobs.
#[doc(hidden)]
pub struct OpenPdf {
    name: PathBuf,
    document: Document,
}

impl OpenPdf {
    pub fn open(path: &Path) -> Result<Self, Error> {
        Self::named(path, Document::open(path))
    }

    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self, Error> {
        Self::named(NAMELESS.as_ref(), Document::from_bytes(bytes))
    }

    fn named(name: &Path, opened: Result<Document, icas_pdf::Error>) -> Result<Self, Error> {
        Ok(Self {
            name: name.into(),
            document: opened.map_err(|cause| failure(name, cause))?,
        })
    }

    pub fn page_count(&self) -> usize {
        self.document.page_count()
    }
}

impl Job {
    /// Converts a PDF into any writer. `progress` counts pages.
    #[doc(hidden)]
    pub fn convert_open(
        &self,
        pdf: &OpenPdf,
        output: &mut dyn Write,
        progress: impl Fn(Progress) -> ControlFlow<()>,
    ) -> Result<Vec<Notice>, Error> {
        self.check_form(&pdf.name, &pdf.name, Format::Pdf)?;
        let height = pdf.page_count() as u32;
        let step = |done| {
            progress(Progress {
                rows: done as u32,
                height,
            })
        };
        let report = self.convert(&pdf.document, &pdf.name, output, &step)?;
        Ok(self.pdf_notices(&report))
    }

    /// Converts a PDF into a file of any name. `progress` counts pages.
    #[doc(hidden)]
    pub fn convert_open_to_file(
        &self,
        pdf: &OpenPdf,
        output: &Path,
        progress: impl Fn(Progress) -> ControlFlow<()>,
    ) -> Result<Vec<Notice>, Error> {
        self.check_names(&pdf.name, vec![output.into()])?;
        let mut file = Stream::create(output, self.settings.force)?;
        let notices = self.convert_open(pdf, &mut file, progress)?;
        file.finish()?;
        Ok(notices)
    }

    /// Draws one page or all, and gives `take` each page's number and its plates from the top down.
    #[doc(hidden)]
    pub fn draw_open(
        &self,
        pdf: &OpenPdf,
        page: Option<usize>,
        take: &dyn Fn(usize, &Rows<'_>) -> ControlFlow<()>,
    ) -> Result<Vec<Notice>, Error> {
        self.check_form(&pdf.name, &pdf.name, Format::Plates)?;
        let pages = pdf.page_count();
        if let Some(page) = page.filter(|page| !(1..=pages).contains(page)) {
            let reason = PdfError::NoSuchPage { page, pages };
            return Err(Error::in_file(ErrorKind::Input, &pdf.name, reason));
        }
        let failed = |cause| failure(&pdf.name, cause);
        let settings = self.pdf_settings()?;
        let mut drawing = Drawing::new(&pdf.document, &self.press, &settings).map_err(failed)?;
        let mut of_pages = Vec::new();
        for number in page.map_or(1..=pages, |page| page..=page) {
            let scene = drawing.page(number).map_err(failed)?;
            let taker = |rows: &Rows<'_>| match take(number, rows) {
                ControlFlow::Continue(()) => Ok(()),
                ControlFlow::Break(()) => {
                    Err(Error::new(ErrorKind::Cancelled, JobError::Cancelled))
                }
            };
            let mut page = Page::new(&scene, &self.press, &self.view()).map_err(failed)?;
            let form = Form {
                names: [&pdf.name; 2],
                page: Some(number),
                format: Format::Plates,
                depth: self.settings.depth.unwrap_or(Depth::Eight),
                profile: None,
                extras: Extras::default(),
            };
            let no_files = &mut Staged::default();
            let made = self.make_sheet(&mut page, form, None, Some(&taker), no_files)?;
            notice::add_of_page(&mut of_pages, number, &made.remarks);
        }
        Ok([self.pdf_notices(&drawing.report()), of_pages].concat())
    }
}
