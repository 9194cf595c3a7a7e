//! Draws form fields and free text that have no appearance.

use super::sketch::{Sketch, inset};
use super::text::{Layout, Style};
use crate::limits;
use crate::syntax::{Dict, Document, Object, decode_text, filter};

/// A field's flags.
const MULTILINE: usize = 1 << 12;
const PASSWORD: usize = 1 << 13;
const RADIO: usize = 1 << 15;
const PUSH_BUTTON: usize = 1 << 16;
const COMBO: usize = 1 << 17;
const COMB: usize = 1 << 24;
/// A tick, in a square of side 1.
const TICK: [[f64; 2]; 3] = [[0.2, 0.5], [0.42, 0.25], [0.8, 0.78]];

/// An entry of a field, of the fields above it, or of the whole form.
pub(super) fn inherited(document: &Document, field: &Dict, key: &str) -> Object {
    let parent = |field: &Dict| document.get(field, "Parent").as_dict().cloned();
    let fields = std::iter::successors(Some(field.clone()), parent).take(limits::OBJECT_DEPTH);
    let mut holders = fields.chain([document.dict(&document.catalog(), "AcroForm")]);
    let holder = holders.find(|holder| holder.has(key));
    document.get(&holder.unwrap_or_default(), key)
}

impl Sketch<'_> {
    pub(super) fn inherited(&self, key: &str) -> Object {
        inherited(self.document, self.annotation, key)
    }

    pub(super) fn free_text(&mut self) {
        let style = Style::of(self);
        // Here `C` is the background, and lines have the colour of the text.
        let fills = self.fill_color(&self.numbers("C").unwrap_or_default());
        let strokes = self.stroke_color(&style.color) && self.width > 0.0;
        self.rectangle(inset(self.inner(), self.width / 2.0));
        self.paint(fills, strokes);
        if self.annotation.has("CL") {
            let callout = self.points("CL");
            self.line(&callout, [false, true]);
        }
        let text = self.text_of(&self.get("Contents"));
        self.is_complete &= !text.is_empty() || !self.annotation.has("RC");
        let frame = self.turned(self.inner(), self.number("Rotate"));
        self.set_text(&text, &style, inset(frame, self.width), Layout::Lines);
    }

    pub(super) fn widget(&mut self) {
        let document = self.document;
        let look = document.dict(self.annotation, "MK");
        let fills = self.fill_color(&document.numbers(&look, "BG").unwrap_or_default());
        let strokes = self.stroke_color(&document.numbers(&look, "BC").unwrap_or_default());
        self.rectangle(inset(self.rect, self.width / 2.0));
        self.paint(fills, strokes && self.width > 0.0);
        let frame = self.turned(self.rect, document.get(&look, "R").as_number());
        let inner = inset(frame, self.width);
        let flags = self.inherited("Ff").as_count().unwrap_or(0);
        let mut style = Style::of(self);
        let value = self.inherited("V");
        match self.inherited("FT").as_name() {
            Some(b"Btn") if flags & PUSH_BUTTON != 0 => {
                style.alignment = 0.5;
                let caption = self.text_of(&document.get(&look, "CA"));
                self.set_text(&caption, &style, inner, Layout::Line);
            }
            Some(b"Btn") => self.check_mark(&value, &style, inner, flags & RADIO != 0),
            Some(b"Ch") => {
                let chosen: Vec<String> =
                    value.items().iter().map(|item| self.option(item)).collect();
                let layout = if flags & COMBO != 0 {
                    Layout::Line
                } else {
                    Layout::Lines
                };
                self.set_text(&chosen.join("\n"), &style, inner, layout);
            }
            Some(b"Tx") => {
                let mut text = self.text_of(&value);
                if flags & PASSWORD != 0 {
                    text = "*".repeat(text.chars().count());
                }
                match self.inherited("MaxLen").as_count() {
                    _ if flags & MULTILINE != 0 => {
                        self.set_text(&text, &style, inner, Layout::Lines)
                    }
                    Some(cells @ 1..) if flags & COMB != 0 => {
                        self.set_text(&text, &style, frame, Layout::Cells(cells))
                    }
                    _ => self.set_text(&text, &style, inner, Layout::Line),
                }
            }
            _ => self.is_complete &= value.is_null(),
        }
    }

    fn check_mark(&mut self, value: &Object, style: &Style, frame: [f64; 4], is_radio: bool) {
        // The value of a set of radio buttons does not say which of them it belongs to.
        let state = Some(self.get("AS")).filter(|state| !state.is_null() || is_radio);
        if matches!(
            state.as_ref().unwrap_or(value).as_name(),
            None | Some(b"Off")
        ) {
            return;
        }
        let [left, bottom, right, top] = frame;
        let side = (right - left).min(top - bottom);
        let at = |[x, y]: [f64; 2]| {
            [
                (left + right) / 2.0 + (x - 0.5) * side,
                (bottom + top) / 2.0 + (y - 0.5) * side,
            ]
        };
        self.fill_color(&style.color);
        self.stroke_color(&style.color);
        if is_radio {
            let [[x0, y0], [x1, y1]] = [at([0.25; 2]), at([0.75; 2])];
            self.ellipse([x0, y0, x1, y1]);
        } else {
            self.put(&[side / 8.0], "w [] 0 d");
            self.polyline(&TICK.map(at));
        }
        self.paint(is_radio, !is_radio);
    }

    /// What is shown for a chosen value. An option may be a pair of the value and its text.
    fn option(&mut self, value: &Object) -> String {
        let document = self.document;
        let value = document.resolve(value);
        let shown = |option: &Object| match document.resolve(option).items() {
            [own, shown] if document.resolve(own) == value => Some(document.resolve(shown)),
            _ => None,
        };
        let shown = self.inherited("Opt").items().iter().find_map(shown);
        self.text_of(&shown.unwrap_or(value))
    }

    fn text_of(&mut self, value: &Object) -> String {
        match value {
            Object::String(bytes) | Object::Name(bytes) => decode_text(bytes),
            Object::Number(number) => number.to_string(),
            Object::Stream(stream) => {
                let bytes = filter::decode(self.document, stream, "a field");
                self.is_complete &= bytes.is_ok();
                decode_text(&bytes.unwrap_or_default())
            }
            _ => String::new(),
        }
    }

    /// Turns what follows anticlockwise, and returns `frame` as it is seen from there.
    fn turned(&mut self, frame: [f64; 4], degrees: Option<f64>) -> [f64; 4] {
        let quarters = (degrees.unwrap_or(0.0) as i64).rem_euclid(360) / 90;
        (0..quarters).fold(frame, |[left, bottom, right, top], _| {
            self.put(&[], "0 1 -1 0 0 0 cm");
            [bottom, -right, top, -left]
        })
    }
}
