//! How a command fails: a message and an exit code.

use std::fmt::{self, Display};
use std::path::Path;
use std::process::ExitCode;

use super::console;

pub(super) type Result<T> = std::result::Result<T, Failure>;

/// Why a command stopped. Any error converts to it with `?`.
#[derive(Debug)]
pub(super) enum Failure {
    /// The work could not be done.
    Fault(String),
    /// The command line or the settings file is wrong.
    Usage(String),
    /// Inputs failed, and each has had its message.
    Inputs { some_succeeded: bool },
    /// The parser's own message, which may be the help that was asked for.
    Clap(clap::Error),
}

impl Failure {
    pub(super) fn new(message: impl Display) -> Self {
        Self::Fault(message.to_string())
    }

    /// A fault in a file, for causes that do not name it themselves.
    pub(super) fn in_file(path: &Path, cause: impl Display) -> Self {
        Self::Fault(format!("{}: {cause}", path.display()))
    }

    pub(super) fn usage(message: impl Display) -> Self {
        Self::Usage(message.to_string())
    }

    pub(super) fn of_clap(error: clap::Error) -> Self {
        Self::Clap(error)
    }

    /// Tells the user, and gives the exit code.
    pub(super) fn report(self) -> ExitCode {
        match &self {
            Self::Fault(message) | Self::Usage(message) => console::error(message),
            Self::Clap(error) if error.use_stderr() => console::usage(&error.to_string()),
            Self::Clap(help) => drop(help.print()),
            Self::Inputs { .. } => {}
        }
        ExitCode::from(match self {
            Self::Clap(help) if !help.use_stderr() => 0,
            Self::Inputs {
                some_succeeded: true,
            } => 3,
            Self::Usage(_) | Self::Clap(_) => 2,
            Self::Fault(_) | Self::Inputs { .. } => 1,
        })
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fault(message) | Self::Usage(message) => f.write_str(message),
            Self::Inputs { .. } => f.write_str("not every input was separated"),
            Self::Clap(error) => error.fmt(f),
        }
    }
}

impl<E: std::error::Error> From<E> for Failure {
    fn from(error: E) -> Self {
        Self::new(error)
    }
}
