//! `icas-sep chart`.

use std::path::PathBuf;

use icas_profile::Percent;
use serde_json::json;

use super::flags::{flags, words};
use super::groups::{ForceFlag, PressFlags, PrintFlags};
use super::{Context, Failure, Result, console, presses};
use crate::chart::{Chart, InkSet, Size};
use crate::settings::{Settings, Word};
use crate::{Compression, Files};

flags! {
    struct Flags {
        /// The most ink in any patch [default: the press's, else 400]
        #[arg(value_name = "PERCENT")]
        ink_limit: Option<Percent>,

        /// Lossless compression of TIFF files and plates [default: lzw]
        #[arg(value_name = "KIND")]
        compression: Option<Compression>,

        /// Write one grey TIFF for each ink: chart(Cyan).tif and so on
        plates: bool,
    }
}

#[derive(clap::Args)]
#[command(mut_arg("press", |arg| arg.help("Take the inks, their hue order and the ink limit from this press")))]
#[command(mut_arg("inks", |arg| arg.help("1 to 9 inks: letters of C M Y K O G V R B, or names with commas between [default: CMYK]")))]
pub(super) struct Args {
    /// The chart (.tif, .pdf or .psd). Its reference goes beside it, as .txt
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    #[command(flatten)]
    force: ForceFlag,

    /// A few dozen patches to measure by hand, enough for the best fit, or a control strip for `verify` and `calibrate`
    #[arg(long, default_value = "full", value_parser = words::<Size>())]
    size: Size,

    #[command(flatten)]
    flags: Flags,
    #[command(flatten)]
    print: PrintFlags,
    #[command(flatten)]
    press: PressFlags,
}

pub(super) fn run(args: &Args, context: &mut Context) -> Result<()> {
    let settings = context.settings(&[&args.force, &args.flags, &args.print, &args.press]);
    let chart = chart(args.size, &settings, &mut context.files)?;
    let saved = chart.save(&args.output, &settings, &mut context.files)?;

    let inks: Vec<_> = chart.ink_names().collect();
    let images: Vec<_> = saved
        .images
        .iter()
        .map(|image| image.to_string_lossy())
        .collect();
    let reference = saved.reference.to_string_lossy();
    let [width, height] = chart.page_millimetres();
    let patch = chart.patch_millimetres();
    let patches = chart.patch_count();
    let lines = [
        format!("{patches} patches of {patch} mm for {}", inks.join(", ")),
        format!("  chart      {} ({width} x {height} mm)", images.join(", ")),
        format!("  reference  {reference}"),
        "Print it at full size with colour management off, measure it row by row, and run:".into(),
        format!("  icas-sep fit {reference} MEASURED -o shop.press"),
    ];
    let json = json!({
        "outputs": images,
        "reference": reference,
        "inks": inks,
        "size": args.size.word(),
        "patches": patches,
        "pages": chart.page_count(),
        "patch_mm": patch,
        "page_mm": [width, height],
    });
    console::result(&settings, &lines, &json)
}

fn chart(size: Size, settings: &Settings, files: &mut Files) -> Result<Chart> {
    if settings.press.is_some() || settings.names_ink_colors() {
        let press = presses::load(settings, files)?;
        let limit = settings.ink_limit.unwrap_or(press.ink_limit());
        return Ok(Chart::new(InkSet::of_press(&press), size, Some(limit)));
    }
    let inks = InkSet::parse(settings.inks.as_deref().unwrap_or("CMYK"));
    Ok(Chart::new(
        inks.map_err(Failure::usage)?,
        size,
        settings.ink_limit,
    ))
}
