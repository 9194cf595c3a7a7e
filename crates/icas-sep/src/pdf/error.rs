//! Why a PDF could not be written as was asked.

#![allow(deprecated, reason = "the derived messages name every variant")]

use std::io;

/// One of the types of [`Error::reason`](crate::Error::reason). The faults of a PDF itself come as
/// [`icas_pdf::Error`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PdfError {
    /// Ghostscript was not found.
    #[deprecated(note = "icas draws pages itself, so this never occurs")]
    #[error(
        "rendering a PDF needs Ghostscript: install it (the package ghostscript, or from \
         ghostscript.com), or set ICAS_GHOSTSCRIPT to its program"
    )]
    NoGhostscript,
    /// Ghostscript gave up on a page, or left part of it out.
    #[deprecated(note = "icas draws pages itself, so this never occurs")]
    #[error("Ghostscript cannot render page {page}: {message}")]
    Ghostscript {
        /// The page, counted from 1.
        page: usize,
        /// What it said.
        message: String,
    },
    /// The folder for rendered pages cannot be used.
    #[deprecated(note = "no page passes through a temporary file, so this never occurs")]
    #[error("cannot use the folder for temporary files: {0}")]
    Scratch(#[from] io::Error),
    /// The page that was asked for is past the end.
    #[error("there is no page {page}: it has {pages}")]
    NoSuchPage {
        /// The page that was asked for.
        page: usize,
        /// How many there are.
        pages: usize,
    },
    /// PDF/X-1a forbids the transparency that a conversion keeps.
    #[deprecated(note = "a PDF is flattened for PDF/X-1a, so this never occurs")]
    #[error("a PDF job can be made PDF/X-4, but not PDF/X-1a")]
    X1a,
    /// Plate curves would have to act after objects blend.
    #[error(
        "plate curves cannot be put into a PDF job; write plates or a TIFF, or leave them to the RIP"
    )]
    Curves,
}
