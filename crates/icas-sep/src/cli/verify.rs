//! `icas-sep verify`.

use std::path::PathBuf;

use icas_profile::calibration::Aim;

use super::flags::flags;
use super::groups::{ForceFlag, PressFlags, PrintFlags};
use super::{Context, Exit, Failure, Result, console, presses};
use crate::files::has_extension;
use crate::verify::Sheets;

flags! {
    pub(super) struct AimFlag {
        /// What tints and greys should be: the press's own, an ISO 12647-2 curve, G7 or linear SCTV [default: press]
        aim: Option<Aim>,
    }
}

flags! {
    struct ToleranceFlags {
        /// The paper, in ΔE00 [default: 3]
        #[arg(value_name = "N", help_heading = "Tolerances")]
        tolerance_paper: Option<f64>,

        /// Each solid but black, in ΔE00 [default: 3.5]
        #[arg(value_name = "N", help_heading = "Tolerances")]
        tolerance_solid: Option<f64>,

        /// The black solid, in ΔE00 [default: 5]
        #[arg(value_name = "N", help_heading = "Tolerances")]
        tolerance_black: Option<f64>,

        /// The overprint of two solids, in ΔE00 [default: 4.2]
        #[arg(value_name = "N", help_heading = "Tolerances")]
        tolerance_overprint: Option<f64>,

        /// TVI or SCTV from 30% to 60%, in points [default: 4]
        #[arg(value_name = "N", help_heading = "Tolerances")]
        tolerance_tvi_mid: Option<f64>,

        /// TVI or SCTV of lighter and darker tints, in points [default: 3]
        #[arg(value_name = "N", help_heading = "Tolerances")]
        tolerance_tvi_ends: Option<f64>,

        /// The mid-tone spread, in points [default: 5]
        #[arg(value_name = "N", help_heading = "Tolerances")]
        tolerance_spread: Option<f64>,

        /// The mean weighted ΔCh of the greys [default: 1.5]
        #[arg(value_name = "N", help_heading = "Tolerances")]
        tolerance_gray_mean: Option<f64>,

        /// Their highest [default: 3]
        #[arg(value_name = "N", help_heading = "Tolerances")]
        tolerance_gray_peak: Option<f64>,

        /// The mean weighted ΔL* of the greys, and of black's tints [default: 1.5]
        #[arg(value_name = "N", help_heading = "Tolerances")]
        tolerance_tone_mean: Option<f64>,

        /// Their highest [default: 3]
        #[arg(value_name = "N", help_heading = "Tolerances")]
        tolerance_tone_peak: Option<f64>,
    }
}

#[derive(clap::Args)]
pub(super) struct Args {
    /// Measured strips or charts (CGATS, CxF3 or CSV), which are averaged; add the chart's reference
    /// file if they hold only colours
    #[arg(value_name = "MEASURED", required = true)]
    measured: Vec<PathBuf>,

    /// Also write a web page of the curves (.html)
    #[arg(short, long, visible_alias = "report", value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    aim: AimFlag,
    #[command(flatten)]
    force: ForceFlag,
    #[command(flatten)]
    print: PrintFlags,
    #[command(flatten)]
    press: PressFlags,
    #[command(flatten)]
    tolerances: ToleranceFlags,
}

pub(super) fn run(args: &Args, context: &mut Context) -> Result<()> {
    let is_html = |path: &&PathBuf| has_extension(path, "html") || has_extension(path, "htm");
    if let Some(path) = args.output.as_ref().filter(|path| !is_html(path)) {
        let refusal = Failure::usage("unknown format; end the name in .html, or use --json");
        return Err(Failure::in_file(path, refusal));
    }
    let settings = context.settings(&[
        &args.aim,
        &args.force,
        &args.print,
        &args.press,
        &args.tolerances,
    ]);
    let files = &mut context.files;
    let press = presses::load(&settings, files)?;
    let sheets = Sheets::load(&args.measured, &press, files)?;
    sheets.warnings().iter().for_each(console::warning);
    let verdict = sheets.verify(settings.aim.unwrap_or_default(), &settings.tolerances()?)?;
    if let Some(path) = &args.output {
        files.write(path, verdict.html().as_bytes(), settings.force)?;
    }
    console::result(&settings, &verdict.lines(), &verdict)?;
    match verdict.passed() {
        true => Ok(()),
        false => Err(Failure::told(Exit::OutOfTolerance)),
    }
}
