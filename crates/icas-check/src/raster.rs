//! A page's plates, small enough to be held whole.

use std::ops::Range;

use icas_plates::{Colorant, ColorantKind, Sheet};

use crate::{Area, Planes, Reducer};

/// The resolution of a picture that states none: the usual one for offset.
const USUAL_DPI: f64 = 300.0;

/// A page's plates, with their place on the page.
#[derive(Clone, Debug)]
pub struct Raster {
    /// A plane for each colorant, with 0 as no ink.
    pub plates: Planes,
    /// The press's inks in its order, and then the others.
    pub colorants: Vec<Colorant>,
    /// The page's width and height in points.
    pub points: [f64; 2],
    /// Whether that is known. A picture that states no resolution is taken to have the usual one.
    pub has_size: bool,
    /// The finished page, if it is cut from the sheet.
    pub trim: Option<Area>,
    /// How many of the sheet's pixels one of these stands for, across and down.
    pub step: usize,
    /// How much of each pixel shows a registration mark. Empty if that is not known.
    pub(crate) registration: Vec<u8>,
    /// A pixel's width and height in points.
    pixel: [f64; 2],
}

impl Raster {
    /// From a reducer that has had all rows of the sheet.
    pub fn new(sheet: &Sheet, reducer: Reducer) -> Self {
        let step = reducer.step();
        let mut plates = reducer.finish();
        let registration = plates.planes.split_off(sheet.colorants.len()).pop();
        let [across, down] = sheet.dpi.unwrap_or([USUAL_DPI; 2]).map(|dpi| 72.0 / dpi);
        let points = [
            f64::from(sheet.width) * across,
            f64::from(sheet.height) * down,
        ];
        let trim = |[left, top, right, bottom]: [f64; 4]| {
            Area::new([
                left * across,
                points[1] - bottom * down,
                right * across,
                points[1] - top * down,
            ])
        };
        Self {
            plates,
            colorants: sheet.colorants.clone(),
            points,
            has_size: sheet.dpi.is_some(),
            trim: sheet.trim.map(trim),
            step,
            registration: registration.unwrap_or_default(),
            pixel: [across, down].map(|side| side * step as f64),
        }
    }

    /// The planes that put colour on the paper. Their sum is the total ink.
    pub fn inks(&self) -> Vec<usize> {
        let is_ink = |&plane: &usize| {
            matches!(
                self.colorants[plane].kind,
                ColorantKind::Process | ColorantKind::Spot
            )
        };
        (0..self.colorants.len()).filter(is_ink).collect()
    }

    pub(crate) fn whole(&self) -> Area {
        Area::new([0.0, 0.0, self.points[0], self.points[1]])
    }

    /// The trim, or else the whole page.
    pub(crate) fn finished(&self) -> Area {
        self.trim.unwrap_or(self.whole())
    }

    /// The longer side of a pixel, in points.
    pub(crate) fn grain(&self) -> f64 {
        self.pixel[0].max(self.pixel[1])
    }

    /// The place in a plane of the pixel at this point, if that is on the page.
    pub(crate) fn at(&self, point: [f64; 2]) -> Option<usize> {
        let [width, height] = self.plates.size;
        let x = ((point[0] / self.pixel[0]) as usize).min(width - 1);
        let y = (((self.points[1] - point[1]) / self.pixel[1]) as usize).min(height - 1);
        self.whole().holds(point).then_some(y * width + x)
    }

    /// The columns and rows that an area touches.
    pub(crate) fn span(&self, area: Area) -> [Range<usize>; 2] {
        let edges = [
            [area.left, area.right],
            [area.top, area.bottom].map(|y| self.points[1] - y),
        ];
        [0, 1].map(|axis| {
            let [start, end] = edges[axis].map(|edge| edge / self.pixel[axis]);
            let end = (end.ceil() as usize).min(self.plates.size[axis]);
            (start as usize).min(end)..end
        })
    }

    /// The places in a plane of these columns and rows.
    pub(crate) fn places(
        &self,
        [columns, rows]: [Range<usize>; 2],
    ) -> impl Iterator<Item = usize> + Clone {
        let width = self.plates.size[0];
        rows.flat_map(move |y| y * width + columns.start..y * width + columns.end)
    }

    /// The box of these columns and rows.
    pub(crate) fn area_of(&self, [columns, rows]: &[Range<usize>; 2]) -> Area {
        let x = |column: usize| (column as f64 * self.pixel[0]).min(self.points[0]);
        let y = |row: usize| (self.points[1] - row as f64 * self.pixel[1]).max(0.0);
        Area::new([x(columns.start), y(rows.end), x(columns.end), y(rows.start)])
    }

    pub(crate) fn is_registration(&self, place: usize) -> bool {
        self.registration.get(place).is_some_and(|&share| share > 0)
    }

    /// The dot area of one plane, in percent.
    pub(crate) fn percent(&self, plane: usize, place: usize) -> f64 {
        f64::from(self.plates.planes[plane][place]) / 2.55
    }

    /// The sum of some planes, in percent.
    pub(crate) fn total(&self, planes: &[usize], place: usize) -> f64 {
        let tone = |&plane: &usize| u32::from(self.plates.planes[plane][place]);
        f64::from(planes.iter().map(tone).sum::<u32>()) / 2.55
    }

    /// The box around the artwork of one plane within the trim, where it has over `least` percent.
    pub(crate) fn inked(&self, plane: usize, least: f64) -> Option<Area> {
        let [columns, rows] = self.span(self.finished());
        let width = self.plates.size[0];
        let of_row = |y: usize| {
            let has_ink = |x: &usize| {
                self.percent(plane, y * width + x) > least && !self.is_registration(y * width + x)
            };
            let first = columns.clone().find(has_ink)?;
            let last = columns.clone().rfind(has_ink)?;
            Some(self.area_of(&[first..last + 1, y..y + 1]))
        };
        rows.filter_map(of_row).reduce(Area::join)
    }
}
