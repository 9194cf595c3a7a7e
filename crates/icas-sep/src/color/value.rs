//! One colour, from its text.

use icas_core::Lab;
use icas_core::spaces::RgbSpace;

use super::{ColorError, Model};

/// No surface colour has a larger a* or b*, nor has ProPhoto RGB.
const MOST_CHROMA: f64 = 200.0;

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
        let text = text.trim();
        if is_hex(text) {
            return self.hex(text);
        }
        let unknown = || ColorError::Unknown(excerpt(text));
        let (word, rest) = text.split_at(
            text.find(|c: char| !c.is_ascii_alphabetic())
                .unwrap_or(text.len()),
        );
        let values = triple(rest).ok_or_else(unknown)?;
        match (word.to_lowercase().as_str(), self.bare) {
            ("", Some(model)) => self.of(model, values),
            ("" | "rgb", _) => self.rgb(values),
            (name, _) => self.of(Model::named(name).ok_or_else(unknown)?, values),
        }
    }

    pub(super) fn hex(&self, text: &str) -> Result<Color, ColorError> {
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
        self.rgb(codes.map(f64::from))
    }

    /// Whole numbers only: fractions here are more often Lab, or RGB from 0 to 1, than meant.
    pub(super) fn rgb(&self, values: [f64; 3]) -> Result<Color, ColorError> {
        if !values
            .iter()
            .all(|x| (0.0..=255.0).contains(x) && x.fract() == 0.0)
        {
            return Err(match values.iter().all(|x| (0.0..=1.0).contains(x)) {
                true => ColorError::RgbScale(spelt(values)),
                false => ColorError::Rgb(spelt(values)),
            });
        }
        Ok(Color {
            lab: Model::Rgb(self.rgb).color(values, &self.rgb),
            given: crate::text::hex(values.map(|code| code as u8)),
        })
    }

    pub(super) fn of(&self, model: Model, values: [f64; 3]) -> Result<Color, ColorError> {
        let (lab, given) = (
            model.color(values, &self.rgb),
            format!("{} {}", model.name(), spelt(values)),
        );
        // Values that were rounded may lie a little beyond black or white.
        match (-0.5..=100.5).contains(&lab.l)
            && lab.a.abs() <= MOST_CHROMA
            && lab.b.abs() <= MOST_CHROMA
        {
            true => Ok(Color { lab, given }),
            false => Err(ColorError::Unreal(given)),
        }
    }
}

pub(super) fn is_hex(text: &str) -> bool {
    let bare = text.len() == 6 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
    bare || text.starts_with('#') || text.starts_with("0x")
}

/// A finite number, with a decimal point or comma.
pub(crate) fn number(text: &str) -> Result<f64, ColorError> {
    let parsed = text
        .trim()
        .replace(',', ".")
        .replace(['−', '–'], "-")
        .parse()
        .ok();
    parsed
        .filter(|x: &f64| x.is_finite())
        .ok_or_else(|| ColorError::Number(excerpt(text)))
}

/// Three numbers in one piece of text, perhaps in brackets or after a colon.
pub(super) fn triple(text: &str) -> Option<[f64; 3]> {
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
    // Commas are decimal only if something else parts the three.
    apart(";/").or_else(|| apart(","))
}

pub(super) fn spelt(values: [f64; 3]) -> String {
    let one = |x: f64| {
        if x.abs() < 1e6 {
            crate::text::rounded(x, 6).to_string()
        } else {
            format!("{x:e}")
        }
    };
    values.map(one).join(" ")
}

/// Enough of a text to find it by.
fn excerpt(text: &str) -> String {
    text.chars().take(40).collect()
}
