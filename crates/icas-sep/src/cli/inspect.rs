//! `icas-sep inspect`.

use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::flags::flags;
use super::groups::{ForceFlag, PrintFlags, ThreadFlag};
use super::{Context, Failure, Result, console, start_threads};
use crate::files::has_extension;
use crate::preview::Inspection;

flags! {
    struct Flags {
        /// Use only these of its inks: letters (CMYKOG), or names with commas between
        #[arg(help_heading = "Press")]
        inks: Option<String>,

        /// The true colours of inks that are not the press's, by name
        #[arg(value_name = "FILE", help_heading = "Press")]
        spot_library: Option<PathBuf>,

        /// Neither read nor write the cache of fitted presses
        #[arg(help_heading = "Press")]
        no_cache: bool,
    }
}

#[derive(clap::Args)]
pub(super) struct Args {
    /// A built-in press, or a press file, measurement file or ICC profile
    #[arg(value_name = "PRESS", value_hint = ValueHint::FilePath)]
    choice: PathBuf,

    /// Write a web page (.html), or the CaS diagram alone (.svg), instead of printing
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    force: ForceFlag,
    #[command(flatten)]
    print: PrintFlags,
    #[command(flatten)]
    flags: Flags,
    #[command(flatten)]
    threads: ThreadFlag,
}

fn check_format(path: &Path) -> Result<()> {
    if ["html", "htm", "svg"]
        .iter()
        .any(|known| has_extension(path, known))
    {
        return Ok(());
    }
    let refusal = Failure::usage("unknown format; end the name in .html or .svg, or use --json");
    Err(Failure::in_file(path, refusal))
}

pub(super) fn run(args: &Args, context: &mut Context) -> Result<()> {
    args.output.as_deref().map(check_format).transpose()?;
    let mut settings = context.settings(&[&args.force, &args.print, &args.flags, &args.threads]);
    settings.press = Some(args.choice.clone());
    let files = &mut context.files;
    start_threads(&settings)?;
    let press = settings.load_press(files)?;
    if let Some(path) = &args.output {
        files.check_output(path, settings.force)?;
    }
    let in_press = |cause| Failure::in_file(&args.choice, cause);
    let inspection = Inspection::new(&press).map_err(in_press)?;
    let lines = match &args.output {
        Some(path) => {
            let text = match has_extension(path, "svg") {
                true => inspection.svg(),
                false => inspection.html(),
            };
            files.write(path, text.map_err(in_press)?.as_bytes(), settings.force)?;
            vec![format!("{} -> {}", press.name(), path.display())]
        }
        None => inspection.text().lines().map(String::from).collect(),
    };
    console::result(&settings, &lines, &serde_json::to_value(&inspection)?)
}
