//! Libraries of spot colours: the true colour of each ink, by name.
//!
//! ```
//! use icas_profile::swatches::{Color, Library};
//! use icas_profile::Lab;
//!
//! let library = Library::parse(b"Name,L,a,b\nHouse Red,48,70,45\n")?;
//! let red = library.find("HOUSE RED").expect("case does not matter");
//! assert_eq!(red.color, Color::Lab(Lab::new(48.0, 70.0, 45.0)));
//! # Ok::<(), icas_profile::swatches::SwatchError>(())
//! ```

mod adobe;
mod binary;
mod cxf;
#[doc(hidden)]
pub mod lists;
mod named;
#[cfg(test)]
mod tests;

use icas_core::{Lab, Xyz};
use unicode_normalization::UnicodeNormalization;

use crate::measurements::spectrum::Weights;
use crate::measurements::{text, xml};
use crate::{Error, Source};
use lists::{ListError, Notation, RowError};

/// The highest L* of a print. Brighteners and fluorescent inks pass 100 by a little.
const MAX_LIGHTNESS: f64 = 115.0;
/// No surface colour has a* or b* further from zero.
const MAX_OPPONENT: f64 = 180.0;
/// A spectrum that passes this is in percent. Fluorescent inks reach about 2.
const MAX_REFLECTANCE: f64 = 3.0;
/// Two measurements of one ink are this close, in ΔE00, and need no warning.
const SAME_COLOR: f64 = 0.5;

/// Named colours, from one file or several.
#[derive(Clone, Debug, Default)]
pub struct Library {
    swatches: Vec<Swatch>,
    /// What was assumed in reading the files.
    doubts: Vec<String>,
}

/// A named colour.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Swatch {
    /// With its book's prefix and suffix.
    pub name: String,
    /// Its solid.
    pub color: Color,
    /// Measured tints between paper and solid, where the file has them: dot areas from 0 to 1,
    /// rising, and their colours.
    pub tints: Vec<(f64, Lab)>,
    /// The inks that a shop has fixed for its solid, by name or letter, with dot areas from 0 to 1.
    /// It is empty where they are left to be matched.
    pub recipe: Vec<(String, f64)>,
}

/// A colour as a library gives it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Color {
    /// For D50 and the 2° observer.
    Lab(Lab),
    /// From 0 to 1. A grey has three equal values.
    Rgb([f64; 3]),
    /// Dot areas from 0 to 1.
    Cmyk([f64; 4]),
}

/// Why a library was refused. Each message is one line, to follow the file's name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SwatchError {
    /// The file is of no kind that holds named colours.
    #[error("this is no colour library; give ASE, ACB, CxF, CGATS, CSV or a named-colour profile")]
    UnknownFormat,
    /// The file stops before its data ends.
    #[error("the library is cut off or damaged; copy or export it again")]
    CutOff,
    /// There is not one named colour.
    #[error("the library has no named colours")]
    Empty,
    /// A table lacks the columns that it needs.
    #[error(
        "its first row must name the columns: a name, and L*, a* and b* (or a spectrum, XYZ, RGB, \
         hex or CMYK)"
    )]
    Columns,
    /// The colours are for the illuminant or observer named, and there are no spectra.
    #[error(
        "the colours are stated for {0}; export them for D50 and the 2° observer, or with spectra"
    )]
    Colorimetry(String),
    /// One colour is missing or makes no sense.
    #[error("the colour {name:?} {problem}")]
    Swatch {
        /// Its name.
        name: String,
        /// What is wrong with it.
        problem: String,
    },
    /// The text or XML is damaged; the message says where.
    #[error("{0}")]
    Syntax(String),
}

type Result<T> = std::result::Result<T, SwatchError>;

