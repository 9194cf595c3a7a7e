//! Everything that is printed. Results go to stdout; notices and errors go to stderr.
//!
//! Names from files and file systems may hold control characters, and none reaches the terminal.

use std::fmt::Display;
use std::io::{self, Write};

use serde::Serialize;

use super::embedded::Transcript;
use super::{Failure, Result, embedded};
use crate::ErrorKind;
use crate::settings::Settings;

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

/// Prints a command's result in the form that the settings ask for.
pub(super) fn result(settings: &Settings, text: &[String], value: &impl Serialize) -> Result<()> {
    match (settings.json, settings.quiet) {
        (true, _) => json(value),
        (false, false) => lines(text),
        (false, true) => Ok(()),
    }
}

/// Prints a result as JSON.
pub(super) fn json(value: &impl Serialize) -> Result<()> {
    stream(|out| {
        serde_json::to_writer_pretty(SafeJson(out), value)?;
        writeln!(out)
    })
}

/// Prints JSON on one line, for a log.
pub(super) fn json_line(value: &impl Serialize) -> Result<()> {
    stream(|out| {
        serde_json::to_writer(SafeJson(out), value)?;
        writeln!(out)
    })
}

/// Escapes what JSON allows in a string but a terminal would act on.
struct SafeJson<'a>(&'a mut dyn Write);

impl Write for SafeJson<'_> {
    /// `serde_json` never parts a character between two writes.
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Below U+0020 there are only the layout's own line ends; the rest can only be inside strings.
        let is_unsafe = |character| character >= ' ' && steers_terminal(character);
        let mut text = str::from_utf8(bytes).map_err(io::Error::other)?;
        while let Some((at, character)) = text.char_indices().find(|&(_, each)| is_unsafe(each)) {
            write!(self.0, "{}\\u{:04x}", &text[..at], u32::from(character))?;
            text = &text[at + character.len_utf8()..];
        }
        self.0.write_all(text.as_bytes())?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Prints bytes as they are.
pub(super) fn raw(bytes: &[u8]) -> Result<()> {
    stream(|out| out.write_all(bytes))
}

/// Prints what `write` writes. A reader that has gone, such as `head`, is no fault.
pub(super) fn stream(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let written = if embedded::is_on() {
        let mut bytes = Vec::new();
        let written = write(&mut bytes);
        embedded::with(|transcript| transcript.result.append(&mut bytes));
        written
    } else {
        let mut stdout = io::BufWriter::new(io::stdout().lock());
        write(&mut stdout).and_then(|()| stdout.flush())
    };
    match written {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot print the result: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Things that the user may like to know. `--quiet` silences them.
pub(super) fn notices(settings: &Settings, notices: &[String]) {
    if !settings.quiet {
        notices.iter().for_each(|notice| tell("notice", notice));
    }
}

/// Something that bears on the plates. `--quiet` does not silence it.
pub(super) fn warning(message: impl Display) {
    tell("warning", message);
}

pub(super) fn error(message: impl Display) {
    error_of_kind(None, message);
}

pub(super) fn error_of_kind(kind: Option<ErrorKind>, message: impl Display) {
    let keep = |transcript: &mut Transcript| transcript.errors.push((kind, message.to_string()));
    embedded::with(keep).unwrap_or_else(|| tell("error", message));
}

/// The parser's message of several lines, which quotes the user's arguments.
pub(super) fn usage(message: &str) {
    if embedded::is_on() {
        return error_of_kind(Some(ErrorKind::Request), message);
    }
    to_stderr(
        &message
            .lines()
            .map(|line| printable(line) + "\n")
            .collect::<String>(),
    );
}

fn tell(kind: &str, message: impl Display) {
    embedded::with(|transcript| transcript.remarks.push(message.to_string()))
        .unwrap_or_else(|| to_stderr(&format!("{kind}: {}\n", printable(message))));
}

/// One write, so that lines of processes that share a log stay whole.
fn to_stderr(text: &str) {
    // There is nowhere left to report that this failed.
    io::stderr().write_all(text.as_bytes()).ok();
}
