//! Shows what is not an ink of the press: spot inks over the inks, and white and a substrate under them.

use icas_core::spaces::RgbSpace;
use icas_core::{Lab, Xyz};
use icas_plates::{Colorant, ColorantKind, SOLID};
use icas_profile::{Overprinter, Press};

use crate::metadata::Spot;
use crate::settings::Settings;

/// Inks and grounds are multiplied and mixed in these values. No real ink is negative in them, and
/// dots mix about evenly in their power of light, which is near Yule-Nielsen's usual one.
const MIXING: RgbSpace = RgbSpace::PROPHOTO;

/// What a proof is shown on.
#[derive(Clone, Default)]
pub(crate) struct Ground {
    paper: bool,
    substrate: Option<Lab>,
    /// The name of the white, where that does not give it away.
    white: Option<String>,
}

impl Ground {
    pub(crate) fn of(settings: &Settings) -> Self {
        Self {
            paper: settings.paper,
            substrate: settings.substrate,
            white: settings.underbase.clone(),
        }
    }

    /// Whether the inks are shown with the tint of the press's paper.
    pub(super) fn is_paper(&self) -> bool {
        self.paper && self.substrate.is_none()
    }

    pub(super) fn has_substrate(&self) -> bool {
        self.substrate.is_some()
    }

    /// Whether a channel is a white that lies under the inks.
    pub(super) fn is_white(&self, spot: &Spot) -> bool {
        self.white
            .as_ref()
            .is_some_and(|name| name.eq_ignore_ascii_case(&spot.name))
            || Colorant::of_channel(spot).kind == ColorantKind::White
    }
}

/// A page's spots and its ground. Nothing is known of a spot but its colour and its solidity, so its
/// overprints are estimated.
pub(crate) struct Overlay {
    overprinter: Overprinter,
    /// For each spot that is not white: its place among all, its colour, and how far it covers.
    colored: Vec<(usize, [f64; 3], f64)>,
    whites: Vec<usize>,
    substrate: Option<[f64; 3]>,
}

impl Overlay {
    pub(crate) fn new<'a>(
        press: &Press,
        spots: impl Iterator<Item = &'a Spot>,
        ground: &Ground,
    ) -> Self {
        let (whites, colored): (Vec<_>, Vec<_>) = spots
            .enumerate()
            .partition(|(_, spot)| ground.is_white(spot));
        let solids = Vec::from_iter(colored.iter().map(|(_, spot)| spot.color.lab()));
        let look = |&(place, spot): &(usize, &Spot)| {
            (
                place,
                MIXING.lab_to_rgb(spot.color.lab()),
                f64::from(spot.solidity) / 100.0,
            )
        };
        Self {
            overprinter: Overprinter::new(press, &solids),
            colored: colored.iter().map(look).collect(),
            whites: whites.iter().map(|&(place, _)| place).collect(),
            substrate: ground.substrate.map(|color| MIXING.lab_to_rgb(color)),
        }
    }

    /// Changes the colours of the press's inks. `planes` has 16 bits a pixel for each spot, with 0
    /// for no ink.
    pub(crate) fn apply(&self, planes: &[&[u8]], colors: &mut [[f32; 3]]) {
        let mut areas = vec![0.0; planes.len()];
        // A page is mostly runs of one colour, and an estimate takes microseconds.
        let mut last = None;
        for (pixel, color) in colors.iter_mut().enumerate() {
            let mut is_same = last.is_some_and(|(under, _)| under == *color);
            for (area, plane) in areas.iter_mut().zip(planes) {
                let tone = u16::from_ne_bytes([plane[2 * pixel], plane[2 * pixel + 1]]);
                let new = f64::from(tone) / f64::from(SOLID);
                is_same &= std::mem::replace(area, new) == new;
            }
            let shown = match last {
                Some((_, shown)) if is_same => shown,
                _ => <[f64; 3]>::from(self.color(color.map(f64::from).into(), &areas))
                    .map(|x| x as f32),
            };
            last = Some((*color, shown));
            *color = shown;
        }
    }

    fn color(&self, inks: Lab, areas: &[f64]) -> Lab {
        let mut color = inks;
        if self.colored.iter().any(|&(place, ..)| areas[place] > 0.0) {
            let tints = Vec::from_iter(self.colored.iter().map(|&(place, ..)| areas[place]));
            color = self.overprinter.color(color, &tints);
        }
        if let Some(substrate) = self.substrate {
            let white = self
                .whites
                .iter()
                .map(|&place| areas[place])
                .fold(0.0, f64::max);
            let ground = mixed(substrate, MIXING.lab_to_rgb(Xyz::D50.to_lab()), white);
            let inks = MIXING.lab_to_rgb(color);
            color = MIXING.rgb_to_lab([0, 1, 2].map(|band| inks[band].max(0.0) * ground[band]));
        }
        for &(place, paint, solidity) in &self.colored {
            if solidity * areas[place] > 0.0 {
                color = MIXING.rgb_to_lab(mixed(
                    MIXING.lab_to_rgb(color),
                    paint,
                    solidity * areas[place],
                ));
            }
        }
        color
    }
}

fn mixed(from: [f64; 3], to: [f64; 3], share: f64) -> [f64; 3] {
    [0, 1, 2].map(|band| from[band] + share * (to[band] - from[band]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::metadata::{Polarity, SpotColor};

    const PAPER: [f32; 3] = [100.0, 0.0, 0.0];
    const PINK: [f32; 3] = [60.0, 50.0, 0.0];

    fn shown(
        ground: &Ground,
        (color, solidity): ([f32; 3], u8),
        area: u16,
        under: [f32; 3],
    ) -> [f32; 3] {
        let spot = Spot {
            name: "Ink".into(),
            color: SpotColor::from_lab(color.map(f64::from).into()),
            solidity: solidity.into(),
            polarity: Polarity::Known,
        };
        let press = Press::built_in("fogra51").unwrap();
        let mut colors = [under];
        Overlay::new(&press, [&spot].into_iter(), ground)
            .apply(&[&area.to_ne_bytes()], &mut colors);
        colors[0].map(f32::round)
    }

    #[test]
    fn a_transparent_spot_filters_and_a_solid_one_covers() {
        let ground = Ground::default();
        assert_eq!(shown(&ground, (PINK, 0), 0, PAPER), PAPER);
        assert_eq!(shown(&ground, (PINK, 0), SOLID, PAPER), PINK);
        assert_eq!(shown(&ground, (PINK, 0), SOLID, [0.0; 3]), [0.0; 3]);
        assert_eq!(shown(&ground, (PINK, 100), SOLID, [0.0; 3]), PINK);
    }

    #[test]
    fn inks_show_on_a_dark_substrate_only_where_white_is_under_them() {
        let ground = Ground {
            substrate: Some(Lab::new(12.0, 0.0, 0.0)),
            white: Some("Ink".into()),
            ..Ground::default()
        };
        assert_eq!(shown(&ground, (PAPER, 100), 0, PAPER), [12.0, 0.0, 0.0]);
        assert!(shown(&ground, (PAPER, 100), 0, PINK)[0] < 6.0);
        assert_eq!(shown(&ground, (PAPER, 100), SOLID, PINK), PINK);
    }
}
