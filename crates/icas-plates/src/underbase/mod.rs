//! White ink under whatever prints, for dark or clear material.
//!
//! `shape` finds where the white goes. `choke` draws that back from its edges, and this file keeps
//! the white whole where it is the only ink, and gives it its tone.

mod choke;
mod shape;
#[cfg(test)]
mod tests;

use std::ops::Range;

use icas_core::Xyz;

use crate::screen::{PlateError, refused};
use crate::{
    Band, Colorant, ColorantKind, Error, Length, Painter, Pipeline, Row, SOLID, Sheet, Stage,
    Window,
};
use choke::Choke;
use shape::{Shape, heaviest};

/// Colour hides the edge of the white from the second of these dot areas on. Up to the first it is
/// only a trace in what is meant as white. Chosen.
const COVERING: [f32; 2] = [0.03, 0.1];

/// An ink darker than this L* is as dark as black cloth, and needs no white under its solid.
const BLACK_LIGHTNESS: f64 = 40.0;

/// The choices for a white plate.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Underbase {
    /// The name of the plate.
    pub name: String,
    /// Whether it goes only under ink, even where alpha or a page's objects say what is painted.
    pub follows_ink: bool,
    /// Whether it is as light as the colour over it, and absent under black. If not, it is solid.
    pub follows_lightness: bool,
    /// How far it is drawn back from its edges, where colour covers it.
    pub choke: Option<Length>,
}

impl Underbase {
    /// A solid white under all that is painted, without a choke.
    pub fn new(name: impl Into<String>) -> Self {
        Self {
            name: name.into(),
            follows_ink: false,
            follows_lightness: false,
            choke: None,
        }
    }

    /// Its colorant.
    pub fn colorant(&self) -> Colorant {
        Colorant::new(&self.name, ColorantKind::White, Xyz::D50.to_lab())
    }

    /// Whether a colorant of this name is the same plate.
    pub fn is_named(&self, name: &str) -> bool {
        self.name.to_lowercase() == name.to_lowercase()
    }

    /// Adds the stage that lays it. A sheet without a resolution gets no choke.
    ///
    /// # Errors
    /// When it has the name of one of the press's inks.
    #[doc(hidden)]
    pub fn lay(&self, pipeline: &mut Pipeline<'_>) -> Result<(), Error> {
        let sheet = pipeline.sheet();
        let is_taken =
            |ink: &Colorant| ink.kind == ColorantKind::Process && self.is_named(&ink.name);
        if sheet.colorants.iter().any(is_taken) {
            return Err(refused(PlateError::UnderbaseIsInk(self.name.clone())));
        }
        let choke = match self.real_choke().zip(sheet.dpi) {
            Some((choke, dpi)) => dpi.map(|dpi| choke.pixels(dpi).max(1.0)),
            None => [0.0; 2],
        };
        pipeline.push(Whitening::new(sheet, self, choke));
        Ok(())
    }

    /// The choke, unless it is of no width.
    pub(crate) fn real_choke(&self) -> Option<Length> {
        self.choke.filter(|choke| choke.pixels(1.0) > 0.0)
    }
}

/// The stage. Its plane comes after the other colorants, unless the sheet has one of that name, whose
/// white is then kept as it is and added to.
pub(crate) struct Whitening {
    /// Its rows are those of the sheet that is given, with the shape as one more plane.
    shape: Shape,
    sheet: Sheet,
    white: usize,
    /// The pixels by which the white is drawn back, across and down.
    choke: [f64; 2],
    /// For a white that follows lightness: each colour's plane and the share that its solid takes.
    darkening: Option<Vec<(usize, f32)>>,
    /// The lightness that takes no white, from 0 to 1.
    darkest: f32,
}

