//! The command line, which only turns flags into calls of the library and prints what they return.
//!
//! Each subcommand is a module with an `Args` and a `run`, and a line in `commands!` below.

mod advice;
mod bench;
mod bench_file;
mod calibrate;
mod chart;
mod check;
mod color;
mod completions;
mod console;
mod context;
pub mod embedded;
mod failure;
mod fit;
mod flags;
mod groups;
mod idle;
mod inspect;
mod link;
mod man;
mod presses;
mod profile;
mod proof;
mod screen;
mod separate;
mod signals;
mod space;
mod verify;
mod watch;
mod windows;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::settings::Settings;
use context::{Context, start_threads};
use failure::{EXIT_CODES, Exit, Failure, Result};

/// Separates images and PDFs into CMYK, six and seven inks
#[derive(Parser)]
#[command(name = "icas-sep", bin_name = "icas-sep", version, after_long_help = EXIT_CODES)]
#[command(max_term_width = 100, args_override_self = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

macro_rules! commands {
    ($($name:ident => $module:ident: $about:literal,)*) => {
        #[derive(Subcommand)]
        enum Command {$(
            #[command(about = $about)]
            $name(Box<$module::Args>),
        )*}

        impl Command {
            fn run(self, context: &mut Context) -> Result<()> {
                match self {$(
                    Self::$name(args) => $module::run(&args, context),
                )*}
            }
        }
    };
}

commands! {
    Separate => separate: "Separate images and PDFs into the inks of a press",
    Check => check: "Say what would spoil the plates of images and PDFs, without making them",
    Screen => screen: "Screen a separation into 1-bit plates",
    Watch => watch: "Separate the files that are dropped into a hot folder",
    Presses => presses: "List the built-in presses",
    Chart => chart: "Write a test chart to print and measure, and its reference file",
    Fit => fit: "Fit a press to measurements, and save it for --press",
    Verify => verify: "Check a measured control strip against its press",
    Calibrate => calibrate: "Make plate curves that bring a run to its press",
    Profile => profile: "Write an ICC output profile for a press",
    Link => link: "Write an ICC device link from RGB or CMYK to a press",
    Proof => proof: "Show how a separation will print, as a PNG picture",
    Inspect => inspect: "Describe a press: inks, tint curves, gamut and CaS diagram",
    Color => color: "Find the inks for colours, or convert colours to another space",
    Space => space: "Show a colour space's canonical form and its angle to ICaS",
    Bench => bench: "Measure this machine, and recommend settings for it",
    Completions => completions: "Print a shell's completion script",
    Man => man: "Print the manual page",
}

/// The whole grammar, as it is parsed and as help, completions and the manual show it.
fn grammar() -> clap::Command {
    let keys = Settings::keys();
    Cli::command().mut_subcommands(|command| flags::add_settings(command, &keys))
}

/// Runs `icas-sep` with the process's arguments. It is not part of the library's interface.
pub fn run_command_line() -> ExitCode {
    embedded::main(windows::arguments()).into()
}

fn run(arguments: Vec<OsString>) -> Result<()> {
    let parsed = grammar().try_get_matches_from(arguments);
    let parsed = parsed.and_then(|matches| Ok((Cli::from_arg_matches(&matches)?, matches)));
    let (cli, mut matches) = match parsed {
        Ok(parsed) => parsed,
        Err(error) if error.use_stderr() => {
            console::usage(&error.to_string());
            return Err(Failure::told(Exit::Usage));
        }
        Err(help) => {
            // A reader that has gone, such as `head`, is no fault.
            help.print().ok();
            return Ok(());
        }
    };
    let (_, given) = matches.remove_subcommand().unwrap_or_default();
    cli.command.run(&mut Context::new(given)?)
}
