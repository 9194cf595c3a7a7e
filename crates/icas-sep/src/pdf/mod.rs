//! PDF jobs: their colour is converted by [`icas_pdf`], and their pages are drawn by icas-render.
//!
//! ```no_run
//! use icas_sep::pdf::Choices;
//! use icas_sep::pdf::icas_pdf::Spots;
//! use icas_sep::{Job, Options, Press};
//!
//! let mut choices = Choices::default();
//! choices.spots = Spots::Convert;
//! let job = Job::new(Press::built_in("fogra55")?, Options::default()).pdf(choices);
//! let summary = job.separate_pdf("job.pdf", "separated.pdf")?;
//! println!("{:?}", summary.report.spots);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod error;

use std::io::Read;
use std::path::{Path, PathBuf};

pub use error::PdfError;
pub use icas_pdf;
#[doc(hidden)]
pub use {crate::job::OpenPdf, icas_plates::Rows};

use icas_pdf::{Document, Rasterize, Report, Spots};
use icas_profile::swatches::Library;
use icas_profile::{Black, Intent};

use crate::settings::Pages;
use crate::{Notice, Summary};

/// A job's choices that only concern PDF input. Start from the defaults and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Choices {
    /// The intent for every object. Default: that which the job was given, else each object's own.
    pub intent: Option<Intent>,
    /// The black for every object. Default: that which the job was given, else heavy for photographs
    /// and min-ink for the rest.
    pub black: Option<Black>,
    /// Which spot colours become the press's inks. Default: none.
    pub spots: Spots,
    /// The true colours of spots, by name.
    pub library: Library,
    /// What is flattened. Default: nothing.
    pub rasterize: Option<Rasterize>,
}

/// What was made of a PDF.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PdfSummary {
    /// The converted PDF, or the files of all the pages.
    pub files: Vec<PathBuf>,
    /// What the conversion did.
    pub report: Report,
    /// The figures of each page that was written as a picture.
    pub pages: Vec<Summary>,
    /// The report's warnings, and whatever else the user should be told.
    pub notices: Vec<String>,
    /// The same, each with its kind and its pages.
    pub remarks: Vec<Notice>,
}

/// Whether a file is a PDF, by its content. A picture may mention one in its metadata, so a header
/// that does not come first counts only in a file that is named as a PDF.
pub(crate) fn is_pdf(path: &Path) -> bool {
    let mut head = Vec::new();
    // Opening a pipe would wait for its writer, and reading it would take its bytes away.
    let file = path.is_file().then(|| std::fs::File::open(path).ok());
    let read = file
        .flatten()
        .map(|file| file.take(1024).read_to_end(&mut head));
    let is_named = crate::files::has_extension(path, "pdf");
    read.is_some() && (head.starts_with(b"%PDF-") || (is_named && Document::is_pdf(&head)))
}

/// The pages that are to be rendered, each with the name of its file.
pub(crate) fn page_names(
    name: &Path,
    chosen: Option<Pages>,
    pages: usize,
) -> Vec<(usize, PathBuf)> {
    let page = chosen.as_ref().and_then(Pages::single);
    if page.is_some() || pages == 1 {
        return vec![(page.unwrap_or(1), name.to_owned())];
    }
    // With as many digits as the last page has, the names sort in order.
    let digits = pages.to_string().len();
    let numbered = |page: usize| {
        let mut numbered = name.file_stem().unwrap_or_default().to_owned();
        numbered.push(format!("-{page:0digits$}."));
        numbered.push(name.extension().unwrap_or_default());
        (page, name.with_file_name(numbered))
    };
    let is_chosen = |page: &usize| chosen.as_ref().is_none_or(|some| some.contains(*page));
    (1..=pages).filter(is_chosen).map(numbered).collect()
}
