//! `icas-sep link`.

use icas_profile::{Cmyk, Error, Source, Space, icc};

use super::groups::{ColorFlags, InkFlags, PressFlags, ThreadFlag};
use super::profile::IccFileArgs;
use super::{Context, Failure, Result, console, presses, start_threads};

#[derive(clap::Args)]
#[command(mut_arg("source_profile", |arg| arg.help("The space that the link starts from: an RGB or CMYK profile, srgb, adobe-rgb, display-p3, prophoto or a built-in press [default: srgb; with --cmyk limit or keep, the press]")))]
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
    let keeps_inks = settings.cmyk.unwrap_or_default() != Cmyk::Reseparate;
    let source = match settings.load_source(files)? {
        Some(source) => source,
        None if keeps_inks => Source::cmyk_of(&press)?,
        None => Source::srgb(),
    };
    if source.space() != Space::Cmyk && (keeps_inks || settings.keep_pure) {
        let notice = "--cmyk and --keep-pure have no effect unless --source-profile is CMYK";
        console::notices(&settings, &[notice.into()]);
    }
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
