//! `icas-sep profile`, and what `link` shares with it.

use icas_profile::icc::{self, Version};
use icas_profile::{Options, Press};
use serde_json::json;

use super::args::{
    self, BLACKS, InkingArgs, MODELS, OutputArgs, PressArgs, PrintArgs, ThreadArgs, one_of,
    word_for,
};
use super::{Files, Result};

const VERSIONS: &[(&str, Version)] = &[("2", Version::V2), ("4", Version::V4)];

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    file: IccFileArgs,

    #[command(flatten)]
    press: PressArgs,

    #[command(flatten)]
    inking: InkingArgs,

    #[command(flatten)]
    threads: ThreadArgs,
}

pub(super) fn run(args: &Args, files: &mut Files) -> Result<()> {
    args.threads.start()?;
    let press = args.press.load(files)?;
    let options = args.inking.options(args.press.cache());
    args.file
        .write("output profile", &press, &options, files, |version| {
            Ok(icc::output_profile(&press, &options, version)?)
        })
}

// An ICC file to write.
#[derive(clap::Args)]
pub(super) struct IccFileArgs {
    #[command(flatten)]
    output: OutputArgs,

    /// The version of the ICC format; older programs read only 2
    #[arg(long, value_name = "VERSION", default_value = "4", value_parser = one_of(VERSIONS))]
    icc_version: Version,

    #[command(flatten)]
    print: PrintArgs,
}

impl IccFileArgs {
    /// Checks the output's name, writes what `build` makes, and says what was written.
    pub(super) fn write(
        &self,
        kind: &str,
        press: &Press,
        options: &Options,
        files: &mut Files,
        build: impl FnOnce(Version) -> Result<Vec<u8>>,
    ) -> Result<()> {
        self.output.check(files)?;
        let notices = args::idle_options(options);
        self.print.notices(&notices);
        let bytes = build(self.icc_version)?;
        self.output.write(&bytes, files)?;

        let (path, version) = (&self.output.output, word_for(VERSIONS, self.icc_version));
        let (model, black) = (
            word_for(MODELS, options.model),
            word_for(BLACKS, options.black),
        );
        let limit = options.ink_limit.unwrap_or(press.ink_limit());
        let lines = [
            format!(
                "{}: {kind}, ICC version {version}, {:.1} MB",
                path.display(),
                bytes.len() as f64 / 1e6
            ),
            format!(
                "  {} ({}), {model} model, {black} black, ink limit {limit}",
                press.name(),
                args::letters(press)
            ),
        ];
        let json = json!({
            "output": path.to_string_lossy(),
            "bytes": bytes.len(),
            "icc_version": bytes.get(8),
            "press": press.name(),
            "inks": press.inks().iter().map(|ink| ink.name()).collect::<Vec<_>>(),
            "ink_limit": limit.0,
            "model": model,
            "black": black,
            "warnings": press.warnings(),
            "notices": notices,
        });
        self.print.result(&lines, &json)
    }
}
