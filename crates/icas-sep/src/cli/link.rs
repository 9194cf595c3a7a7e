//! `icas-sep link`.

use icas_profile::{Error, Source, icc};

use super::groups::{ColorFlags, InkFlags, PressFlags, ThreadFlag};
use super::profile::IccFileArgs;
use super::{Context, Failure, Result, presses, start_threads};

#[derive(clap::Args)]
#[command(mut_arg("source_profile", |arg| arg.help("The RGB or CMYK profile that the link starts from [default: sRGB]")))]
pub(super) struct Args {
    #[command(flatten)]
    file: IccFileArgs,
    #[command(flatten)]
    press: PressFlags,
    #[command(flatten)]
    color: ColorFlags,
    #[command(flatten)]
    inks: InkFlags,
    #[command(flatten)]
    threads: ThreadFlag,
}

pub(super) fn run(args: &Args, context: &mut Context) -> Result<()> {
    let settings = context.settings(&[
        &args.file,
        &args.press,
        &args.color,
        &args.inks,
        &args.threads,
    ]);
    let files = &mut context.files;
    start_threads(&settings)?;
    let press = presses::load(&settings, files)?;
    let source = settings.load_source(files)?.unwrap_or_else(Source::srgb);
    let kind = format!("device link from {}", source.name());
    args.file
        .write(&kind, &press, &settings, files, |options, version| {
            let link = icc::device_link(&press, &source, options, version);
            link.map_err(|cause| match (&cause, &settings.source_profile) {
                (Error::Profile(_), Some(path)) => Failure::in_file(path, cause),
                _ => cause.into(),
            })
        })
}
