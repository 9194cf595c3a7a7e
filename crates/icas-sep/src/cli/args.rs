//! Groups of arguments that several commands share, to `#[command(flatten)]`.

use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::{Args, ValueHint};
use icas_profile::{Backend, Black, Cache, Intent, Model, Options, Percent, Press, Source};

use super::{Failure, Files, Result, console};
use crate::Compression;

pub(super) const DEFAULT_PRESS: &str = "fogra51";

pub(super) const MODELS: &[(&str, Model)] =
    &[("measured", Model::Measured), ("analytic", Model::Analytic)];
pub(super) const INTENTS: &[(&str, Intent)] = &[
    ("relative", Intent::Relative),
    ("perceptual", Intent::Perceptual),
    ("absolute", Intent::Absolute),
];
pub(super) const BLACKS: &[(&str, Black)] = &[
    ("min-ink", Black::MinInk),
    ("heavy", Black::Heavy),
    ("medium", Black::Medium),
    ("light", Black::Light),
];
pub(super) const COMPRESSIONS: &[(&str, Compression)] = &[
    ("none", Compression::None),
    ("lzw", Compression::Lzw),
    ("deflate", Compression::Deflate),
];

/// A parser for one of a table's words.
pub(super) fn one_of<T: Copy + Send + Sync + 'static>(
    table: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(table.iter().map(|&(word, _)| word)).try_map(|word| {
        let found = table.iter().find(|(known, _)| *known == word);
        found.map(|&(_, value)| value).ok_or("unknown word")
    })
}

