//! Decides what to flatten on a page, and measures what converting its objects apart would do.
//!
//! A flattened page is painted in three layers:
//!
//! 1. The content, with only the objects that lie *below* something that is flattened.
//! 2. [`Piece`]s, which hide those wherever a flattened object is. Each has the inks that the plates
//!    of the original have there, within an outline that is as sharp as a plate.
//! 3. The content again, with the objects *above*, which are all the rest.
//!
//! So whatever is not itself flattened stays text and paths. The drawing is done by icas-render,
//! through [`Canvas`]. Nothing here is promised to stay.

mod grid;
mod measure;
mod plan;
mod units;

use kurbo::{Affine, Rect};

pub use crate::image::Pixels;
pub(crate) use measure::{Faults, Sight, omitted};
pub(crate) use plan::{Fate, Fates, Level, Plan};
pub(crate) use units::{Unit, Way, units};

use crate::scene::Scene;
use crate::{Error, Rasterize};

/// What a conversion that can draw pages is to do with that.
#[derive(Clone, Copy)]
pub struct Flattening<'a> {
    /// What draws.
    pub canvas: &'a dyn Canvas,
    /// What is flattened. With `None`, pages are only drawn to measure their faults.
    pub pages: Option<Rasterize>,
    /// The resolution of the pictures that are made, in pixels an inch.
    pub dpi: f64,
    /// Whether the PDF/X that the settings ask for is X-1a, for which all transparency is flattened.
    pub pdfx_1a: bool,
}

/// Some of a scene.
#[derive(Clone, Copy)]
pub struct Excerpt<'a> {
    /// The page.
    pub scene: &'a Scene,
    /// The part of it that is drawn, in its own units.
    pub area: Rect,
    /// In pixels an inch.
    pub dpi: f64,
    /// For each of the scene's origins, whether its objects are left out.
    pub omitted: &'a [bool],
}

/// Draws scenes.
pub trait Canvas {
    /// Pixels that fill the area exactly, with each of the press's inks and the scene's spots.
    ///
    /// # Errors
    /// When that is past a limit.
    fn draw(&self, excerpt: Excerpt<'_>) -> Result<Pixels, Error>;

    /// Gives `take` pieces that, painted in order, look like the excerpt wherever there is an object
    /// whose origin is not `beside`. The excerpt's resolution is that of their pictures.
    ///
    /// # Errors
    /// When that is past a limit, or `take` fails.
    fn cut(
        &self,
        excerpt: Excerpt<'_>,
        beside: &[bool],
        take: &mut dyn FnMut(Piece) -> Result<(), Error>,
    ) -> Result<(), Error>;
}

/// An opaque part of a flattened area. It is measured in a plate's pixels.
pub struct Piece {
    /// From those pixels to the page's own units. It is the same for all pieces of a page.
    pub to_page: Affine,
    /// Closed polygons. The even-odd rule says what is inside.
    pub outline: Vec<Vec<[i32; 2]>>,
    /// The plates that have ink, counting the press's inks and then the scene's spots.
    pub plates: Vec<usize>,
    /// Their dot areas.
    pub inks: Inks,
}

/// The dot areas of a piece.
pub enum Inks {
    /// The same all over, from 0 to 1.
    Flat(Vec<f32>),
    /// A picture.
    Picture {
        /// Its samples.
        pixels: Pixels,
        /// Its place. Its first row is at the lowest y.
        frame: Rect,
        /// Whether a photograph shows in it.
        is_photograph: bool,
    },
}
