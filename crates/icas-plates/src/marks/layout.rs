//! Where the marks go. Lengths are in millimetres, from the top left corner of the page.

use font8x8::{BASIC_FONTS, GREEK_FONTS, LATIN_FONTS, UnicodeFonts};
use icas_profile::Percent;
use icas_profile::calibration::control_strip;

use super::{Mark, Marks};
use crate::{ColorantKind, Length, SOLID, Sheet};

/// The margin for trim and registration marks, and the part of it that they take. The usual 3 mm of
/// bleed stay clear, even around a page that has none.
const MARGIN: f64 = 10.0;
const MARK_SPAN: [f64; 2] = [3.0, 9.0];
const TARGET_RADIUS: f64 = 2.0;
/// The usual 0.25 pt.
const LINE: f64 = 0.09;

/// The side of a patch, which suits a hand-held instrument's aperture of up to 4 mm.
const PATCH: f64 = 6.0;
/// Names and patches get at least this width, so that a small label does not get a long tail of them.
const LEAST_WIDTH: f64 = 120.0;
/// Bare paper above the names and below the patches.
const RIM: f64 = 2.0;

/// One dot of the font, whose letters are 8 dots square, and the dots from one line to the next.
const DOT: f64 = 0.25;
const LINE_DOTS: usize = 12;

/// What the margin says.
pub(crate) struct Slug {
    /// The job and its page, for every plate.
    pub(crate) title: String,
    /// For each plate, its name and screen.
    pub(crate) labels: Vec<String>,
    /// No patch has more ink than this.
    pub(crate) ink_limit: Percent,
}

/// Marks in pixels from the page's corner, before the margins are known.
struct Drawing {
    /// Pixels in a millimetre, across and down.
    scale: [f64; 2],
    shapes: Vec<([i64; 4], Option<usize>, u16)>,
}

impl Marks {
    pub(crate) fn new(page: &Sheet, dpi: [f64; 2], slug: &Slug) -> Self {
        let mut drawing = Drawing {
            scale: dpi.map(|dpi| Length::millimetres(1.0).pixels(dpi)),
            shapes: Vec::new(),
        };
        let scale = drawing.scale;
        let pixels = [page.width, page.height].map(f64::from);
        let size = [0, 1].map(|axis| pixels[axis] / scale[axis]);
        let trim = page.trim.unwrap_or([0.0, 0.0, pixels[0], pixels[1]]);
        let trim = [0, 1, 2, 3].map(|side| trim[side].clamp(0.0, pixels[side % 2]));
        drawing.corners_and_targets(size, [0, 1, 2, 3].map(|side| trim[side] / scale[side % 2]));
        let width = size[0].max(LEAST_WIDTH);
        let left = (size[0] - width) / 2.0;
        let top = drawing.names(slug, left, width);
        let bottom = drawing.bar(page, slug.ink_limit, [left, size[1] + MARGIN], width);

        let pixel = |axis: usize, length: f64| (length * scale[axis]).ceil() as i64;
        let corner = [pixel(0, MARGIN - left), pixel(1, RIM - top)];
        let mut sheet = page.clone();
        sheet.width += 2 * corner[0] as u32;
        sheet.height = (corner[1] + pixel(1, bottom + RIM)) as u32;
        sheet.trim = Some([0, 1, 2, 3].map(|side| trim[side] + corner[side % 2] as f64));
        let limits = [sheet.width, sheet.height].map(i64::from);
        let mark = |&(sides, plane, tone): &([i64; 4], _, _)| {
            let at = |side: usize| (sides[side] + corner[side % 2]).clamp(0, limits[side % 2]);
            Mark {
                columns: at(0) as usize..at(2) as usize,
                rows: at(1) as u32..at(3) as u32,
                plane,
                tone,
            }
        };
        Self {
            marks: drawing.shapes.iter().map(mark).collect(),
            corner: (corner[0] as usize, corner[1] as u32),
            page: page.clone(),
            sheet,
        }
    }
}

impl Drawing {
    /// A rectangle by its left, top, right and bottom. It takes at least one pixel each way.
    fn rectangle(&mut self, sides: [f64; 4], plane: Option<usize>, tone: u16) {
        let [left, top, right, bottom] =
            [0, 1, 2, 3].map(|side| (sides[side] * self.scale[side % 2]).round() as i64);
        let sides = [left, top, right.max(left + 1), bottom.max(top + 1)];
        self.shapes.push((sides, plane, tone));
    }

    /// A line on every plate, along `axis` from one place to another, and `at` on the other axis.
    fn line(&mut self, axis: usize, [from, to]: [f64; 2], at: f64) {
        let mut sides = [
            at - LINE / 2.0,
            at - LINE / 2.0,
            at + LINE / 2.0,
            at + LINE / 2.0,
        ];
        sides[axis] = from;
        sides[axis + 2] = to;
        self.rectangle(sides, None, SOLID);
    }

