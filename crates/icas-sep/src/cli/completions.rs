//! `icas-sep completions`.

use clap_complete::Shell;

use super::{Context, Result, console, grammar};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The shell to complete for
    shell: Shell,
}

pub(super) fn run(args: &Args, _: &mut Context) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut grammar(), "icas-sep", &mut script);
    console::raw(&script)
}