impl Library {
    /// Reads Adobe's ASE or ACB, CxF3 (with CxF/X-4 tints), CGATS, CSV, or an ICC named-colour
    /// profile. The format is found by content.
    ///
    /// # Errors
    /// When the file is of another kind, or any colour in it is damaged.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let swatches = match bytes {
            [b'A', b'S', b'E', b'F', ..] => adobe::exchange(bytes)?,
            [b'8', b'B', b'C', b'B', ..] => adobe::book(bytes)?,
            _ if bytes.get(36..40) == Some(b"acsp") => named::read(bytes)?,
            _ if Self::has_signature(bytes) => {
                let (text, _) = text::decode(bytes).map_err(|_| SwatchError::UnknownFormat)?;
                cxf::read(&text)?
            }
            _ => return Self::of_list(bytes),
        };
        swatches.iter().try_for_each(Swatch::check)?;
        Self::of(swatches, Vec::new())
    }

    fn of_list(bytes: &[u8]) -> Result<Self> {
        let mut swatches = Vec::new();
        let notes = lists::read(bytes, &Notation::default(), &mut |name, reading| {
            if name.is_empty() {
                return Err(ListError::Library(faulty(&reading.given, "has no name")));
            }
            let recipe = reading.recipe.as_deref().map_or(Some(Vec::new()), recipe);
            let advice =
                "has a recipe that cannot be read; write it as M90 Y100 or Magenta 90 + Yellow 100";
            swatches.push(Swatch {
                recipe: recipe.ok_or_else(|| ListError::Library(faulty(name, advice)))?,
                ..Swatch::new(name, reading.color)
            });
            Ok(())
        });
        let notes = notes.map_err(|error| match error {
            ListError::NotText => SwatchError::UnknownFormat,
            ListError::Empty => SwatchError::Empty,
            ListError::CutShort => SwatchError::CutOff,
            ListError::Library(error) => error,
            ListError::Line(_, RowError::Colorimetry(light)) => SwatchError::Colorimetry(light),
            ListError::Line(_, RowError::NoLab | RowError::RgbOrLab(_)) => SwatchError::Columns,
            other => SwatchError::Syntax(other.to_string()),
        })?;
        Self::of(swatches, notes.doubts)
    }

    fn of(swatches: Vec<Swatch>, doubts: Vec<String>) -> Result<Self> {
        match swatches.is_empty() {
            true => Err(SwatchError::Empty),
            false => Ok(Self { swatches, doubts }),
        }
    }

    /// Whether a file is ASE, ACB, XML or a profile: that is, for [`Library::parse`] and not in rows.
    pub fn has_signature(bytes: &[u8]) -> bool {
        bytes.starts_with(b"ASEF")
            || bytes.starts_with(b"8BCB")
            || bytes.get(36..40) == Some(b"acsp")
            || xml::is_xml(&text::decode_text(&bytes[..bytes.len().min(256)]).0)
    }

    /// Adds another library's colours. Where both have a name, this one's colour counts.
    pub fn extend(&mut self, other: Self) {
        self.swatches.extend(other.swatches);
        self.doubts.extend(other.doubts);
    }

    /// All colours, in the order of the files.
    pub fn swatches(&self) -> &[Swatch] {
        &self.swatches
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.swatches.is_empty()
    }

    /// The colour of that name. Failing an exact match, it is the first with the [`same_name`].
    pub fn find(&self, name: &str) -> Option<&Swatch> {
        self.answering(name).first().copied()
    }

    /// What to tell someone who uses the colour of that name: that the name has several colours,
    /// and what was assumed in reading the library.
    pub fn notices(&self, name: &str) -> Vec<String> {
        let doubts = self.doubts.iter();
        let mut notices = Vec::from_iter(doubts.map(|doubt| format!("the spot library: {doubt}")));
        if let [first, others @ ..] = &self.answering(name)[..]
            && let Some(other) = others.iter().find(|other| !first.looks_like(other))
        {
            let [used, unused] =
                [first, other].map(|swatch| lists::Reading::from(swatch.color).given);
            notices.push(format!(
                "the spot library gives {name:?} more than one colour, and {used} is used, not {unused}; \
                 remove the wrong one"
            ));
        }
        notices
    }

    /// The colours with exactly that name, or else those with the same name.
    fn answering(&self, name: &str) -> Vec<&Swatch> {
        let all = self.swatches.iter();
        let exact: Vec<_> = all.clone().filter(|swatch| swatch.name == name).collect();
        if !exact.is_empty() {
            return exact;
        }
        let folded = fold(name);
        all.filter(|swatch| fold(&swatch.name) == folded).collect()
    }
}

/// Whether two names mean one spot colour. Case, spaces, trade mark signs and the way in which
/// Unicode composes a letter do not matter, and the old suffixes `CV`, `CVC` and `CVU` count as `C`
/// and `U`.
pub fn same_name(a: &str, b: &str) -> bool {
    fold(a) == fold(b)
}

impl Swatch {
    fn new(name: impl Into<String>, color: Color) -> Self {
        Self {
            name: name.into(),
            color,
            tints: Vec::new(),
            recipe: Vec::new(),
        }
    }

