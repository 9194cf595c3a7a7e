//! What a file says about how it was measured.

use std::fmt;

use icas_core::Xyz;
use icas_core::spaces::Chromaticity;

use super::cells;
use super::error::excerpt;
use super::keywords::Keywords;
use super::text::is_padding;

/// The measurement conditions of ISO 13655, the most wanted first. M1 sees brighteners as a
/// viewing booth shows them, and current printing standards are stated for it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Condition {
    M1,
    M0,
    Unstated,
    M2,
    M3,
}

impl Condition {
    /// The first condition that the texts name.
    pub(super) fn find<'a>(texts: impl IntoIterator<Item = &'a str>) -> Self {
        let mut words = texts.into_iter().flat_map(words);
        let named = words.find_map(|word| match word.as_str() {
            "M0" => Some(Self::M0),
            "M1" => Some(Self::M1),
            "M2" => Some(Self::M2),
            "M3" => Some(Self::M3),
            _ => None,
        });
        named.unwrap_or(Self::Unstated)
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::M0 => "M0",
            Self::M1 => "M1",
            Self::M2 => "M2",
            Self::M3 => "M3",
            Self::Unstated => "condition not stated",
        })
    }
}

pub(super) fn measurement_condition(keywords: &Keywords) -> Condition {
    let places = ["MEASUREMENT_CONDITION", "FILTER", "MEASUREMENT_SOURCE"];
    Condition::find(places.iter().flat_map(|keyword| keywords.all(keyword)))
}

pub(super) fn is_relative_to_paper(keywords: &Keywords) -> bool {
    let mut bases = keywords
        .all("MEASUREMENT_SOURCE")
        .filter_map(|text| word_after(text, &["WHITEBASE"]));
    bases.any(|base| base.starts_with("PAP") || base.starts_with("REL"))
}

/// The illuminant and observer of the file's Lab and XYZ, if they are not D50 and 2°.
/// `title` is the name of the first such column, which may be `L* (D65/10°)`.
pub(crate) fn other_colorimetry(keywords: &Keywords, title: &str) -> Option<String> {
    let stated = |names: &[&str], labels: &[&str]| {
        let mut found: Vec<String> = Vec::new();
        for name in names {
            found.extend(keywords.all(name).flat_map(words));
        }
        let weighting = keywords.all("WEIGHTING_FUNCTION");
        found.extend(weighting.filter_map(|text| word_after(text, labels)));
        // MEASUREMENT_SOURCE can also describe the instrument's lamp, so it only speaks last.
        if found.is_empty() {
            let source = keywords.all("MEASUREMENT_SOURCE");
            found.extend(source.filter_map(|text| word_after(text, labels)));
        }
        found
    };
    let mut lights = stated(
        &["ILLUMINANT", "ILLUMINATION_NAME"],
        &["ILLUMINANT", "ILLUMINATION"],
    );
    let mut observers = stated(
        &["OBSERVER", "OBSERVER_ANGLE"],
        &["OBSERVER", "OBSERVERANGLE"],
    );
    // Both at once, as in Fogra's INSTRUMENTATION "D50, 2 degree, geometry 45/0".
    let together = [
        "ILLUMINANT",
        "ILLUMINANT/OBSERVER",
        "ILL/OBS",
        "INSTRUMENTATION",
    ];
    let texts = together.iter().flat_map(|keyword| keywords.all(keyword));
    for text in texts.chain([title]) {
        let words: Vec<_> = words(text).collect();
        if let Some(at) = words.iter().position(|word| is_daylight(word)) {
            if lights.is_empty() {
                lights.push(words[at].clone());
            }
            if observers.is_empty() {
                observers.extend(words.get(at + 1).cloned());
            }
        }
    }
    describe(&lights.join(" "), &observers.join(" ")).or_else(|| other_white_point(keywords))
}

/// ArgyllCMS states an illuminant by its white point alone, with Y as 1 or as 100.
fn other_white_point(keywords: &Keywords) -> Option<String> {
    /// How far X or Z may be from a named white's, with Y as 1. Published figures for D50 differ by
    /// a tenth of this, and the 10° observer moves Z by three times as much.
    const TOLERANCE: f64 = 0.003;
    let stated = keywords.first(&["ILLUMINANT_WHITE_POINT_XYZ"])?;
    let numbers: Vec<f64> = stated
        .split([' ', ';'])
        .filter_map(|word| cells::number(word.trim_matches(is_padding)))
        .collect();
    let is = |white: Xyz| matches!(*numbers, [x, y, z] if (x / y - white.x).abs() < TOLERANCE && (z / y - white.z).abs() < TOLERANCE);
    if is(Xyz::D50) {
        None
    } else if is(Chromaticity::D65.to_xyz()) {
        Some("illuminant D65".into())
    } else {
        Some(format!(
            "an illuminant with the white point {}",
            excerpt(stated)
        ))
    }
}

/// Names whichever of the two is known not to be D50 or the 2° observer.
pub(crate) fn describe(illuminant: &str, observer: &str) -> Option<String> {
    let is_other = |word: &String| {
        let lamp = word.strip_prefix("FL").or(word.strip_prefix('F'));
        (is_daylight(word) && word != "D50")
            || lamp.is_some_and(|number| number.parse::<u8>().is_ok())
            || ["A", "B", "C", "E", "TL84", "CWF"].contains(&word.as_str())
    };
    // "N/A" is not illuminant A.
    let light = words(illuminant)
        .find(is_other)
        .filter(|_| !illuminant.contains("N A"));
    let wide = observer
        .split(|c: char| !c.is_ascii_digit())
        .any(|digits| digits == "10" || digits == "1964");
    match (light, wide) {
        (Some(light), true) => Some(format!("illuminant {light} and the 10° observer")),
        (Some(light), false) => Some(format!("illuminant {light}")),
        (None, true) => Some("the 10° observer".into()),
        (None, false) => None,
    }
}

pub(crate) fn is_daylight(word: &str) -> bool {
    word.len() == 3
        && word
            .strip_prefix('D')
            .is_some_and(|digits| digits.parse::<u8>().is_ok())
}

fn words(text: &str) -> impl Iterator<Item = String> {
    text.split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty())
        .map(str::to_ascii_uppercase)
}

fn word_after(text: &str, labels: &[&str]) -> Option<String> {
    let mut rest = words(text)
        .skip_while(|word| !labels.contains(&word.as_str()))
        .skip(1);
    rest.find(|word| word != "CIE")
}
