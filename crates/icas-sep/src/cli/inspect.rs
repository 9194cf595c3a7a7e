//! `icas-sep inspect`.

use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::args::{self, PrintArgs, ThreadArgs};
use super::proof::has_extension;
use super::{Failure, Files, Result};
use crate::inspect::Inspection;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A built-in press, or a press file, measurement file or ICC profile
    #[arg(value_name = "PRESS", value_hint = ValueHint::FilePath)]
    choice: PathBuf,

    /// Write a page (.html), or the CaS diagram alone (.svg), instead of printing
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Replace an existing file (never an input)
    #[arg(short, long)]
    force: bool,

    #[command(flatten)]
    print: PrintArgs,

    /// Use only these of its inks: letters (CMYKOG), or names with commas between
    #[arg(long, help_heading = "Press")]
    inks: Option<String>,

    /// Neither read nor write the cache of fitted presses
    #[arg(long, help_heading = "Press")]
    no_cache: bool,

    #[command(flatten)]
    threads: ThreadArgs,
}

fn is_page(path: &Path) -> Result<bool> {
    match ["html", "htm", "svg"].map(|extension| has_extension(path, extension)) {
        [false, false, false] => Err(Failure::usage(format!(
            "{}: unknown format; end the name in .html or .svg, or use --json",
            path.display()
        ))),
        [.., svg] => Ok(!svg),
    }
}

pub(super) fn run(args: &Args, files: &mut Files) -> Result<()> {
    let is_page = args.output.as_deref().map(is_page).transpose()?;
    args.threads.start()?;
    let cache = match args.no_cache {
        true => icas_profile::Cache::NONE,
        false => args::user_cache(),
    };
    let in_press = |cause| Failure::in_file(&args.choice, cause);
    let mut press = args::load_press(&args.choice, &cache, files)?;
    if let Some(inks) = &args.inks {
        press = press.with_inks(inks).map_err(in_press)?;
    }
    if let Some(path) = &args.output {
        files.check_output(path, args.force)?;
    }
    let inspection = Inspection::new(&press).map_err(in_press)?;
    let lines = match args.output.as_ref().zip(is_page) {
        Some((path, is_page)) => {
            let text = if is_page {
                inspection.html()
            } else {
                inspection.svg()
            };
            files.write(path, text.map_err(in_press)?.as_bytes(), args.force)?;
            vec![format!("{} -> {}", press.name(), path.display())]
        }
        None => inspection.text().lines().map(String::from).collect(),
    };
    args.print
        .result(&lines, &serde_json::to_value(&inspection)?)
}
