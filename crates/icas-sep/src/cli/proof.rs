//! `icas-sep proof`.

use std::path::PathBuf;

use serde_json::json;

use super::flags::flags;
use super::groups::{ForceFlag, PageFlag, PressFlags, PrintFlags, ThreadFlag, ViewFlags};
use super::{Context, Result, console, presses, start_threads, windows};
use crate::preview::{self, PressOrigin};
use crate::settings::Length;

flags! {
    struct Flags {
        /// Show the plates out of register by this much, such as 0.1mm, to see whether traps hold
        #[arg(value_name = "DISTANCE", help_heading = "Preview")]
        misregister: Option<Length>,

        /// Average the pixels down to about this resolution [default: none; 300 for over 100 million pixels]
        #[arg(value_name = "DPI", help_heading = "Preview")]
        proof_dpi: Option<f64>,

        /// The channel or plate that is a white under the inks [default: one named White or the like]
        #[arg(value_name = "NAME", help_heading = "Preview")]
        underbase: Option<String>,
    }
}

#[derive(clap::Args)]
#[command(mut_arg("press", |arg| arg.help(
    "A built-in press, or a press file, measurement file or ICC profile [default: the one that the separation names or embeds]"
)))]
pub(super) struct Args {
    /// A separated TIFF or Photoshop file, or any plates of a job, grey or screened: job(Cyan).tif and so on
    #[arg(value_name = "SEPARATION", required = true)]
    inputs: Vec<PathBuf>,

    /// The PNG file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    #[command(flatten)]
    force: ForceFlag,
    #[command(flatten)]
    page: PageFlag,
    #[command(flatten)]
    print: PrintFlags,
    #[command(flatten)]
    press: PressFlags,
    #[command(flatten)]
    view: ViewFlags,
    #[command(flatten)]
    flags: Flags,
    #[command(flatten)]
    threads: ThreadFlag,
}

pub(super) fn run(args: &Args, context: &mut Context) -> Result<()> {
    let settings = context.settings(&[
        &args.force,
        &args.page,
        &args.print,
        &args.press,
        &args.view,
        &args.flags,
        &args.threads,
    ]);
    start_threads(&settings)?;
    let inputs = windows::inputs(&args.inputs);
    let proof = preview::write_proof(&inputs, &args.output, &settings)?;
    let press = &proof.press;
    if proof.press_from == PressOrigin::Given {
        presses::warn_about(press);
    }
    for notice in &proof.notices {
        console::warning(format!("{}: {notice}", inputs[0].display()));
    }

    let inputs: Vec<_> = inputs.iter().map(|input| input.to_string_lossy()).collect();
    let whence = match proof.press_from {
        PressOrigin::Given => "",
        PressOrigin::TargetPrinter => ", which the file names",
        PressOrigin::EmbeddedProfile => ", from the file's embedded profile",
    };
    let paper = match settings.paper {
        _ if settings.substrate.is_some() => "on the substrate",
        true => "with the paper's tint",
        false => "with the paper as white",
    };
    let letters = presses::letters(press);
    let lines = [
        format!("{} -> {}", inputs.join(", "), args.output.display()),
        format!("  size       {} x {} pixels", proof.width, proof.height),
        format!("  press      {} ({letters}){whence}", press.name()),
        format!("  display    {}, {paper}", proof.display),
    ];
    let json = json!({
        "inputs": inputs,
        "output": args.output.to_string_lossy(),
        "width": proof.width,
        "height": proof.height,
        "press": press.name(),
        "press_from": proof.press_from,
        "inks": presses::ink_names(press),
        "display": proof.display,
        "paper": settings.paper,
        "warnings": proof.notices,
    });
    console::result(&settings, &lines, &json)
}
