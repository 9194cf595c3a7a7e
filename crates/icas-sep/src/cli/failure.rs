//! How a command fails: a message and an exit code.

use std::error::Error;
use std::fmt::{self, Display};
use std::path::Path;

use super::{advice, console};
use crate::ErrorKind;

pub(super) type Result<T> = std::result::Result<T, Failure>;

/// What `--help` and the manual page say about [`Exit`].
pub(super) const EXIT_CODES: &str = "\
Exit codes:
  0         Everything was written
  1         The command failed; of many inputs, none was separated
  2         The command line or the settings file is wrong
  3         Some inputs were separated and others were not
  4         The run that was verified is out of tolerance, or a check has findings
  130, 143  Stopped by Ctrl-C or SIGTERM";

/// The exit code of a command that did not succeed.
#[derive(Clone, Copy, Debug)]
pub(super) enum Exit {
    Failed = 1,
    Usage = 2,
    SomeInputsFailed = 3,
    /// Or a check has findings.
    OutOfTolerance = 4,
}

/// Why a command stopped. Any error converts to it with `?`, and gets its [`advice`].
#[derive(Debug)]
pub(super) struct Failure {
    exit: Exit,
    kind: Option<ErrorKind>,
    /// `None` when the user has been told already.
    message: Option<String>,
}

impl Failure {
    /// The work could not be done.
    pub(super) fn new(message: impl Display) -> Self {
        Self {
            exit: Exit::Failed,
            kind: None,
            message: Some(message.to_string()),
        }
    }

    /// The command line is wrong.
    pub(super) fn usage(message: impl Display) -> Self {
        Self::new(message).with_exit(Exit::Usage)
    }

    /// The command has printed all that there is to say.
    pub(super) fn told(exit: Exit) -> Self {
        Self {
            exit,
            kind: None,
            message: None,
        }
    }

    /// A fault in a file, for causes that do not name it themselves.
    pub(super) fn in_file(path: &Path, cause: impl Into<Self>) -> Self {
        let cause = cause.into();
        Self {
            message: Some(format!("{}: {cause}", path.display())),
            ..cause
        }
    }

    pub(super) fn with_exit(self, exit: Exit) -> Self {
        Self { exit, ..self }
    }

    /// Tells the user, unless that has been done.
    pub(super) fn tell(&self) {
        let kind = match self.exit {
            Exit::Usage => Some(ErrorKind::Request),
            _ => self.kind,
        };
        if let Some(message) = &self.message {
            console::error_of_kind(kind, message);
        }
    }

    /// Tells the user, and gives the exit code.
    pub(super) fn report(self) -> u8 {
        self.tell();
        self.exit as u8
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message.as_deref().unwrap_or_default())
    }
}

impl<E: Error + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        let error: &(dyn Error + 'static) = &error;
        let ours = error.downcast_ref::<crate::Error>();
        let mut failure = match advice::of(ours.map_or(error, |ours| ours.reason())) {
            Some(advice) => Self::new(format!("{error}; {advice}")),
            None => Self::new(error),
        };
        failure.kind = ours.map(crate::Error::kind);
        match failure.kind {
            Some(ErrorKind::Request) => failure.with_exit(Exit::Usage),
            _ => failure,
        }
    }
}
