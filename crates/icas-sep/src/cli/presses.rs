//! `icas-sep presses`, and how every command speaks of a press.

use icas_profile::Press;
use serde_json::{Value, json};

use super::groups::JsonFlag;
use super::{Context, Result, console};
use crate::Files;
use crate::settings::{DEFAULT_PRESS, Settings};
use crate::text::rounded;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    json: JsonFlag,
}

pub(super) fn run(args: &Args, context: &mut Context) -> Result<()> {
    let presses = Press::built_in_names().map(Press::built_in);
    let presses = presses.collect::<std::result::Result<Vec<_>, _>>()?;
    if context.settings(&[&args.json]).json {
        let entry = |press: &Press| {
            let mut entry = describe(press);
            entry["default"] = json!(press.name() == DEFAULT_PRESS);
            entry
        };
        return console::json(&presses.iter().map(entry).collect::<Vec<_>>());
    }
    let mut lines = Vec::new();
    for press in &presses {
        let default = if press.name() == DEFAULT_PRESS {
            " (the default)"
        } else {
            ""
        };
        lines.extend([
            format!(
                "{:<12}{}, ink limit {}{default}",
                press.name(),
                letters(press),
                press.ink_limit()
            ),
            format!("{:<12}{}", "", press.description()),
            format!("{:<12}Data: {}", "", press.credit()),
            String::new(),
        ]);
    }
    lines.push("These are models fitted to published data. Its makers do not endorse them.".into());
    lines.push("--press also takes a press file, a measurement file or an ICC profile.".into());
    console::lines(lines)
}

/// The press that the settings name. Its warnings are printed.
pub(super) fn load(settings: &Settings, files: &mut Files) -> Result<Press> {
    let press = settings.load_press(files)?;
    warn_about(&press);
    Ok(press)
}

/// Prints the press's warnings, but for those that `fit` has shown and stored.
pub(super) fn warn_about(press: &Press) {
    for warning in press.job_warnings() {
        console::warning(format!("{}: {warning}", press.name()));
    }
}

/// Says so if the ink limit that is about to be used is only an assumption.
pub(super) fn warn_of_assumed_limit(press: &Press, settings: &Settings) {
    if let (Some(warning), None) = (press.ink_limit_warning(), settings.ink_limit) {
        console::warning(format!("{}: {warning}; give --ink-limit", press.name()));
    }
}

/// The letters of a press's inks, such as `CMYKOG`.
pub(super) fn letters(press: &Press) -> String {
    press.inks().iter().map(|ink| ink.letter()).collect()
}

pub(super) fn ink_names(press: &Press) -> Vec<&str> {
    press.inks().iter().map(|ink| ink.name()).collect()
}

/// A press as JSON. Colours are as an instrument would read them.
pub(super) fn describe(press: &Press) -> Value {
    let ink = |ink: &icas_profile::Ink| {
        json!({
            "name": ink.name(),
            "letter": ink.letter(),
            "gamma": rounded(ink.gamma(), 3),
            "solid": lab(press.to_absolute(ink.solid())),
        })
    };
    let error = press.fit_error().map(|error| {
        json!({"patches": error.patches, "mean": error.mean, "p95": error.p95, "max": error.max})
    });
    json!({
        "name": press.name(),
        "description": press.description(),
        "credit": press.credit(),
        "paper": lab(press.paper()),
        "inks": press.inks().iter().map(ink).collect::<Vec<_>>(),
        "ink_limit": press.ink_limit().0,
        "left_out_error": error,
        "warnings": press.warnings(),
    })
}

pub(super) fn lab(color: icas_profile::Lab) -> [f64; 3] {
    <[f64; 3]>::from(color).map(|value| rounded(value, 2))
}