/// The word for a value of one of the tables.
pub(super) fn word_for<T: PartialEq>(table: &[(&'static str, T)], value: T) -> &'static str {
    let found = table.iter().find(|(_, known)| *known == value);
    found.map_or("", |&(word, _)| word)
}

/// A parser for `240` or `240%`, held to the range of the option that `set` sets.
fn percent(
    set: fn(&mut Options, Percent),
) -> impl Fn(&str) -> std::result::Result<Percent, String> + Clone {
    move |text| {
        let number = text.strip_suffix('%').unwrap_or(text).trim().parse();
        let amount = Percent(number.map_err(|_| "give a percentage, such as 40 or 40%")?);
        let mut options = Options::default();
        set(&mut options, amount);
        options.check().map_err(|refusal| refusal.to_string())?;
        Ok(amount)
    }
}

pub(super) fn ink_limit(text: &str) -> std::result::Result<Percent, String> {
    percent(|options, limit| options.ink_limit = Some(limit))(text)
}

/// The cache in the user's cache folder, or where `ICAS_CACHE_DIR` says.
pub(super) fn user_cache() -> Cache {
    let chosen = std::env::var_os("ICAS_CACHE_DIR").filter(|folder| !folder.is_empty());
    let folder = chosen.map(PathBuf::from);
    let folder = folder.or_else(|| Some(dirs::cache_dir()?.join("icas")));
    folder.map_or(Cache::NONE, Cache::in_folder)
}

/// The built-in press that `choice` names. Such a name wins over a file: write `./fogra51` for that.
pub(super) fn built_in_name(choice: &Path) -> Option<&'static str> {
    Press::built_in_names().find(|name| choice.as_os_str().eq_ignore_ascii_case(name))
}

/// A built-in press, or that of a press file, measurement file or ICC profile.
pub(super) fn load_press(choice: &Path, cache: &Cache, files: &mut Files) -> Result<Press> {
    if let Some(name) = built_in_name(choice) {
        return Ok(Press::built_in(name)?);
    }
    if matches!(choice.try_exists(), Ok(false)) {
        let names = Press::built_in_names().collect::<Vec<_>>().join(", ");
        let reason = format!("no such press file, and not a built-in press ({names})");
        return Err(Failure::in_file(choice, reason));
    }
    Press::from_bytes_cached(&files.read(choice)?, cache)
        .map_err(|cause| Failure::in_file(choice, cause))
}

/// Prints the press's warnings.
pub(super) fn warn_about(press: &Press) {
    for warning in press.warnings() {
        console::warning(format!("{}: {warning}", press.name()));
    }
}

/// The letters of a press's inks, such as `CMYKOG`.
pub(super) fn letters(press: &Press) -> String {
    press.inks().iter().map(|ink| ink.letter()).collect()
}

// The groups have plain comments: clap would take rustdoc for the command's description.

// Which press, and which of its inks.
#[derive(Args)]
pub(super) struct PressArgs {
    /// A built-in press, or a press file, measurement file or ICC profile [default: fogra51]
    #[arg(long, value_name = "NAME|FILE", value_hint = ValueHint::FilePath, help_heading = "Press")]
    pub(super) press: Option<PathBuf>,

    /// Use only these of its inks: letters (CMYKOG), or names with commas between
    #[arg(long, help_heading = "Press")]
    pub(super) inks: Option<String>,

    /// Neither read nor write the cache of fitted presses, tables and profiles
    #[arg(long, help_heading = "Press")]
    no_cache: bool,
}

impl PressArgs {
    pub(super) fn cache(&self) -> Cache {
        if self.no_cache {
            Cache::NONE
        } else {
            user_cache()
        }
    }

    /// The press with the chosen inks. Its warnings are printed.
    pub(super) fn load(&self, files: &mut Files) -> Result<Press> {
        let choice = self.press.as_deref().unwrap_or(DEFAULT_PRESS.as_ref());
        let mut press = load_press(choice, &self.cache(), files)?;
        if let Some(inks) = &self.inks {
            press = press
                .with_inks(inks)
                .map_err(|cause| Failure::in_file(choice, cause))?;
        }
        warn_about(&press);
        Ok(press)
    }
}

// Which inks print a colour.
#[derive(Args)]
pub(super) struct InkingArgs {
    /// Match the measured press, or use the closed form alone
    #[arg(long, default_value = "measured", value_parser = one_of(MODELS), help_heading = "Inks")]
    model: Model,

    /// How much of a colour's grey is printed with black ink
    #[arg(long, value_name = "MODE", default_value = "min-ink", value_parser = one_of(BLACKS), help_heading = "Inks")]
    black: Black,

    /// The grey at which medium or light black starts [default: 20 for medium, 40 for light]
    #[arg(long, value_name = "PERCENT", help_heading = "Inks")]
    #[arg(value_parser = percent(|options, start| options.black_start = Some(start)))]
    black_start: Option<Percent>,

    /// The most black in any pixel
    #[arg(
        long,
        value_name = "PERCENT",
        default_value = "100",
        help_heading = "Inks"
    )]
    #[arg(value_parser = percent(|options, most| options.max_black = most))]
    max_black: Percent,

    /// Print pure RGB black in black ink alone, for text
    #[arg(long, help_heading = "Inks")]
    keep_black: bool,

    /// The most ink in any pixel [default: the press's]
    #[arg(long, value_name = "PERCENT", value_parser = ink_limit, help_heading = "Inks")]
    ink_limit: Option<Percent>,

    /// Remove dots smaller than this, which a plate cannot hold
    #[arg(
        long,
        value_name = "PERCENT",
        default_value = "0",
        help_heading = "Inks"
    )]
    #[arg(value_parser = percent(|options, dot| options.min_dot = dot))]
    min_dot: Percent,
}

impl InkingArgs {
    pub(super) fn options(&self, cache: Cache) -> Options {
        let mut options = Options::default();
        options.model = self.model;
        options.black = self.black;
        options.black_start = self.black_start;
        options.max_black = self.max_black;
        options.keep_black = self.keep_black;
        options.ink_limit = self.ink_limit;
        options.min_dot = self.min_dot;
        options.cache = cache;
        options
    }
}

// What the source's colours are, how they are rendered, and which inks print them.
#[derive(Args)]
pub(super) struct ColorArgs {
    /// The source's ICC profile [default: the embedded one, else sRGB]
    #[arg(long, value_name = "FILE", help_heading = "Colour")]
    pub(super) source_profile: Option<PathBuf>,

    /// What happens to colours that the press cannot print
    #[arg(long, default_value = "relative", value_parser = one_of(INTENTS), help_heading = "Colour")]
    intent: Intent,

    /// Turn off the relative intent's black point compensation
    #[arg(long, help_heading = "Colour")]
    no_bpc: bool,

    #[command(flatten)]
    inking: InkingArgs,
}

