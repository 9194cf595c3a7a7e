//! Why an image cannot be read.

use std::cell::Cell;
use std::fmt::Display;
use std::io;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::Result;

/// Why an image cannot be read. The caller adds the file's name.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub(crate) enum InputError {
    #[error("{0}")]
    Io(io::Error),
    #[error("not a regular file; give the path of a TIFF, PNG, JPEG or WebP image")]
    NotAFile,
    #[error("the file is empty; copy or export it again")]
    Empty,
    #[error("not a TIFF, PNG, JPEG or WebP image; export it as one of these")]
    UnknownFormat,
    #[error("{0} is not supported; export the picture as an 8- or 16-bit TIFF")]
    Unsupported(String),
    #[error("the file is cut short; copy or export it again")]
    Truncated,
    #[error("the file is damaged ({0}); copy or export it again")]
    Damaged(String),
    #[error("the image is too large: {0}")]
    TooLarge(String),
    #[error("the embedded colour profile cannot be read ({0}); name one with --source-profile")]
    Profile(String),
    #[error("the file has {pages} pages; choose one with --page N")]
    SeveralPages { pages: usize },
    #[error("there is no page {page}: the file has {pages}, counted from 1")]
    NoSuchPage { page: usize, pages: usize },
    #[error("cannot turn the image upright in the temporary folder ({0}); make room there")]
    Spill(io::Error),
    #[error("rows {0:?} were asked for out of order")]
    RowsOutOfOrder(Range<u32>),
}

impl InputError {
    pub(super) fn damaged(cause: impl Display) -> Self {
        // Other crates' messages may run over several lines.
        let cause = cause.to_string();
        Self::Damaged(cause.split_whitespace().collect::<Vec<_>>().join(" "))
    }

    pub(super) fn unsupported(form: impl Into<String>) -> Self {
        Self::Unsupported(form.into())
    }

    /// The error for a file that starts with these bytes and is in none of our formats.
    pub(super) fn foreign(start: &[u8]) -> Self {
        const SIGNATURES: &[(usize, &[u8], &str)] = &[
            (0, b"%PDF", "PDF input"),
            (0, b"%!PS", "PostScript or EPS input"),
            (0, b"\xC5\xD0\xD3\xC6", "EPS input"),
            (0, b"8BPS", "Photoshop (PSD or PSB) input"),
            (0, b"GIF8", "GIF"),
            (0, b"BM", "BMP"),
            (0, b"\x76\x2F\x31\x01", "OpenEXR"),
            (0, b"\xFF\x0A", "JPEG XL"),
            (4, b"JXL ", "JPEG XL"),
            (4, b"jP  ", "JPEG 2000"),
            (4, b"ftypavif", "AVIF"),
            (4, b"ftyphei", "HEIC"),
            (4, b"ftypmif1", "HEIF"),
        ];
        if start.is_empty() {
            return Self::Empty;
        }
        SIGNATURES
            .iter()
            .find(|(at, magic, _)| start.get(*at..).is_some_and(|s| s.starts_with(magic)))
            .map_or(Self::UnknownFormat, |(_, _, name)| Self::unsupported(*name))
    }
}

impl From<io::Error> for InputError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::Truncated,
            _ => Self::Io(error),
        }
    }
}

/// Runs another crate's decoder, so that a panic on a damaged file fails that file alone.
pub(super) fn guarded<T>(decode: impl FnOnce() -> Result<T>) -> Result<T> {
    let outer = GUARDED.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(decode));
    GUARDED.set(outer);
    outcome.unwrap_or_else(|_| Err(InputError::damaged("the decoder gave up")))
}

thread_local! {
    static GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Whether a panic on this thread would become an [`InputError`], and so need not be printed.
pub(crate) fn is_guarded() -> bool {
    GUARDED.get()
}
