//! What the checks need to know of a page's objects.

use crate::Area;

/// One object on a page. A run of glyphs is one.
#[derive(Clone, Debug, PartialEq)]
pub struct Painted {
    /// Its box, after clipping.
    pub area: Area,
    /// What it is.
    pub mark: Mark,
    /// Its own dot area, from 0 to 1, for each of the sheet's colorants. Empty unless it is in one
    /// flat colour.
    pub inks: Vec<f32>,
    /// Whether it is in the colour `All`, which prints on every plate.
    pub is_registration: bool,
    /// Whether it is white and overprints, so that it changes no plate.
    pub vanishes: bool,
}

/// A kind of object. Sizes are in points on the page.
#[derive(Clone, Debug, PartialEq)]
pub enum Mark {
    /// A filled shape, or a shading.
    Fill,
    /// A stroke.
    Line {
        /// Its width, which is 0 for the thinnest line that a device can draw.
        width: f64,
    },
    /// Type.
    Text {
        /// Its size.
        size: f64,
        /// The name of its font, if that is not embedded.
        missing_font: Option<String>,
    },
    /// A picture or a stencil.
    Picture {
        /// Its own pixels, across and down.
        pixels: [u32; 2],
        /// Pixels an inch as it is placed, in the coarser direction.
        ppi: f64,
    },
}
