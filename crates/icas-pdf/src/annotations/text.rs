//! Sets the text of a field or a free text annotation.

use encoding_rs::WINDOWS_1252;

use super::Frame;
use super::sketch::Sketch;
use crate::syntax::lexer::{Lexer, Token, unescape_name};
use crate::syntax::{Dict, Object};

/// Helvetica's widths from the space to the tilde, in thousandths of an em (Adobe's font metrics).
const HELVETICA: [u16; 95] = [
    278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278, 556, 556, 556,
    556, 556, 556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556, 1015, 667, 667, 722, 722, 667,
    611, 778, 722, 278, 500, 667, 556, 833, 722, 778, 667, 778, 722, 667, 611, 722, 667, 944, 667,
    667, 611, 278, 278, 278, 469, 556, 333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500,
    222, 833, 556, 556, 556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
];
/// The same for its other letters, and for all of Courier's.
const USUAL_WIDTH: u16 = 556;
const COURIER_WIDTH: u16 = 600;
/// From one line to the next, and the height of capitals, in ems.
const LEADING: f64 = 1.15;
const CAPITALS: f64 = 0.72;
/// Between the border and the text, in points.
const PADDING: f64 = 1.0;
/// The size of several lines where the field leaves it open, in points.
const USUAL_SIZE: f64 = 12.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    /// One line, half-way up.
    Line,
    /// Wrapped lines, from the top.
    Lines,
    /// One letter in each of this many boxes.
    Cells(usize),
}

/// What a default appearance string says.
pub(super) struct Style {
    font: Object,
    /// 0 leaves it open.
    size: f64,
    pub(super) color: Vec<f64>,
    /// The share of the spare room that is left of the text.
    pub(super) alignment: f64,
}

impl Style {
    pub(super) fn of(sketch: &Sketch<'_>) -> Self {
        let mut style = Self {
            font: Object::Null,
            size: 0.0,
            color: vec![0.0],
            alignment: sketch.inherited("Q").as_count().unwrap_or(0).min(2) as f64 / 2.0,
        };
        let Object::String(instructions) = sketch.inherited("DA") else {
            return style;
        };
        let resources = sketch
            .inherited("DR")
            .as_dict()
            .cloned()
            .unwrap_or_default();
        let fonts = sketch.document.dict(&resources, "Font");
        let mut lexer = Lexer::new(&instructions);
        let mut numbers = Vec::new();
        while let Ok(Some(token)) = lexer.token() {
            match token {
                Token::Number(number) => numbers.push(number),
                Token::Name(name) => style.font = fonts.entry(unescape_name(name)).clone(),
                Token::Word(b"Tf") => {
                    style.size = numbers.drain(..).next_back().unwrap_or(0.0).abs()
                }
                Token::Word(b"g" | b"rg" | b"k") => style.color = std::mem::take(&mut numbers),
                _ => numbers.clear(),
            }
        }
        style
    }
}

