//! Draws the annotations that have no appearance, from their properties.

use super::sketch::{Point, Sketch, inset};
use crate::syntax::Object;

const BLACK: [f64; 1] = [0.0];
const YELLOW: [f64; 3] = [1.0, 1.0, 0.0];
/// The thickness of a line under or through text, as a share of the text's height.
const RULE: f64 = 1.0 / 16.0;
/// The height of a squiggle, and half its wavelength, in the same unit.
const SQUIGGLE: f64 = 1.0 / 8.0;
/// The most bends in one squiggle: a line of text is not 500 times as long as it is high.
const BENDS: usize = 4000;
/// The side of a note's icon, in points.
const ICON: f64 = 20.0;

impl Sketch<'_> {
    pub(super) fn draw(&mut self, kind: &[u8]) {
        match kind {
            b"Link" => self.link(),
            b"Square" | b"Circle" => {
                let [fills, strokes] = self.colors();
                let frame = inset(self.inner(), self.width / 2.0);
                match kind {
                    b"Square" => self.rectangle(frame),
                    _ => self.ellipse(frame),
                }
                self.paint(fills, strokes);
            }
            b"Polygon" => {
                let [fills, strokes] = self.colors();
                let points = self.points("Vertices");
                self.polygon(&points);
                self.paint(fills, strokes);
            }
            b"PolyLine" => {
                let points = self.points("Vertices");
                let pens = self.colors();
                self.line(&points, pens);
            }
            b"Line" => self.measuring_line(),
            b"Ink" => self.ink(),
            b"Highlight" | b"Underline" | b"StrikeOut" | b"Squiggly" => self.markup(kind),
            b"Text" => self.note(),
            b"FreeText" => self.free_text(),
            b"Widget" => self.widget(),
            _ => self.is_complete = false,
        }
    }

    /// Sets its colours, and returns whether it fills and whether it strokes.
    fn colors(&mut self) -> [bool; 2] {
        let fills = self.fill_color(&self.numbers("IC").unwrap_or_default());
        let strokes = self.stroke_color(&self.numbers("C").unwrap_or(BLACK.into()));
        [fills, strokes && self.width > 0.0]
    }

    fn link(&mut self) {
        let [_, strokes] = self.colors();
        let frame @ [left, bottom, right, _] = inset(self.rect, self.width / 2.0);
        let style = self.document.dict(self.annotation, "BS");
        match self.document.get(&style, "S").is_name("U") {
            true => self.polyline(&[[left, bottom], [right, bottom]]),
            false => self.rectangle(frame),
        }
        self.paint(false, strokes);
    }

    /// A line may stand off from its two points, with leader lines back to them.
    fn measuring_line(&mut self) {
        let [start, end] = match self.points("L")[..] {
            [start, end, ..] => [start, end],
            _ => return,
        };
        let pens = self.colors();
        let [x, y] = super::endings::direction(start, end);
        let aside = |[px, py]: Point, by: f64| [px - y * by, py + x * by];
        let leader = self.number("LL").unwrap_or(0.0);
        if leader != 0.0 {
            let [gap, beyond] =
                ["LLO", "LLE"].map(|key| self.number(key).unwrap_or(0.0).copysign(leader));
            for point in [start, end] {
                self.polyline(&[aside(point, gap), aside(point, leader + beyond)]);
            }
            self.paint(false, pens[1]);
        }
        self.line(&[aside(start, leader), aside(end, leader)], pens);
        self.is_complete &= !self.get("Cap").is_true();
    }

    fn ink(&mut self) {
        let [_, strokes] = self.colors();
        self.put(&[], "1 J 1 j");
        let document = self.document;
        let paths = self.get("InkList");
        self.is_complete &= !paths.is_null();
        for path in paths.items() {
            let number = |item: &Object| document.resolve(item).as_number();
            let numbers: Option<Vec<f64>> =
                document.resolve(path).items().iter().map(number).collect();
            self.is_complete &= numbers.is_some();
            self.polyline(numbers.unwrap_or_default().as_chunks().0);
        }
        self.paint(false, strokes);
    }

    fn markup(&mut self, kind: &[u8]) {
        let usual: &[f64] = if kind == b"Highlight" {
            &YELLOW
        } else {
            &BLACK
        };
        let color = self.numbers("C").unwrap_or(usual.into());
        if !(self.fill_color(&color) && self.stroke_color(&color)) {
            return;
        }
        let [left, bottom, right, top] = self.rect;
        let whole = vec![[left, top], [right, top], [left, bottom], [right, bottom]];
        let points = self.document.pairs(self.annotation, "QuadPoints");
        for &corners in points
            .filter(|points| points.len() >= 4)
            .unwrap_or(whole)
            .as_chunks()
            .0
        {
            let quad = Quad::new(corners);
            match kind {
                b"Highlight" => self.polygon(&quad.band(0.0, 1.0)),
                b"Underline" => self.polygon(&quad.band(RULE, 2.0 * RULE)),
                b"StrikeOut" => self.polygon(&quad.band(0.5 - RULE, 0.5)),
                _ => {
                    self.put(&[quad.height() * RULE], "w 1 j");
                    self.polyline(&quad.squiggle());
                    self.paint(false, true);
                }
            }
        }
        if kind != b"Squiggly" {
            self.paint(true, false);
        }
    }

    /// A note's icon: a sheet with three lines. Its text is only shown on the screen.
    fn note(&mut self) {
        let [left, bottom, right, top] = self.rect;
        let side = ICON.min(right - left).min(top - bottom);
        let fills = self.fill_color(&self.numbers("C").unwrap_or(YELLOW.into()));
        self.put(&[side / ICON], "w 0 G");
        self.rectangle(inset(
            [left, top - side, left + side, top],
            side / ICON / 2.0,
        ));
        self.paint(fills, true);
        for depth in [0.3, 0.5, 0.7] {
            self.polyline(&[0.2, 0.8].map(|along| [left + along * side, top - depth * side]));
        }
        self.paint(false, true);
    }
}

