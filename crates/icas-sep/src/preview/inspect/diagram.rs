//! A gamut seen from above, beside sRGB and Adobe RGB: the CaS diagram, or the a*b* plane.

use askama::Template;
use icas_core::Lab;
use icas_core::spaces::RgbSpace;
use icas_profile::{Error, Ink, Press};

use super::{Inspection, gamut};
use crate::preview::html::{self, css_color};
use crate::text::fixed;

/// How far from the centre of `diagram.svg` the furthest colour lies.
const RADIUS: f64 = 272.0;
/// The slices in which a sector is painted.
const SLICES: usize = 12;
/// Longer names are cut, to stay on the diagram.
const LABEL_CHARS: usize = 12;

/// How a gamut's outline is drawn.
#[derive(Clone, Copy)]
struct Pen {
    color: &'static str,
    width: f64,
    dashes: &'static str,
}

impl Pen {
    const fn new(color: &'static str, width: f64, dashes: &'static str) -> Self {
        Self {
            color,
            width,
            dashes,
        }
    }
}

const PRESS: Pen = Pen::new("#1c1c1c", 2.0, "none");
const PROCESS: Pen = Pen::new("#1c1c1c", 1.3, "5 3");
const SRGB: Pen = Pen::new("#2f6fd0", 1.2, "none");
const ADOBE_RGB: Pen = Pen::new("#8a8a8a", 1.4, "1.5 3");

/// Places are from the centre of the drawing, with y downwards.
#[derive(Template)]
#[template(path = "diagram.svg")]
pub(super) struct Diagram {
    title: String,
    axes: [&'static str; 2],
    rings: Vec<Ring>,
    slices: Vec<Slice>,
    /// A veil over what CMYK prints leaves what the other inks add in full colour.
    veil: Option<String>,
    /// The press's own comes first, and is drawn on top.
    outlines: Vec<Outline>,
    inks: Vec<InkMark>,
}

struct Ring {
    chroma: f64,
    radius: String,
}

struct Slice {
    edge: String,
    color: String,
}

struct Outline {
    name: String,
    pen: Pen,
    points: String,
    /// Where its entry in the legend starts.
    key_x: f64,
}

/// An ink's tints from paper to solid, which part two sectors, and its name.
struct InkMark {
    name: String,
    color: String,
    tints: String,
    solid: [String; 2],
    label: [String; 2],
    anchor: &'static str,
}

#[derive(Clone, Copy)]
pub(super) enum Plane {
    Cas,
    Ab,
}

/// Where colours fall on the drawing.
struct View<'a> {
    press: &'a Press,
    plane: Plane,
    scale: f64,
}

impl Inspection<'_> {
    /// The CaS diagram, as a file of its own.
    ///
    /// # Errors
    /// As for [`Inspection::new`].
    pub fn svg(&self) -> Result<String, Error> {
        self.diagram(Plane::Cas)
            .map(|diagram| html::render(&diagram))
    }

    pub(super) fn diagram(&self, plane: Plane) -> Result<Diagram, Error> {
        let press = self.press;
        let mut gamuts = vec![(self.gamut.inks.as_str(), PRESS, gamut::press_wires(press))];
        if let Some(process) = &self.process {
            gamuts.push(("CMYK alone", PROCESS, gamut::press_wires(process)));
        }
        gamuts.push(("sRGB", SRGB, gamut::rgb_wires(&RgbSpace::SRGB)));
        gamuts.push((
            "Adobe RGB",
            ADOBE_RGB,
            gamut::rgb_wires(&RgbSpace::ADOBE_RGB),
        ));

        let mut view = View {
            press,
            plane,
            scale: 1.0,
        };
        let colors = gamuts.iter().flat_map(|(_, _, wires)| wires).flatten();
        let reach = colors.map(|&color| length(view.place(color)));
        view.scale = RADIUS / reach.fold(0.0, f64::max);
        let outline = |(_, _, wires): &(_, _, _)| gamut::outline(wires, |color| view.place(color));
        let outlines: Vec<_> = gamuts.iter().map(outline).collect();

        let sectors = gamut::pairs(press);
        let slices = |&inks| view.sector(inks, &outlines[0]);
        let drawn =
            |(place, ((name, pen, _), outline)): (usize, (&(&str, Pen, _), &Vec<_>))| Outline {
                name: name.to_string(),
                pen: *pen,
                points: points(outline),
                key_x: 140.0 * (place as f64 - gamuts.len() as f64 / 2.0) + 16.0,
            };
        let (title, axes) = match plane {
            Plane::Cas => (
                format!("CaS diagram of {}", shortened(self.name, 48)),
                ["C", "S"],
            ),
            Plane::Ab => ("The same in CIELAB, seen from above".into(), ["a*", "b*"]),
        };
        Ok(Diagram {
            title,
            axes,
            rings: view.rings(),
            slices: sectors.iter().flat_map(slices).collect(),
            veil: self.process.is_some().then(|| points(&outlines[1])),
            outlines: gamuts
                .iter()
                .zip(&outlines)
                .enumerate()
                .map(drawn)
                .collect(),
            inks: gamut::chromatic(press).map(|ink| view.ink(ink)).collect(),
        })
    }
}

