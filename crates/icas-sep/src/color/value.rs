//! One colour, from its text.

use icas_core::Lab;
use icas_core::spaces::RgbSpace;

use super::Model;

/// No surface colour has a larger a* or b*, nor has ProPhoto RGB.
const MOST_CHROMA: f64 = 200.0;

#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum ValueError {
    #[error("{0:?} is not a colour; write '#ff6600', 255,102,0 or 'lab(63,58,72)'")]
    Unknown(String),
    #[error(
        "{0:?} is not a hex colour; write # and six digits (a spreadsheet drops leading zeros without the #)"
    )]
    Hex(String),
    #[error("{0:?} is not a number")]
    Number(String),
    #[error(
        "{0} is not RGB in whole numbers from 0 to 255; if it is Lab, say so with --from lab or a header of L,a,b"
    )]
    Rgb(String),
    #[error("{0} could be RGB from 0 to 1 or from 0 to 255; give values from 0 to 255")]
    RgbScale(String),
    #[error("{0} is not a real colour; L* runs from 0 to 100, and a* and b* stay within ±200")]
    Unreal(String),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Color {
    pub(crate) lab: Lab,
    /// What was read, in one spelling: `#ff6600` or `Lab 63 58 72`.
    pub(crate) given: String,
}

/// What values mean when they do not say.
#[derive(Clone, Copy)]
pub(crate) struct Notation {
    /// The space of hex and RGB values.
    pub(crate) rgb: RgbSpace,
    /// The space of three bare numbers, if it is not that.
    pub(crate) bare: Option<Model>,
}

impl Notation {
    /// `#ff6600`, `ff6600`, `#f60`, `255,102,0`, `rgb(255,102,0)`, `lab(63 58 72)` or `lab:63,58,72`.
    pub(crate) fn color(&self, text: &str) -> Result<Color, ValueError> {
        let text = text.trim();
        if is_hex(text) {
            return self.hex(text);
        }
        let unknown = || ValueError::Unknown(excerpt(text));
        let (word, rest) = text.split_at(
            text.find(|c: char| !c.is_ascii_alphabetic())
                .unwrap_or(text.len()),
        );
        let values = triple(rest).ok_or_else(unknown)?;
        match (word.to_lowercase().as_str(), self.bare) {
            ("", Some(model)) => self.of(model, values),
            ("" | "rgb", _) => self.rgb(values),
            (name, _) => self.of(Model::named(name).map_err(|_| unknown())?, values),
        }
    }

    pub(super) fn hex(&self, text: &str) -> Result<Color, ValueError> {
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
            _ => return Err(ValueError::Hex(excerpt(text))),
        };
        self.rgb(codes.map(f64::from))
    }

    /// Whole numbers only: fractions here are more often Lab, or RGB from 0 to 1, than meant.
    pub(super) fn rgb(&self, values: [f64; 3]) -> Result<Color, ValueError> {
        if !values
            .iter()
            .all(|x| (0.0..=255.0).contains(x) && x.fract() == 0.0)
        {
            return Err(match values.iter().all(|x| (0.0..=1.0).contains(x)) {
                true => ValueError::RgbScale(spelt(values)),
                false => ValueError::Rgb(spelt(values)),
            });
        }
        Ok(Color {
            lab: Model::Rgb(self.rgb).color(values, &self.rgb),
            given: crate::page::hex(values.map(|code| code as u8)),
        })
    }

    pub(super) fn of(&self, model: Model, values: [f64; 3]) -> Result<Color, ValueError> {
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
            false => Err(ValueError::Unreal(given)),
        }
    }
}

pub(super) fn is_hex(text: &str) -> bool {
    let bare = text.len() == 6 && text.bytes().all(|byte| byte.is_ascii_hexdigit());
    bare || text.starts_with('#') || text.starts_with("0x")
}

/// A finite number, with a decimal point or comma.
pub(super) fn number(text: &str) -> Result<f64, ValueError> {
    let parsed = text
        .trim()
        .replace(',', ".")
        .replace(['−', '–'], "-")
        .parse()
        .ok();
    parsed
        .filter(|x: &f64| x.is_finite())
        .ok_or_else(|| ValueError::Number(excerpt(text)))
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

/// The entries of a matrix, each a decimal or a fraction, with any punctuation between them.
pub(crate) fn numbers(text: &str) -> Result<Vec<f64>, ValueError> {
    let entry = |text: &str| match text.split_once('/') {
        Some((above, below)) => Ok(number(above)? / number(below)?),
        None => number(text),
    };
    let parts = text.split(|c: char| c.is_whitespace() || ",;[]()".contains(c));
    parts.filter(|part| !part.is_empty()).map(entry).collect()
}

pub(super) fn spelt(values: [f64; 3]) -> String {
    let one = |x: f64| {
        if x.abs() < 1e6 {
            crate::page::text::rounded(x, 6).to_string()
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
