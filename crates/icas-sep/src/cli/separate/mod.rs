//! `icas-sep separate`.

mod flags;
#[cfg(feature = "pdf")]
mod pdf;
pub(super) mod progress;
pub(super) mod summary;

use std::path::PathBuf;

use serde_json::json;

use super::{Context, Exit, Failure, Result, advice, console, presses, start_threads, windows};
pub(super) use flags::BatchFlags;
use progress::Bar;

#[derive(clap::Args)]
pub(super) struct Args {
    /// PDF files, or TIFF, Photoshop, PNG, JPEG, WebP, BMP or GIF images, or folders of them
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,

    /// The file to write (.tif, .psd, .psb, .pdf or .jpg), or a folder
    #[arg(short, long, value_name = "FILE|DIR")]
    output: PathBuf,

    #[command(flatten)]
    flags: BatchFlags,
}

pub(super) fn run(args: &Args, context: &mut Context) -> Result<()> {
    let settings = context.settings(&args.flags.groups());
    start_threads(&settings)?;
    let batch = args.flags.batch(&settings)?;
    let job = batch.job();
    presses::warn_about(job.press());
    presses::warn_of_assumed_limit(job.press(), &settings);
    let plan = batch.plan(&windows::inputs(&args.inputs), &args.output)?;
    let first_output = plan.items.first().map_or(&args.output, |item| &item.output);
    let has_pdf = plan.items.iter().any(converts_pdf);
    let notices = args.flags.idle(&settings, first_output, has_pdf);
    console::notices(&settings, &notices);
    plan.warnings.iter().for_each(console::warning);

    let total = plan.items.len();
    let lists = !settings.quiet && !settings.json;
    let mut records = Vec::new();
    let mut failed = 0;
    for (index, item) in plan.items.iter().enumerate() {
        let mut bar = Bar::new(&item.input, index, total, settings.quiet);
        if bar.is_stopped() {
            return Err(Failure::told(Exit::Failed));
        }
        let outcome = batch.run(item, move |progress| bar.show(progress));
        let outcome = outcome.map_err(Failure::from);
        match &outcome {
            Ok(outcome) => {
                for notice in &outcome.remarks {
                    let notice = advice::with_flags(notice);
                    console::warning(format!("{}: {notice}", item.input.display()));
                }
                if lists {
                    console::lines(summary::lines(job, &item.input, outcome))?;
                }
            }
            Err(failure) => {
                failure.tell();
                failed += 1;
            }
        }
        if settings.json {
            records.push(summary::of_file(job, &item.input, &outcome));
        }
    }

    let separated = total - failed;
    if settings.json {
        let mut result = summary::of_job(job);
        result["notices"] = json!([notices, plan.warnings].concat());
        result["files"] = json!(records);
        result["separated"] = json!(separated);
        result["failed"] = json!(failed);
        console::json(&result)?;
    } else if lists && total > 1 {
        console::lines([format!("{separated} of {total} files separated")])?;
    }
    match (failed, separated) {
        (0, _) => Ok(()),
        (_, 0) => Err(Failure::told(Exit::Failed)),
        _ => Err(Failure::told(Exit::SomeInputsFailed)),
    }
}

/// Whether it is a PDF that stays one.
fn converts_pdf(item: &crate::batch::Item) -> bool {
    #[cfg(feature = "pdf")]
    let is_pdf = crate::pdf::is_pdf(&item.input);
    #[cfg(not(feature = "pdf"))]
    let is_pdf = false;
    is_pdf
        && matches!(
            crate::output::Format::of(&item.output, false),
            Ok(crate::output::Format::Pdf)
        )
}
