//! `icas-sep watch`.

mod log;

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::flags::flags;
use super::separate::BatchFlags;
use super::{Context, Exit, Failure, Result, console, presses, signals, start_threads};
use crate::settings::{Settings, Word};
use crate::watch::{HotFolder, Stop};
use log::Log;

/// A day. No copy pauses for longer, and no shop would wait longer for a look at its folder.
const MOST_SECONDS: f64 = 86_400.0;

/// Looking more often would only keep a processor and a file server busy.
const SHORTEST_POLL: Duration = Duration::from_millis(10);

flags! {
    struct QueueFlags {
        /// Write a report beside each job's outputs
        #[arg(help_heading = "Watching")]
        reports: bool,

        /// Check each job first, and hold one with findings in the folder `check`
        #[arg(help_heading = "Watching")]
        checks: bool,
    }
}

#[derive(clap::Args)]
pub(super) struct Args {
    /// The folder into which files are dropped; a subfolder with a settings file is a queue
    #[arg(value_name = "IN", value_hint = clap::ValueHint::DirPath)]
    input: PathBuf,

    /// The folder for the outputs
    #[arg(short, long, value_name = "OUT", value_hint = clap::ValueHint::DirPath)]
    output: PathBuf,

    /// Stop when no file is waiting
    #[arg(long, help_heading = "Watching")]
    once: bool,

    /// How long a file must stay unchanged before it is taken [default: 2]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Watching")]
    settle: Option<Duration>,

    /// The same, for a file that looks cut short [default: 30]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Watching")]
    stall: Option<Duration>,

    /// How often to look when the system reports no change [default: 1]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Watching")]
    poll: Option<Duration>,

    #[command(flatten)]
    queue: QueueFlags,
    #[command(flatten)]
    flags: BatchFlags,
}

fn seconds(text: &str) -> std::result::Result<Duration, String> {
    let seconds = text.parse().ok();
    let seconds = seconds.filter(|seconds| (0.0..=MOST_SECONDS).contains(seconds));
    seconds
        .map(|seconds: f64| Duration::from_secs_f64(seconds.abs()))
        .ok_or_else(|| format!("give a number of seconds from 0 to {MOST_SECONDS}"))
}

pub(super) fn run(args: &Args, context: &mut Context) -> Result<()> {
    let mut groups = args.flags.groups();
    groups.push(&args.queue);
    let settings = context.settings(&groups);
    start_threads(&settings)?;
    let stop = Stop::default();
    let request = stop.clone();
    signals::ask_first(move || request.request());

    let build = |queue: &Settings| {
        let batch = args.flags.batch(queue)?;
        presses::warn_about(batch.job().press());
        presses::warn_of_assumed_limit(batch.job().press(), queue);
        console::notices(&settings, &idle(args, queue));
        Ok(batch)
    };
    let mut folder = HotFolder::new(&args.input, &args.output)
        .adjust(|file| context.settings_over(&file, &groups))
        .batch(build)
        .settle(args.settle.unwrap_or(HotFolder::SETTLE))
        .stall(args.stall.unwrap_or(HotFolder::STALL))
        .poll(args.poll.unwrap_or(HotFolder::POLL).max(SHORTEST_POLL))
        .once(args.once);
    if let Some(file) = &settings.origin {
        folder = folder.settings(file);
    }
    let mut log = Log::new(&settings);
    folder.run(&stop, |event| log.write(event))?;
    match (log.faults, log.done) {
        _ if !args.once => Ok(()),
        (0, _) if log.held > 0 => Err(Failure::told(Exit::OutOfTolerance)),
        (0, _) => Ok(()),
        (_, 0) => Err(Failure::told(Exit::Failed)),
        _ => Err(Failure::told(Exit::SomeInputsFailed)),
    }
}

/// A notice for each flag that has no effect.
fn idle(args: &Args, settings: &Settings) -> Vec<String> {
    let output = Path::new("job").with_extension(settings.format.unwrap_or_default().word());
    let converts_pdf =
        !settings.plates && settings.format.is_none_or(|format| format.word() == "pdf");
    let mut notices = args.flags.idle(settings, &output, converts_pdf);
    if settings.force {
        notices.push("--force has no effect: a hot folder never replaces a file".into());
    }
    notices
}
