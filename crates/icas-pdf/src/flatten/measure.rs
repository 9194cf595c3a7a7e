//! Compares how a page should print with how its conversion would.

use std::collections::HashMap;

use icas_profile::Press;
use kurbo::{Affine, Point, Rect};

use super::grid::Grid;
use super::{Canvas, Excerpt, Pixels, Unit, Way};
use crate::Concern;
use crate::error::Result;
use crate::scene::Scene;

/// Pages are compared at this resolution at most. Lines of any width show in it, as they take every pixel
/// that they touch.
const DPI: f64 = 100.0;
/// A large area is compared more coarsely, in about this many pixels: A4 at 50 dpi where that decides
/// what is flattened, and at 20 dpi for the warnings, which every conversion pays for.
const PIXELS: f64 = 240_000.0;
const PIXELS_TO_WARN: f64 = 40_000.0;
/// The pixels along the side of a cell. Of each, only the worst pixel's colour is worked out.
const CELL: usize = 3;
/// Inks that differ by no more than this many codes differ by rounding.
const ROUNDING: u8 = 2;
/// A change of colour is flattened from this ΔE00, which is about the least that shows.
const FLATTENED_CHANGE: f64 = 1.0;
/// It gets a warning from this one, which a press run varies by.
const WARNED_CHANGE: f64 = 2.0;
/// Ink over the limit gets a warning from this many points.
const WARNED_INK: f64 = 1.0;
const CODES_A_POINT: f64 = 2.55;
const MILLIMETRES_A_POINT: f64 = 25.4 / 72.0;

/// The part of a page where objects mix, as it should print.
pub(crate) struct Sight<'a> {
    canvas: &'a dyn Canvas,
    press: &'a Press,
    scene: &'a Scene,
    units: &'a [Unit],
    area: Rect,
    dpi: f64,
    truth: Pixels,
    /// In codes.
    limit: f64,
}

/// Where a conversion is wrong.
pub(crate) struct Faults {
    places: Grid,
    /// The highest total ink over the limit in percent, and the largest ΔE00, each with its place.
    ink: Option<(f64, Point)>,
    color: Option<(f64, Point)>,
}

impl<'a> Sight<'a> {
    /// `None` if no object mixes with process inks. `limit` is in codes.
    pub(crate) fn new(
        canvas: &'a dyn Canvas,
        press: &'a Press,
        (scene, units): (&'a Scene, &'a [Unit]),
        limit: f64,
        only_warns: bool,
    ) -> Result<Option<Self>> {
        let mixing = units
            .iter()
            .filter(|unit| unit.way > Way::Spot && !unit.is_annotation);
        let area = mixing
            .map(|unit| unit.bounds)
            .reduce(|all, one| all.union(one));
        let Some(area) = area.filter(|area| area.overlaps(scene.media)) else {
            return Ok(None);
        };
        let margin = 1.0 / scene.unit;
        let area = area.inflate(margin, margin).intersect(scene.media);
        let square_inches = area.area() * (scene.unit / 72.0).powi(2);
        let pixels = if only_warns { PIXELS_TO_WARN } else { PIXELS };
        let dpi = DPI.min((pixels / square_inches).sqrt());
        let omitted = &omitted(scene, units, |unit| unit.is_annotation);
        let truth = canvas.draw(Excerpt {
            scene,
            area,
            dpi,
            omitted,
        })?;
        Ok(Some(Self {
            canvas,
            press,
            scene,
            units,
            area,
            dpi,
            truth,
            limit,
        }))
    }

    /// The faults of `converted`, which is the page's conversion with its inks as they stand.
    pub(crate) fn of_conversion(&self, converted: &Scene) -> Result<Faults> {
        let omitted = vec![false; converted.origins.len()];
        Ok(self.compare(&self.draw(converted, &omitted)?))
    }

    /// The faults that overprinting black would bring if all else were right.
    pub(crate) fn of_black(&self) -> Result<Faults> {
        let omitted = omitted(self.scene, self.units, |unit| {
            unit.is_annotation || unit.way == Way::Black
        });
        let mut printed = self.draw(self.scene, &omitted)?;
        let black = self.press.black();
        let truths = self.truth.codes.chunks_exact(self.truth.channels);
        for (pixel, truth) in printed.codes.chunks_exact_mut(printed.channels).zip(truths) {
            pixel[black] = truth[black];
        }
        Ok(self.compare(&printed))
    }

    fn draw(&self, scene: &Scene, omitted: &[bool]) -> Result<Pixels> {
        let Self { area, dpi, .. } = *self;
        self.canvas.draw(Excerpt {
            scene,
            area,
            dpi,
            omitted,
        })
    }

