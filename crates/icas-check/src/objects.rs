//! The checks of single objects: type, lines and pictures.

use std::collections::BTreeMap;

use icas_plates::ColorantKind;

use crate::area::{Area, MM};
use crate::finding::{Findings, Hit, figure};
use crate::{FindingKind, Mark, Page, Painted, Raster, Thresholds};

/// Sizes in a file are rounded, so one that is within this share of a threshold meets it.
const ROUNDING: f64 = 0.02;
/// An ink with less than this dot area leaves no fringe when it is out of register.
const FRINGES: f32 = 0.1;
/// An ink that is this much heavier around a knocked-out object, in points, closes in on it.
const CLOSES_IN: f64 = 25.0;
/// An ink this dark in L*, at half its strength or more, hides what closes in on it.
const DARK: f64 = 40.0;
/// A picture with no more pixels than this across or down is a tint or a ramp that is stretched.
const RAMP_PIXELS: u32 = 2;
/// Nobody sees the pixels of a picture under this size, in points.
const TINY_PICTURE: f64 = 3.0 * MM;
/// A filled shape is a rule if it is this many times as long as the widest line that is checked.
const RULE_LENGTH: f64 = 30.0;
/// The least difference in dot area, in points, by which an object shows.
const CONTRAST: f64 = 3.0;
/// An object whose box has more pixels than this is taken to show, which bounds the search.
const MOST_SEARCHED: usize = 40_000;
/// What lies around an object is judged from up to this many pixels across and down.
const SAMPLES: usize = 12;

/// The faults of a page's objects, by the message that they get.
#[derive(Default)]
struct Hits<'a> {
    vanished: Vec<Hit>,
    coarse: Vec<Hit>,
    hairlines: Vec<Hit>,
    fonts: BTreeMap<&'a str, Area>,
    /// By what it is, and whether it is reversed.
    fine: BTreeMap<(&'static str, bool), Vec<Hit>>,
}

pub(crate) fn check(page: Page<'_>, thresholds: &Thresholds, found: &mut Findings) {
    let mut hits = Hits::default();
    let mut before = None;
    for object in page.objects {
        // Marks, colour bars and the job's slug lie outside the trim, or just touch it.
        let inside = object.area.meet(page.raster.finished().grown(-1.0));
        if inside.is_some() && !object.is_registration && !outlines(object, before) {
            hits.add(object, page.raster, thresholds);
        }
        before = Some(object);
    }
    hits.tell(thresholds, found);
}

/// Whether a line only runs round the shape before it, in that shape's own colour.
fn outlines(line: &Painted, before: Option<&Painted>) -> bool {
    let is_outlined = |shape: &Painted| {
        let mut sides = shape.area.sides().into_iter().zip(line.area.sides());
        shape.mark == Mark::Fill
            && shape.inks == line.inks
            && sides.all(|(a, b)| (a - b).abs() < 1.0)
    };
    matches!(line.mark, Mark::Line { .. }) && before.is_some_and(is_outlined)
}

fn is_under(size: f64, threshold: f64) -> bool {
    size < threshold * (1.0 - ROUNDING)
}

impl<'a> Hits<'a> {
    fn add(&mut self, object: &'a Painted, raster: &Raster, thresholds: &Thresholds) {
        let area = object.area.meet(raster.whole()).unwrap_or(object.area);
        if object.vanishes {
            return self.vanished.push(Hit::new(area, 0.0));
        }
        let [narrow, long] = [
            area.width().min(area.height()),
            area.width().max(area.height()),
        ];
        let widest_line = thresholds.line.max(thresholds.thin_line);
        let width = match &object.mark {
            &Mark::Picture { pixels, ppi } => {
                let is_picture =
                    pixels.iter().all(|&side| side > RAMP_PIXELS) && narrow > TINY_PICTURE;
                let is_coarse = is_picture && is_under(ppi, thresholds.resolution);
                return self.coarse.extend(is_coarse.then(|| Hit::new(area, ppi)));
            }
            Mark::Text { size, missing_font } => {
                if let Some(font) = missing_font {
                    let used = self.fonts.entry(font).or_insert(area);
                    *used = used.join(area);
                }
                if is_under(*size, thresholds.small_text) && has_contrast(raster, area) {
                    self.add_fine("type", Hit::new(area, *size), object, raster);
                }
                return;
            }
            Mark::Line { width } => *width,
            Mark::Fill if long > RULE_LENGTH * widest_line => narrow,
            Mark::Fill => return,
        };
        if !is_under(width, widest_line)
            || is_drawing(object, raster)
            || !shows_as_line(raster, area)
        {
            return;
        }
        if is_under(width, thresholds.line) {
            self.hairlines.push(Hit::new(area, width));
        }
        if is_under(width, thresholds.thin_line) {
            self.add_fine("a line", Hit::new(area, width), object, raster);
        }
    }

