//! Screening, and the 1-bit TIFF files that a platesetter takes.

mod error;
mod group4;
mod overlaps;
mod screener;
mod strip;
#[cfg(test)]
mod tests;

use icas_image::Compression;
use icas_image::output::BilevelSpec;
use icas_profile::screen::{Method, Screening, Screens};

pub use error::{PlateError, refused};
pub use overlaps::OverlapCount;
pub(crate) use screener::Screener;

const MILLIMETRES_AN_INCH: f64 = 25.4;

/// What a platesetter is to be sent: the screens, and the form of the 1-bit files.
#[derive(Clone, Debug)]
pub struct Platesetter {
    pub(crate) screening: Screening,
    compression: Option<Compression>,
    negative: bool,
    mirror: bool,
}

impl Platesetter {
    /// Right-reading positives, in Group 4 for AM and hybrid screens and in LZW for FM.
    pub fn new(screening: Screening) -> Self {
        Self {
            screening,
            compression: None,
            negative: false,
            mirror: false,
        }
    }

    /// Sets the compression in place of the method's own.
    #[must_use]
    pub fn compression(mut self, compression: impl Into<Option<Compression>>) -> Self {
        self.compression = compression.into();
        self
    }

    /// Whether to invert every pixel, so that black is where no ink goes.
    #[must_use]
    pub fn negative(mut self, negative: bool) -> Self {
        self.negative = negative;
        self
    }

    /// Whether to flip the finished plates from left to right, screens and all.
    #[must_use]
    pub fn mirror(mut self, mirror: bool) -> Self {
        self.mirror = mirror;
        self
    }

    /// The kind of screen.
    #[doc(hidden)]
    pub fn method(&self) -> Method {
        self.screening.method
    }

    fn chosen_compression(&self) -> Compression {
        // Group 4 leaves FM as large as it was, and LZW takes over half away.
        self.compression.unwrap_or(match self.screening.method {
            Method::Fm => Compression::Lzw,
            _ => Compression::Group4,
        })
    }
}

/// A set of 1-bit plates that was written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Screened {
    /// Plate pixels across.
    pub width: u32,
    /// Plate pixels down.
    pub height: u32,
    /// The choices that they were screened with.
    pub screening: Screening,
    /// The screen of each plate, with its ink and its true angle and ruling. These are without the
    /// plate curves.
    pub screens: Screens,
    /// The compression of the files.
    pub compression: Compression,
    /// Whether they are negatives.
    pub negative: bool,
    /// Whether they are flipped from left to right.
    pub mirror: bool,
}

impl Screened {
    pub(crate) fn new(platesetter: &Platesetter, spec: BilevelSpec, screens: Screens) -> Self {
        Self {
            width: spec.width,
            height: spec.height,
            screening: platesetter.screening.clone(),
            screens,
            compression: spec.compression,
            negative: platesetter.negative,
            mirror: platesetter.mirror,
        }
    }

    /// The width and height of the plates' image.
    pub fn millimetres(&self) -> [f64; 2] {
        let pitch = self
            .screening
            .resolution()
            .map(|dpi| MILLIMETRES_AN_INCH / dpi);
        [
            f64::from(self.width) * pitch[0],
            f64::from(self.height) * pitch[1],
        ]
    }

    /// The side of an FM dot, or of a square as large as the smallest hybrid dot, in µm.
    pub fn dot_microns(&self) -> Option<f64> {
        let [across, down] = self.screening.resolution();
        let pitch = 1000.0 * MILLIMETRES_AN_INCH / across.min(down);
        (self.screening.method != Method::Am).then(|| self.screening.smallest_dot() as f64 * pitch)
    }
}
