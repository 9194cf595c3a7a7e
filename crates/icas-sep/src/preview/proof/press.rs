//! Which press a separation was made for, and which of its inks is which.

use icas_profile::{Cache, Ink, Press};
use serde::Serialize;

use super::Separation;
use crate::metadata::Polarity;
use crate::text::printable;

/// Why a separation cannot be shown on a press: one of the types of
/// [`Error::reason`](crate::Error::reason).
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PressError {
    /// The file neither names nor embeds a press.
    #[error("nothing in the file says which press it is for")]
    Unknown,
    /// The file names this press, which is not built in.
    #[error("the file is for {0:?}, which is not built in")]
    NotBuiltIn(String),
    /// Plates need to be told their press.
    #[error("a set of plates does not say which press it is for")]
    Plates,
    /// The embedded profile is not that of a press.
    #[error("the embedded profile does not serve as a press ({0})")]
    Profile(icas_profile::Error),
    /// The separation's inks are not the press's.
    #[error("the separation has {}, but {press} has {} ({})", found(*.count, .names), .inks.len(), .inks.join(", "))]
    OtherInks {
        /// How many inks the separation has.
        count: usize,
        /// Their names, if it has any.
        names: Vec<String>,
        /// The press's name.
        press: String,
        /// The press's inks.
        inks: Vec<String>,
    },
}

fn found(count: usize, names: &[String]) -> String {
    match names {
        [] => format!("{count} unnamed inks"),
        [only] => format!("only {}", printable(only)),
        _ => format!("{count} inks ({})", printable(&names.join(", "))),
    }
}

/// Where the press of a proof came from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum PressOrigin {
    /// The settings name it.
    Given,
    /// The separation names a built-in press.
    TargetPrinter,
    /// The separation embeds its profile.
    EmbeddedProfile,
}

impl Separation {
    /// The press that the file names or embeds, with the inks that the file names.
    pub(crate) fn own_press(&self, cache: &Cache) -> Result<(Press, PressOrigin), PressError> {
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
            (Some(press), _) => (press, PressOrigin::TargetPrinter),
            (None, Some(profile)) => {
                let press = Press::from_bytes_cached(profile, cache);
                (
                    press.map_err(PressError::Profile)?,
                    PressOrigin::EmbeddedProfile,
                )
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

    /// Takes the spot channels that are named after inks of the press as those inks. That is how a
    /// Photoshop document holds the inks beyond CMYK.
    pub(crate) fn adopt_spots(&mut self, press: &Press) {
        for (index, spot) in self.spots().to_vec().into_iter().enumerate() {
            let plate = plate_named(press, &spot.name);
            let mut taken = self.ink_names().iter().map(|name| plate_named(press, name));
            if plate.is_some() && !self.ink_names().is_empty() && !taken.any(|p| p == plate) {
                self.adopt_spot(index, spot.name);
            }
        }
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
        Err(PressError::OtherInks {
            count,
            names: names.to_vec(),
            press: press.name().into(),
            inks: press.inks().iter().map(|ink| ink.name().into()).collect(),
        })
    }

    /// What the user should know about showing the separation on `press`.
    pub(crate) fn notices(&self, press: &Press, origin: PressOrigin) -> Vec<String> {
        let mut notices = self.info().notices.clone();
        notices.extend(
            crate::preview::unshown::notice(&[], &self.info().metadata)
                .map(|notice| notice.to_string()),
        );
        if self.ink_names().is_empty() {
            let inks: Vec<&str> = press.inks().iter().map(Ink::name).collect();
            notices.push(format!(
                "the inks have no names, and are taken to be {}",
                inks.join(", ")
            ));
        }
        notices.extend(self.foreign_spots().map(|(_, spot)| {
            format!(
                "the spot {:?} is no ink of {}, so it is shown roughly, in the file's colour for it",
                spot.name,
                press.name()
            )
        }));
        if self
            .spots()
            .iter()
            .any(|spot| spot.polarity == Polarity::Assumed)
        {
            notices.push("the spot channels are taken to have black for a solid".into());
        }
        let target = self
            .info()
            .target_printer
            .as_deref()
            .filter(|_| origin == PressOrigin::Given);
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