    /// The colour of a tint from 0 to 1, where `rgb` and `cmyk` say what such values mean. Between
    /// measured tints, or without any, equal steps look equal, as ISO 20654 asks of spot colours.
    ///
    /// # Errors
    /// When a source's profile cannot be applied.
    pub fn tint(&self, area: f64, rgb: &Source, cmyk: &Source) -> std::result::Result<Lab, Error> {
        let solid = match self.color {
            Color::Lab(lab) => Some(lab),
            Color::Rgb(values) => rgb.to_lab(&values)?.pop(),
            Color::Cmyk(values) => cmyk.to_lab(&values)?.pop(),
        };
        let wrong_source = || Error::Profile("the sources must be RGB and CMYK".into());
        let solid = (1.0, solid.ok_or_else(wrong_source)?);
        let paper = (0.0, Xyz::D50.to_lab());
        let area = area.clamp(0.0, 1.0);
        let below = self
            .tints
            .iter()
            .copied()
            .rfind(|tint| tint.0 < area)
            .unwrap_or(paper);
        let above = self
            .tints
            .iter()
            .copied()
            .find(|tint| tint.0 >= area)
            .unwrap_or(solid);
        let share = (area - below.0) / (above.0 - below.0);
        let [from, to] = [below.1, above.1].map(<[f64; 3]>::from);
        Ok([0, 1, 2]
            .map(|axis| from[axis] * (1.0 - share) + to[axis] * share)
            .into())
    }

    fn looks_like(&self, other: &Self) -> bool {
        match (self.color, other.color) {
            (Color::Lab(a), Color::Lab(b)) => a.delta_e(b) <= SAME_COLOR,
            (a, b) => a == b,
        }
    }

    fn check(&self) -> Result<()> {
        let is_real = |Lab { l, a, b }: Lab| {
            (0.0..=MAX_LIGHTNESS).contains(&l) && a.abs() <= MAX_OPPONENT && b.abs() <= MAX_OPPONENT
        };
        let are_shares = |values: &[f64]| values.iter().all(|value| (0.0..=1.0).contains(value));
        let is_sound = match self.color {
            Color::Lab(lab) => is_real(lab),
            Color::Rgb(values) => are_shares(&values),
            Color::Cmyk(values) => are_shares(&values),
        };
        if is_sound && self.tints.iter().all(|tint| is_real(tint.1)) {
            return Ok(());
        }
        Err(faulty(
            &self.name,
            "is out of range; look for a lost decimal mark",
        ))
    }
}

/// Reads inks that are each followed by a percentage: `M90 Y100`, or `Magenta 90% + Warm Red 5.5%`.
fn recipe(text: &str) -> Option<Vec<(String, f64)>> {
    let is_filler = |c: char| c.is_whitespace() || "%+,;/=:".contains(c);
    let mut inks = Vec::new();
    let mut rest = text.trim_matches(is_filler);
    while !rest.is_empty() {
        let (ink, amount) = rest.split_at(rest.find(|c: char| c.is_ascii_digit())?);
        let end = amount.find(|c: char| !c.is_ascii_digit() && c != '.');
        let (amount, more) = amount.split_at(end.unwrap_or(amount.len()));
        let ink = Some(ink.trim_matches(is_filler)).filter(|ink| !ink.is_empty())?;
        let amount: f64 = amount.parse().ok().filter(|&amount| amount <= 100.0)?;
        inks.push((ink.to_owned(), amount / 100.0));
        rest = more.trim_start_matches(is_filler);
    }
    Some(inks)
}

fn faulty(name: &str, problem: impl Into<String>) -> SwatchError {
    SwatchError::Swatch {
        name: name.chars().take(60).collect(),
        problem: problem.into(),
    }
}

/// The colour of reflectances, which may be in percent.
fn spectrum_color(weights: &Weights, values: &[f64]) -> Lab {
    let reflectance = weights.apply(values);
    let scale = if reflectance.highest > MAX_REFLECTANCE {
        0.01
    } else {
        1.0
    };
    Xyz::from(reflectance.xyz.map(|value| value * scale)).to_lab()
}

fn fold(name: &str) -> String {
    let is_filler = |c: char| c.is_whitespace() || "®™_".contains(c);
    let folded = String::from_iter(name.replace(is_filler, "").nfkc()).to_lowercase();
    let renamed = [("cvc", "c"), ("cvu", "u"), ("cv", "c")]
        .into_iter()
        .find_map(|(old, new)| Some(format!("{}{new}", folded.strip_suffix(old)?)));
    renamed.unwrap_or(folded)
}
