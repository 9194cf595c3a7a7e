//! The press file: JSON, described in `docs/press-files.md`.

use std::fmt::Write;

use icas_core::Lab;
use serde::{Deserialize, Serialize};

use super::model::{Film, Forward, OPAQUE, Physical};
use super::residual::{Residual, Term};
use super::tone_curve::ToneCurve;
use super::warnings::Warnings;
use super::{FitError, INK_LIMITS, Ink, Press, ink};
use crate::Percent;
use crate::error::PressFileError;
use crate::measurements::{INK_COUNTS, code_page_warning, decode_text};

const FORMAT: &str = "icas-press";
/// The newest version. It allows fewer than four inks, none that is black, and curves.
const VERSION: u32 = 2;
const MAX_BYTES: usize = 4 << 20;
const MAX_TERMS: usize = 20_000;

/// What every version begins with.
#[derive(Deserialize)]
struct Header {
    format: String,
    version: u32,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Record {
    #[serde(rename = "format")]
    _format: String,
    version: u32,
    name: String,
    description: String,
    credit: String,
    registered: Option<String>,
    ink_limit: f64,
    paper: [f64; 3],
    fit_error: Option<ErrorRecord>,
    warnings: Vec<String>,
    black: Option<usize>,
    flare: [f64; 3],
    overprints: Vec<[f64; 3]>,
    inks: Vec<InkRecord>,
    terms: Vec<(String, f64, f64, f64)>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct InkRecord {
    name: String,
    gamma: f64,
    transmittance: [f64; 3],
    gain: [f64; 3],
    ramp: Vec<[f64; 2]>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    curve: Vec<[f64; 2]>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
struct ErrorRecord {
    patches: usize,
    mean: f64,
    p95: f64,
    max: f64,
}

/// A press file opens with a brace, in whatever encoding an editor has saved it.
pub(super) fn is_press_file(bytes: &[u8]) -> bool {
    /// The bytes that are looked at. Only blank lines can come before the brace.
    const HEAD: usize = 4096;
    let (head, _) = decode_text(&bytes[..bytes.len().min(HEAD)]);
    let head = head.trim_start();
    head.starts_with('{') && !head.starts_with("{\\rtf")
}

/// Text without control characters, and short enough for any tag.
pub(crate) fn one_line(text: &str) -> String {
    let line: String = text
        .chars()
        .map(|c| if c.is_control() { ' ' } else { c })
        .take(500)
        .collect();
    line.trim().into()
}

pub(super) fn read(bytes: &[u8]) -> Result<Press, PressFileError> {
    let syntax = |cause: serde_json::Error| PressFileError::Syntax {
        line: cause.line(),
        problem: one_line(&cause.to_string()),
    };
    if bytes.len() > MAX_BYTES {
        return Err(PressFileError::TooLarge(MAX_BYTES >> 20));
    }
    let (text, guessed_code_page) = decode_text(bytes);
    let header: Header = serde_json::from_str(&text).map_err(syntax)?;
    let mut press = match (header.format.as_str(), header.version) {
        (FORMAT, 1..=VERSION) => {
            let file: Record = serde_json::from_str(&text).map_err(syntax)?;
            file.into_press().map_err(PressFileError::Invalid)?
        }
        (FORMAT, found) => {
            let newest = VERSION;
            return Err(PressFileError::Version { found, newest });
        }
        _ => return Err(PressFileError::NotAPressFile),
    };
    if guessed_code_page && let Some(ink) = press.inks.iter().find(|ink| !ink.name.is_ascii()) {
        press.warnings.general.push(code_page_warning(&ink.name));
    }
    Ok(press)
}

impl Record {
    fn into_press(self) -> Result<Press, &'static str> {
        let require = |holds: bool, otherwise| holds.then_some(()).ok_or(otherwise);
        let all_within =
            |values: &[f64], low: f64, high: f64| values.iter().all(|x| (low..=high).contains(x));
        let count = self.inks.len();
        require(INK_COUNTS.contains(&count), "it must have 1 to 9 inks")?;
        require(
            self.version >= least_version(self.inks.iter().map(|ink| &ink.curve), self.black),
            "version 1 must have 4 to 9 inks, one of them black, and no curves",
        )?;
        let is_an_ink = self.black.is_none_or(|black| black < count);
        require(is_an_ink, "\"black\" is not one of its inks")?;
        require(
            INK_LIMITS.contains(&self.ink_limit),
            "the ink limit is not from 100 to 900",
        )?;
        let paper = Lab::from(self.paper);
        let real = all_within(&<[f64; 3]>::from(paper.to_xyz()), 0.01, 2.0);
        require(real, "the paper is not a real colour")?;
        require(
            all_within(&self.flare, 0.0, 0.9),
            "the flare is out of range",
        )?;
        let sound = self.overprints.len() == count * (count - 1) / 2
            && all_within(self.overprints.as_flattened(), -1.0, 1.0);
        require(
            sound,
            "it needs an overprint in range for each pair of inks",
        )?;
        require(self.terms.len() <= MAX_TERMS, "it has too many terms")?;
        let names: Vec<String> = self.inks.iter().map(|ink| one_line(&ink.name)).collect();
        for (index, ink) in self.inks.iter().enumerate() {
            let name = names[index].to_lowercase();
            let unique = names[..index]
                .iter()
                .all(|other| other.to_lowercase() != name);
            require(
                unique && !name.is_empty(),
                "each ink needs a name of its own",
            )?;
            let sound = all_within(&[ink.gamma], 0.5, 6.0)
                && all_within(&ink.transmittance, OPAQUE, 2.0)
                && all_within(&ink.gain, -1.0, 1.0)
                && all_within(ink.ramp.as_flattened(), -10.0, 10.0)
                && ToneCurve(ink.curve.clone()).is_sound();
            require(sound, "an ink's figures are out of range")?;
        }
        let mut terms = Vec::new();
        for (digits, l, a, b) in self.terms {
            let sound = digits.len() == count && digits.bytes().all(|digit| digit.is_ascii_digit());
            require(
                sound && digits.bytes().any(|digit| digit != b'0'),
                "a term needs one digit for each ink, not all 0",
            )?;
            require(
                all_within(&[l, a, b], -1e4, 1e4),
                "a term's weights are out of range",
            )?;
            let degrees = std::array::from_fn(|ink| {
                digits.as_bytes().get(ink).map_or(0, |digit| digit - b'0')
            });
            terms.push(Term {
                degrees,
                weights: [l, a, b],
            });
        }
        let films = self
            .inks
            .iter()
            .map(|ink| Film {
                transmittance: ink.transmittance,
                gain: ink.gain,
            })
            .collect();
        let forward = Forward {
            physical: Physical {
                films,
                flare: self.flare,
                overprints: self.overprints,
            },
            residual: Residual::new(terms),
        };
        let (letters, solids) = (ink::letters(&names, self.black), forward.solids());
        let inks = self
            .inks
            .into_iter()
            .zip(names)
            .enumerate()
            .map(|(n, (record, name))| Ink {
                name,
                letter: letters[n],
                solid: solids[n],
                gamma: record.gamma,
                ramp: record.ramp,
                curve: ToneCurve(record.curve),
            });
        Ok(Press {
            name: one_line(&self.name),
            description: one_line(&self.description),
            credit: one_line(&self.credit),
            registered: self.registered.as_deref().map(one_line),
            ink_limit: Percent(self.ink_limit),
            paper,
            inks: inks.collect(),
            black: self.black,
            forward,
            error: self.fit_error.map(
                |ErrorRecord {
                     patches,
                     mean,
                     p95,
                     max,
                 }| FitError {
                    patches,
                    mean,
                    p95,
                    max,
                },
            ),
            warnings: Warnings::sorted(self.warnings.iter().map(|warning| one_line(warning))),
            profile: None,
            whole: None,
        })
    }
}

/// A press is written in the oldest version that holds it, so that older releases open it too.
fn least_version<'a>(
    mut curves: impl ExactSizeIterator<Item = &'a Vec<[f64; 2]>>,
    black: Option<usize>,
) -> u32 {
    let is_plain = curves.len() >= 4 && black.is_some() && curves.all(Vec::is_empty);
    if is_plain { 1 } else { 2 }
}

fn json(value: impl Serialize) -> String {
    // Strings, numbers and lists of them always serialise.
    serde_json::to_string(&value).unwrap_or_default()
}

/// One field, ink or term a line, so that the file reads and compares well.
pub(super) fn write(press: &Press) -> Vec<u8> {
    let list = |items: Vec<String>| format!("[\n{}\n]", items.join(",\n"));
    let inks = press
        .inks
        .iter()
        .zip(&press.forward.physical.films)
        .map(|(ink, film)| {
            let Film {
                transmittance,
                gain,
            } = *film;
            json(InkRecord {
                name: ink.name.clone(),
                gamma: ink.gamma,
                transmittance,
                gain,
                ramp: ink.ramp.clone(),
                curve: ink.curve.0.clone(),
            })
        });
    let terms = press.forward.residual.terms().map(
        |&Term {
             degrees,
             weights: [l, a, b],
         }| {
            let digits: String = degrees[..press.inks.len()]
                .iter()
                .map(|degree| char::from(b'0' + degree))
                .collect();
            json((digits, l, a, b))
        },
    );
    let error = press.error.map(
        |FitError {
             patches,
             mean,
             p95,
             max,
         }| ErrorRecord {
            patches,
            mean,
            p95,
            max,
        },
    );
    let fields = [
        ("format", json(FORMAT)),
        (
            "version",
            json(least_version(
                press.inks.iter().map(|ink| &ink.curve.0),
                press.black,
            )),
        ),
        ("name", json(&press.name)),
        ("description", json(&press.description)),
        ("credit", json(&press.credit)),
        ("registered", json(&press.registered)),
        ("ink_limit", json(press.ink_limit.0)),
        ("paper", json(<[f64; 3]>::from(press.paper))),
        ("fit_error", json(error)),
        ("warnings", json(press.warnings.all())),
        ("black", json(press.black)),
        ("flare", json(press.forward.physical.flare)),
        ("overprints", json(&press.forward.physical.overprints)),
        ("inks", list(inks.collect())),
        ("terms", list(terms.collect())),
    ];
    let mut text = String::new();
    for (key, value) in fields {
        let _ = write!(
            text,
            "{}\n\"{key}\": {value}",
            if text.is_empty() { '{' } else { ',' }
        );
    }
    (text + "\n}\n").into_bytes()
}
