//! What a command gets besides its own arguments: the settings file, and the files to protect.

use std::path::PathBuf;

use clap::ArgMatches;

use super::flags::{self, Group};
use super::{Failure, Result, embedded, grammar};
use crate::settings::{Settings, SettingsError};
use crate::{Error, Files};

pub(super) struct Context {
    /// What `--settings` holds.
    file: Settings,
    /// The command's arguments.
    given: ArgMatches,
    /// Read and write through this, so that no output replaces an input.
    pub(super) files: Files,
}

impl Context {
    pub(super) fn new(given: ArgMatches) -> Result<Self> {
        let file = match given.try_get_one::<PathBuf>("settings") {
            Ok(Some(path)) => Settings::load(path).map_err(explained)?,
            _ => Settings::default(),
        };
        Ok(Self {
            files: file.files(),
            file,
            given,
        })
    }

    /// The settings for a command that has these flags. Flags win over the settings file, and keys
    /// for which the command has no flag are left at their defaults.
    pub(super) fn settings(&self, groups: &[&dyn Group]) -> Settings {
        self.settings_over(&self.file, groups)
    }

    /// The same, with another settings file in place of the one that was given.
    pub(super) fn settings_over(&self, file: &Settings, groups: &[&dyn Group]) -> Settings {
        let mut settings = Settings {
            origin: file.origin.clone(),
            ..Settings::default()
        };
        for group in groups {
            group.apply(file, &self.given, &mut settings);
        }
        settings
    }
}

/// A key that is a flag, but not a setting, is no misspelling.
fn explained(error: Error) -> Failure {
    let Some(SettingsError::UnknownKey { key, .. }) = error.reason().downcast_ref() else {
        return error.into();
    };
    let grammar = grammar();
    let has_it = |command| flags::find(command, key).is_some_and(|flag| !flag.is_hide_set());
    match (grammar.get_subcommands().any(has_it), error.path()) {
        (true, Some(path)) => Failure::usage(format!(
            "{}: {key:?} is not a setting; give --{key} on the command line",
            path.display()
        )),
        _ => error.into(),
    }
}

/// Starts rayon's global pool, with this thread in it. Call it before any parallel work.
pub(super) fn start_threads(settings: &Settings) -> Result<()> {
    if embedded::is_on() {
        return Ok(());
    }
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(settings.threads.unwrap_or(0))
        .use_current_thread();
    pool.build_global().map_err(|cause| {
        Failure::new(format!(
            "cannot start threads: {cause}; ask for fewer with --threads"
        ))
    })
}
