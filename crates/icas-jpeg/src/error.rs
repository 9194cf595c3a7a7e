//! Why a JPEG cannot be decoded.

use std::io;

/// Why a JPEG cannot be decoded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The reader failed.
    #[error(transparent)]
    Io(io::Error),
    /// The data ends before the picture does.
    #[error("the JPEG data is cut short")]
    CutShort,
    /// A marker segment is missing or makes no sense.
    #[error("a JPEG header is garbled")]
    Garbled,
    /// A scan does not code the blocks that the picture needs.
    #[error("the JPEG data is corrupt or incomplete")]
    Corrupt,
    /// The file is in a form that this decoder does not read.
    #[error("{0} is not supported")]
    Unsupported(Form),
    /// An allocation failed.
    #[error("{bytes} bytes of memory are not available")]
    OutOfMemory {
        /// The size of the allocation.
        bytes: u64,
    },
}

/// A form of JPEG that is not read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Form {
    /// Predicted samples, with no cosine transform.
    #[error("lossless JPEG")]
    Lossless,
    /// Several frames of rising resolution.
    #[error("hierarchical JPEG")]
    Hierarchical,
    /// Samples of this many bits, which is not 8.
    #[error("{0}-bit JPEG")]
    Precision(u8),
    /// This many channels, which is over four.
    #[error("JPEG with {0} channels")]
    Channels(u8),
    /// The header leaves the height open.
    #[error("a JPEG whose height follows its data")]
    LateHeight,
    /// One channel's sampling is no whole multiple of another's.
    #[error("JPEG with fractional subsampling")]
    FractionalSampling,
    /// More scans than this, each of which would be a pass over the whole picture.
    #[error("JPEG in over {0} scans")]
    Scans(usize),
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::CutShort,
            _ => Self::Io(error),
        }
    }
}

/// Sets the length of a buffer, with an error where `Vec::resize` would abort.
pub(crate) fn resize<T: Clone>(buffer: &mut Vec<T>, length: usize, fill: T) -> Result<(), Error> {
    let more = length.saturating_sub(buffer.len());
    buffer
        .try_reserve_exact(more)
        .map_err(|_| Error::OutOfMemory {
            bytes: (length as u64).saturating_mul(size_of::<T>() as u64),
        })?;
    buffer.resize(length, fill);
    Ok(())
}
