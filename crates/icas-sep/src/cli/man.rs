//! `icas-sep man`: one page that holds every command.

use std::io::Write;

use clap_mangen::Man;

use super::{Context, EXIT_CODES, Result, console, grammar};

const ENVIRONMENT: &str = "\
.SH ENVIRONMENT
.TP
ICAS_CACHE_DIR
The folder for fitted presses, tables and profiles. The default is icas in the user's cache folder.
It may be deleted at any time.
";

#[derive(clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_: &Args, _: &mut Context) -> Result<()> {
    let mut grammar = grammar().disable_help_subcommand(true);
    grammar.build();
    let (top, mut page) = (Man::new(grammar.clone()), Vec::new());
    top.render_title(&mut page)?;
    top.render_name_section(&mut page)?;
    top.render_synopsis_section(&mut page)?;

    for command in grammar.get_subcommands() {
        let (man, mut sections) = (Man::new(command.clone()), Vec::new());
        man.render_description_section(&mut sections)?;
        man.render_synopsis_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        let sections = String::from_utf8_lossy(&sections).replace(".SH DESCRIPTION\n", "");
        writeln!(
            page,
            ".SH \"ICAS\\-SEP {}\"",
            command.get_name().to_uppercase()
        )?;
        page.extend(sections.replace("\n.SH ", "\n.SS ").bytes());
    }

    writeln!(page, ".SH \"EXIT STATUS\"\n.nf")?;
    for code in EXIT_CODES.lines().skip(1) {
        writeln!(page, "{}", code.trim_start())?;
    }
    write!(page, ".fi\n{ENVIRONMENT}")?;
    console::raw(&page)
}
