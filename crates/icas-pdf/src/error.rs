//! Why a PDF was refused.

use std::fmt;
use std::io;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a PDF could not be converted. What was written before the error is no PDF: discard it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file could not be read.
    #[error("{0}")]
    Read(#[source] io::Error),
    /// The result could not be written.
    #[error("{0}")]
    Write(#[source] io::Error),
    /// It is no PDF, or too little of one is left.
    #[error("it is not a PDF, or is too damaged to be read; export it again")]
    NotPdf,
    /// It cannot be opened without a password.
    #[error("it needs a password; save a copy without one")]
    Password,
    /// It is encrypted with a certificate, or by a method that is not in the standard.
    #[error("it is encrypted in a way that cannot be read; save a copy without security")]
    Encryption,
    /// Something in it is damaged or past a limit.
    #[error("{}{problem}", on_page(*page))]
    Content {
        /// The page that needs it, counted from 1.
        page: Option<usize>,
        /// What is wrong.
        problem: Problem,
    },
    /// It cannot be made PDF/X-4, for each of these reasons.
    #[error("it cannot be PDF/X-4: {}", list(.0))]
    NotPdfX(Vec<Obstacle>),
    /// The same for PDF/X-1a.
    #[error("it cannot be PDF/X-1a: {}", list(.0))]
    NotPdfX1a(Vec<Obstacle>),
    /// A setting is out of its range.
    #[error("{0}")]
    Setting(&'static str),
    /// The renderer failed.
    #[error("page {page}: {cause}")]
    Render {
        /// The page, counted from 1.
        page: usize,
        /// The renderer's own error.
        cause: Box<dyn std::error::Error + Send + Sync>,
    },
    /// The press or the options were refused.
    #[error(transparent)]
    Color(#[from] icas_profile::Error),
    /// The caller's progress function asked to stop.
    #[error("cancelled")]
    Cancelled,
}

/// What is wrong with a part of a PDF.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Problem {
    /// A stream's data does not decode.
    #[error("{what} cannot be decoded: {reason}")]
    Undecodable {
        /// What the stream holds, such as `an image`.
        what: &'static str,
        /// The decoder's complaint.
        reason: String,
    },
    /// Drawing instructions do not parse.
    #[error("its content cannot be parsed at byte {offset}: {reason}")]
    Syntax {
        /// Where, in the decoded stream.
        offset: usize,
        /// What was found there.
        reason: &'static str,
    },
    /// The content names something that the file does not hold.
    #[error("it uses the {kind} {name:?}, which is missing from the file")]
    Missing {
        /// Such as `font`.
        kind: &'static str,
        /// Its name in the content.
        name: String,
    },
    /// An object lacks an entry that it needs, or has one that makes no sense.
    #[error("{0} is damaged")]
    Damaged(&'static str),
    /// An object contains itself.
    #[error("{0} contains itself")]
    Cycle(&'static str),
    /// It asks for more than any real job does.
    #[error("{what} is past the limit of {limit}")]
    TooLarge {
        /// What was counted.
        what: &'static str,
        /// The most that is read.
        limit: u64,
    },
    /// It is valid, but cannot be converted.
    #[error("{0} cannot be converted")]
    Unsupported(&'static str),
}

/// A reason why a file cannot be PDF/X.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Obstacle {
    /// A font that prints is not in the file.
    #[error("the font {name:?} on page {page} is not embedded")]
    Font {
        /// Its PostScript name.
        name: String,
        /// The first page that uses it.
        page: usize,
    },
    /// A page uses a feature that the standard forbids.
    #[error("page {page} has {feature}")]
    PageFeature {
        /// Such as `a transfer curve`.
        feature: &'static str,
        /// The first page that has it.
        page: usize,
    },
    /// The document uses a feature that the standard forbids.
    #[error("it has {0}")]
    Feature(&'static str),
    /// There is no output intent, or it is not the CMYK that PDF/X-1a needs.
    #[error("the press does not print cyan, magenta, yellow and black")]
    NoProcessInks,
}

impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        Self::Content {
            page: None,
            problem,
        }
    }
}

impl Error {
    #[doc(hidden)]
    #[must_use]
    pub fn on_page(self, number: usize) -> Self {
        match self {
            Self::Content { page, problem } => Self::Content {
                page: page.or(Some(number)),
                problem,
            },
            other => other,
        }
    }
}

pub(crate) fn damaged(what: &'static str) -> Error {
    Problem::Damaged(what).into()
}

pub(crate) fn too_large(what: &'static str, limit: usize) -> Error {
    let limit = limit as u64;
    Problem::TooLarge { what, limit }.into()
}

pub(crate) fn undecodable(what: &'static str, reason: impl fmt::Display) -> Error {
    let reason = reason.to_string().trim().to_owned();
    Problem::Undecodable { what, reason }.into()
}

fn on_page(page: Option<usize>) -> String {
    page.map_or_else(String::new, |page| format!("page {page}: "))
}

fn list(obstacles: &[Obstacle]) -> String {
    let reasons: Vec<String> = obstacles.iter().map(Obstacle::to_string).collect();
    reasons.join("; ")
}
