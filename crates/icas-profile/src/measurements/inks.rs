//! The names of inks and the scale of their values.

use super::chart::{Inks, Sample};
use super::columns::Columns;
use super::error::excerpt;
use super::keywords::Keywords;
use super::text::{self, is_padding};
use super::{INK_COUNTS, MeasurementError, cells};

/// How far rounding may carry a dot area outside 0 to 1.
const ROUNDING: f64 = 1e-4;

/// The trade's letters for inks, with ArgyllCMS's for the diluted ones.
const LETTERS: [(&str, &str); 19] = [
    ("C", "Cyan"),
    ("M", "Magenta"),
    ("Y", "Yellow"),
    ("K", "Black"),
    ("O", "Orange"),
    ("R", "Red"),
    ("G", "Green"),
    ("B", "Blue"),
    ("V", "Violet"),
    ("W", "White"),
    ("c", "Light Cyan"),
    ("m", "Light Magenta"),
    ("y", "Light Yellow"),
    ("k", "Light Black"),
    ("2c", "Medium Cyan"),
    ("2m", "Medium Magenta"),
    ("2y", "Medium Yellow"),
    ("2k", "Medium Black"),
    ("1k", "Light Light Black"),
];

pub(super) fn by_letter(letter: &str) -> Option<&'static str> {
    let entry = LETTERS.iter().find(|(known, _)| *known == letter);
    entry.map(|&(_, name)| name)
}

/// The usual spelling of an ink's name, whatever its case and spacing.
pub(super) fn by_word(word: &str) -> Option<&'static str> {
    let squeeze = |name: &str| name.replace(' ', "").to_ascii_uppercase();
    let word = squeeze(word);
    let mut names = LETTERS.iter().map(|&(_, name)| name);
    names
        .find(|name| squeeze(name) == word)
        .or((word == "KEY").then_some("Black"))
}

/// A name from a file as it is passed on: tidied, or `Ink N` if there is none.
pub(super) fn name_or_number(name: Option<&str>, number: usize) -> String {
    match name.and_then(text::tidy) {
        Some(name) => by_word(&name).map_or(name, str::to_owned),
        None => format!("Ink {number}"),
    }
}

/// What the header calls ink `number` of `count`.
pub(super) fn stated_name(keywords: &Keywords, number: usize, count: usize) -> String {
    // PROCESSCOLOR_ID "7 5 Orange"
    let iso = keywords.all("PROCESSCOLOR_ID").find_map(|value| {
        let (of, rest) = value.split_once(is_padding)?;
        let (place, name) = rest.trim_start_matches(is_padding).split_once(is_padding)?;
        (of.parse() == Ok(count) && place.parse() == Ok(number))
            .then(|| name.trim_matches(is_padding))
    });
    // LGOMCCHANNEL05 "InkName = 'Orange' LabFullToneColor = '65 58 88'"
    let keyword = format!("LGOMCCHANNEL{number:02}");
    let logo = keywords.all(&keyword).find_map(|value| {
        let start = value.to_ascii_uppercase().find("INKNAME")?;
        let (_, name) = value[start..].split_once('\'')?;
        Some(
            name.split_once("' ")
                .map_or(name.trim_end_matches('\''), |(name, _)| name),
        )
    });
    name_or_number(iso.or(logo), number)
}

