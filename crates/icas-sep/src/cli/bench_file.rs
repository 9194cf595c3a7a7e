//! `icas-sep bench --file`.

use std::path::{Path, PathBuf};

use clap::ArgMatches;
use icas_profile::screen::Method;

use super::flags::{Group, flags};
use super::groups::{ColorFlags, InkFlags, PageFlag};
use crate::bench::{JobFindings, JobTrial, Setting};
use crate::settings::{FileFormat, Settings};
use crate::{Compression, Depth};

flags! {
    struct OutputFlags {
        /// The format to write [default: tif]
        #[arg(help_heading = "Output")]
        format: Option<FileFormat>,

        /// Bits for each ink [default: the input's; 16 for floats]
        #[arg(value_name = "BITS", help_heading = "Output")]
        depth: Option<Depth>,

        /// Lossless compression of TIFF files and plates [default: none]
        #[arg(value_name = "KIND", help_heading = "Output")]
        compression: Option<Compression>,

        /// Write one grey TIFF for each ink
        #[arg(help_heading = "Output")]
        plates: bool,

        /// Write a screened 1-bit TIFF for each ink
        #[arg(value_name = "KIND", help_heading = "Output")]
        screen: Option<Method>,

        /// The platesetter's resolution, such as 2400 or 2540; a screen needs it
        #[arg(value_name = "DPI", help_heading = "Output")]
        plate_dpi: Option<f64>,
    }
}

// A shop's own job. The made-up picture has no use for any of these.
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("job").multiple(true).requires("file").args(job_flags()))]
pub(super) struct JobFlags {
    /// Time this job, from file to file, in place of a made-up picture; --settings applies whole
    #[arg(long, value_name = "FILE", conflicts_with = "megapixels", help_heading = None)]
    pub(super) file: Option<PathBuf>,
    #[command(flatten)]
    page: PageFlag,
    #[command(flatten)]
    color: ColorFlags,
    #[command(flatten)]
    inks: InkFlags,
    #[command(flatten)]
    output: OutputFlags,
}

fn job_flags() -> Vec<clap::Id> {
    use clap::Args;
    let groups = [
        PageFlag::augment_args,
        ColorFlags::augment_args,
        InkFlags::augment_args,
        OutputFlags::augment_args,
    ];
    let start = clap::Command::new("job");
    let command = groups.iter().fold(start, |command, add| add(command));
    let flags = command.get_arguments();
    flags.map(|flag| flag.get_id().clone()).collect()
}

/// Takes every key of the settings file, also those for which `bench` has no flag. So it must come
/// before any other group.
impl Group for JobFlags {
    fn apply(&self, file: &Settings, given: &ArgMatches, settings: &mut Settings) {
        if self.file.is_some() {
            settings.clone_from(file);
            let groups: [&dyn Group; 4] = [&self.page, &self.color, &self.inks, &self.output];
            for group in groups {
                group.apply(file, given, settings);
            }
        }
    }
}

pub(super) fn describe(input: &Path, press: &str, findings: &JobFindings) -> Vec<String> {
    let mut lines = vec![
        format!(
            "{}: {:.1} megapixels to {press}, {:.1} MB written",
            input.display(),
            findings.megapixels,
            findings.output_megabytes
        ),
        format!(
            "The first run took {:.3} s, with its set-up, and its output {:.3} s more to reach the disk.",
            findings.first_run_seconds, findings.flush_seconds
        ),
    ];
    let mut table = |title: &str, trials: &[JobTrial], label: fn(Setting) -> String| {
        lines.push(String::new());
        lines.push(format!(
            "{title:<26}{:>9}{:>8}{:>16}",
            "Seconds", "Mpx/s", "Plates an hour"
        ));
        lines.extend(trials.iter().map(|trial| {
            let label = label(trial.setting);
            let speed = trial.megapixels_per_second;
            format!(
                "  {label:<24}{:>9.3}{speed:>8.0}{:>16.0}",
                trial.seconds, trial.plates_per_hour
            )
        }));
    };
    table("Back end, all threads", &findings.backends, |setting| {
        setting.simd.into()
    });
    table("Threads", &findings.threads, |setting| {
        setting.threads.to_string()
    });
    table("Pixels in a band", &findings.bands, |setting| {
        setting.band_pixels.to_string()
    });
    lines.push(String::new());
    lines.push(super::bench::recommendation(findings.recommended));
    lines
}
