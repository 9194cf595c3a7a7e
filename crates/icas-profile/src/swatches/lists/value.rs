//! One colour, from its text.

use icas_core::spaces::RgbSpace;
use icas_core::{Lab, Xyz};

use super::scales::Scale;
use super::{ColorError, Model};
use crate::measurements::cells;
use crate::swatches::{self, MAX_LIGHTNESS};

/// No surface colour has a larger a* or b*, nor has ProPhoto RGB.
const MOST_CHROMA: f64 = 200.0;
/// How far beyond black or white a value may lie because it was rounded, in L*.
const ROUNDING: f64 = 0.5;

/// A colour that has been read.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Color {
    /// Its value under D50.
    pub lab: Lab,
    /// What was read, in one spelling: `#ff6600` or `Lab 63 58 72`.
    pub given: String,
}

/// What values mean when they do not say.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Notation {
    /// The space of hex and RGB values. Default: sRGB.
    pub rgb: RgbSpace,
    /// The space of three bare numbers, if it is not that.
    pub bare: Option<Model>,
}

impl Default for Notation {
    fn default() -> Self {
        Self {
            rgb: RgbSpace::SRGB,
            bare: None,
        }
    }
}

impl Notation {
    /// `#ff6600`, `ff6600`, `#f60`, `255,102,0`, `rgb(255,102,0)`, `lab(63 58 72)` or `lab:63,58,72`.
    ///
    /// # Errors
    /// See [`ColorError`].
    pub fn color(&self, text: &str) -> Result<Color, ColorError> {
        let Reading { color, given, .. } = self.read(text)?;
        match self.lab(color) {
            Some(lab) => Ok(Color { lab, given }),
            None => Err(ColorError::Unknown(given)),
        }
    }

    /// A colour's value, unless that depends on a press.
    #[doc(hidden)]
    pub fn lab(&self, color: swatches::Color) -> Option<Lab> {
        match color {
            swatches::Color::Lab(lab) => Some(lab),
            swatches::Color::Rgb(values) => Some(self.rgb.rgb_to_lab(values)),
            swatches::Color::Cmyk(_) => None,
        }
    }

    pub(super) fn read(&self, text: &str) -> Result<Reading, ColorError> {
        let text = text.trim();
        if is_hex(text) {
            return Reading::hex(text);
        }
        let unknown = || ColorError::Unknown(excerpt(text));
        let (word, rest) = text.split_at(
            text.find(|c: char| !c.is_ascii_alphabetic())
                .unwrap_or(text.len()),
        );
        let values = numbers(rest)
            .filter(|_| !rest.contains('%'))
            .ok_or_else(unknown)?;
        match (word.to_lowercase().as_str(), self.bare) {
            ("", Some(model)) => self.of(model, values),
            ("" | "rgb", _) => Reading::rgb(values),
            (name, _) => self.of(Model::named(name).ok_or_else(unknown)?, values),
        }
    }

    pub(super) fn of(&self, model: Model, values: [f64; 3]) -> Result<Reading, ColorError> {
        let given = format!("{} {}", model.name(), spelt(&values));
        Reading::real(model.color(values, &self.rgb), given, 100.0 + ROUNDING)
    }
}

/// A colour as a file gives it.
#[derive(Clone, Debug)]
pub struct Reading {
    /// Its values.
    pub color: swatches::Color,
    /// As [`Color::given`].
    pub given: String,
    /// The inks that it is to be printed with, if its row has a column `Recipe`.
    pub recipe: Option<String>,
    /// Its highest value as written, where nothing says which scale that is on.
    pub(super) highest: Option<(Scale, f64)>,
}

impl From<swatches::Color> for Reading {
    fn from(color: swatches::Color) -> Self {
        let fixed = |values: &[f64], scale: f64, decimals: usize| {
            let one =
                |value: &f64| format!("{:.decimals$}", rounded(scale * value, decimals as i32));
            Vec::from_iter(values.iter().map(one)).join(" ")
        };
        let given = match color {
            swatches::Color::Lab(lab) => format!("Lab {}", fixed(&<[f64; 3]>::from(lab), 1.0, 2)),
            swatches::Color::Rgb(values) => {
                let [r, g, b] = values.map(|value| (255.0 * value).round() as u8);
                format!("#{r:02x}{g:02x}{b:02x}")
            }
            swatches::Color::Cmyk(areas) => format!("CMYK {}", fixed(&areas, 100.0, 0)),
        };
        Self {
            color,
            given,
            recipe: None,
            highest: None,
        }
    }
}

impl Reading {
    pub(super) fn hex(text: &str) -> Result<Self, ColorError> {
        let marked = text.strip_prefix('#').or(text.strip_prefix("0x"));
        let digits: Option<Vec<u32>> = marked
            .unwrap_or(text)
            .trim()
            .chars()
            .map(|c| c.to_digit(16))
            .collect();
        let codes = match digits.as_deref() {
            Some(&[r, g, b]) if text.starts_with('#') => [r, g, b].map(|digit| 17 * digit),
            Some(digits @ [_, _, _, _, _, _]) => [0, 2, 4].map(|n| 16 * digits[n] + digits[n + 1]),
            _ => return Err(ColorError::Hex(excerpt(text))),
        };
        Ok(swatches::Color::Rgb(codes.map(|code| f64::from(code) / 255.0)).into())
    }

