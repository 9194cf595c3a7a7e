//! A press as text for a terminal, and the rows that its page shares.

use super::{GAIN_AT, Gamut, InkFigures, Inspection};
use crate::text::{columns, fixed, grouped, printable, triple};

pub(super) const GAMUT_HEAD: [&str; 5] =
    ["Gamut", "Volume", "Over CMYK", "Of sRGB", "Of Adobe RGB"];

impl Inspection<'_> {
    /// The figures in columns, for a terminal.
    pub fn text(&self) -> String {
        let known = self
            .facts()
            .into_iter()
            .filter(|(_, value)| !value.is_empty());
        let facts: Vec<_> = known
            .map(|(name, value)| vec![name.into(), value])
            .collect();
        let inks = self.inks.iter().map(InkFigures::cells);
        let gamuts = self.gamuts().map(Gamut::cells);
        let mut parts = vec![
            printable(format!("{}  {}", self.name, self.description).trim_end()) + "\n",
            columns(&facts, 2),
            columns(&Vec::from_iter([ink_head()].into_iter().chain(inks)), 1),
            columns(
                &Vec::from_iter(
                    [GAMUT_HEAD.map(String::from).into()]
                        .into_iter()
                        .chain(gamuts),
                ),
                1,
            ),
        ];
        parts.extend(self.gain().map(|gain| printable(&gain) + "\n"));
        parts.extend(
            self.warnings
                .iter()
                .map(|warning| format!("Note: {}\n", printable(warning))),
        );
        parts.join("\n")
    }

    pub(super) fn facts(&self) -> Vec<(&'static str, String)> {
        let fit_error = self.fit_error.as_ref().map_or("not tested".into(), |error| {
            format!(
                "mean {:.2}, 95th percentile {:.2}, largest {:.2} ΔE00, on {} patches left out of the fit",
                error.mean, error.p95, error.max, error.patches
            )
        });
        let sectors: Vec<String> = self.sectors.iter().map(|inks| inks.join(" + ")).collect();
        vec![
            ("Paper", format!("Lab {}", triple(self.paper_lab, 1))),
            ("Ink limit", format!("{}%", self.ink_limit)),
            ("Mean γ", fixed(self.gamma, 3)),
            ("Fit error", fit_error),
            ("Sectors", sectors.join(", ")),
            ("Data", self.credit.into()),
        ]
    }
}

pub(super) fn ink_head() -> Vec<String> {
    let fixed = ["Ink", "Solid L*", "a*", "b*", "CaS hue", "γ"].map(String::from);
    let gains = GAIN_AT.map(|at| format!("Gain at {at}%"));
    fixed.into_iter().chain(gains).collect()
}

impl InkFigures<'_> {
    pub(super) fn cells(&self) -> Vec<String> {
        let mut cells = vec![format!("{} ({})", self.name, self.letter)];
        cells.extend(self.solid_lab.map(|value| fixed(value, 1)));
        cells.push(self.cas_hue.map_or("-".into(), |hue| format!("{hue:.0}°")));
        cells.push(fixed(self.gamma, 3));
        cells.extend(self.dot_gain.iter().map(|dot| fixed(dot.gain, 1)));
        cells
    }
}

impl Gamut {
    pub(super) fn cells(&self) -> Vec<String> {
        vec![
            self.label.clone(),
            grouped(self.volume),
            self.percent_over_cmyk
                .map_or("-".into(), |gain| format!("{gain:+.1}%")),
            format!("{:.0}%", self.percent_of_srgb),
            format!("{:.0}%", self.percent_of_adobe_rgb),
        ]
    }
}
