//! What can be wrong with settings.

use icas_profile::{Backend, Press};

/// Why settings cannot be read or used: one of the types of [`Error::reason`](crate::Error::reason).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SettingsError {
    /// The file holds something other than text.
    #[error("this is not a text file; save the settings as plain text")]
    NotText,
    /// The file is not TOML.
    #[error("line {line}: {}", one_line(.cause))]
    Syntax {
        /// Counted from 1.
        line: usize,
        /// What the parser found.
        cause: Box<toml::de::Error>,
    },
    /// A Windows path stands in double quotes, where TOML takes a backslash for an escape.
    #[error("line {line}: {BACKSLASH}")]
    Backslash {
        /// Counted from 1.
        line: usize,
    },
    /// The same, where the backslash made a valid escape and so changed the name.
    #[error("there is no such file, and its name holds a control character: {BACKSLASH}")]
    EscapedName,
    /// The file has a `[section]`.
    #[error("there are no sections such as [{0}]; remove that line")]
    Section(String),
    /// A key is not a setting.
    #[error("unknown key {key:?}; {}", suggestion(.nearest))]
    UnknownKey {
        /// As it was written.
        key: String,
        /// The setting that it looks most like, if any.
        nearest: Option<String>,
    },
    /// A key's value is wrong.
    #[error("{key} = {value}: {cause}")]
    Value {
        /// The setting.
        key: String,
        /// As it was written.
        value: String,
        /// What is wrong with it.
        cause: ValueError,
    },
    /// The press is neither a file nor built in.
    #[error("no such press file, and not a built-in press ({})", Vec::from_iter(Press::built_in_names()).join(", "))]
    UnknownPress,
    /// A source is neither a built-in space nor a file.
    #[error("no such file or colour space; give an ICC profile, a built-in press, or one of {}", Vec::from_iter(icas_profile::Source::names()).join(", "))]
    UnknownSource,
    /// The source to assume for some pixels is for others.
    #[error("this is for {space}, so it cannot be assumed for {pixels} images")]
    AssumedSpace {
        /// The kind of image that it was given for.
        pixels: &'static str,
        /// The source's own colour space.
        space: &'static str,
    },
    /// A letter stands in both cases, as it does for the light inks of an inkjet printer.
    #[error(
        "{0:?} asks for light inks, which cannot be separated for: a small letter is the same ink as its capital. Separate for the full-strength inks, and let the printer's RIP split them into light and dark"
    )]
    LightInks(String),
    /// Among inks that are given with their colours, this one has none.
    #[error(
        "{0:?} is neither one of the press's inks nor in the spot library; give its colour, as in {0}=#ff48b0"
    )]
    UnknownInk(String),
    /// An ink's colour cannot be read.
    #[error("the colour of the ink {ink:?}: {cause}")]
    InkColor {
        /// Its name.
        ink: String,
        /// What is wrong with the colour.
        cause: ValueError,
    },
    /// The CPU lacks the instruction set.
    #[error("this CPU does not have {0}, only {available}", available = backends())]
    Simd(&'static str),
}

const BACKSLASH: &str = r"between double quotes a backslash starts an escape; put a Windows path in single quotes, as in 'C:\Presses\line2.press'";

/// Why one value is wrong.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ValueError {
    /// It is not one of these words.
    #[error("give one of: {}", .0.join(", "))]
    Word(Vec<&'static str>),
    /// It is not a percentage.
    #[error("give a percentage, such as 40 or 40%")]
    Percent,
    /// It is not a number.
    #[error("give a number, with a point before any decimals")]
    Number,
    /// It is not a colour, for this reason.
    #[error("{0}")]
    Color(String),
    /// It is not a count.
    #[error("give a whole number above 0")]
    Count,
    /// It is not a choice of pages.
    #[error("give a page from 1 on, or pages and ranges such as 1-4,9,12-")]
    Pages,
    /// It is not `true` or `false`.
    #[error("give true or false")]
    Switch,
    /// It is an empty text.
    #[error("give a value, or remove the line")]
    Empty,
    /// A count is out of range.
    #[error("the {what} must be from {low} to {high}")]
    Range {
        /// What is counted.
        what: &'static str,
        /// The least that is allowed.
        low: usize,
        /// The most that is allowed.
        high: usize,
    },
    /// The resolution is not a sensible one.
    #[error("the resolution must be from 1 to 100000 dpi, not {0}")]
    Resolution(f64),
    /// It is not a length.
    #[error(transparent)]
    Length(#[from] icas_plates::LengthError),
    /// A trap is of no width, or wider than any press needs.
    #[error("a trap must be above 0 and at most 3mm wide; 0.1mm is usual for offset")]
    Trap,
    /// The distance out of register is none, or more than any trap could hide.
    #[error("the distance must be above 0 and at most 3mm")]
    Misregister,
    /// It is not a list of old and new names.
    #[error("give each spot as OLD=NEW, with commas between; All and None cannot be used")]
    Renaming,
    /// A choke is wider than any printer needs.
    #[error("a choke must be at most 5mm wide; 0.2mm to 1mm is usual")]
    Choke,
    /// It is not a list of names.
    #[error("give names with commas between")]
    Names,
    /// The engine refuses the amount.
    #[error(transparent)]
    Option(#[from] icas_profile::Error),
    /// It is not a list of screen angles.
    #[error(transparent)]
    Screen(#[from] icas_profile::screen::ScreenError),
    /// It is not a tolerance.
    #[error(transparent)]
    Tolerance(#[from] icas_profile::calibration::CalibrationError),
    /// It does not have the setting's type.
    #[error("{}", one_line(.0))]
    Type(Box<toml::de::Error>),
}

fn backends() -> String {
    let names = Backend::available().into_iter().map(Backend::name);
    Vec::from_iter(names).join(", ")
}

fn one_line(cause: &toml::de::Error) -> String {
    cause.message().trim().replace('\n', "; ")
}

fn suggestion(nearest: &Option<String>) -> String {
    match nearest {
        Some(known) => format!("did you mean {known:?}?"),
        None => "the manual lists the keys".into(),
    }
}
