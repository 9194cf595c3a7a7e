//! What can go wrong while writing.

use std::io;
use std::path::{Path, PathBuf};

use super::pdf::{NotPdfX, PdfX};

/// Why a file could not be written. Every message names the file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OutputError {
    /// The name's extension is not that of a format that can be written.
    #[error("{}: unknown output format; end the name in .tif, .psd, .psb, .pdf or .jpg", .path.display())]
    UnknownFormat {
        /// The file that was to be written.
        path: PathBuf,
    },
    /// The image does not fit the format, or is not one that can be written at all.
    #[error("{}: {cause}", .path.display())]
    Unsuitable {
        /// The file that was to be written.
        path: PathBuf,
        /// What went wrong.
        cause: Unsuitable,
    },
    /// The name is taken, and replacing was not asked for.
    #[error("{} already exists", .path.display())]
    Exists {
        /// The file that was to be written.
        path: PathBuf,
    },
    /// The name is that of a folder, a device, a pipe or a socket.
    #[error("{} is a folder, device or pipe; give the name of an ordinary file", .path.display())]
    NotAFile {
        /// The file that was to be written.
        path: PathBuf,
    },
    /// The folder that should hold the file is missing.
    #[error("cannot write {}: its folder does not exist; create it first", .path.display())]
    NoFolder {
        /// The file that was to be written.
        path: PathBuf,
    },
    /// The disk or the quota is full, or the file is larger than the system allows.
    #[error("no room for {}: {cause}; free some space or write to another disk", .path.display())]
    NoRoom {
        /// The file that was to be written.
        path: PathBuf,
        /// What went wrong.
        cause: io::Error,
    },
    /// Any other failure of the system.
    #[error("cannot write {}: {cause}", .path.display())]
    Io {
        /// The file that was to be written.
        path: PathBuf,
        /// What went wrong.
        cause: io::Error,
    },
    /// The file was finished before all its rows were written.
    #[error("{} was not written: only {written} of its {height} rows were given", .path.display())]
    Incomplete {
        /// The file that was to be written.
        path: PathBuf,
        /// The rows that were given.
        written: u32,
        /// Pixels down.
        height: u32,
    },
    /// The program is being stopped.
    #[error("{} was not written: interrupted", .path.display())]
    Interrupted {
        /// The file that was to be written.
        path: PathBuf,
    },
}

/// Why an image cannot be written in the format, or under the name, that was asked for.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Unsuitable {
    /// Plates were asked for, under a name that is not a TIFF's.
    #[error("plates are TIFF files; end the name in .tif")]
    PlatesAreTiff,
    /// Two plates would be written to one file.
    #[error("is the same file as {}; remove the link between them", .0.display())]
    SameFile(PathBuf),
    /// The image is empty, or too large for any format.
    #[error("cannot write {width} x {height} pixels; each side must be 1 to {most}")]
    Size {
        /// Pixels across.
        width: u32,
        /// Pixels down.
        height: u32,
        /// The limit.
        most: u32,
    },
    /// The press has too few inks or too many.
    #[error("cannot write {inks} inks; use 1 to {most}")]
    InkCount {
        /// How many the press has.
        inks: usize,
        /// The limit.
        most: usize,
    },
    /// The profile to embed is larger than the format allows.
    #[error("the press's profile is too large to embed in this format")]
    HugeProfile,
    /// A side is too long for this format, but not for the one with the extension `instead`.
    #[error("{format} ends at {most} pixels a side, and this has {side}; use .{instead}")]
    LongSide {
        /// The format's name.
        format: &'static str,
        /// The longer side, in pixels.
        side: u32,
        /// The limit.
        most: u32,
        /// The extension of a format that holds it.
        instead: &'static str,
    },
    /// The file would be too large for PSD, but not for PSB.
    #[error("PSD ends at 2 GB, and this needs {:.2} GB; use .psb", *.bytes as f64 / f64::from(1 << 30))]
    HugePsd {
        /// The size that the file would have.
        bytes: u64,
    },
    /// The resolution gives a page that PDF cannot describe.
    #[error("at this resolution the page is too large or too small for PDF")]
    PageSize,
    /// The soft mask would lie beyond what a PDF's cross-reference table can reach.
    #[error("a PDF with transparency ends at 10 GB; flatten the picture, or use .tif or .psb")]
    HugeTransparentPdf,
    /// There are more inks and spots than the format holds.
    #[error("{format} files hold at most {most} channels, and this has {count}; use .tif")]
    Channels {
        /// The format's name.
        format: &'static str,
        /// How many there are.
        count: usize,
        /// The limit.
        most: usize,
    },
    /// The format has no 16-bit samples.
    #[error("{format} holds only 8-bit samples; use those, or .tif")]
    Depth {
        /// The format's name.
        format: &'static str,
    },
    /// The press's inks, which are given, are not the four process inks.
    #[error("JPEG holds only cyan, magenta, yellow and black, or black alone, and this job has {}; use .tif, .psd or .pdf", .0.join(", "))]
    JpegInks(Vec<String>),
    /// The JPEG quality is out of range.
    #[error("the JPEG quality must be from 1 to 100, not {0}")]
    Quality(u8),
    /// PDF/X was asked for, under a name that is not a PDF's.
    #[error("only a PDF can be {0}; end the name in .pdf")]
    NotPdf(PdfX),
    /// The picture cannot meet the standard.
    #[error("cannot be {0}: {1}")]
    NotPdfX(PdfX, NotPdfX),
}

impl OutputError {
    pub(super) fn io(path: &Path, cause: io::Error) -> Self {
        let path = path.to_owned();
        match cause.kind() {
            io::ErrorKind::AlreadyExists => Self::Exists { path },
            io::ErrorKind::StorageFull
            | io::ErrorKind::QuotaExceeded
            | io::ErrorKind::FileTooLarge => Self::NoRoom { path, cause },
            _ => Self::Io { path, cause },
        }
    }
}

impl Unsuitable {
    /// This cause as the failure of a file.
    pub(super) fn at(self, path: &Path) -> OutputError {
        OutputError::Unsuitable {
            path: path.to_owned(),
            cause: self,
        }
    }
}
