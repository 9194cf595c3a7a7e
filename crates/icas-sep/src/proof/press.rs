//! Which press a separation was made for, and which of its inks is which.

use icas_profile::{Cache, Ink, Press};
use serde::Serialize;

use super::Separation;
use crate::page::text::printable;

/// Why a separation cannot be shown on a press. The caller adds the file's name.
#[derive(Debug, thiserror::Error)]
pub(crate) enum PressError {
    #[error("nothing in the file says which press it is for; name one with --press")]
    Unknown,
    #[error(
        "the file is for {0:?}, which is not built in; give its press file or profile with --press"
    )]
    NotBuiltIn(String),
    #[error("a set of plates does not say which press it is for; name one with --press")]
    Plates,
    #[error("the embedded profile does not serve as a press ({0}); name one with --press")]
    Profile(icas_profile::Error),
    #[error(
        "the separation has {found}, but {press} has {inks}; choose the right --press, or some of its --inks"
    )]
    OtherInks {
        found: String,
        press: String,
        inks: String,
    },
}

/// Where the press came from.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Origin {
    Given,
    TargetPrinter,
    EmbeddedProfile,
}

impl Separation {
    /// The press that the file names or embeds, with the inks that the file names.
    pub(crate) fn own_press(&self, cache: &Cache) -> Result<(Press, Origin), PressError> {
        // With a plate forgotten, the rest could pass for a job of fewer inks.
        if self.is_plates() {
            return Err(PressError::Plates);
        }
        let info = self.info();
        let name = info.target_printer.as_deref().map(str::trim);
        let (press, origin) = match (
            name.and_then(|name| Press::built_in(name).ok()),
            &info.profile,
        ) {
            (Some(press), _) => (press, Origin::TargetPrinter),
            (None, Some(profile)) => {
                let press = Press::from_bytes_cached(profile, cache);
                (press.map_err(PressError::Profile)?, Origin::EmbeddedProfile)
            }
            (None, None) => {
                return Err(name.map_or(PressError::Unknown, |name| {
                    PressError::NotBuiltIn(name.into())
                }));
            }
        };
        let letter = |name: &String| Some(press.inks()[plate_named(&press, name)?].letter());
        let letters: Option<String> = self.ink_names().iter().map(letter).collect();
        let subset = letters.and_then(|letters| press.with_inks(&letters).ok());
        Ok((subset.unwrap_or(press), origin))
    }

    /// The press's plate for each ink of the separation: by name, or in order if they have none.
    pub(crate) fn plates(&self, press: &Press) -> Result<Vec<usize>, PressError> {
        let (count, names) = (self.ink_count(), self.ink_names());
        let plates: Vec<usize> = match names {
            [] => (0..count).collect(),
            _ => names
                .iter()
                .filter_map(|name| plate_named(press, name))
                .collect(),
        };
        if count == press.inks().len() && (0..count).all(|plate| plates.contains(&plate)) {
            return Ok(plates);
        }
        let inks: Vec<&str> = press.inks().iter().map(Ink::name).collect();
        Err(PressError::OtherInks {
            found: match names {
                [] => format!("{count} unnamed inks"),
                [only] => format!("only {}", printable(only)),
                _ => format!("{count} inks ({})", printable(&names.join(", "))),
            },
            press: press.name().into(),
            inks: format!("{} ({})", inks.len(), inks.join(", ")),
        })
    }

    /// What the user should know about showing the separation on `press`.
    pub(crate) fn notices(&self, press: &Press, origin: Origin) -> Vec<String> {
        let mut notices = self.info().notices.clone();
        if self.ink_names().is_empty() {
            let inks: Vec<&str> = press.inks().iter().map(Ink::name).collect();
            notices.push(format!(
                "the inks have no names, and are taken to be {}",
                inks.join(", ")
            ));
        }
        let target = self
            .info()
            .target_printer
            .as_deref()
            .filter(|_| origin == Origin::Given);
        if let Some(target) = target.filter(|target| !target.eq_ignore_ascii_case(press.name())) {
            notices.push(format!(
                "the file was made for {target:?}, and is shown on {:?}",
                press.name()
            ));
        }
        notices
    }
}

fn plate_named(press: &Press, name: &str) -> Option<usize> {
    let find = |is_it: &dyn Fn(&Ink) -> bool| press.inks().iter().position(is_it);
    find(&|ink| ink.name() == name).or_else(|| find(&|ink| essence(ink.name()) == essence(name)))
}

/// A name without what tags and file names change: case, punctuation, and how process inks are spelt.
fn essence(name: &str) -> String {
    let letters = name.chars().filter(|c| c.is_alphanumeric());
    let name: String = letters.flat_map(char::to_lowercase).collect();
    match name.as_str() {
        "c" | "processcyan" => "cyan".into(),
        "m" | "processmagenta" => "magenta".into(),
        "y" | "processyellow" => "yellow".into(),
        "k" | "processblack" => "black".into(),
        _ => name,
    }
}
