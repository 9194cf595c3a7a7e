//! Which press a separation was made for, and which of its inks is which.

use icas_plates::{Colorant, ColorantKind, plate_color};
use icas_profile::swatches::{Library, Swatch};
use icas_profile::{Cache, Ink, Lab, Press, Source};
use serde::Serialize;

use super::{Ground, Separation};
use crate::metadata::{Polarity, Spot, SpotColor};
use crate::settings::DEFAULT_PRESS;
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

/// What the planes of a separation are to a press.
#[derive(Default)]
pub(super) struct Roles {
    /// For each of the press's inks, its plane. A set of plates need not have them all.
    pub(super) inks: Vec<Option<usize>>,
    /// The other planes, with how they look.
    pub(super) spots: Vec<(usize, Spot)>,
}

/// A plate of such a name is no spot, but a sign that the press is the wrong one.
const WIDE_GAMUT_INKS: [&str; 3] = ["orange", "green", "violet"];

impl Separation {
    /// The press that the file names or embeds, with the inks that the file names.
    pub(crate) fn own_press(&self, cache: &Cache) -> Result<(Press, PressOrigin), PressError> {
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
            (None, None) if self.is_plates() && name.is_none() => return Err(PressError::Plates),
            (None, None) => {
                return Err(name.map_or(PressError::Unknown, |name| {
                    PressError::NotBuiltIn(name.into())
                }));
            }
        };
        // With a plate forgotten, the rest must not pass for a job of fewer inks.
        if self.is_plates() {
            return Ok((press, origin));
        }
        let letter = |name: &String| Some(press.inks()[plate_named(&press, name)?].letter());
        let letters: String = self.ink_names.iter().filter_map(letter).collect();
        Ok((press.with_inks(&letters).unwrap_or(press), origin))
    }

    /// Finds the press's inks by name, or in order if they have none. A spot channel can be one: that
    /// is how a Photoshop document holds the inks beyond CMYK.
    pub(super) fn roles(&self, press: &Press, library: &Library) -> Result<Roles, PressError> {
        let channels = self.info().color.channels();
        let mut roles = Roles {
            inks: vec![None; press.inks().len()],
            spots: Vec::new(),
        };
        let names_press = |name: &String| name.trim().eq_ignore_ascii_case(press.name());
        let is_for_press = self.info().target_printer.as_ref().is_some_and(names_press);
        let mut fits = true;
        if self.ink_names.is_empty() {
            fits = channels == press.inks().len();
            roles.inks = (0..channels).map(Some).collect();
        }
        let mut names = self.ink_names.iter();
        let mut plane = 0;
        for (_, image) in &self.files {
            let info = image.info();
            let color = plate_color(info);
            let ink =
                |name: &String| Colorant::spot(name, color.unwrap_or(Colorant::UNKNOWN_COLOR));
            let inks = names
                .by_ref()
                .take(channels)
                .map(|name| ink(name).channel());
            let inks = Vec::from_iter(inks);
            plane += channels - inks.len();
            for (index, spot) in inks.iter().chain(&info.spots).enumerate() {
                let is_channel = index >= inks.len();
                match plate_named(press, &spot.name).and_then(|ink| roles.inks.get_mut(ink)) {
                    Some(free @ None) => *free = Some(plane),
                    Some(_) if !is_channel => fits = false,
                    _ => {
                        let is_ink = WIDE_GAMUT_INKS.contains(&&*essence(&spot.name));
                        fits &= is_channel || is_for_press || color.is_some() || !is_ink;
                        roles.spots.push((plane, look(spot, library)));
                    }
                }
                plane += 1;
            }
        }
        if fits && (self.is_plates() || roles.inks.iter().all(Option::is_some)) {
            return Ok(roles);
        }
        Err(PressError::OtherInks {
            count: self.files.len() * channels,
            names: self.ink_names.clone(),
            press: press.name().into(),
            inks: press.inks().iter().map(|ink| ink.name().into()).collect(),
        })
    }

    /// What the user should know about showing the separation on `press`.
    pub(super) fn notices(
        &self,
        press: &Press,
        origin: PressOrigin,
        roles: &Roles,
        ground: &Ground,
    ) -> Vec<String> {
        let mut notices = self.info().notices.clone();
        notices.extend(
            crate::preview::unshown::notice(&[], &self.info().metadata)
                .map(|notice| notice.to_string()),
        );
        if self.ink_names.is_empty() {
            let inks: Vec<&str> = press.inks().iter().map(Ink::name).collect();
            notices.push(format!(
                "the inks have no names, and are taken to be {}",
                inks.join(", ")
            ));
        }
        let absent = press
            .inks()
            .iter()
            .zip(&roles.inks)
            .filter(|(_, plane)| plane.is_none());
        let absent = Vec::from_iter(absent.map(|(ink, _)| ink.name()));
        if !absent.is_empty() {
            notices.push(format!(
                "shown without {}, for which no plate was given",
                absent.join(", ")
            ));
        }
        notices.extend(roles.spots.iter().map(|(_, spot)| {
            let how = match (ground.is_white(spot), spot.color) {
                (true, _) => "as white under the inks",
                (_, SpotColor::UNKNOWN) => "in red; a spot library can give its colour",
                _ => "in the file's or the library's colour for it",
            };
            format!(
                "the spot {:?} is no ink of {}, so it is shown roughly, {how}",
                spot.name,
                press.name()
            )
        }));
        if (self.info().spots)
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

/// How a spot is shown. Files give white ink some tint so that it can be seen, which a proof must not.
fn look(spot: &Spot, library: &Library) -> Spot {
    let mut spot = spot.clone();
    let solid = |swatch: &Swatch| {
        let cmyk = Source::named(DEFAULT_PRESS)?;
        swatch.tint(1.0, &Source::srgb(), &cmyk).ok()
    };
    if Colorant::of_channel(&spot).kind == ColorantKind::White {
        spot.color = SpotColor::from_lab(Lab::new(100.0, 0.0, 0.0));
        spot.solidity = 0;
    } else if let Some(color) = library.find(&spot.name).and_then(solid) {
        spot.color = SpotColor::from_lab(color);
    }
    spot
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
