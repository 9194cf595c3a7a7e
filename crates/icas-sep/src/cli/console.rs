//! Everything that is printed. Results go to stdout; notices and errors go to stderr.
//!
//! Names from files and file systems may hold control characters, and none reaches the terminal.

use std::fmt::{Display, Write as _};
use std::io::{self, Write};

use super::{Failure, Result};

/// `text` as one line, with control characters spelt out as `\n` or `\u{1b}`.
pub(super) fn printable(text: impl Display) -> String {
    let mut line = String::new();
    for character in text.to_string().chars() {
        if steers_terminal(character) {
            line.extend(character.escape_default());
        } else {
            line.push(character);
        }
    }
    line
}

/// Controls, and the marks that reverse the direction of what follows.
fn steers_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Prints lines of a result, each made [`printable`].
pub(super) fn lines(lines: impl IntoIterator<Item = impl Display>) -> Result<()> {
    let text: String = lines
        .into_iter()
        .map(|line| printable(line) + "\n")
        .collect();
    raw(text.as_bytes())
}

/// Prints a result as JSON.
pub(super) fn json(value: &impl serde::Serialize) -> Result<()> {
    let mut text = String::new();
    // Below U+0020 there are only the layout's own line ends; the rest can only be inside strings.
    for character in serde_json::to_string_pretty(value)?.chars() {
        if character >= ' ' && steers_terminal(character) {
            write!(text, "\\u{:04x}", u32::from(character))?;
        } else {
            text.push(character);
        }
    }
    raw((text + "\n").as_bytes())
}

/// Prints bytes as they are. A reader that has gone, such as `head`, is no fault.
pub(super) fn raw(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot print the result: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Something that the user may like to know.
pub(super) fn notice(message: impl Display) {
    tell("notice", message);
}

/// Something that bears on the plates. `--quiet` does not silence it.
pub(super) fn warning(message: impl Display) {
    tell("warning", message);
}

pub(super) fn error(message: impl Display) {
    tell("error", message);
}

/// The parser's message of several lines, which quotes the user's arguments.
pub(super) fn usage(message: &str) {
    to_stderr(
        &message
            .lines()
            .map(|line| printable(line) + "\n")
            .collect::<String>(),
    );
}

fn tell(kind: &str, message: impl Display) {
    to_stderr(&format!("{kind}: {}\n", printable(message)));
}

/// One write, so that lines of processes that share a log stay whole.
fn to_stderr(text: &str) {
    // There is nowhere left to report that this failed.
    io::stderr().write_all(text.as_bytes()).ok();
}

/// `value` rounded for JSON, whose readers need no more digits than were measured.
pub(super) fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    (value * scale).round() / scale + 0.0
}
