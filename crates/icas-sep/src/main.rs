//! The `icas-sep` command.

fn main() -> std::process::ExitCode {
    icas_sep::run_command_line()
}
