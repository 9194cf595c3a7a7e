//! `icas-sep proof`.

use std::path::{Path, PathBuf};

use clap::builder::RangedU64ValueParser;
use icas_profile::Press;
use serde_json::json;

use super::args::{self, OutputArgs, PressArgs, PrintArgs, ThreadArgs};
use super::{Failure, Files, Result, console};
use crate::proof::{Display, Origin, Proof, Separation, Size};

#[derive(clap::Args)]
#[command(mut_arg("output", |arg| arg.help("The PNG file to write")))]
#[command(mut_arg("press", |arg| arg.help(
    "A built-in press, or a press file, measurement file or ICC profile [default: the one that the separation names or embeds]"
)))]
pub(super) struct Args {
    /// A separated TIFF, or all the plates of a job: job(Cyan).tif and so on
    #[arg(value_name = "SEPARATION", required = true)]
    inputs: Vec<PathBuf>,

    #[command(flatten)]
    output: OutputArgs,

    /// The page to read from a file that has several, counted from 1
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=65_536))]
    page: Option<usize>,

    #[command(flatten)]
    print: PrintArgs,

    #[command(flatten)]
    press: PressArgs,

    #[command(flatten)]
    view: ViewArgs,

    #[command(flatten)]
    threads: ThreadArgs,
}

// How a proof is shown.
#[derive(clap::Args)]
pub(super) struct ViewArgs {
    /// The ICC profile of the monitor that the proof is for [default: sRGB]
    #[arg(long, value_name = "FILE", help_heading = "Preview")]
    pub(super) display_profile: Option<PathBuf>,

    /// Show the paper's own tint in the proof, instead of white
    #[arg(long, help_heading = "Preview")]
    pub(super) paper: bool,
}

impl ViewArgs {
    pub(super) fn display(&self, files: &mut Files) -> Result<Display> {
        let Some(path) = &self.display_profile else {
            return Ok(Display::srgb()?);
        };
        Display::from_icc(files.read(path)?).map_err(|cause| Failure::in_file(path, cause))
    }
}

/// Whether the name ends in `.extension`, in any case.
pub(super) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

pub(super) fn check_png(path: &Path) -> Result<()> {
    let refusal = || {
        Failure::usage(format!(
            "{}: a proof is a PNG file; end the name in .png",
            path.display()
        ))
    };
    has_extension(path, "png").then_some(()).ok_or_else(refusal)
}

pub(super) fn run(args: &Args, files: &mut Files) -> Result<()> {
    let (input, output) = (&args.inputs[0], &args.output.output);
    check_png(output)?;
    args.threads.start()?;
    args.inputs.iter().for_each(|input| files.protect(input));
    let mut separation = Separation::open(&args.inputs, args.page)?;
    let display = args.view.display(files)?;
    let (press, origin) = args.press(&separation, files)?;
    let plates = separation
        .plates(&press)
        .map_err(|cause| Failure::in_file(input, cause))?;
    args.output.check(files)?;
    let warnings = separation.notices(&press, origin);
    for warning in &warnings {
        console::warning(format!("{}: {warning}", input.display()));
    }

    let size = Size::of(separation.info());
    let proof = Proof::create(
        output,
        args.output.force,
        size,
        &press,
        &display,
        args.view.paper,
    )?;
    separation.print(&plates, &proof)?;
    proof.finish()?;

    let inputs: Vec<_> = args
        .inputs
        .iter()
        .map(|input| input.to_string_lossy())
        .collect();
    let whence = match origin {
        Origin::Given => "",
        Origin::TargetPrinter => ", which the file names",
        Origin::EmbeddedProfile => ", from the file's embedded profile",
    };
    let paper = if args.view.paper {
        "with the paper's tint"
    } else {
        "with the paper as white"
    };
    let lines = [
        format!("{} -> {}", inputs.join(", "), output.display()),
        format!("  size       {} x {} pixels", size.width, size.height),
        format!(
            "  press      {} ({}){whence}",
            press.name(),
            args::letters(&press)
        ),
        format!("  display    {}, {paper}", display.name()),
    ];
    let json = json!({
        "inputs": inputs,
        "output": output.to_string_lossy(),
        "width": size.width,
        "height": size.height,
        "press": press.name(),
        "press_from": origin,
        "inks": press.inks().iter().map(|ink| ink.name()).collect::<Vec<_>>(),
        "display": display.name(),
        "paper": args.view.paper,
        "warnings": warnings,
    });
    args.print.result(&lines, &json)
}

impl Args {
    fn press(&self, separation: &Separation, files: &mut Files) -> Result<(Press, Origin)> {
        if self.press.press.is_some() {
            return Ok((self.press.load(files)?, Origin::Given));
        }
        let input = &self.inputs[0];
        let own = separation.own_press(&self.press.cache());
        let (mut press, origin) = own.map_err(|cause| Failure::in_file(input, cause))?;
        if let Some(inks) = &self.press.inks {
            press = press
                .with_inks(inks)
                .map_err(|cause| Failure::in_file(input, cause))?;
        }
        Ok((press, origin))
    }
}
