//! `icas-sep profile`, and what `link` shares with it.

use std::path::PathBuf;

use clap::ArgMatches;
use icas_profile::icc::{self, Version};
use icas_profile::{Options, Press};
use serde_json::json;

use super::flags::{Group, flags};
use super::groups::{ForceFlag, InkFlags, PressFlags, PrintFlags, ThreadFlag};
use super::{Context, Result, console, idle, presses, start_threads};
use crate::Files;
use crate::settings::{Settings, Word};

const MIN_DOT_WARNING: &str = "--min-dot may not survive in an ICC file: Little CMS and other colour \
    engines optimise it into a table of their own, which brings small dots back; use it with `separate`, or in the RIP";

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    file: IccFileArgs,
    #[command(flatten)]
    press: PressFlags,
    #[command(flatten)]
    inks: InkFlags,
    #[command(flatten)]
    threads: ThreadFlag,
}

pub(super) fn run(args: &Args, context: &mut Context) -> Result<()> {
    let settings = context.settings(&[&args.file, &args.press, &args.inks, &args.threads]);
    let files = &mut context.files;
    start_threads(&settings)?;
    let press = presses::load(&settings, files)?;
    let build = |options: &Options, version| Ok(icc::output_profile(&press, options, version)?);
    args.file
        .write("output profile", &press, &settings, files, build)
}

flags! {
    struct VersionFlag {
        /// The version of the ICC format; older programs read only 2 [default: 4]
        #[arg(value_name = "VERSION")]
        icc_version: Option<Version>,
    }
}

// An ICC file to write.
#[derive(clap::Args)]
pub(super) struct IccFileArgs {
    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    force: ForceFlag,
    #[command(flatten)]
    version: VersionFlag,
    #[command(flatten)]
    print: PrintFlags,
}

impl Group for IccFileArgs {
    fn apply(&self, file: &Settings, given: &ArgMatches, settings: &mut Settings) {
        self.force.apply(file, given, settings);
        self.version.apply(file, given, settings);
        self.print.apply(file, given, settings);
    }
}

impl IccFileArgs {
    /// Checks the output's name, writes what `build` makes, and says what was written.
    pub(super) fn write(
        &self,
        kind: &str,
        press: &Press,
        settings: &Settings,
        files: &mut Files,
        build: impl FnOnce(&Options, Version) -> Result<Vec<u8>>,
    ) -> Result<()> {
        let path = &self.output;
        files.check_output(path, settings.force)?;
        presses::warn_of_assumed_limit(press, settings);
        let notices = idle::color_flags(settings);
        console::notices(settings, &notices);
        let mut warnings = press.job_warnings().to_vec();
        if settings.min_dot.is_some_and(|dot| dot.0 > 0.0) {
            console::warning(MIN_DOT_WARNING);
            warnings.push(MIN_DOT_WARNING.into());
        }
        let options = settings.options()?;
        let version = settings.icc_version.unwrap_or(Version::V4);
        let bytes = build(&options, version)?;
        files.write(path, &bytes, settings.force)?;

        let model = options.model.word();
        let black = options.black.word();
        let limit = options.ink_limit.unwrap_or(press.ink_limit());
        let lines = [
            format!(
                "{}: {kind}, ICC version {}, {:.1} MB",
                path.display(),
                version.word(),
                bytes.len() as f64 / 1e6
            ),
            format!(
                "  {} ({}), {model} model, {black} black, ink limit {limit}",
                press.name(),
                presses::letters(press)
            ),
        ];
        let json = json!({
            "output": path.to_string_lossy(),
            "bytes": bytes.len(),
            "icc_version": bytes.get(8),
            "press": press.name(),
            "inks": presses::ink_names(press),
            "ink_limit": limit.0,
            "model": model,
            "black": black,
            "warnings": warnings,
            "notices": notices,
        });
        console::result(settings, &lines, &json)
    }
}
