//! The faults that a hot folder finds itself.

use std::io;
use std::path::{Path, PathBuf};

use crate::{Error, ErrorKind};

/// What is wrong with a hot folder or a file in it: one of the types of [`Error::reason`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WatchError {
    /// The system refused something.
    #[error("cannot {action}: {cause}")]
    Io {
        /// What was tried, in words.
        action: &'static str,
        /// What went wrong.
        cause: io::Error,
    },
    /// The folder is on another disk than it was, and lacks the watcher's hidden folder.
    #[error("the share or disk that held this folder has gone")]
    Vanished,
    /// Outputs or previews would be written to a watched folder.
    #[error("what is written to this folder would be taken as a new job; choose another")]
    FeedsItself,
    /// A proof or report has the same name for every input.
    #[error("every job would have this one name; put {{}} in it for each separation's")]
    FixedName,
    /// A folder has several settings files, and none is called `settings.toml`.
    #[error("there are several settings files; keep one, or call one settings.toml")]
    SeveralSettings,
    /// The settings file that was in force has been removed.
    #[error("its settings file has gone")]
    SettingsGone,
    /// A settings file lies in a folder that follows another.
    #[error("the settings in force are those of {}", .0.display())]
    UnusedSettings(PathBuf),
    /// A subfolder is not watched.
    #[error("only a subfolder of the hot folder itself, with a settings file (*.toml), is a queue")]
    NotAQueue,
    /// It is a link, a pipe or a device.
    #[error("it is not an ordinary file; copy the file itself into the folder")]
    NotAFile,
    /// A file has stopped growing, but has not been closed.
    #[error("another program still has it open for writing; it is taken once that closes it")]
    StillOpen,
    /// The process died while separating this file, this many times.
    #[error(
        "the watcher crashed or was killed {0} times while separating this file; it may be damaged, \
         or need more memory than there is"
    )]
    Deadly(usize),
    /// An output could not be written under its hidden name.
    #[error("{message}")]
    Staged {
        /// The cause's message, with the name that the output was to have.
        message: String,
        /// What went wrong.
        cause: Box<Error>,
    },
    /// Separating the file ended in a panic.
    #[error("a fault in icas stopped its separation")]
    Panicked,
    /// Checks are on, and the folder for held jobs is a queue.
    #[error("held jobs go to this folder, but it has a settings file; rename that queue")]
    CheckIsQueue,
}

impl WatchError {
    pub(super) fn at(self, path: &Path) -> Error {
        let kind = match self {
            Self::Io { .. } | Self::Vanished => ErrorKind::Output,
            Self::CheckIsQueue
            | Self::FeedsItself
            | Self::FixedName
            | Self::SeveralSettings
            | Self::SettingsGone => ErrorKind::Request,
            _ => ErrorKind::Input,
        };
        Error::in_file(kind, path, self)
    }
}

/// For `map_err`: the system would not do `action` to `path`.
pub(super) fn cannot(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> Error {
    move |cause| WatchError::Io { action, cause }.at(path)
}

/// `None` in place of the error that there is no such file.
pub(super) fn if_found<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}