impl View<'_> {
    /// From the centre of the drawing, with y downwards.
    fn place(&self, color: Lab) -> [f64; 2] {
        let [x, y] = match self.plane {
            Plane::Cas => {
                let point = self.press.to_icas(color);
                [point.c, point.s]
            }
            Plane::Ab => [color.a, color.b],
        };
        [x * self.scale, -y * self.scale]
    }

    fn mix(&self, inks: [usize; 2], amounts: [f64; 2]) -> Lab {
        let mut areas = vec![0.0; self.press.inks().len()];
        (areas[inks[0]], areas[inks[1]]) = (amounts[0], amounts[1]);
        self.press.predict(&areas)
    }

    fn rings(&self) -> Vec<Ring> {
        let spacing = match self.plane {
            Plane::Cas => 0.25,
            Plane::Ab => 40.0,
        };
        let ring = |chroma: f64| Ring {
            chroma,
            radius: fixed(chroma * self.scale, 1),
        };
        let chromas = (1..20).map(|n| f64::from(n) * spacing);
        let inside = chromas.take_while(|chroma| chroma * self.scale < RADIUS + 16.0);
        inside.map(ring).collect()
    }

    /// A fan of slices out to the gamut's outline, each in the strongest colour of its hue.
    fn sector(&self, inks: [usize; 2], outline: &[[f64; 2]]) -> Vec<Slice> {
        let rim = |slice: f64| {
            let way = 2.0 * slice / SLICES as f64;
            self.mix(inks, [(2.0 - way).min(1.0), way.min(1.0)])
        };
        let rays = outline.len();
        let ray = |slice: usize| {
            let [x, y] = self.place(rim(slice as f64));
            let turns = (y.atan2(x) / std::f64::consts::TAU).rem_euclid(1.0);
            (turns * rays as f64).round() as usize % rays
        };
        let slice = |slice: usize| {
            // Hue runs one way round on the CaS diagram, and the other way in Lab.
            let (from, to) = (ray(slice), ray(slice + 1));
            let (first, span) = match (to + rays - from) % rays {
                span if span < rays / 2 => (from, span),
                span => (to, rays - span),
            };
            let edge: Vec<_> = (0..=span).map(|n| outline[(first + n) % rays]).collect();
            Slice {
                edge: points(&edge),
                color: css_color(rim(slice as f64 + 0.5)),
            }
        };
        (0..SLICES).map(slice).collect()
    }

    fn ink(&self, plate: usize) -> InkMark {
        let ink: &Ink = &self.press.inks()[plate];
        let tint = |step| self.place(self.mix([plate; 2], [f64::from(step) / 20.0; 2]));
        let tints: Vec<[f64; 2]> = (0..=20).map(tint).collect();
        let [x, y] = self.place(ink.solid());
        let outwards = 1.0 + 19.0 / length([x, y]).max(1.0);
        let anchor = match x / length([x, y]) {
            cosine if x.abs() > 225.0 || cosine.abs() < 0.4 => "middle",
            cosine if cosine > 0.0 => "start",
            _ => "end",
        };
        // There is no room beside a solid at the drawing's edge, so its name goes beneath it.
        let label = match x.abs() > 225.0 {
            true => [x, y + 22.0],
            false => [x * outwards, y * outwards],
        };
        InkMark {
            name: shortened(ink.name(), LABEL_CHARS),
            color: css_color(ink.solid()),
            tints: points(&tints),
            solid: coordinates([x, y]),
            label: coordinates(label),
            anchor,
        }
    }
}

fn length([x, y]: [f64; 2]) -> f64 {
    x.hypot(y)
}

pub(super) fn coordinates(place: [f64; 2]) -> [String; 2] {
    place.map(|value| fixed(value, 1))
}

/// The value of a `points` attribute.
pub(super) fn points(places: &[[f64; 2]]) -> String {
    let pairs = places.iter().map(|&place| coordinates(place).join(","));
    Vec::from_iter(pairs).join(" ")
}

/// At most `most` characters of a name, without those that XML has no way to write.
fn shortened(name: &str, most: usize) -> String {
    let name = name.replace(
        |c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'),
        " ",
    );
    match name.chars().count() > most {
        true => name.chars().take(most - 1).chain(['…']).collect(),
        false => name,
    }
}
