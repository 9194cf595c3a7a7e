//! A press as a web page.

use askama::Template;
use icas_profile::Error;

use super::diagram::{Diagram, Plane};
use super::ramp::Ramp;
use super::text::{GAMUT_HEAD, ink_head};
use super::{Gamut, Inspection};
use crate::preview::html::{self, Facts, Listing, Row, Tile};
use crate::text::{fixed, grouped};

#[derive(Template)]
#[template(path = "press.html")]
struct PressDocument<'a> {
    title: &'a str,
    description: &'a str,
    tiles: Vec<Tile>,
    warnings: &'a [String],
    /// What the extra inks add, in a sentence.
    gain: Option<String>,
    diagrams: [Diagram; 2],
    gamuts: Listing,
    inks: Listing,
    ramps: Vec<Ramp<'a>>,
    facts: Facts,
}

impl PressDocument<'_> {
    const KIND: &'static str = "Press characterization";
}

impl Inspection<'_> {
    /// One HTML file with the figures, diagrams and tint curves.
    ///
    /// # Errors
    /// As for [`Inspection::new`].
    pub fn html(&self) -> Result<String, Error> {
        let inks = self
            .inks
            .iter()
            .map(|ink| row(&ink.srgb, None, ink.cells()));
        Ok(html::render(&PressDocument {
            title: self.name,
            description: self.description,
            tiles: self.tiles(),
            warnings: self.warnings,
            gain: self.gain(),
            diagrams: [self.diagram(Plane::Cas)?, self.diagram(Plane::Ab)?],
            gamuts: self.gamut_listing(),
            inks: Listing {
                head: ink_head(),
                rows: inks.collect(),
            },
            ramps: self.press.inks().iter().map(Ramp::new).collect(),
            facts: self.facts(),
        }))
    }

    fn tiles(&self) -> Vec<Tile> {
        let gamut = &self.gamut;
        let volume_note = match gamut.percent_over_cmyk {
            Some(gain) => format!("{gain:+.0}% over CMYK alone"),
            None => "cubic Lab units".into(),
        };
        let (error, error_note) = match &self.fit_error {
            Some(error) => (fixed(error.mean, 2), "mean ΔE00 on left-out patches"),
            None => ("-".into(), "not tested"),
        };
        let limit = format!("{}, limit {}%", gamut.inks, self.ink_limit);
        let srgb = format!("{:.0}%", gamut.percent_of_srgb);
        let adobe = format!("{:.0}% of Adobe RGB", gamut.percent_of_adobe_rgb);
        vec![
            Tile::new("Inks", self.inks.len().to_string(), limit),
            Tile::new("Gamut volume", grouped(gamut.volume), volume_note),
            Tile::new("Share of sRGB", srgb, adobe),
            Tile::new("γ", fixed(self.gamma, 2), "mean of the chromatic inks"),
            Tile::new("Fit error", error, error_note),
        ]
    }

    fn gamut_listing(&self) -> Listing {
        let largest = self.gamuts().map(|gamut| gamut.volume).fold(1, u64::max);
        let with_bar = |gamut: &Gamut| {
            let share = gamut.volume as f64 / largest as f64;
            row(&gamut.color, Some(share), gamut.cells())
        };
        let mut head = Vec::from(GAMUT_HEAD.map(String::from));
        head.insert(1, String::new());
        Listing {
            head,
            rows: self.gamuts().map(with_bar).collect(),
        }
    }
}

/// The first of the cells is the row's name.
fn row(color: &str, bar: Option<f64>, mut cells: Vec<String>) -> Row {
    Row {
        name: cells.remove(0),
        color: Some(color.into()),
        bar,
        cells,
    }
}
