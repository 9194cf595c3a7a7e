//! `icas-sep chart`.

use icas_profile::Percent;
use serde_json::json;

use super::args::{self, COMPRESSIONS, OutputArgs, PressArgs, PrintArgs, one_of, word_for};
use super::{Failure, Files, Result};
use crate::Compression;
use crate::chart::{Chart, InkSet, Size};
use crate::output::{Format, Output};

const SIZES: &[(&str, Size)] = &[("small", Size::Small), ("full", Size::Full)];

#[derive(clap::Args)]
#[command(mut_arg("output", |arg| arg.help("The chart (.tif, .pdf or .psd). Its reference goes beside it, as .txt")))]
#[command(mut_arg("press", |arg| arg.help("Take the inks, their hue order and the ink limit from this press")))]
#[command(mut_arg("inks", |arg| arg.help("4 to 9 inks: letters of C M Y K O G V R B, or names with commas between [default: CMYK]")))]
pub(super) struct Args {
    #[command(flatten)]
    output: OutputArgs,

    /// A few dozen patches to measure by hand, or enough for the best fit
    #[arg(long, default_value = "full", value_parser = one_of(SIZES))]
    size: Size,

    /// The most ink in any patch [default: the press's, else 400]
    #[arg(long, value_name = "PERCENT", value_parser = args::ink_limit)]
    ink_limit: Option<Percent>,

    /// Lossless compression of TIFF files and plates
    #[arg(long, value_name = "KIND", default_value = "lzw", value_parser = one_of(COMPRESSIONS))]
    compression: Compression,

    /// Write one grey TIFF for each ink: chart(Cyan).tif and so on
    #[arg(long)]
    plates: bool,

    #[command(flatten)]
    print: PrintArgs,

    #[command(flatten)]
    press: PressArgs,
}

pub(super) fn run(args: &Args, files: &mut Files) -> Result<()> {
    let (path, force) = (&args.output.output, args.output.force);
    let format = Format::of(path, args.plates).map_err(Failure::usage)?;
    let chart = args.chart(files)?;
    let (pages, reference) = (chart.page_paths(path), path.with_extension("txt"));
    let images = pages
        .iter()
        .flat_map(|page| Output::paths(page, format, chart.inks()));
    let images: Vec<_> = images.collect();
    for file in images.iter().chain([&reference]) {
        files.check_output(file, force)?;
    }
    chart.write(path, format, args.compression, force)?;
    images.iter().for_each(|image| files.protect(image));
    files.write(&reference, chart.reference().as_bytes(), force)?;

    let inks: Vec<_> = chart.inks().iter().map(|ink| ink.name.as_str()).collect();
    let images: Vec<_> = images.iter().map(|image| image.to_string_lossy()).collect();
    let ([width, height], patch) = (chart.page_millimetres(), chart.patch_millimetres());
    let lines = [
        format!(
            "{} patches of {patch} mm for {}",
            chart.patch_count(),
            inks.join(", ")
        ),
        format!("  chart      {} ({width} x {height} mm)", images.join(", ")),
        format!("  reference  {}", reference.display()),
        "Print it at full size with colour management off, measure it row by row, and run:".into(),
        format!(
            "  icas-sep fit {} MEASURED -o shop.press",
            reference.display()
        ),
    ];
    let json = json!({
        "outputs": images,
        "reference": reference.to_string_lossy(),
        "inks": inks,
        "size": word_for(SIZES, args.size),
        "patches": chart.patch_count(),
        "pages": pages.len(),
        "patch_mm": patch,
        "page_mm": [width, height],
    });
    args.print.result(&lines, &json)
}

impl Args {
    fn chart(&self, files: &mut Files) -> Result<Chart> {
        if self.press.press.is_some() {
            let press = self.press.load(files)?;
            let limit = self.ink_limit.unwrap_or(press.ink_limit());
            return Ok(Chart::new(InkSet::of_press(&press), self.size, Some(limit)));
        }
        let inks = InkSet::parse(self.press.inks.as_deref().unwrap_or("CMYK"));
        Ok(Chart::new(
            inks.map_err(Failure::usage)?,
            self.size,
            self.ink_limit,
        ))
    }
}
