//! A hot folder's log: one line for each event, as text or as JSON.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde_json::{Value, json};

use crate::Error;
use crate::batch::{Batch, FindingKind, Outcome};
use crate::cli::separate::summary;
use crate::cli::{Failure, console};
use crate::settings::Settings;
use crate::watch::Event;

pub(super) struct Log {
    json: bool,
    quiet: bool,
    /// How many files were separated.
    pub(super) done: u64,
    /// How many were held back by a check.
    pub(super) held: u64,
    /// How many files failed, or settings were refused.
    pub(super) faults: u64,
}

/// One event, in both forms.
struct Entry {
    event: &'static str,
    text: String,
    fields: Value,
    /// Whether `--quiet` leaves it out.
    is_routine: bool,
}

impl Log {
    pub(super) fn new(settings: &Settings) -> Self {
        Self {
            json: settings.json,
            quiet: settings.quiet,
            done: 0,
            held: 0,
            faults: 0,
        }
    }

    pub(super) fn write(&mut self, event: Event) {
        match event {
            Event::Done { .. } => self.done += 1,
            Event::Held { .. } => self.held += 1,
            Event::Failed { .. } | Event::SettingsRefused { .. } => self.faults += 1,
            _ => {}
        }
        let mut entry = Entry::of(event);
        let time = humantime::format_rfc3339_seconds(SystemTime::now()).to_string();
        let printed = if self.json {
            entry.fields["time"] = json!(time);
            entry.fields["event"] = json!(entry.event);
            console::json_line(&entry.fields)
        } else if self.quiet && entry.is_routine {
            Ok(())
        } else {
            console::lines([format!("{time} {:<8} {}", entry.event, entry.text)])
        };
        // A log on a full disk is no reason to stop the plates.
        printed.unwrap_or_else(console::error);
    }
}

impl Entry {
    fn of(event: Event) -> Self {
        match event {
            Event::Watching {
                folder,
                output,
                settings,
                batch,
            } => {
                let mut fields = summary::of_job(batch.job());
                fields["folder"] = json!(name(folder));
                fields["output"] = json!(name(output));
                fields["settings"] = json!(settings.map(name));
                let press = batch.job().press().name();
                let source = settings.map_or("no settings file".into(), name);
                let text = format!("{} -> {} ({press}, {source})", name(folder), name(output));
                Self::new("watching", text, fields).routine(true)
            }
            Event::Done {
                input,
                original,
                files,
                outcome,
                batch,
            } => Self::done(&input, &original, &files, outcome, batch),
            Event::Held {
                input,
                original,
                report,
                findings,
            } => {
                let mut kinds = Vec::from_iter(findings.iter().map(|finding| finding.kind));
                kinds.sort();
                kinds.dedup();
                let kinds = Vec::from_iter(kinds.into_iter().map(FindingKind::word)).join(", ");
                let text = format!("{}: {kinds}; see {}", name(&input), name(&report));
                let fields = json!({
                    "input": name(&input),
                    "original": name(&original),
                    "report": name(&report),
                    "findings": findings,
                });
                Self::new("held", text, fields)
            }
            Event::Failed {
                input,
                original,
                error,
            } => {
                let names_input = error.path() == Some(&input);
                let error = advised(error);
                let text = match names_input {
                    true => error.clone(),
                    false => format!("{}: {error}", name(&input)),
                };
                let fields = json!({
                    "input": name(&input),
                    "original": name(&original),
                    "ok": false,
                    "error": error,
                });
                Self::new("failed", text, fields)
            }
            Event::SettingsRefused {
                folder,
                error,
                has_earlier,
            } => {
                let result = match has_earlier {
                    true => "keeps its earlier settings",
                    false => "waits for settings that can be used",
                };
                Self::trouble("refused", folder, error, result)
            }
            Event::Paused { folder, error } => Self::trouble("paused", folder, error, "waits"),
            Event::Resumed { folder } => {
                Self::new("resumed", name(folder), json!({"folder": name(folder)}))
            }
            Event::PassedOver { error } => {
                let fields = json!({"path": error.path().map(name), "error": error.to_string()});
                Self::new("skipped", error, fields)
            }
        }
    }

    fn done(
        input: &Path,
        original: &Path,
        files: &[PathBuf],
        outcome: Option<Outcome>,
        batch: &Batch,
    ) -> Self {
        let files: Vec<String> = files.iter().map(|file| name(file)).collect();
        let mut text = name(input);
        if !files.is_empty() {
            text += &format!(" -> {}", files.join(", "));
        }
        let has_warnings = outcome
            .as_ref()
            .is_some_and(|made| !made.notices.is_empty());
        let mut fields = match outcome {
            Some(outcome) => {
                text += &format!(" ({:.2} s)", outcome.elapsed.as_secs_f64());
                for notice in &outcome.notices {
                    text += &format!("; warning: {notice}");
                }
                summary::of_file(batch.job(), input, &Ok(outcome))
            }
            None => {
                text += " (separated before an interruption)";
                json!({"input": name(input), "ok": true, "outputs": files, "recovered": true})
            }
        };
        fields["original"] = json!(name(original));
        Self::new("done", text, fields).routine(!has_warnings)
    }

    fn trouble(event: &'static str, folder: &Path, error: Error, result: &str) -> Self {
        let error = advised(error);
        let text = format!("{} {result}: {error}", name(folder));
        Self::new(event, text, json!({"folder": name(folder), "error": error}))
    }

    fn new(event: &'static str, text: impl Display, fields: Value) -> Self {
        Self {
            event,
            text: text.to_string(),
            fields,
            is_routine: false,
        }
    }

    fn routine(self, is_routine: bool) -> Self {
        Self { is_routine, ..self }
    }
}

fn advised(error: Error) -> String {
    Failure::from(error).to_string()
}

fn name(path: &Path) -> String {
    path.to_string_lossy().into()
}
