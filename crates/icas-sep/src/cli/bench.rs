//! `icas-sep bench`.

use std::path::PathBuf;
use std::time::Duration;

use clap::builder::RangedU64ValueParser;
use serde_json::json;

use super::bench_file::{self, JobFlags};
use super::groups::{ForceFlag, PressFlags, PrintFlags};
use super::{Context, Failure, Result, console, presses};
use crate::bench::{Bench, BenchError, Findings, JobBench, Setting, Trial};

#[derive(clap::Args)]
pub(super) struct Args {
    /// Time the disk that holds this folder
    #[arg(long, value_name = "DIR", default_value = ".")]
    dir: PathBuf,
    /// The size of the test picture
    #[arg(long, value_name = "N", default_value = "24", value_parser = RangedU64ValueParser::<usize>::new().range(1..=200))]
    megapixels: usize,
    /// Write the recommended settings to this file, for --settings
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    #[command(flatten)]
    force: ForceFlag,
    #[command(flatten)]
    print: PrintFlags,
    #[command(flatten)]
    press: PressFlags,
    #[command(flatten)]
    job: JobFlags,
}

pub(super) fn run(args: &Args, context: &mut Context) -> Result<()> {
    let settings = context.settings(&[&args.job, &args.force, &args.print, &args.press]);
    let files = &mut context.files;
    let press = presses::load(&settings, files)?;
    args.job.file.iter().for_each(|input| files.protect(input));
    if let Some(path) = &args.save {
        files.check_output(path, settings.force)?;
    }
    let explained = |cause| match cause {
        BenchError::Disk(_) => Failure::in_file(&args.dir, cause),
        BenchError::Job(cause) => cause.into(),
        _ => Failure::new(cause),
    };
    let inks = format!("{} ({})", press.name(), presses::letters(&press));
    let (mut lines, mut json, recommended) = if let Some(input) = &args.job.file {
        let bench = JobBench {
            settings: &settings,
            input,
            folder: &args.dir,
        };
        let findings = bench.run().map_err(explained)?;
        for notice in &findings.notices {
            console::warning(format!("{}: {notice}", input.display()));
        }
        let lines = bench_file::describe(input, &inks, &findings);
        (
            lines,
            serde_json::to_value(&findings)?,
            findings.recommended,
        )
    } else {
        let bench = Bench {
            press: &press,
            options: settings.options()?,
            megapixels: args.megapixels,
            patience: Duration::from_millis(5 * args.megapixels.min(25) as u64),
            folder: &args.dir,
        };
        let findings = bench.run().map_err(explained)?;
        let megapixels = findings.megapixels;
        let mut lines = vec![format!(
            "{megapixels:.0} megapixels of 8-bit sRGB to {inks}"
        )];
        lines.extend(describe(&findings));
        (
            lines,
            serde_json::to_value(&findings)?,
            findings.recommended,
        )
    };
    if let Some(path) = &args.save {
        files.write(path, settings_file(recommended).as_bytes(), settings.force)?;
        lines.push(format!("Saved: use --settings {}", path.display()));
    }
    json["press"] = json!(press.name());
    console::result(&settings, &lines, &json)
}

/// The widest back end is left to `auto`, so that the file also works on an older CPU.
fn settings_file(
    Setting {
        simd,
        threads,
        band_pixels,
    }: Setting,
) -> String {
    let simd = if simd == icas_profile::Backend::widest().name() {
        "auto"
    } else {
        simd
    };
    format!(
        "# The fastest settings that `icas-sep bench` found.\nsimd = \"{simd}\"\nthreads = {threads}\nband-pixels = {band_pixels}\n"
    )
}

pub(super) fn recommendation(setting: Setting) -> String {
    format!(
        "Recommended: --simd {} --threads {} --band-pixels {}",
        setting.simd, setting.threads, setting.band_pixels
    )
}

fn describe(findings: &Findings) -> Vec<String> {
    let table = |title: &str, trials: &[Trial], label: fn(Setting) -> String| {
        let row = |trial: &Trial| {
            format!(
                "  {:<32}{:>7.0}{:>9.0}%",
                label(trial.setting),
                trial.megapixels_per_second,
                trial.memory_bandwidth_percent
            )
        };
        [
            String::new(),
            format!("{title:<34}{:>7}{:>10}", "Mpx/s", "of memory"),
        ]
        .into_iter()
        .chain(trials.iter().map(row))
        .collect::<Vec<_>>()
    };
    let disk = &findings.disk;
    let separating = findings
        .threads
        .iter()
        .map(|trial| trial.megapixels_per_second)
        .fold(0.0, f64::max);
    let bound = if disk.sustained_megapixels_per_second < 0.5 * separating {
        "the disk"
    } else {
        "the processor"
    };
    [
        vec![format!("Memory bandwidth: {:.1} GB/s, read and written by a copy on all threads", findings.memory_gigabytes_per_second)],
        table("Back end, one thread", &findings.backends, |setting| setting.simd.into()),
        table("Threads", &findings.threads, |setting| setting.threads.to_string()),
        table("Pixels in a band, writing a TIFF", &findings.bands, |setting| setting.band_pixels.to_string()),
        vec![
            String::new(),
            format!(
                "Output disk: {:.0} MB/s into the system's cache, {:.0} MB/s onto the device ({:.0} Mpx/s)",
                disk.cached_megabytes_per_second, disk.sustained_megabytes_per_second, disk.sustained_megapixels_per_second
            ),
            format!("A long run of uncompressed jobs is bound by {bound}."),
            recommendation(findings.recommended),
        ],
    ]
    .concat()
}