/// Decides by their values about columns that may or may not be inks: leaving out a real ink
/// would spoil every patch that has it.
pub(super) fn settle_doubtful<'a>(
    columns: &mut Columns,
    fields: &[&str],
    cells_of: impl Fn(usize) -> Vec<&'a str>,
    warnings: &mut Vec<String>,
) {
    if columns.inks.is_empty() && columns.rgb {
        return;
    }
    let values = |at| -> Option<Vec<f64>> { cells_of(at).into_iter().map(cells::number).collect() };
    let highest = |values: &[f64]| values.iter().copied().fold(0.0, f64::max);
    let often_zero = |values: &[f64]| {
        values.iter().filter(|&&value| value == 0.0).count() * 5 >= values.len()
            && values.iter().all(|&value| value >= 0.0)
    };

    // Red, green and blue inks are absent from many patches together; a screen colour is not.
    let is_light = |(at, name): &(usize, String)| {
        ["Red", "Green", "Blue"].contains(&name.as_str()) && fields[*at].len() <= name.len()
    };
    let lights: Vec<_> = columns
        .inks
        .iter()
        .filter(|ink| is_light(ink))
        .map(|ink| ink.0)
        .collect();
    let screen = |&at: &usize| values(at).is_some_and(|values| !often_zero(&values));
    if lights.len() == 3 && lights.iter().any(screen) {
        columns.inks.retain(|ink| !is_light(ink));
        warnings.push(
            "the R, G and B columns look like screen colours, not inks, and are left out".into(),
        );
    }

    let known = columns.inks.iter().filter_map(|ink| values(ink.0));
    let solid = known.map(|values| highest(&values)).reduce(f64::max);
    let solid = solid.unwrap_or(100.0);
    // A chart of few inks is mostly a full grid, in which an ink is seldom absent.
    let has_few_inks = columns.inks.len() < 4;
    let may_be_ink = |values: &Vec<f64>| {
        let is_ever_zero = values.contains(&0.0) && values.iter().all(|&value| value >= 0.0);
        often_zero(values) || (has_few_inks && is_ever_zero)
    };
    for &at in &columns.unknown {
        let Some(values) = values(at).filter(may_be_ink) else {
            continue;
        };
        let top = highest(&values);
        let is_beside = |ink: &(usize, String)| ink.0.abs_diff(at) == 1;
        let beside_inks = columns.inks.is_empty() || columns.inks.iter().any(is_beside);
        let field = excerpt(fields[at]);
        if top == solid && top > 0.0 && beside_inks {
            let place = columns.inks.iter().take_while(|ink| ink.0 < at).count();
            columns
                .inks
                .insert(place, (at, name_or_number(Some(fields[at]), place + 1)));
            warnings.push(format!(
                "the column {field} is read as an ink; remove it if it is not one"
            ));
        } else if top > solid / 2.0 && top <= solid && !columns.inks.is_empty() {
            warnings.push(format!(
                "the column {field} is left out; if it is an ink, name it \"Ink {}\"",
                columns.inks.len() + 1
            ));
        }
    }
}

/// Ink values as a file has them, a row for each sample.
#[derive(Default)]
pub(super) struct InkValues {
    pub(super) names: Vec<String>,
    pub(super) rows: Vec<Vec<f64>>,
    /// Whether the file says that they are percentages.
    pub(super) percent: bool,
}

impl InkValues {
    /// Dot areas from 0 to 1, unless no patch has any ink.
    pub(super) fn scale(
        mut self,
        samples: &[Sample],
        warnings: &mut Vec<String>,
    ) -> Result<Option<Inks>, MeasurementError> {
        if self.rows.iter().flatten().all(|&value| value == 0.0) {
            return Ok(None);
        }
        if !INK_COUNTS.contains(&self.names.len()) {
            return Err(MeasurementError::InkCount(self.names.len()));
        }
        let solid = self.solid()?;
        if solid != 100.0 {
            warnings.push(format!(
                "the ink values run from 0 to {solid}, so {solid} is read as 100%"
            ));
        }
        for (row, sample) in self.rows.iter_mut().zip(samples) {
            for (value, name) in row.iter_mut().zip(&self.names) {
                let area = *value / solid;
                if !(-ROUNDING..=1.0 + ROUNDING).contains(&area) {
                    let problem = format!(
                        "the ink {} is {value}; give ink values as 0 to 100%",
                        excerpt(name)
                    );
                    return Err(MeasurementError::invalid(sample.line, problem));
                }
                *value = area.clamp(0.0, 1.0).abs();
            }
        }
        Ok(Some(Inks {
            names: self.names,
            areas: self.rows,
        }))
    }

    /// The value that stands for a solid. Another scale than percent needs every ink to agree.
    fn solid(&self) -> Result<f64, MeasurementError> {
        let highest = |ink: usize| self.rows.iter().map(|row| row[ink]).fold(0.0, f64::max);
        let used: Vec<_> = (0..self.names.len())
            .map(|ink| (&self.names[ink], highest(ink)))
            .filter(|&(_, highest)| highest > 0.0)
            .collect();
        let all_reach = |solid: f64| !self.percent && used.iter().all(|ink| ink.1 == solid);
        if let Some(solid) = [1.0, 255.0].into_iter().find(|&solid| all_reach(solid)) {
            return Ok(solid);
        }
        // An ink-limited chart has no solids, but none stays under 1% either.
        let faint = |ink: &&(&String, f64)| ink.1 <= 1.0;
        match used.iter().find(faint) {
            Some(_) if !self.percent && used.iter().all(|ink| (0.5..=1.0).contains(&ink.1)) => {
                Ok(1.0)
            }
            Some((name, highest)) => {
                let problem = format!(
                    "the ink {} never passes {highest}, so its scale is unclear; \
                     give all ink values as 0 to 100%",
                    excerpt(name)
                );
                Err(MeasurementError::invalid(None, problem))
            }
            None => Ok(100.0),
        }
    }
}
