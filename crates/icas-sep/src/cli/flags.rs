//! Flags that are also keys of the settings file.
//!
//! A group of them is declared with [`flags!`]. Each field has the name and type of its field in
//! [`Settings`], and is parsed and checked by the same code as the key.

use std::path::PathBuf;

use clap::builder::{TypedValueParser, ValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command};

use crate::settings::value::Value;
use crate::settings::{Key, Settings, ValueError};

/// Declares a struct of clap arguments, to `#[command(flatten)]` and give to
/// [`Context::settings`](super::Context::settings). Every field is a `bool` or an `Option`.
///
/// The struct's own comment must be a plain one: clap would take rustdoc for a command's description.
macro_rules! flags {
    ($visibility:vis struct $group:ident {
        $($(#[$($attribute:tt)*])* $field:ident: $kind:ident $(<$value:ty>)?,)*
    }) => {
        #[derive(clap::Args)]
        $visibility struct $group {$(
            #[arg(long, value_parser = $crate::cli::flags::Flag::parser(|settings| &mut settings.$field))]
            $(#[$($attribute)*])*
            $field: $kind $(<$value>)?,
        )*}

        impl $crate::cli::flags::Group for $group {
            fn apply(
                &self,
                file: &$crate::settings::Settings,
                given: &clap::ArgMatches,
                settings: &mut $crate::settings::Settings,
            ) {$(
                let off = $crate::cli::flags::is_turned_off(stringify!($field), given);
                settings.$field = $crate::cli::flags::Flag::over(&self.$field, &file.$field, off);
            )*}
        }
    };
}
pub(super) use flags;

/// A struct that [`flags!`] has declared.
pub(super) trait Group {
    /// Sets each of its settings: from the flag if that was given, else from the settings file.
    fn apply(&self, file: &Settings, given: &ArgMatches, settings: &mut Settings);
}

/// The type of a setting.
pub(super) trait Flag: Sized {
    /// The parser for the flag of the setting that `field` picks.
    fn parser(field: fn(&mut Settings) -> &mut Self) -> ValueParser;

    /// The flag's value laid over the file's. `off` is whether a switch's opposite was given.
    fn over(&self, file: &Self, off: bool) -> Self;
}

impl Flag for bool {
    fn parser(_: fn(&mut Settings) -> &mut Self) -> ValueParser {
        ValueParser::bool()
    }

    fn over(&self, file: &Self, off: bool) -> Self {
        *self || (*file && !off)
    }
}

impl Flag for Option<PathBuf> {
    fn parser(_: fn(&mut Settings) -> &mut Self) -> ValueParser {
        ValueParser::path_buf()
    }

    fn over(&self, file: &Self, _: bool) -> Self {
        self.as_ref().or(file.as_ref()).cloned()
    }
}

impl<T: Value> Flag for Option<T> {
    fn parser(field: fn(&mut Settings) -> &mut Self) -> ValueParser {
        if !T::words().is_empty() {
            return ValueParser::new(words::<T>());
        }
        ValueParser::new(move |text: &str| {
            let value = T::parse(text)?;
            let mut alone = Settings::default();
            *field(&mut alone) = Some(value.clone());
            alone.check()?;
            Ok::<_, ValueError>(value)
        })
    }

    fn over(&self, file: &Self, _: bool) -> Self {
        self.as_ref().or(file.as_ref()).cloned()
    }
}

/// A parser for a [`Word`](crate::settings::Word), also for a flag that is not a setting.
pub(super) fn words<T: Value>() -> impl TypedValueParser<Value = T> {
    clap::builder::PossibleValuesParser::new(T::words()).try_map(|word| T::parse(&word))
}

pub(super) fn is_turned_off(field: &str, given: &ArgMatches) -> bool {
    let opposite = Key::opposite_of(&field.replace('_', "-"));
    matches!(given.try_get_one(&opposite), Ok(Some(true)))
}

/// The command's flag of this name, without its dashes.
pub(super) fn find<'a>(command: &'a Command, name: &str) -> Option<&'a Arg> {
    let mut flags = command.get_arguments();
    flags.find(|flag| flag.get_long() == Some(name))
}

/// Gives `--settings`, and the opposites of its switches, to a command that has a key's flag.
pub(super) fn add_settings(mut command: Command, keys: &[Key]) -> Command {
    let mut takes_settings = false;
    for key in keys {
        let Some(id) = find(&command, &key.name).map(|flag| flag.get_id().clone()) else {
            continue;
        };
        takes_settings = true;
        if let Some(name) = &key.opposite {
            let opposite = Arg::new(name).long(name).action(ArgAction::SetTrue);
            command = command.arg(opposite.overrides_with(id).hide(true));
        }
    }
    let settings = Arg::new("settings")
        .long("settings")
        .value_name("FILE")
        .value_parser(ValueParser::path_buf())
        .help_heading(None)
        .help("A TOML file of usual options, with keys spelt as the flags; the command line wins");
    match takes_settings {
        true => command.arg(settings),
        false => command,
    }
}