    /// Notes an object that is too fine for the register of the inks that make it.
    fn add_fine(&mut self, what: &'static str, hit: Hit, object: &Painted, raster: &Raster) {
        if object.inks.is_empty() {
            return;
        }
        let inks = raster.inks();
        let own = |plane: usize| object.inks.get(plane).copied().unwrap_or(0.0);
        let is_dark = |&plane: &usize| own(plane) >= 0.5 && raster.colorants[plane].color.l < DARK;
        let closes_in = |&&plane: &&usize| {
            around(raster, plane, hit.area) > 100.0 * f64::from(own(plane)) + CLOSES_IN
        };
        let is_mixed = inks.iter().filter(|&&plane| own(plane) >= FRINGES).count() > 1;
        if is_mixed || (!inks.iter().any(is_dark) && inks.iter().filter(closes_in).count() > 1) {
            self.fine.entry((what, !is_mixed)).or_default().push(hit);
        }
    }

    fn tell(self, thresholds: &Thresholds, found: &mut Findings) {
        found.add_all(FindingKind::WhiteOverprint, self.vanished, |_| {
            "white is set to overprint, so it will vanish; turn its overprint off".into()
        });
        found.add_all(FindingKind::LowResolution, self.coarse, |hit| {
            format!(
                "a picture has {:.0} ppi at its size, and will look soft or jagged; use one with at least {} ppi, or make it smaller",
                hit.least,
                figure(thresholds.resolution)
            )
        });
        found.add_all(FindingKind::Hairline, self.hairlines, |hit| {
            format!(
                "a line of {} pt is too thin to hold on the plate; make it at least {} pt",
                figure(hit.least),
                figure(thresholds.line)
            )
        });
        for (font, area) in self.fonts {
            let message = format!(
                "the font {font:?} is not embedded, so another takes its place; export the PDF with all its fonts"
            );
            found.add(FindingKind::FontNotEmbedded, area, message);
        }
        for ((what, is_reversed), hits) in self.fine {
            let least = figure(if what == "type" {
                thresholds.small_text
            } else {
                thresholds.thin_line
            });
            let (fault, remedy) = match is_reversed {
                true => (
                    "is reversed out of several inks, and fills in",
                    "put it on one ink",
                ),
                false => ("is in several inks, and blurs", "use one ink"),
            };
            found.add_all(FindingKind::SmallTextInks, hits, |hit| {
                let size = figure(hit.least);
                format!("{what} of {size} pt {fault} when they are out of register; {remedy}, or make it at least {least} pt")
            });
        }
    }
}

/// Whether an object is only on plates that do not print, as a die line is.
fn is_drawing(object: &Painted, raster: &Raster) -> bool {
    let used = object
        .inks
        .iter()
        .zip(&raster.colorants)
        .filter(|(area, _)| **area > 0.0);
    let mut kinds = used.map(|(_, colorant)| colorant.kind).peekable();
    kinds.peek().is_some()
        && kinds.all(|kind| matches!(kind, ColorantKind::Guide | ColorantKind::Finish))
}

/// Whether anything can be seen in an area. An object that is covered, or is in the colour of its
/// ground, leaves it flat.
fn has_contrast(raster: &Raster, area: Area) -> bool {
    let span = raster.span(area.grown(raster.grain()));
    let varies = |plane: usize| {
        let mut tones = raster
            .places(span.clone())
            .map(|place| raster.percent(plane, place));
        let first = tones.next().unwrap_or(0.0);
        tones.any(|tone| (tone - first).abs() > CONTRAST)
    };
    span[0].len() * span[1].len() > MOST_SEARCHED || (0..raster.colorants.len()).any(varies)
}

/// A level or upright line must differ from what lies on both its sides. The slivers into which
/// programs cut gradients and flattened artwork do not.
fn shows_as_line(raster: &Raster, area: Area) -> bool {
    let grain = raster.grain();
    if area.width().min(area.height()) > 2.0 * grain {
        return has_contrast(raster, area);
    }
    let [columns, rows] = raster.span(area.grown(2.0 * grain));
    let stands_out = |across: [std::ops::Range<usize>; 2]| {
        (0..raster.colorants.len()).any(|plane| {
            let tones = Vec::from_iter(
                raster
                    .places(across.clone())
                    .map(|place| raster.percent(plane, place)),
            );
            let [first, .., last] = tones[..] else {
                return false;
            };
            tones
                .iter()
                .any(|&tone| tone > first.max(last) + CONTRAST || tone < first.min(last) - CONTRAST)
        })
    };
    match columns.len() >= rows.len() {
        true => columns
            .into_iter()
            .any(|x| stands_out([x..x + 1, rows.clone()])),
        false => rows
            .into_iter()
            .any(|y| stands_out([columns.clone(), y..y + 1])),
    }
}

/// The dot area of the ground of some type or a line, in percent. Most of its box is ground.
fn around(raster: &Raster, plane: usize, area: Area) -> f64 {
    let spread =
        |range: std::ops::Range<usize>| range.clone().step_by(range.len().div_ceil(SAMPLES).max(1));
    let [columns, rows] = raster.span(area.grown(3.0 * raster.grain()));
    let width = raster.plates.size[0];
    let places = spread(rows).flat_map(|y| spread(columns.clone()).map(move |x| y * width + x));
    let mut tones = Vec::from_iter(places.map(|place| raster.percent(plane, place)));
    tones.sort_by(f64::total_cmp);
    tones.get(tones.len() / 2).copied().unwrap_or(0.0)
}
