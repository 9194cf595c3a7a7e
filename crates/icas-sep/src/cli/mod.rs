//! The command line. Each subcommand is a module with an `Args` and a `run`.

mod args;
mod bench;
mod chart;
mod color;
mod completions;
mod console;
mod failure;
mod files;
mod fit;
mod inspect;
mod link;
mod man;
mod presses;
mod profile;
mod proof;
mod separate;
mod settings;
mod signals;
mod space;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use failure::{Failure, Result};
use files::Files;

const EXIT_CODES: &str = "\
Exit codes:
  0         Everything was written
  1         The command failed; of many inputs, none was separated
  2         The command line or the settings file is wrong
  3         Some inputs were separated and others were not
  130, 143  Stopped by Ctrl-C or SIGTERM";

/// Separates images into CMYK, six and seven inks
#[derive(Parser)]
#[command(name = "icas-sep", bin_name = "icas-sep", version, after_long_help = EXIT_CODES)]
#[command(max_term_width = 100, args_override_self = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Separate images into the inks of a press
    Separate(Box<separate::Args>),
    /// List the built-in presses
    Presses(presses::Args),
    /// Write a test chart to print and measure, and its reference file
    Chart(chart::Args),
    /// Fit a press to measurements, and save it for --press
    Fit(fit::Args),
    /// Write an ICC output profile for a press
    Profile(profile::Args),
    /// Write an ICC device link from RGB or CMYK to a press
    Link(link::Args),
    /// Show how a separation will print, as a PNG picture
    Proof(Box<proof::Args>),
    /// Describe a press: inks, tint curves, gamut and CaS diagram
    Inspect(inspect::Args),
    /// Find the inks for colours, or convert colours to another space
    Color(Box<color::Args>),
    /// Show a colour space's canonical form and its angle to ICaS
    Space(space::Args),
    /// Measure this machine, and recommend settings for it
    Bench(bench::Args),
    /// Print a shell's completion script
    Completions(completions::Args),
    /// Print the manual page
    Man,
}

impl Command {
    fn run(self, files: &mut Files) -> Result<()> {
        match self {
            Self::Separate(args) => separate::run(&args, files),
            Self::Presses(args) => presses::run(&args),
            Self::Chart(args) => chart::run(&args, files),
            Self::Fit(args) => fit::run(&args, files),
            Self::Profile(args) => profile::run(&args, files),
            Self::Link(args) => link::run(&args, files),
            Self::Completions(args) => completions::run(&args),
            Self::Man => man::run(),
            Self::Proof(args) => proof::run(&args, files),
            Self::Inspect(args) => inspect::run(&args, files),
            Self::Color(args) => color::run(&args, files),
            Self::Bench(args) => bench::run(&args, files),
            Self::Space(args) => space::run(&args),
        }
    }
}

/// The whole grammar, as it is parsed and as help, completions and the manual show it.
fn grammar() -> clap::Command {
    settings::add_to(Cli::command())
}

/// Runs `icas-sep` with the process's arguments. It is not part of the library's interface.
pub fn run_command_line() -> ExitCode {
    signals::install();
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}

fn run() -> Result<()> {
    let mut files = Files::default();
    let mut matches = grammar().try_get_matches().map_err(Failure::of_clap)?;
    if let Some(with_defaults) = settings::apply(&matches, &mut files)? {
        matches = with_defaults.try_get_matches().map_err(Failure::of_clap)?;
    }
    let cli = Cli::from_arg_matches_mut(&mut matches).map_err(Failure::of_clap)?;
    cli.command.run(&mut files)
}
