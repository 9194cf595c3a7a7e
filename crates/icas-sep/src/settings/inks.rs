//! The `inks` setting: some of a press's inks, or inks that are known only by their colours.

use icas_profile::swatches::Library;
use icas_profile::{Lab, NamedInk, Press, Source};

use super::value::Value;
use super::{Settings, SettingsError, ValueError, asks_for_light_inks};
use crate::color::Notation;
use crate::{Error, ErrorKind, Files};

/// The steps in which a measured ink's tints are carried into an estimated press.
const TINT_STEPS: u32 = 20;

impl Value for Lab {
    fn parse(text: &str) -> Result<Self, ValueError> {
        let color = Notation::default().color(text);
        Ok(color
            .map_err(|cause| ValueError::Color(cause.to_string()))?
            .lab)
    }

    fn spell(&self) -> String {
        format!("lab({} {} {})", self.l, self.a, self.b)
    }
}

impl Settings {
    /// `press` with only the chosen inks. If one is given with its colour, or the paper has another
    /// colour, the result is an estimate.
    ///
    /// # Errors
    /// [`ErrorKind::Setup`] when an ink is neither the press's nor given a colour.
    pub fn choose_inks(&self, press: Press) -> Result<Press, Error> {
        self.choose_inks_with(press, &Library::default())
    }

    /// The same, where an ink's name may also be one in the spot library.
    pub(super) fn load_inks(&self, press: Press, files: &mut Files) -> Result<Press, Error> {
        match &self.inks {
            Some(inks) if press.with_inks(inks).is_err() => {
                self.choose_inks_with(press, &self.load_spot_library(files)?)
            }
            _ => self.choose_inks(press),
        }
    }

    /// Whether the inks come with their colours, and so need no press.
    pub(crate) fn names_ink_colors(&self) -> bool {
        self.inks
            .as_ref()
            .is_some_and(|inks| inks.contains('=') || self.spot_library.is_some())
    }

    fn choose_inks_with(&self, press: Press, library: &Library) -> Result<Press, Error> {
        let paper = self.paper_color.unwrap_or(press.paper());
        let Some(text) = &self.inks else {
            return self.on_its_paper(press);
        };
        let is_name = |ink: &icas_profile::Ink| ink.name().eq_ignore_ascii_case(text);
        let is_list = text.contains('=') || library.find(text).is_some();
        if asks_for_light_inks(text) && !is_list && !press.inks().iter().any(is_name) {
            let reason = SettingsError::LightInks(text.clone());
            return Err(Error::new(ErrorKind::Setup, reason));
        }
        if let Ok(part) = press.with_inks(text) {
            return self.on_its_paper(part);
        }
        let items = items(text);
        if !items
            .iter()
            .any(|item| item.contains('=') || library.find(item).is_some())
        {
            return press.with_inks(text).map_err(Error::setup);
        }
        let mut inks = Vec::new();
        for item in items {
            inks.extend(named(item, &press, library)?);
        }
        Press::estimated(&inks, paper).map_err(Error::setup)
    }

    /// The press, or an estimate of its inks on the paper that the settings give.
    fn on_its_paper(&self, press: Press) -> Result<Press, Error> {
        match self.paper_color {
            Some(paper) => Press::estimated(&measured(&press), paper).map_err(Error::setup),
            None => Ok(press),
        }
    }
}

/// The parts of a list. A comma in brackets belongs to a colour.
fn items(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let is_between = |c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth <= 0
    };
    text.split(is_between)
        .map(str::trim)
        .filter(|item| !item.is_empty())
        .collect()
}

/// The inks for one item: `Pink=#ff48b0`, a name in the library, or some of the press's.
fn named(item: &str, press: &Press, library: &Library) -> Result<Vec<NamedInk>, Error> {
    if let Some((name, color)) = item.split_once('=') {
        let solid = Lab::parse(color).map_err(|cause| {
            let ink = name.trim().into();
            Error::new(ErrorKind::Setup, SettingsError::InkColor { ink, cause })
        })?;
        return Ok(vec![NamedInk::new(name.trim(), solid)]);
    }
    let Some(swatch) = library.find(item) else {
        let part = press
            .with_inks(item)
            .map_err(|_| Error::new(ErrorKind::Setup, SettingsError::UnknownInk(item.into())));
        return Ok(measured(&part?));
    };
    let solid = swatch.tint(1.0, &Source::srgb(), &Source::usual_cmyk(press));
    let mut ink = NamedInk::new(&swatch.name, solid.map_err(Error::setup)?);
    ink.tints.clone_from(&swatch.tints);
    Ok(vec![ink])
}

/// A press's inks with their tints.
fn measured(press: &Press) -> Vec<NamedInk> {
    let ink = |(plate, ink): (usize, &icas_profile::Ink)| {
        let tint = |step: u32| {
            let mut areas = vec![0.0; press.inks().len()];
            areas[plate] = f64::from(step) / f64::from(TINT_STEPS);
            (areas[plate], press.predict(&areas))
        };
        let mut named = NamedInk::new(ink.name(), ink.solid());
        named.tints = (1..TINT_STEPS).map(tint).collect();
        named
    };
    press.inks().iter().enumerate().map(ink).collect()
}
