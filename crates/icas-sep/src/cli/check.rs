//! `icas-sep check`.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::separate::progress::Bar;
use super::separate::{BatchFlags, summary};
use super::{Context, Exit, Failure, Result, advice, console, presses, start_threads, windows};
use crate::batch::{Checked, Finding};

#[derive(clap::Args)]
pub(super) struct Args {
    /// PDF files or images, or folders of them
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,

    /// Ignored, so that a command line of `separate` can be checked as it is
    #[arg(short, long, value_name = "FILE|DIR", hide = true)]
    output: Option<PathBuf>,

    #[command(flatten)]
    flags: BatchFlags,
}

pub(super) fn run(args: &Args, context: &mut Context) -> Result<()> {
    let settings = context.settings(&args.flags.groups());
    start_threads(&settings)?;
    let batch = args.flags.batch(&settings)?;
    presses::warn_about(batch.job().press());
    presses::warn_of_assumed_limit(batch.job().press(), &settings);
    let unused = args
        .output
        .as_ref()
        .map(|_| "--output has no effect: a check writes no plates".into());
    console::notices(&settings, &Vec::from_iter(unused));
    let plan = batch.plan_checks(&windows::inputs(&args.inputs))?;
    plan.warnings.iter().for_each(console::warning);

    let total = plan.items.len();
    let mut files = Vec::new();
    let mut findings = Vec::new();
    let mut failed = 0;
    for (index, item) in plan.items.iter().enumerate() {
        let input = item.input.to_string_lossy();
        let mut bar = Bar::new(&item.input, index, total, settings.quiet);
        match batch.check_item(item, move |progress| bar.show(progress)) {
            Ok(checked) => {
                for notice in &checked.notices {
                    console::warning(format!("{input}: {}", advice::with_flags(notice)));
                }
                // Findings bear on the plates, so --quiet leaves out only the rest.
                let is_silent = settings.json || (settings.quiet && checked.findings.is_empty());
                if !is_silent {
                    console::lines(lines(&item.input, &checked))?;
                }
                findings.extend(checked.findings.iter().map(|finding| {
                    let mut record = json!(finding);
                    record["input"] = json!(input);
                    record
                }));
                files.push(record(&input, &checked));
            }
            Err(error) => {
                let failure = Failure::from(error);
                failure.tell();
                files.push(json!({"input": input, "ok": false, "error": failure.to_string()}));
                failed += 1;
            }
        }
    }
    if settings.json {
        let mut result = summary::of_job(batch.job());
        result["findings"] = json!(findings);
        result["files"] = json!(files);
        result["failed"] = json!(failed);
        console::json(&result)?;
    }
    match failed {
        0 if findings.is_empty() => Ok(()),
        0 => Err(Failure::told(Exit::OutOfTolerance)),
        _ if failed == total => Err(Failure::told(Exit::Failed)),
        _ => Err(Failure::told(Exit::SomeInputsFailed)),
    }
}

fn lines(input: &Path, checked: &Checked) -> Vec<String> {
    let verdict = match checked.findings.len() {
        0 => "nothing found".into(),
        1 => "1 finding".into(),
        count => format!("{count} findings"),
    };
    let mut lines = vec![format!("{}: {verdict}", input.display())];
    lines.extend(
        checked
            .findings
            .iter()
            .map(|finding: &Finding| format!("  {finding}")),
    );
    lines.extend(
        checked
            .previews
            .iter()
            .map(|file| format!("  wrote {}", file.display())),
    );
    lines
}

fn record(input: &str, checked: &Checked) -> Value {
    json!({
        "input": input,
        "ok": true,
        "findings": checked.findings,
        "warnings": Vec::from_iter(checked.notices.iter().map(|notice| &notice.message)),
        "warning_details": summary::details(&checked.notices),
        "previews": Vec::from_iter(checked.previews.iter().map(|file| file.to_string_lossy())),
    })
}
