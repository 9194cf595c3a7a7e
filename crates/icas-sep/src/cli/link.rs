//! `icas-sep link`.

use icas_profile::{Error, Source, icc};

use super::args::{ColorArgs, PressArgs, ThreadArgs};
use super::profile::IccFileArgs;
use super::{Failure, Files, Result};

#[derive(clap::Args)]
#[command(mut_arg("source_profile", |arg| arg.help("The RGB or CMYK profile that the link starts from [default: sRGB]")))]
pub(super) struct Args {
    #[command(flatten)]
    file: IccFileArgs,

    #[command(flatten)]
    press: PressArgs,

    #[command(flatten)]
    color: ColorArgs,

    #[command(flatten)]
    threads: ThreadArgs,
}

pub(super) fn run(args: &Args, files: &mut Files) -> Result<()> {
    args.threads.start()?;
    let press = args.press.load(files)?;
    let source = args.color.source(files)?.unwrap_or_else(Source::srgb);
    let options = args.color.options(args.press.cache());
    let kind = format!("device link from {}", source.name());
    args.file.write(&kind, &press, &options, files, |version| {
        let link = icc::device_link(&press, &source, &options, version);
        link.map_err(|cause| match (&cause, &args.color.source_profile) {
            (Error::Profile(_), Some(path)) => Failure::in_file(path, cause),
            _ => cause.into(),
        })
    })
}