impl ColorArgs {
    pub(super) fn options(&self, cache: Cache) -> Options {
        let mut options = self.inking.options(cache);
        options.intent = self.intent;
        options.black_point_compensation = !self.no_bpc;
        options
    }

    /// The source that `--source-profile` names.
    pub(super) fn source(&self, files: &mut Files) -> Result<Option<Source>> {
        let read = |path| {
            Source::from_icc(&files.read(path)?).map_err(|cause| Failure::in_file(path, cause))
        };
        self.source_profile.as_deref().map(read).transpose()
    }
}

/// A notice for each option that has no effect beside the others.
pub(super) fn idle_options(options: &Options) -> Vec<String> {
    let black = format!("--black {}", word_for(BLACKS, options.black));
    let (analytic, perceptual) = (
        options.model == Model::Analytic,
        options.intent == Intent::Perceptual,
    );
    let starts = options.black_start.is_some();
    let conventional = matches!(options.black, Black::Medium | Black::Light);
    let no_bpc = !options.black_point_compensation;
    [
        (
            analytic && options.black != Black::MinInk,
            black.as_str(),
            "--model analytic",
        ),
        (
            analytic && perceptual,
            "--intent perceptual",
            "--model analytic",
        ),
        (analytic && starts, "--black-start", "--model analytic"),
        (
            !analytic && starts && !conventional,
            "--black-start",
            black.as_str(),
        ),
        (
            !analytic && no_bpc && perceptual,
            "--no-bpc",
            "--intent perceptual",
        ),
    ]
    .into_iter()
    .filter(|&(idle, ..)| idle)
    .map(|(_, option, other)| format!("{option} has no effect with {other}"))
    .collect()
}

// One file to write.
#[derive(Args)]
pub(super) struct OutputArgs {
    /// The file to write
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: PathBuf,

    /// Replace existing files (never an input)
    #[arg(short, long)]
    pub(super) force: bool,
}

impl OutputArgs {
    /// Fails now if the output may not be written. Call it once the inputs have been read.
    pub(super) fn check(&self, files: &Files) -> Result<()> {
        files.check_output(&self.output, self.force)
    }

    pub(super) fn write(&self, bytes: &[u8], files: &mut Files) -> Result<()> {
        files.write(&self.output, bytes, self.force)
    }
}

// How much is printed.
#[derive(Args)]
pub(super) struct PrintArgs {
    /// Print only errors, and warnings that bear on the plates
    #[arg(short, long)]
    pub(super) quiet: bool,

    /// Print the result as JSON
    #[arg(long)]
    pub(super) json: bool,
}

impl PrintArgs {
    pub(super) fn notices(&self, notices: &[String]) {
        if !self.quiet {
            notices.iter().for_each(console::notice);
        }
    }

    /// Prints the result in the form that was asked for.
    pub(super) fn result(&self, lines: &[String], json: &serde_json::Value) -> Result<()> {
        match (self.json, self.quiet) {
            (true, _) => console::json(json),
            (false, false) => console::lines(lines),
            (false, true) => Ok(()),
        }
    }
}

// How many threads work.
#[derive(Args)]
pub(super) struct ThreadArgs {
    /// Worker threads [default: one for each CPU]
    #[arg(long, value_name = "N", help_heading = "Speed")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=1024))]
    threads: Option<usize>,
}

impl ThreadArgs {
    /// Starts rayon's global pool, with this thread in it. Call it before any parallel work.
    pub(super) fn start(&self) -> Result<()> {
        rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.unwrap_or(0))
            .use_current_thread()
            .build_global()
            .map_err(|cause| {
                Failure::new(format!(
                    "cannot start threads: {cause}; ask for fewer with --threads"
                ))
            })
    }
}

/// The back end that `--simd` names.
pub(super) fn backend(name: &str) -> Result<Backend> {
    if name == "auto" {
        return Ok(Backend::widest());
    }
    Backend::named(name).ok_or_else(|| {
        let known: Vec<_> = Backend::available()
            .into_iter()
            .map(Backend::name)
            .collect();
        Failure::new(format!(
            "this CPU does not have {name}; use --simd auto, or one of: {}",
            known.join(", ")
        ))
    })
}