    /// Trim marks in line with the trim's sides, and a registration mark in the middle of each.
    fn corners_and_targets(&mut self, size: [f64; 2], trim: [f64; 4]) {
        let [near, far] = MARK_SPAN;
        for (axis, other) in [(0, 1), (1, 0)] {
            for span in [[-far, -near], [size[axis] + near, size[axis] + far]] {
                self.line(axis, span, trim[other]);
                self.line(axis, span, trim[other + 2]);
                let mut centre = [(trim[other] + trim[other + 2]) / 2.0; 2];
                centre[axis] = (span[0] + span[1]) / 2.0;
                self.target(centre, (far - near) / 2.0);
            }
        }
    }

    /// A ring, and a cross with arms of this length.
    fn target(&mut self, [x, y]: [f64; 2], arm: f64) {
        self.line(0, [x - arm, x + arm], y);
        self.line(1, [y - arm, y + arm], x);
        let pitch = 1.0 / self.scale[1];
        let half = LINE.max(pitch) / 2.0;
        let rows = ((TARGET_RADIUS + half) / pitch).ceil() as i64;
        for row in -rows..rows {
            let top = ((y / pitch).round() + row as f64) * pitch;
            let rise = top + pitch / 2.0 - y;
            let [inner, outer] = [-half, half].map(|more| {
                ((TARGET_RADIUS + more).powi(2) - rise * rise)
                    .max(0.0)
                    .sqrt()
            });
            if outer > 0.0 {
                self.rectangle([x - outer, top, x - inner, top + pitch], None, SOLID);
                self.rectangle([x + inner, top, x + outer, top + pitch], None, SOLID);
            }
        }
    }

    /// Sets the title, and then each plate's label in a place of its own, so that the printed sheet
    /// shows which inks it has had. Returns the top of the text.
    fn names(&mut self, slug: &Slug, left: f64, width: f64) -> f64 {
        let dot = self
            .scale
            .map(|scale| (DOT * scale).round().max(1.0) as i64);
        let room = ((width * self.scale[0]) as usize / (8 * dot[0] as usize)).max(1);
        let labels = slug.labels.iter().enumerate();
        let texts = labels.map(|(plane, label)| (Some(plane), label));
        let mut letters = Vec::new();
        let mut place = 0;
        for (plane, text) in [(None, &slug.title)].into_iter().chain(texts) {
            if plane == Some(0) || place % room + text.chars().count() > room {
                place = place.next_multiple_of(room);
            }
            letters.extend(
                text.chars()
                    .zip(place..)
                    .map(|(letter, at)| (letter, at, plane)),
            );
            place += text.chars().count() + 2;
        }
        let lines = letters.last().map_or(0, |(_, at, _)| at / room + 1);
        let top = -(MARGIN * self.scale[1]).ceil() as i64 - (lines * LINE_DOTS) as i64 * dot[1];
        let left = (left * self.scale[0]) as i64;
        for (letter, at, plane) in letters {
            let x = left + (at % room * 8) as i64 * dot[0];
            let y = top + (at / room * LINE_DOTS) as i64 * dot[1];
            self.letter(letter, [x, y], dot, plane);
        }
        top as f64 / self.scale[1]
    }

    fn letter(&mut self, letter: char, [left, top]: [i64; 2], dot: [i64; 2], plane: Option<usize>) {
        let find = |letter| {
            (BASIC_FONTS.get(letter).or(LATIN_FONTS.get(letter))).or(GREEK_FONTS.get(letter))
        };
        let glyph = find(letter).or(find('?')).unwrap_or_default();
        for (row, bits) in (0..).zip(glyph) {
            for column in (0..8).filter(|column| bits >> column & 1 == 1) {
                let [x, y] = [left + column * dot[0], top + row * dot[1]];
                self.shapes
                    .push(([x, y, x + dot[0], y + dot[1]], plane, SOLID));
            }
        }
    }

    /// The patches of the press's control strip in their order, and then a row that has each spot's
    /// solid and 50% tint. Returns the bottom of the bar.
    fn bar(&mut self, page: &Sheet, limit: Percent, [left, top]: [f64; 2], width: f64) -> f64 {
        let process = page.planes_of(&[ColorantKind::Process]);
        let names = Vec::from_iter(process.iter().map(|&plane| &*page.colorants[plane].name));
        let mut patches: Vec<Vec<(usize, f64)>> = Vec::new();
        for areas in control_strip(&names) {
            // In whole percent, as the strip's reference file has them.
            let percents = areas.iter().map(|area| (100.0 * area).round());
            if percents.clone().sum::<f64>() <= limit.0 {
                patches.push(process.iter().copied().zip(percents).collect());
            }
        }
        let room = (width / PATCH) as usize;
        for (index, plane) in page
            .planes_of(&[ColorantKind::Spot])
            .into_iter()
            .enumerate()
        {
            if index == 0 {
                patches.resize(patches.len().next_multiple_of(room), Vec::new());
            }
            patches.extend([100.0, 50.0].map(|percent| vec![(plane, percent)]));
        }
        for (index, patch) in patches.iter().enumerate() {
            let x = left + (index % room) as f64 * PATCH;
            let y = top + (index / room) as f64 * PATCH;
            for &(plane, percent) in patch {
                let tone = (percent / 100.0 * f64::from(SOLID)).round() as u16;
                self.rectangle([x, y, x + PATCH, y + PATCH], Some(plane), tone);
            }
        }
        top + patches.len().div_ceil(room) as f64 * PATCH
    }
}