impl Sketch<'_> {
    pub(super) fn set_text(&mut self, text: &str, style: &Style, frame: Frame, layout: Layout) {
        let text = text
            .replace("\r\n", "\n")
            .replace('\r', "\n")
            .replace('\t', " ");
        let text = if layout == Layout::Lines {
            text
        } else {
            text.replace('\n', " ")
        };
        if text.trim().is_empty() {
            return;
        }
        let (codes, _, is_foreign) = WINDOWS_1252.encode(&text);
        if is_foreign {
            self.is_complete = false;
            return;
        }
        let widths = self.choose_font(style, text.is_ascii());
        let ems = |line: &[u8]| {
            line.iter()
                .map(|&code| widths[usize::from(code)])
                .sum::<f64>()
        };
        let [left, bottom, right, top] = frame;
        let room = right - left - 2.0 * PADDING;
        let size = match layout {
            _ if style.size > 0.0 => style.size,
            Layout::Lines => USUAL_SIZE,
            _ => ((top - bottom) / LEADING).min(room / ems(&codes)),
        };
        let start = |line: &[u8]| left + PADDING + style.alignment * (room - ems(line) * size);
        let middle = (bottom + top - CAPITALS * size) / 2.0;
        let runs: Vec<(&[u8], [f64; 2])> = match layout {
            Layout::Line => vec![(&codes, [start(&codes), middle])],
            Layout::Lines => {
                let lines = wrap(&codes, &widths, room / size).into_iter().zip(0..);
                let baseline = |row: i32| top - size * (1.0 + LEADING * f64::from(row));
                lines
                    .map(|(line, row)| (line, [start(line), baseline(row)]))
                    .collect()
            }
            Layout::Cells(cells) => {
                let center =
                    |cell: usize| left + (right - left) * (cell as f64 + 0.5) / cells as f64;
                let run =
                    |(letter, cell)| (letter, [center(cell) - ems(letter) * size / 2.0, middle]);
                codes.chunks(1).zip(0..cells).map(run).collect()
            }
        };
        self.fill_color(&style.color);
        self.put(&[], "BT /F");
        self.put(&[size], "Tf");
        for (codes, [x, y]) in runs {
            self.put(&[1.0, 0.0, 0.0, 1.0, x, y], "Tm");
            self.show(codes);
        }
        self.put(&[], "ET");
    }

    /// Takes the style's font if that is sure to have the letters, and else Helvetica. Returns the
    /// width of each code, in ems.
    fn choose_font(&mut self, style: &Style, is_ascii: bool) -> [f64; 256] {
        let document = self.document;
        let mut font = document
            .resolve(&style.font)
            .as_dict()
            .cloned()
            .unwrap_or_default();
        let kind = document.get(&font, "Subtype");
        let name = document
            .get(&font, "BaseFont")
            .as_name()
            .unwrap_or_default()
            .to_vec();
        let is_whole =
            (kind.is_name("Type1") || kind.is_name("TrueType")) && name.get(6) != Some(&b'+');
        let has_codes = is_ascii || document.get(&font, "Encoding").is_name("WinAnsiEncoding");
        self.font = Some(style.font.clone());
        if !(is_whole && has_codes) {
            let is_standard = is_whole && !font.has("FontDescriptor");
            font = Dict::of([
                ("Type", Object::name("Font")),
                ("Subtype", Object::name("Type1")),
                (
                    "BaseFont",
                    Object::name(if is_standard { &name[..] } else { b"Helvetica" }),
                ),
                ("Encoding", Object::name("WinAnsiEncoding")),
            ]);
            self.font = Some(font.clone().into());
        }
        let is_courier = font
            .entry("BaseFont")
            .as_name()
            .is_some_and(|name| name.starts_with(b"Courier"));
        let stated = document.numbers(&font, "Widths").unwrap_or_default();
        let first = document.get(&font, "FirstChar").as_count().unwrap_or(0);
        std::array::from_fn(|code| {
            let usual = HELVETICA.get(code.wrapping_sub(32)).unwrap_or(&USUAL_WIDTH);
            let usual = if is_courier { COURIER_WIDTH } else { *usual };
            stated
                .get(code.wrapping_sub(first))
                .unwrap_or(&usual.into())
                / 1000.0
        })
    }
}

/// Breaks text at its line ends, and at spaces so that no line is wider than `room` ems.
fn wrap<'a>(text: &'a [u8], widths: &[f64; 256], room: f64) -> Vec<&'a [u8]> {
    let mut lines = Vec::new();
    for mut rest in text.split(|&code| code == b'\n') {
        loop {
            let mut used = 0.0;
            let fits = |code: &&u8| {
                used += widths[usize::from(**code)];
                used <= room
            };
            let fitting = rest.iter().take_while(fits).count().max(1);
            if fitting >= rest.len() {
                break;
            }
            let space = rest[..=fitting].iter().rposition(|&code| code == b' ');
            lines.push(&rest[..space.unwrap_or(fitting)]);
            rest = &rest[space.map_or(fitting, |space| space + 1)..];
        }
        lines.push(rest);
    }
    lines
}
