//! A press as a page.

use icas_profile::{Error, Ink};

use super::diagram::Plane;
use super::text::{GAMUT_HEAD, ink_head};
use super::{Gamut, InkFigures, Inspection, ramp};
use crate::preview::html::{self, Markup, markup};
use crate::text::{fixed, grouped};

impl Inspection<'_> {
    /// One HTML file with the figures, diagrams and tint curves.
    ///
    /// # Errors
    /// As for [`Inspection::new`].
    pub fn html(&self) -> Result<String, Error> {
        let gain = self.gain().map(|gain| {
            markup!(
                "<p class=\"gain\"><strong>{}</strong> The pale middle of each diagram is CMYK; what is in full colour needs the extra inks. Where the dashed line lies outside, an extra ink has come between two process inks whose overprint was stronger.</p>",
                gain
            )
        });
        let head = ink_head();
        let head: Vec<&str> = head.iter().map(String::as_str).collect();
        let inks = self.inks.iter().map(|ink| row(&ink.srgb, ink.cells()));
        let values = [
            ("description", Markup::text(self.description)),
            ("tiles", self.tiles()),
            ("warnings", html::warnings(self.warnings)),
            ("gain", gain.unwrap_or_default()),
            ("cas", self.diagram(Plane::Cas)?),
            ("ab", self.diagram(Plane::Ab)?),
            ("gamuts", self.gamut_table()),
            ("inks", html::table(&head, inks)),
            (
                "ramps",
                self.press
                    .inks()
                    .iter()
                    .zip(&self.inks)
                    .map(ramp_figure)
                    .collect(),
            ),
            ("facts", html::facts(&self.facts())),
        ];
        let body = Markup::fill(include_str!("press.html"), &values);
        let style = Markup::trusted(include_str!("press.css").into());
        Ok(html::document(
            "Press characterization",
            self.name,
            style,
            body,
        ))
    }

    fn tiles(&self) -> Markup {
        let gamut = &self.gamut;
        let volume_note = gamut
            .percent_over_cmyk
            .map_or("cubic Lab units".into(), |gain| {
                format!("{gain:+.0}% over CMYK alone")
            });
        let (error, error_note) = match &self.fit_error {
            Some(error) => (fixed(error.mean, 2), "mean ΔE00 on left-out patches"),
            None => ("-".into(), "not tested"),
        };
        let limit = format!("{}, limit {}%", gamut.inks, self.ink_limit);
        let adobe = format!("{:.0}% of Adobe RGB", gamut.percent_of_adobe_rgb);
        Markup::from_iter([
            html::tile("Inks", &self.inks.len().to_string(), &limit),
            html::tile("Gamut volume", &grouped(gamut.volume), &volume_note),
            html::tile(
                "Share of sRGB",
                &format!("{:.0}%", gamut.percent_of_srgb),
                &adobe,
            ),
            html::tile("γ", &fixed(self.gamma, 2), "mean of the chromatic inks"),
            html::tile("Fit error", &error, error_note),
        ])
    }

    fn gamut_table(&self) -> Markup {
        let largest = self.gamuts().map(|gamut| gamut.volume).fold(1, u64::max);
        let with_bar = |gamut: &Gamut| {
            let mut cells = row(&gamut.color, gamut.cells());
            cells.insert(
                1,
                html::bar(&gamut.color, gamut.volume as f64 / largest as f64),
            );
            cells
        };
        let mut head = GAMUT_HEAD.to_vec();
        head.insert(1, "");
        html::table(&head, self.gamuts().map(with_bar))
    }
}

/// Cells, the first with a dot of `color`.
fn row(color: &str, cells: Vec<String>) -> Vec<Markup> {
    let name = html::swatch(color, &cells[0]);
    [name]
        .into_iter()
        .chain(cells[1..].iter().map(Markup::text))
        .collect()
}

fn ramp_figure((ink, figures): (&Ink, &InkFigures)) -> Markup {
    markup!(
        "<figure><figcaption>{} <small>γ {:.3}{}</small></figcaption>{}</figure>\n",
        html::swatch(&figures.srgb, ink.name()),
        figures.gamma,
        if ink.ramp().is_empty() {
            ", no tints measured"
        } else {
            ""
        },
        ramp::chart(ink)
    )
}
