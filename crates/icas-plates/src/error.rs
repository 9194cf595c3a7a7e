//! The one error of this crate and of icas-sep: a kind to act on, the file concerned, and a typed cause.

use std::fmt;
use std::path::{Path, PathBuf};

use icas_image::input::InputError;
use icas_image::output::OutputError;

/// Why something was not done. The message is one line: the file, the fault and what to do.
///
/// Most callers need only [`Error::kind`]. For the exact fault, downcast [`Error::reason`].
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    path: Option<PathBuf>,
    reason: Box<dyn std::error::Error + Send + Sync>,
}

/// The kind of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is missing, damaged, or not of a form that can be used.
    Input,
    /// The embedded or given source profile is damaged, or does not suit the pixels.
    SourceProfile,
    /// An option is out of range, a press or profile cannot be read, or the press cannot print with
    /// its inks.
    Setup,
    /// The output's name is taken, and replacing was not allowed.
    Exists,
    /// The output could not be written, or would have replaced the input.
    Output,
    /// The progress function asked to stop.
    Cancelled,
    /// The settings file is wrong, or what was asked for contradicts itself. Nothing was attempted.
    Request,
    /// The separation was written, but its proof or report was not. Since a job's files appear
    /// together or not at all, no error is of this kind.
    Preview,
}

impl Error {
    /// What kind of fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file that the message starts with, if it does.
    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    /// The typed cause, to downcast to one of the error enums of icas-sep or of [`icas_profile`].
    pub fn reason(&self) -> &(dyn std::error::Error + Send + Sync + 'static) {
        &*self.reason
    }

    #[doc(hidden)]
    pub fn new(kind: ErrorKind, reason: impl std::error::Error + Send + Sync + 'static) -> Self {
        Self {
            kind,
            path: None,
            reason: Box::new(reason),
        }
    }

    /// For causes that do not name the file themselves.
    #[doc(hidden)]
    pub fn in_file(
        kind: ErrorKind,
        path: &Path,
        reason: impl std::error::Error + Send + Sync + 'static,
    ) -> Self {
        Self::new(kind, reason).at(path)
    }

    #[doc(hidden)]
    pub fn at(self, path: &Path) -> Self {
        Self {
            path: Some(path.to_owned()),
            ..self
        }
    }

    /// The same fault, where it means something else to the caller.
    #[doc(hidden)]
    pub fn of_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    #[doc(hidden)]
    pub fn input(path: &Path, reason: InputError) -> Self {
        let kind = match reason {
            InputError::Profile { .. } => ErrorKind::SourceProfile,
            _ => ErrorKind::Input,
        };
        Self::in_file(kind, path, reason)
    }

    #[doc(hidden)]
    pub fn setup(reason: icas_profile::Error) -> Self {
        Self::new(ErrorKind::Setup, reason)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}: ", path.display())?;
        }
        self.reason.fmt(f)
    }
}

impl std::error::Error for Error {
    /// The reason's message is part of this one's, so the chain goes on from below it.
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.reason.source()
    }
}

impl From<OutputError> for Error {
    fn from(reason: OutputError) -> Self {
        let kind = match reason {
            OutputError::Exists { .. } => ErrorKind::Exists,
            _ => ErrorKind::Output,
        };
        Self::new(kind, reason)
    }
}
