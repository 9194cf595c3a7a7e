//! A gamut seen from above, beside sRGB and Adobe RGB: the CaS diagram, or the a*b* plane.

use icas_core::Lab;
use icas_core::spaces::RgbSpace;
use icas_profile::{Error, Ink, Press};

use super::{Inspection, gamut};
use crate::preview::html::{Markup, hex, markup, srgb};

/// How far from the centre of `diagram.svg` the furthest colour lies.
const RADIUS: f64 = 272.0;
/// The slices in which a sector is painted.
const SLICES: usize = 12;
/// Longer names are cut, to stay on the diagram.
const LABEL_CHARS: usize = 12;

/// A line's colour, width and dashes.
type Pen = (&'static str, f64, &'static str);
const PRESS: Pen = ("#1c1c1c", 2.0, "none");
const PROCESS: Pen = ("#1c1c1c", 1.3, "5 3");
const SRGB: Pen = ("#2f6fd0", 1.2, "none");
const ADOBE_RGB: Pen = ("#8a8a8a", 1.4, "1.5 3");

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
        self.diagram(Plane::Cas).map(Markup::into_string)
    }

    pub(super) fn diagram(&self, plane: Plane) -> Result<Markup, Error> {
        let press = self.press;
        let mut gamuts = vec![(self.gamut.inks.as_str(), PRESS, gamut::press_wires(press)?)];
        if let Some(process) = &self.process {
            gamuts.push(("CMYK alone", PROCESS, gamut::press_wires(process)?));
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

        let sectors = gamut::sectors(press)?;
        let mut fills: Vec<Markup> = sectors
            .iter()
            .map(|&inks| view.sector(inks, &outlines[0]))
            .collect();
        if self.process.is_some() {
            // A veil over what CMYK prints leaves what the other inks add in full colour.
            let veil = points(&outlines[1]);
            fills.push(markup!(
                r##"<polygon points="{}" fill="#fff" opacity=".72"/>"##,
                veil
            ));
        }
        let stroke = |((_, pen, _), outline): (&(_, Pen, _), &Vec<_>)| {
            markup!(
                "<polygon points=\"{}\" {}/>\n",
                points(outline),
                attributes(*pen)
            )
        };
        let key = |(place, (name, pen, _)): (usize, &(&str, Pen, _))| {
            let x = 140.0 * (place as f64 - gamuts.len() as f64 / 2.0) + 16.0;
            let line = markup!(r#"<path d="M{} 0h28" {}/>"#, x, attributes(*pen));
            markup!(r#"{}<text x="{}" y="4">{}</text>"#, line, x + 35.0, name)
        };
        let title = match plane {
            Plane::Cas => format!("CaS diagram of {}", shortened(self.name, 48)),
            Plane::Ab => "The same in CIELAB, seen from above".into(),
        };
        let values = [
            ("title", Markup::text(title)),
            ("grid", view.grid()),
            ("sectors", fills.into_iter().collect()),
            (
                "outlines",
                gamuts.iter().zip(&outlines).rev().map(stroke).collect(),
            ),
            (
                "inks",
                sectors.iter().map(|&[ink, _]| view.ink(ink)).collect(),
            ),
            ("legend", gamuts.iter().enumerate().map(key).collect()),
        ];
        Ok(Markup::fill(include_str!("diagram.svg"), &values))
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

    fn grid(&self) -> Markup {
        let (spacing, [across, up]) = match self.plane {
            Plane::Cas => (0.25, ["C", "S"]),
            Plane::Ab => (40.0, ["a*", "b*"]),
        };
        let ring = |chroma: f64| {
            let radius = chroma * self.scale;
            markup!(
                r##"<circle r="{0:.1}" fill="none" stroke="#e6e6e6"/><text x="4" y="{0:.1}" dy="-3">{1}</text>"##,
                radius,
                chroma
            )
        };
        let rings = (1..20).map(|n| f64::from(n) * spacing);
        let rings = rings.take_while(|chroma| chroma * self.scale < RADIUS + 16.0);
        markup!(
            r##"{}<path d="M-296 0H296M0 -296V296" stroke="#d0d0d0"/><g font-size="14" font-style="italic"><text x="299" y="4">{}</text><text x="6" y="-286">{}</text></g>"##,
            rings.map(ring).collect::<Markup>(),
            across,
            up
        )
    }

    /// A fan of slices out to the gamut's outline, each in the strongest colour of its hue.
    fn sector(&self, inks: [usize; 2], outline: &[[f64; 2]]) -> Markup {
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
            markup!(
                r#"<polygon points="0,0 {0}" fill="{1}" stroke="{1}" stroke-width=".7"/>"#,
                points(&edge),
                hex(srgb(rim(slice as f64 + 0.5)))
            )
        };
        (0..SLICES).map(slice).collect()
    }

    /// An ink's tints from paper to solid, which part two sectors, and its name.
    fn ink(&self, plate: usize) -> Markup {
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
        let [label_x, label_y] = match x.abs() > 225.0 {
            true => [x, y + 22.0],
            false => [x * outwards, y * outwards],
        };
        let values = [
            markup!(
                r##"<polyline points="{}" fill="none" stroke="#1c1c1c" stroke-width=".8"/>"##,
                points(&tints)
            ),
            markup!(
                r##"<circle cx="{:.1}" cy="{:.1}" r="7" fill="{}" stroke="#1c1c1c" stroke-width="1.5"/>"##,
                x,
                y,
                hex(srgb(ink.solid()))
            ),
            markup!(
                r##"<text x="{:.1}" y="{:.1}" dy="4" text-anchor="{}" stroke="#fff" stroke-width="4" paint-order="stroke">{}</text>"##,
                label_x,
                label_y,
                anchor,
                shortened(ink.name(), LABEL_CHARS)
            ),
        ];
        values.into_iter().collect()
    }
}

fn length([x, y]: [f64; 2]) -> f64 {
    x.hypot(y)
}

fn points(points: &[[f64; 2]]) -> Markup {
    points
        .iter()
        .map(|[x, y]| markup!("{:.1},{:.1} ", x, y))
        .collect()
}

fn attributes((color, width, dashes): Pen) -> Markup {
    markup!(
        r#"fill="none" stroke="{}" stroke-width="{}" stroke-dasharray="{}""#,
        color,
        width,
        dashes
    )
}

fn shortened(name: &str, most: usize) -> String {
    match name.chars().count() > most {
        true => name.chars().take(most - 1).chain(['…']).collect(),
        false => name.into(),
    }
}
