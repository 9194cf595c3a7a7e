//! `--settings shop.toml`: a shop's usual options.
//!
//! A key is a flag without its dashes. Its value becomes that flag's default, so it is parsed as
//! the flag is, the command line wins, and a command ignores the keys that it has no flag for.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};

use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use toml::{Table, Value};

use super::{Failure, Files, Result, args, grammar};

#[derive(Clone, Copy)]
enum Kind {
    /// A word or a number.
    Plain,
    /// A path, from the settings file's folder.
    File,
    /// The same, unless it is a built-in press's name.
    Press,
    /// True or false, with the flag that turns it off again for one run.
    Switch(&'static str),
}

/// Shops keep these files for years. Add keys, but never remove one or change its meaning.
const KEYS: &[(&str, Kind)] = &[
    ("press", Kind::Press),
    ("inks", Kind::Plain),
    ("no-cache", Kind::Switch("cache")),
    ("source-profile", Kind::File),
    ("intent", Kind::Plain),
    ("no-bpc", Kind::Switch("bpc")),
    ("model", Kind::Plain),
    ("black", Kind::Plain),
    ("black-start", Kind::Plain),
    ("max-black", Kind::Plain),
    ("keep-black", Kind::Switch("no-keep-black")),
    ("ink-limit", Kind::Plain),
    ("min-dot", Kind::Plain),
    ("page", Kind::Plain),
    ("format", Kind::Plain),
    ("depth", Kind::Plain),
    ("dpi", Kind::Plain),
    ("compression", Kind::Plain),
    ("plates", Kind::Switch("no-plates")),
    ("no-embed", Kind::Switch("embed")),
    ("icc-version", Kind::Plain),
    ("display-profile", Kind::File),
    ("compare", Kind::File),
    ("paper", Kind::Switch("no-paper")),
    ("force", Kind::Switch("no-force")),
    ("quiet", Kind::Switch("no-quiet")),
    ("json", Kind::Switch("no-json")),
    ("threads", Kind::Plain),
    ("simd", Kind::Plain),
    ("band-pixels", Kind::Plain),
];

fn flag<'a>(command: &'a Command, key: &str) -> Option<&'a Arg> {
    command
        .get_arguments()
        .find(|arg| arg.get_long() == Some(key))
}

/// Gives `--settings`, and the opposites of its switches, to each subcommand that has a key's flag.
pub(super) fn add_to(grammar: Command) -> Command {
    grammar.mut_subcommands(|mut command| {
        let mut takes_settings = false;
        for &(key, kind) in KEYS {
            let Some(id) = flag(&command, key).map(|arg| arg.get_id().clone()) else {
                continue;
            };
            takes_settings = true;
            if let Kind::Switch(off) = kind {
                let opposite = Arg::new(off).long(off).action(ArgAction::SetTrue);
                command = command.arg(opposite.overrides_with(id).hide(true));
            }
        }
        let settings = Arg::new("settings")
            .long("settings")
            .value_name("FILE")
            .value_parser(value_parser!(PathBuf))
            .help_heading(None)
            .help(
                "A TOML file of usual options, with keys spelt as the flags; the command line wins",
            );
        if takes_settings {
            command.arg(settings)
        } else {
            command
        }
    })
}

/// The grammar with the settings file's values as its defaults, if the command line names one.
pub(super) fn apply(matches: &ArgMatches, files: &mut Files) -> Result<Option<Command>> {
    let Some((name, given)) = matches.subcommand() else {
        return Ok(None);
    };
    let Ok(Some(path)) = given.try_get_one::<PathBuf>("settings") else {
        return Ok(None);
    };
    let wrong = |reason: String| Failure::usage(format!("{}: {reason}", path.display()));
    let table = parse(&files.read(path).map_err(Failure::usage)?).map_err(wrong)?;

    let mut grammar = grammar();
    for (key, value) in &table {
        let kind = kind_of(key, value, &grammar).map_err(wrong)?;
        let folder = path.parent().unwrap_or(Path::new(""));
        let text = as_argument(kind, value, folder)
            .and_then(|text| check(key, &text, &grammar).map(|()| text))
            .map_err(|reason| wrong(format!("{key} = {}: {reason}", shown(value))))?;
        if matches!(kind, Kind::Switch(off) if matches!(given.try_get_one(off), Ok(Some(true)))) {
            continue;
        }
        // The parser holds its defaults for the life of the process.
        let text: &'static OsStr = Box::leak(text.into_boxed_os_str());
        grammar = grammar.mut_subcommand(name, |command| {
            command.mut_args(|arg| match arg.get_long() == Some(key) {
                true => arg.default_value(text),
                false => arg,
            })
        });
    }
    Ok(Some(grammar))
}

