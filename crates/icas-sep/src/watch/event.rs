//! What a hot folder tells its caller.

use std::path::{Path, PathBuf};

use crate::Error;
use crate::batch::{Batch, Finding, Outcome};

/// Something that happened in a hot folder. A `folder` is the hot folder or one of its queues.
#[derive(Debug)]
#[non_exhaustive]
#[allow(
    clippy::large_enum_variant,
    reason = "one is made for each file, and none is stored"
)]
pub enum Event<'a> {
    /// Settings have come into force, at the start or after a change.
    #[non_exhaustive]
    Watching {
        /// Where files are dropped.
        folder: &'a Path,
        /// Where their outputs go.
        output: &'a Path,
        /// The settings file, if there is one.
        settings: Option<&'a Path>,
        /// What was built from the settings.
        batch: &'a Batch,
    },
    /// New settings cannot be used.
    #[non_exhaustive]
    SettingsRefused {
        /// The folder that they are for.
        folder: &'a Path,
        /// Why not.
        error: Error,
        /// Whether earlier settings stay in force. If not, the folder's files wait.
        has_earlier: bool,
    },
    /// A file's outputs are on disk, and it has moved to `done`.
    #[non_exhaustive]
    Done {
        /// The name under which it was dropped.
        input: PathBuf,
        /// Where it is now.
        original: PathBuf,
        /// The outputs, then the proofs and reports.
        files: Vec<PathBuf>,
        /// The figures and notices. `None` if an interrupted watcher had made the outputs: `files`
        /// then has only those that were still to be named.
        outcome: Option<Outcome>,
        /// The queue's batch.
        batch: &'a Batch,
    },
    /// A file has moved to `failed`, beside a text file that says why.
    #[non_exhaustive]
    Failed {
        /// The name under which it was dropped.
        input: PathBuf,
        /// Where it is now.
        original: PathBuf,
        /// Why it failed.
        error: Error,
    },
    /// A check has found something, so a file has moved to `check` and has no outputs yet.
    #[non_exhaustive]
    Held {
        /// The name under which it was dropped.
        input: PathBuf,
        /// Where it is now. Moving it to `check/passed` has it separated.
        original: PathBuf,
        /// The report beside it.
        report: PathBuf,
        /// What was found.
        findings: Vec<Finding>,
    },
    /// Something is left where it is. This is said once, and [`Error::path`] names it.
    #[non_exhaustive]
    PassedOver {
        /// Why.
        error: Error,
    },
    /// Work cannot go on, as when a disk is full. It is tried again until it can.
    #[non_exhaustive]
    Paused {
        /// The folder whose files wait.
        folder: &'a Path,
        /// Why.
        error: Error,
    },
    /// A pause has ended.
    #[non_exhaustive]
    Resumed {
        /// The folder whose files had to wait.
        folder: &'a Path,
    },
}

pub(super) type Report<'a> = dyn FnMut(Event<'_>) + 'a;
