//! Why a file was not separated.

use std::path::{Path, PathBuf};

use crate::input::InputError;
use crate::output::OutputError;

/// Why a file was not separated. The message is one line: the file, the fault and what to do.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Box<Cause>);

/// The kind of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The image is missing, damaged, or not of a form that can be separated.
    Input,
    /// The embedded or given source profile is damaged, or does not suit the pixels.
    SourceProfile,
    /// An option is out of range, or the press cannot print with its inks.
    Setup,
    /// The output's name is taken, and [`Job::replace`](crate::Job::replace) was not set.
    Exists,
    /// The output could not be written, or would have replaced the input.
    Output,
    /// The progress function asked to stop.
    Cancelled,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum Cause {
    #[error("{}: {}", .0.display(), .1)]
    Input(PathBuf, InputError),
    #[error("{}: this is already a separation in {inks} inks{names}; separate the original picture instead", .path.display())]
    Separated {
        path: PathBuf,
        inks: usize,
        names: String,
    },
    #[error("{}: {}", .0.display(), .1)]
    SourceProfile(PathBuf, String),
    #[error(transparent)]
    Setup(icas_profile::Error),
    #[error(transparent)]
    Output(OutputError),
    #[error("{} is the input, which is never replaced; choose another name", .0.display())]
    OwnInput(PathBuf),
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    /// What kind of fault it is.
    pub fn kind(&self) -> ErrorKind {
        match *self.0 {
            Cause::Input(_, InputError::Profile(_)) | Cause::SourceProfile(..) => {
                ErrorKind::SourceProfile
            }
            Cause::Input(..) | Cause::Separated { .. } => ErrorKind::Input,
            Cause::Setup(_) => ErrorKind::Setup,
            Cause::Output(OutputError::Exists { .. }) => ErrorKind::Exists,
            Cause::Output(_) | Cause::OwnInput(_) => ErrorKind::Output,
            Cause::Cancelled => ErrorKind::Cancelled,
        }
    }

    pub(super) fn new(cause: Cause) -> Self {
        Self(Box::new(cause))
    }

    pub(super) fn input(path: &Path, cause: InputError) -> Self {
        Self::new(Cause::Input(path.to_owned(), cause))
    }

    pub(super) fn source_profile(path: &Path, reason: String) -> Self {
        Self::new(Cause::SourceProfile(path.to_owned(), reason))
    }

    pub(super) fn setup(cause: icas_profile::Error) -> Self {
        Self::new(Cause::Setup(cause))
    }
}

impl From<OutputError> for Error {
    fn from(cause: OutputError) -> Self {
        Self::new(Cause::Output(cause))
    }
}