    /// Whole numbers only: without a title, fractions are more often Lab than meant.
    pub(super) fn rgb(values: [f64; 3]) -> Result<Self, ColorError> {
        let reading = Self::titled_rgb(values, false)?;
        match values.iter().all(|value| value.fract() == 0.0) {
            true => Ok(reading),
            false => Err(ColorError::Rgb(spelt(&values))),
        }
    }

    pub(super) fn titled_rgb(values: [f64; 3], in_percent: bool) -> Result<Self, ColorError> {
        let full = if in_percent { 100.0 } else { 255.0 };
        let shares = shares(values, full).ok_or_else(|| ColorError::Rgb(spelt(&values)))?;
        Self::from(swatches::Color::Rgb(shares)).on_scale(Scale::Rgb, &values, in_percent)
    }

    pub(super) fn cmyk(values: [f64; 4], in_percent: bool) -> Result<Self, ColorError> {
        let areas = shares(values, 100.0).ok_or_else(|| ColorError::Cmyk(spelt(&values)))?;
        Self::from(swatches::Color::Cmyk(areas)).on_scale(Scale::Cmyk, &values, in_percent)
    }

    pub(super) fn lab(values: [f64; 3]) -> Result<Self, ColorError> {
        let reading = Self::real(
            values.into(),
            format!("Lab {}", spelt(&values)),
            MAX_LIGHTNESS,
        )?;
        Ok(reading.with_highest(Scale::Lightness, &values[..1]))
    }

    pub(super) fn xyz(values: [f64; 3]) -> Result<Self, ColorError> {
        let lab = Xyz::from(values.map(|value| value / 100.0)).to_lab();
        let reading = Self::real(lab, format!("XYZ {}", spelt(&values)), MAX_LIGHTNESS)?;
        Ok(reading.with_highest(Scale::Xyz, &values))
    }

    pub(super) fn spectrum(lab: Lab) -> Result<Self, ColorError> {
        Self::real(
            lab,
            Self::from(swatches::Color::Lab(lab)).given,
            MAX_LIGHTNESS,
        )
    }

    fn real(lab: Lab, given: String, lightest: f64) -> Result<Self, ColorError> {
        let is_real = (-ROUNDING..=lightest).contains(&lab.l)
            && lab.a.abs() <= MOST_CHROMA
            && lab.b.abs() <= MOST_CHROMA;
        match is_real {
            true => Ok(Self {
                color: swatches::Color::Lab(lab),
                given,
                recipe: None,
                highest: None,
            }),
            false => Err(ColorError::Unreal(given)),
        }
    }

    /// Device values that are all small, and have a fraction, are from 0 to 1 whatever other rows say.
    fn on_scale(self, scale: Scale, values: &[f64], is_stated: bool) -> Result<Self, ColorError> {
        if is_stated {
            Ok(self)
        } else if values.iter().all(|&value| value <= 1.0)
            && values.iter().any(|value| value.fract() != 0.0)
        {
            Err(scale.refusal(spelt(values)))
        } else {
            Ok(self.with_highest(scale, values))
        }
    }

    fn with_highest(self, scale: Scale, values: &[f64]) -> Self {
        let highest = Some((scale, values.iter().copied().fold(0.0, f64::max)));
        Self { highest, ..self }
    }
}

/// The values from 0 to 1, if all are from 0 to `full`.
fn shares<const N: usize>(values: [f64; N], full: f64) -> Option<[f64; N]> {
    let fit = values.iter().all(|value| (0.0..=full).contains(value));
    fit.then(|| values.map(|value| value / full))
}

pub(super) fn is_hex(text: &str) -> bool {
    let bare = text.len() == 6 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
    bare || text.starts_with('#') || text.starts_with("0x")
}

/// A finite number, with a decimal point or comma.
///
/// # Errors
/// [`ColorError::Number`].
pub fn number(text: &str) -> Result<f64, ColorError> {
    cells::number(text).ok_or_else(|| ColorError::Number(excerpt(text)))
}

/// So many numbers in one piece of text, perhaps in brackets or after a colon.
pub(super) fn numbers<const N: usize>(text: &str) -> Option<[f64; N]> {
    let text = text.trim_matches(|c: char| c.is_whitespace() || "():=".contains(c));
    let apart = |separators: &str| {
        let parts = text.split(|c: char| c.is_whitespace() || separators.contains(c));
        let parts = parts
            .map(|part| part.trim_end_matches(','))
            .filter(|part| !part.is_empty());
        parts
            .map(|part| number(part).ok())
            .collect::<Option<Vec<f64>>>()?
            .try_into()
            .ok()
    };
    // Commas are decimal only if something else parts the numbers.
    apart(";/").or_else(|| apart(","))
}

pub(super) fn spelt(values: &[f64]) -> String {
    let one = |&x: &f64| {
        if x.abs() < 1e6 {
            rounded(x, 6).to_string()
        } else {
            format!("{x:e}")
        }
    };
    Vec::from_iter(values.iter().map(one)).join(" ")
}

/// To so many decimals, and never −0.
fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10f64.powi(decimals);
    (value * scale).round() / scale + 0.0
}

/// Enough of a text to find it by.
fn excerpt(text: &str) -> String {
    text.chars().take(40).collect()
}