fn parse(bytes: &[u8]) -> std::result::Result<Table, String> {
    let text = str::from_utf8(bytes).map_err(|_| "this is not UTF-8 text; save it as that")?;
    let text = text.trim_start_matches('\u{feff}');
    text.parse().map_err(|error: toml::de::Error| {
        let before = error.span().map_or(0, |span| span.start);
        let line = 1 + text
            .bytes()
            .take(before)
            .filter(|&byte| byte == b'\n')
            .count();
        format!(
            "line {line}: {}",
            error.message().trim().replace('\n', "; ")
        )
    })
}

fn kind_of(key: &str, value: &Value, grammar: &Command) -> std::result::Result<Kind, String> {
    if let Some(&(_, kind)) = KEYS.iter().find(|(known, _)| *known == key) {
        return Ok(kind);
    }
    if grammar
        .get_subcommands()
        .any(|command| flag(command, key).is_some_and(|arg| !arg.is_hide_set()))
    {
        return Err(format!(
            "{key:?} is not a setting; give --{key} on the command line"
        ));
    }
    let spelling = key.to_lowercase().replace('_', "-");
    let likeness = |&(known, kind): &(&'static str, Kind)| match kind {
        Kind::Switch(off) if off == spelling => (1.0, known),
        _ => (
            strsim::normalized_damerau_levenshtein(known, &spelling),
            known,
        ),
    };
    let nearest = KEYS.iter().map(likeness).max_by(|a, b| a.0.total_cmp(&b.0));
    Err(match nearest {
        _ if value.is_table() => format!("there are no sections such as [{key}]; remove that line"),
        Some((0.5.., known)) => format!("unknown key {key:?}; did you mean {known:?}?"),
        _ => {
            format!("unknown key {key:?}; keys are spelt as the flags, without the leading dashes")
        }
    })
}

fn as_argument(kind: Kind, value: &Value, folder: &Path) -> std::result::Result<OsString, String> {
    match (kind, value) {
        (Kind::Switch(_), Value::Boolean(on)) => Ok(on.to_string().into()),
        (Kind::Switch(_), _) => Err("give true or false".into()),
        (_, Value::String(text)) if text.is_empty() => {
            Err("give a value, or remove the line".into())
        }
        (Kind::Press, Value::String(name)) if args::built_in_name(name.as_ref()).is_some() => {
            Ok(name.into())
        }
        (Kind::Press | Kind::File, Value::String(path)) => Ok(folder.join(path).into()),
        (Kind::Press | Kind::File, _) => Err("give a name in quotes".into()),
        (Kind::Plain, Value::String(word)) => Ok(word.into()),
        (Kind::Plain, Value::Integer(number)) => Ok(number.to_string().into()),
        (Kind::Plain, Value::Float(number)) => Ok(number.to_string().into()),
        (Kind::Plain, _) => Err("give a number, or a word in quotes".into()),
    }
}

/// Tries a value on its flag's parser, so that a wrong one is found whichever command is run.
fn check(key: &str, text: &OsStr, grammar: &Command) -> std::result::Result<(), String> {
    let Some(arg) = grammar
        .get_subcommands()
        .find_map(|command| flag(command, key))
    else {
        return Ok(());
    };
    let value = Arg::new("value").value_parser(arg.get_value_parser().clone());
    let trial = Command::new("").arg(value).no_binary_name(true);
    let Err(error) = trial.try_get_matches_from(["--".as_ref(), text]) else {
        return Ok(());
    };
    let words = arg.get_possible_values();
    let words: Vec<_> = words.iter().map(|word| word.get_name()).collect();
    Err(match (error.kind(), std::error::Error::source(&error)) {
        (ErrorKind::ValueValidation, Some(cause)) => cause.to_string(),
        _ => format!("give one of: {}", words.join(", ")),
    })
}

fn shown(value: &Value) -> String {
    match value {
        Value::Array(_) | Value::Table(_) => "...".into(),
        plain => plain.to_string(),
    }
}
