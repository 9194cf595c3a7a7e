//! An appearance in the making, in the page's own coordinates.

use super::{Frame, WHAT};
use crate::error::Result;
use crate::syntax::{Data, Dict, Document, Object, Stream, write_number};

pub(super) type Point = [f64; 2];

/// How far a quarter circle's control points are from its ends, in radii.
const KAPPA: f64 = 0.5523;
/// The entries that an appearance is made from.
const PARTS: [&str; 17] = [
    "C",
    "IC",
    "CA",
    "BS",
    "Border",
    "RD",
    "L",
    "LE",
    "Vertices",
    "InkList",
    "QuadPoints",
    "Contents",
    "DA",
    "MK",
    "V",
    "Parent",
    "CL",
];

pub(super) struct Sketch<'a> {
    pub(super) document: &'a Document,
    pub(super) annotation: &'a Dict,
    pub(super) rect: Frame,
    /// The width of its lines.
    pub(super) width: f64,
    pub(super) font: Option<Object>,
    /// Whether all that the annotation asks for could be drawn.
    pub(super) is_complete: bool,
    content: Vec<u8>,
    has_marks: bool,
}

impl<'a> Sketch<'a> {
    pub(super) fn new(document: &'a Document, annotation: &'a Dict, rect: Frame) -> Result<Self> {
        document.require(annotation, &PARTS, WHAT)?;
        let border = document.get(annotation, "Border");
        let part = |index: usize| border.items().get(index).map(|part| document.resolve(part));
        let style = document.dict(annotation, "BS");
        let (width, dashes) = if annotation.has("BS") {
            let is_dashed = document.get(&style, "S").is_name("D");
            let dashes = document.numbers(&style, "D").unwrap_or(vec![3.0]);
            (
                document.get(&style, "W").as_number(),
                is_dashed.then_some(dashes),
            )
        } else {
            let dashes = Dict::of([("D", part(3).unwrap_or_default())]);
            (
                part(2).and_then(|width| width.as_number()),
                document.numbers(&dashes, "D"),
            )
        };
        let mut sketch = Self {
            document,
            annotation,
            rect,
            width: width.unwrap_or(1.0).max(0.0),
            font: None,
            // A cloudy border is drawn as a plain one.
            is_complete: !document
                .get(&document.dict(annotation, "BE"), "S")
                .is_name("C"),
            content: Vec::new(),
            has_marks: false,
        };
        sketch.put(&[sketch.width], "w");
        if let Some(dashes) = dashes.filter(|dashes| dashes.iter().any(|&dash| dash > 0.0)) {
            sketch.put(&[], "[");
            sketch.put(&dashes, "] 0 d");
        }
        Ok(sketch)
    }

    /// The form, unless nothing was painted. A group takes its opacity and blend mode as a whole.
    pub(super) fn finish(self, is_group: bool) -> Option<Object> {
        let fonts = self
            .font
            .map(|font| Dict::of([("F", font)]))
            .unwrap_or_default();
        let mut dict = Dict::of([
            ("Type", Object::name("XObject")),
            ("Subtype", Object::name("Form")),
            ("BBox", Object::array(self.rect)),
            ("Resources", Dict::of([("Font", fonts.into())]).into()),
            // A stream that is not in the file is known to caches by its dictionary.
            (
                "Name",
                Object::name(blake3::hash(&self.content).to_hex().as_str()),
            ),
        ]);
        if is_group {
            dict.set("Group", Dict::of([("S", Object::name("Transparency"))]));
        }
        let data = Data::Inline(self.content.into());
        self.has_marks
            .then_some(Object::Stream(Stream { dict, data }))
    }

    pub(super) fn get(&self, key: &str) -> Object {
        self.document.get(self.annotation, key)
    }

    pub(super) fn number(&self, key: &str) -> Option<f64> {
        self.get(key).as_number()
    }

    pub(super) fn numbers(&self, key: &str) -> Option<Vec<f64>> {
        self.document.numbers(self.annotation, key)
    }

    /// The points that it cannot be drawn without.
    pub(super) fn points(&mut self, key: &str) -> Vec<Point> {
        let points = self
            .document
            .pairs(self.annotation, key)
            .unwrap_or_default();
        self.is_complete &= points.len() > 1;
        points
    }

    pub(super) fn put(&mut self, operands: &[f64], operator: &str) {
        for operand in operands {
            write_number(&mut self.content, (operand * 1e4).round() / 1e4);
            self.content.push(b' ');
        }
        self.content.extend(operator.bytes().chain([b'\n']));
    }

    pub(super) fn show(&mut self, codes: &[u8]) {
        self.content.extend(Object::String(codes.into()).key());
        self.put(&[], "Tj");
        self.has_marks = true;
    }

    /// Sets the fill colour, and returns whether there is one: an empty array is no colour.
    pub(super) fn fill_color(&mut self, color: &[f64]) -> bool {
        self.color(color, ["g", "rg", "k"])
    }

    pub(super) fn stroke_color(&mut self, color: &[f64]) -> bool {
        self.color(color, ["G", "RG", "K"])
    }

    fn color(&mut self, color: &[f64], operators: [&str; 3]) -> bool {
        let place = [1, 3, 4].iter().position(|&count| count == color.len());
        place
            .map(|place| self.put(color, operators[place]))
            .is_some()
    }

    pub(super) fn paint(&mut self, fills: bool, strokes: bool) {
        let operator = match (fills, strokes) {
            (true, true) => "B",
            (true, false) => "f",
            (false, true) => "S",
            (false, false) => "n",
        };
        self.put(&[], operator);
        self.has_marks |= fills || strokes;
    }

    pub(super) fn polyline(&mut self, points: &[Point]) {
        for (index, point) in points.iter().enumerate() {
            self.put(point, if index == 0 { "m" } else { "l" });
        }
    }

    pub(super) fn polygon(&mut self, points: &[Point]) {
        self.polyline(points);
        if !points.is_empty() {
            self.put(&[], "h");
        }
    }

    pub(super) fn rectangle(&mut self, [left, bottom, right, top]: Frame) {
        self.put(&[left, bottom, right - left, top - bottom], "re");
    }

    pub(super) fn ellipse(&mut self, [left, bottom, right, top]: Frame) {
        let at = |[x, y]: Point| {
            [
                (left + right + x * (right - left)) / 2.0,
                (bottom + top + y * (top - bottom)) / 2.0,
            ]
        };
        self.put(&at([1.0, 0.0]), "m");
        let mut quarter = [[1.0, KAPPA], [KAPPA, 1.0], [0.0, 1.0]];
        for _ in 0..4 {
            self.put(quarter.map(at).as_flattened(), "c");
            quarter = quarter.map(|[x, y]| [-y, x]);
        }
        self.put(&[], "h");
    }

    /// Its rectangle, less the margins that it gives.
    pub(super) fn inner(&self) -> Frame {
        let margins = self
            .numbers("RD")
            .and_then(|margins| margins.first_chunk().copied());
        let [left, top, right, bottom] = margins.unwrap_or_default();
        let rect = self.rect;
        [
            rect[0] + left,
            rect[1] + bottom,
            rect[2] - right,
            rect[3] - top,
        ]
    }
}

pub(super) fn inset([left, bottom, right, top]: Frame, margin: f64) -> Frame {
    let margin = margin.min((right - left) / 2.0).min((top - bottom) / 2.0);
    [left + margin, bottom + margin, right - margin, top - margin]
}