impl Whitening {
    pub(crate) fn new(given: &Sheet, underbase: &Underbase, choke: [f64; 2]) -> Self {
        let mut sheet = given.clone();
        let existing = given
            .colorants
            .iter()
            .position(|each| underbase.is_named(&each.name));
        let white = existing.unwrap_or(given.colorants.len());
        match existing {
            Some(plane) => sheet.colorants[plane].kind = ColorantKind::White,
            None => sheet.colorants.push(underbase.colorant()),
        }
        let colors = sheet.planes_of(&[ColorantKind::Process, ColorantKind::Spot]);
        let lightness = |&plane: &usize| sheet.colorants[plane].color.l.clamp(0.0, 100.0);
        let darkest = colors.iter().map(lightness).fold(100.0, f64::min);
        let darkening = |plane: &usize| (*plane, 1.0 - lightness(plane) as f32 / 100.0);
        Self {
            darkening: (underbase.follows_lightness)
                .then(|| colors.iter().map(darkening).collect()),
            darkest: if darkest < BLACK_LIGHTNESS {
                darkest as f32 / 100.0
            } else {
                0.0
            },
            shape: Shape::new(given, colors, underbase.follows_ink),
            sheet,
            white,
            choke,
        }
    }

    fn reach(&self) -> u32 {
        self.choke[1].round() as u32
    }

    /// Whether a row comes out as the one above it does.
    fn repeats(&self, shapes: &Band, y: u32) -> bool {
        let reach = self.reach();
        y > reach
            && y + reach < self.sheet.height
            && (y - reach..=y + reach).all(|row| shapes.repeats(row))
    }

    /// Fills a bare row from one of the shape's, and from the choked shape in its inked columns.
    fn finish(&self, from: &Row, choked: &[u16], to: &mut Row, scratch: &mut Vec<u16>) {
        let given = self.shape.given();
        for plane in 0..given.colorants.len() {
            to.copy_plane(plane, from, plane, 0);
        }
        if given.has_alpha {
            to.copy_plane(self.sheet.colorants.len(), from, given.colorants.len(), 0);
        }
        to.copy_objects(from, 0);

        let columns = from.inked(self.shape.plane());
        let whole = &from.tones(self.shape.plane())[columns.clone()];
        heaviest(from, self.shape.colors(), columns.clone(), scratch);
        for ((tone, &whole), &choked) in scratch.iter_mut().zip(whole).zip(choked) {
            let ink = f32::from(*tone) / f32::from(SOLID);
            let covered = ((ink - COVERING[0]) / (COVERING[1] - COVERING[0])).clamp(0.0, 1.0);
            *tone = whole - (covered * f32::from(whole - choked)) as u16;
        }
        if let Some(darkening) = &self.darkening {
            for (x, tone) in columns.clone().zip(scratch.iter_mut()) {
                *tone = (f32::from(*tone) * self.lightness(from, x, darkening) + 0.5) as u16;
            }
        }
        for (white, &tone) in to.paint(self.white, columns).iter_mut().zip(&*scratch) {
            *white = tone.max(*white);
        }
    }

    /// From 0 for black to 1 for no ink. L* falls about evenly along an ink's ramp, and each further
    /// ink takes its share of what is left.
    fn lightness(&self, row: &Row, x: usize, darkening: &[(usize, f32)]) -> f32 {
        let left = |&(plane, share): &(usize, f32)| {
            1.0 - share * f32::from(row.tones(plane)[x]) / f32::from(SOLID)
        };
        let lightness: f32 = darkening.iter().map(left).product();
        ((lightness - self.darkest) / (1.0 - self.darkest)).max(0.0)
    }
}

impl Stage for Whitening {
    fn sheet(&self) -> Option<&Sheet> {
        Some(&self.sheet)
    }

    fn needs(&self, rows: Range<u32>) -> Range<u32> {
        rows.start.saturating_sub(self.reach())..rows.end.saturating_add(self.reach())
    }

    fn painter<'a>(&'a self, before: Painter<'a>) -> Painter<'a> {
        let mut window = Window::new(self.shape.sheet(), self.shape.painter(before));
        let mut choke = Choke::new(self.choke, self.shape.plane(), self.sheet.height);
        let mut scratch = Vec::new();
        Box::new(move |band| {
            let needed = self.needs(band.rows());
            let shapes = window.over(needed.start..needed.end.min(self.sheet.height))?;
            for y in band.rows() {
                if y > band.rows().start && self.repeats(shapes, y) {
                    band.repeat(y);
                } else {
                    self.finish(
                        shapes.row(y),
                        choke.row(shapes, y),
                        band.row_mut(y),
                        &mut scratch,
                    );
                }
            }
            Ok(())
        })
    }
}