/// The four corners of a stretch of marked text, each pair in the direction of reading.
struct Quad {
    lower: [Point; 2],
    upper: [Point; 2],
}

impl Quad {
    /// The standard goes round from the lower left corner. Acrobat, and so nearly every file, gives
    /// the upper edge and then the lower, both from the left.
    fn new([a, b, c, d]: [Point; 4]) -> Self {
        let is_acrobats = (b[0] - a[0]) * (d[0] - c[0]) + (b[1] - a[1]) * (d[1] - c[1]) >= 0.0;
        match is_acrobats {
            true => Self {
                lower: [c, d],
                upper: [a, b],
            },
            false => Self {
                lower: [a, b],
                upper: [d, c],
            },
        }
    }

    /// The point at these shares of its length and its height.
    fn at(&self, along: f64, up: f64) -> Point {
        let between = |[from, to]: [Point; 2], share: f64| {
            [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))
        };
        between([between(self.lower, along), between(self.upper, along)], up)
    }

    fn height(&self) -> f64 {
        distance(self.lower[0], self.upper[0])
    }

    fn band(&self, low: f64, high: f64) -> [Point; 4] {
        [
            self.at(0.0, low),
            self.at(1.0, low),
            self.at(1.0, high),
            self.at(0.0, high),
        ]
    }

    fn squiggle(&self) -> Vec<Point> {
        let bends = distance(self.lower[0], self.lower[1]) / (self.height() * SQUIGGLE);
        let bends = (bends as usize).clamp(1, BENDS);
        let point = |bend: usize| {
            self.at(
                bend as f64 / bends as f64,
                RULE / 2.0 + SQUIGGLE * (bend % 2) as f64,
            )
        };
        (0..=bends).map(point).collect()
    }
}

pub(super) fn distance(from: Point, to: Point) -> f64 {
    (to[0] - from[0]).hypot(to[1] - from[1])
}
