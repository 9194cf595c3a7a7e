//! `icas-sep separate`.

mod plan;
mod previews;
mod progress;
mod summary;

use std::path::PathBuf;

use clap::builder::RangedU64ValueParser;
use serde_json::json;

use super::args::{self, COMPRESSIONS, ColorArgs, PressArgs, PrintArgs, ThreadArgs, one_of};
use super::{Failure, Files, Result, console};
use crate::output::Format;
use crate::resolution::Resolution;
use crate::{Compression, Depth, Job, Summary};
use plan::{Item, Plan};
use previews::{PreviewArgs, Previews};
use progress::Bar;

const DEPTHS: &[(&str, Depth)] = &[("8", Depth::Eight), ("16", Depth::Sixteen)];

#[derive(clap::Args)]
pub(super) struct Args {
    /// TIFF, PNG, JPEG or WebP images, or folders of them
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,

    /// The file to write (.tif, .psd, .psb or .pdf), or a folder
    #[arg(short, long, value_name = "FILE|DIR")]
    output: PathBuf,

    /// Replace existing files (never an input)
    #[arg(short, long)]
    force: bool,

    /// The page or frame to read from a file that has several, counted from 1
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=65_536))]
    page: Option<usize>,

    #[command(flatten)]
    print: PrintArgs,

    #[command(flatten)]
    press: PressArgs,

    #[command(flatten)]
    color: ColorArgs,

    /// The format of the files written to a folder [default: tif]
    #[arg(long, value_parser = ["tif", "tiff", "psd", "psb", "pdf"], help_heading = "Output")]
    format: Option<String>,

    /// Bits for each ink [default: the input's; 16 for floats]
    #[arg(long, value_name = "BITS", value_parser = one_of(DEPTHS), help_heading = "Output")]
    depth: Option<Depth>,

    /// The resolution to record; nothing is resampled [default: the input's]
    #[arg(long, value_parser = dpi, help_heading = "Output")]
    dpi: Option<f64>,

    /// Lossless compression of TIFF files and plates
    #[arg(long, value_name = "KIND", default_value = "none", value_parser = one_of(COMPRESSIONS), help_heading = "Output")]
    compression: Compression,

    /// Write one grey TIFF for each ink: job(Cyan).tif and so on
    #[arg(long, help_heading = "Output")]
    plates: bool,

    /// Leave out the press's ICC profile
    #[arg(long, help_heading = "Output")]
    no_embed: bool,

    #[command(flatten)]
    previews: PreviewArgs,

    #[command(flatten)]
    threads: ThreadArgs,

    /// The instruction set
    #[arg(
        long,
        value_name = "SET",
        default_value = "auto",
        help_heading = "Speed"
    )]
    #[arg(value_parser = ["auto", "portable", "avx2", "avx512"])]
    simd: String,

    /// About how many pixels a thread takes at a time
    #[arg(long, value_name = "N", default_value_t = Job::BAND_PIXELS, help_heading = "Speed")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=1 << 30))]
    band_pixels: usize,
}

fn dpi(text: &str) -> std::result::Result<f64, String> {
    let number = text
        .parse()
        .map_err(|_| "give pixels per inch, such as 300")?;
    Ok(Resolution::square(number)?.x)
}

pub(super) fn run(args: &Args, files: &mut Files) -> Result<()> {
    args.threads.start()?;
    let job = args.job(files)?;
    let previews = Previews::new(args, files)?;
    let plan = Plan::new(args, &job, files)?;
    previews.check(&plan)?;
    let mut notices = args::idle_options(job.options());
    notices.extend(args.idle_options(&plan));
    notices.extend(args.previews.idle_options());
    args.print.notices(&notices);
    plan.warnings.iter().for_each(console::warning);

    let (mut records, mut failed) = (Vec::new(), 0);
    let lists = !args.print.quiet && !args.print.json;
    for (index, item) in plan.items.iter().enumerate() {
        let bar = Bar::new(&item.input, index, plan.items.len(), args.print.quiet);
        let outcome = separate(&job, item, &previews, bar, files);
        match &outcome {
            Ok(summary) => {
                for notice in &summary.notices {
                    console::warning(format!("{}: {notice}", item.input.display()));
                }
                if lists {
                    console::lines(summary::lines(&job, item, summary))?;
                    console::lines(previews.lines(item))?;
                }
            }
            Err(failure) => {
                console::error(failure);
                failed += 1;
            }
        }
        if args.print.json {
            records.push(previews.added_to(summary::of_file(&job, item, &outcome), item));
        }
    }

    let (total, separated) = (plan.items.len(), plan.items.len() - failed);
    if args.print.json {
        let mut result = summary::of_job(&job);
        result["notices"] = json!([notices, plan.warnings].concat());
        result["files"] = json!(records);
        result["separated"] = json!(separated);
        result["failed"] = json!(failed);
        console::json(&result)?;
    } else if lists && total > 1 {
        console::lines([format!("{separated} of {total} files separated")])?;
    }
    match failed {
        0 => Ok(()),
        _ => Err(Failure::Inputs {
            some_succeeded: separated > 0,
        }),
    }
}

/// One input.
fn separate(
    job: &Job,
    item: &Item,
    previews: &Previews,
    mut bar: Bar,
    files: &mut Files,
) -> Result<Summary> {
    for file in job.files(&item.output)? {
        files.check_unprotected(&file)?;
    }
    let task = job.open(&item.input, &item.output)?;
    let watcher = previews.watch(job, item, &task, files)?;
    let summary = task.run(|band| watcher.observe(band), |progress| bar.show(progress))?;
    // The plan cannot know every pair of names that a file system takes for one.
    summary.files.iter().for_each(|file| files.protect(file));
    watcher.finish(&summary, files)?;
    Ok(summary)
}

impl Args {
    fn job(&self, files: &mut Files) -> Result<Job> {
        let mut options = self.color.options(self.press.cache());
        options.backend = args::backend(&self.simd)?;
        Ok(Job::new(self.press.load(files)?, options)
            .source(self.color.source(files)?)
            .page(self.page)
            .depth(self.depth)
            .dpi(self.dpi)
            .compression(self.compression)
            .plates(self.plates)
            .embed_profile(!self.no_embed)
            .replace(self.force)
            .band_pixels(self.band_pixels))
    }

    /// The extension of the files written to a folder.
    fn extension(&self) -> &str {
        self.format.as_deref().unwrap_or("tif")
    }

    fn idle_options(&self, plan: &Plan) -> Vec<String> {
        let asked = Format::of(&PathBuf::from("a").with_extension(self.extension()), false).ok();
        let written = plan
            .items
            .first()
            .and_then(|item| Format::of(&item.output, false).ok());
        let mut notices = Vec::new();
        if self.format.is_some() && asked != written {
            notices.push("--format has no effect on a named file: its extension decides".into());
        }
        if self.compression != Compression::None && written != Some(Format::Tiff) {
            notices.push("--compression has no effect on Photoshop and PDF files".into());
        }
        notices
    }
}