    fn compare(&self, printed: &Pixels) -> Faults {
        let [width, height] = self.truth.size;
        let inks = self.scene.inks;
        let at = |pixels: &'_ Pixels, [x, y]: [usize; 2]| (y * width + x) * pixels.channels;
        let pair =
            |place| [&self.truth, printed].map(|pixels| &pixels.codes[at(pixels, place)..][..inks]);
        let across = self.area.width() / width as f64;
        let down = self.area.height() / height as f64;
        let to_page = Affine::new([across, 0.0, 0.0, -down, self.area.x0, self.area.y1]);
        let mut faults = Faults {
            places: Grid::over(self.scene.media),
            ink: None,
            color: None,
        };
        let mut changes = HashMap::new();
        for top in (0..height).step_by(CELL) {
            for left in (0..width).step_by(CELL) {
                let rows = top..height.min(top + CELL);
                let cell = rows.flat_map(|y| (left..width.min(left + CELL)).map(move |x| [x, y]));
                let differing = cell.filter(|&place| pair(place)[0] != pair(place)[1]);
                let frame = |[x, y]: [usize; 2]| {
                    to_page.transform_rect_bbox(Rect::from_origin_size(
                        (x as f64, y as f64),
                        (1.0, 1.0),
                    ))
                };
                for place in differing.clone() {
                    faults.add_ink(self.excess(pair(place)), frame(place));
                }
                if let Some(place) = differing.max_by_key(|&place| distance(pair(place))) {
                    let change = changes
                        .entry(pair(place))
                        .or_insert_with(|| self.change(pair(place)));
                    faults.add_color(*change, frame(place));
                }
            }
        }
        faults
    }

    /// The total ink in percent, if it passes the limit where the right inks do not pass it as far.
    fn excess(&self, pair: [&[u8]; 2]) -> Option<f64> {
        let [truth, printed] =
            pair.map(|inks| inks.iter().map(|&code| f64::from(code)).sum::<f64>());
        (printed > self.limit.max(truth) + 1.0).then_some(printed / CODES_A_POINT)
    }

    fn change(&self, pair: [&[u8]; 2]) -> f64 {
        if pair[0]
            .iter()
            .zip(pair[1])
            .all(|(a, b)| a.abs_diff(*b) <= ROUNDING)
        {
            return 0.0;
        }
        let areas = |inks: &[u8]| Vec::from_iter(inks.iter().map(|&code| f64::from(code) / 255.0));
        let [truth, printed] = pair.map(|inks| self.press.predict(&areas(inks)));
        truth.delta_e(printed)
    }

    /// What to say of faults that are left as they are.
    pub(crate) fn concerns(&self, faults: &Faults) -> Vec<Concern> {
        let upright = self.scene.turn() * Affine::scale(self.scene.unit * MILLIMETRES_A_POINT);
        let sheet = upright.transform_rect_bbox(self.scene.media);
        let near = |place: Point| {
            let place = upright * place;
            [place.x - sheet.x0, sheet.y1 - place.y].map(|length| length.round() as u32)
        };
        let ink = faults
            .ink
            .filter(|(total, _)| *total >= self.limit / CODES_A_POINT + WARNED_INK);
        let ink = ink.map(|(total, place)| Concern::InkOver {
            percent: total.round() as u32,
            near: near(place),
        });
        let color = faults.color.filter(|(change, _)| *change >= WARNED_CHANGE);
        let color = color.map(|(change, place)| Concern::ColorChange {
            tenths: (10.0 * change).round() as u32,
            near: near(place),
        });
        ink.into_iter().chain(color).collect()
    }
}

impl Faults {
    pub(crate) fn touch(&self, unit: &Unit) -> bool {
        self.places.touches(unit.bounds)
    }

    fn add_ink(&mut self, total: Option<f64>, frame: Rect) {
        if let Some(total) = total {
            self.places.add(frame);
            keep_worst(&mut self.ink, total, frame);
        }
    }

    fn add_color(&mut self, change: f64, frame: Rect) {
        if change >= FLATTENED_CHANGE {
            self.places.add(frame);
            keep_worst(&mut self.color, change, frame);
        }
    }
}

fn keep_worst(worst: &mut Option<(f64, Point)>, amount: f64, frame: Rect) {
    if worst.is_none_or(|(most, _)| amount > most) {
        *worst = Some((amount, frame.center()));
    }
}

fn distance([truth, printed]: [&[u8]; 2]) -> u32 {
    truth
        .iter()
        .zip(printed)
        .map(|(a, b)| u32::from(a.abs_diff(*b)))
        .sum()
}

/// For each of the scene's origins, whether it is that of such a unit.
pub(crate) fn omitted(
    scene: &Scene,
    units: &[Unit],
    is_omitted: impl Fn(&Unit) -> bool,
) -> Vec<bool> {
    let mut omitted = vec![false; scene.origins.len()];
    for unit in units {
        omitted[unit.origin as usize] = is_omitted(unit);
    }
    omitted
}
