//! The choices that shape a screen.

use icas_core::Backend;

use super::{Angles, ScreenError};
use crate::Cache;

/// From a thermal label printer to a security platesetter.
const PLATE_DPI: [f64; 2] = [200.0, 12800.0];
/// The most by which the resolutions across and down may differ, as a factor.
const MAX_ASPECT: f64 = 8.0;

/// The least side of a cell in plate pixels. A smaller one has no dot shape to speak of.
const LEAST_PERIOD: f64 = 4.0;
/// The coarsest ruling, in lines an inch: that of a screen-printed poster.
const LEAST_LPI: f64 = 20.0;
/// A coarse plate may have coarser rulings, up to cells of this many pixels.
const COARSE_PLATE_PERIOD: f64 = 80.0;

/// The side of the largest dot that can be asked for, in plate pixels.
const MAX_DOT_SIZE: f64 = 12.0;

/// The usual FM dot of sheet-fed offset, and the usual smallest dot of a flexo plate, in µm.
const FM_DOT: f64 = 20.0;
const HYBRID_DOT: f64 = 30.0;

const MICRONS_AN_INCH: f64 = 25400.0;

/// How tone is made of dots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Dots on a grid, which grow with the tone.
    Am,
    /// Dots of one size, scattered as blue noise.
    Fm,
    /// AM that holds a smallest dot and a smallest hole. Beyond them it leaves some out.
    Hybrid,
}

/// The shape of an AM dot.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dot {
    /// Round dots, a chequerboard at 50%, then round holes.
    #[default]
    Round,
    /// Dots that join into chains near 40% and across near 60%, which softens the jump in tone.
    Ellipse,
    /// Squares that meet at their corners at 50%, then square holes.
    Square,
}

/// The choices for screening. Start from [`Screening::new`] and set fields.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Screening {
    /// AM, FM or hybrid.
    pub method: Method,
    /// The platesetter's pixels an inch: 200 to 12,800.
    pub plate_dpi: f64,
    /// Its pixels an inch down the page, where [`Screening::plate_dpi`] holds only across it.
    /// Default: the same.
    pub plate_dpi_down: Option<f64>,
    /// For AM and hybrid, lines an inch: from 20, or 1/80 of the plate's resolution if that is
    /// less, to 1/4 of the resolution. Default: 175.
    pub lpi: f64,
    /// For AM and hybrid. Default: round.
    pub dot: Dot,
    /// The side in plate pixels of an FM dot, or of a square as large as the smallest hybrid dot.
    /// Where the resolutions differ, it counts the pixels of the lower one.
    /// Default: the nearest to 20 µm for FM, and to 30 µm for hybrid.
    pub dot_size: Option<usize>,
    /// For AM and hybrid. Default: all are chosen from the inks that overlap.
    pub angles: Angles,
    /// Default: the widest.
    pub backend: Backend,
    /// Where the thresholds of AM and hybrid screens are kept between runs. Default: nowhere.
    pub cache: Cache,
}

impl Screening {
    /// The defaults for a method and a platesetter.
    pub fn new(method: Method, plate_dpi: f64) -> Self {
        Self {
            method,
            plate_dpi,
            plate_dpi_down: None,
            lpi: 175.0,
            dot: Dot::default(),
            dot_size: None,
            angles: Angles::default(),
            backend: Backend::widest(),
            cache: Cache::NONE,
        }
    }

    /// The plate's pixels an inch, across and down.
    pub fn resolution(&self) -> [f64; 2] {
        let down = self.plate_dpi_down.unwrap_or(self.plate_dpi);
        [self.plate_dpi, down]
    }

    /// The lower of the two.
    fn coarser_dpi(&self) -> f64 {
        let [across, down] = self.resolution();
        across.min(down)
    }

    /// Checks that every figure which the method uses is in range. Building screens does this too.
    ///
    /// # Errors
    /// [`ScreenError::Range`].
    pub fn check(&self) -> Result<(), ScreenError> {
        let [across, down] = self.resolution();
        ScreenError::unless_within(across, PLATE_DPI, "plate resolution", "dpi")?;
        let range = [
            (across / MAX_ASPECT).max(PLATE_DPI[0]),
            (across * MAX_ASPECT).min(PLATE_DPI[1]),
        ];
        ScreenError::unless_within(down, range, "plate resolution down the page", "dpi")?;
        let mut largest_dot = MAX_DOT_SIZE;
        if self.method != Method::Fm {
            let rulings = [
                (across.max(down) / COARSE_PLATE_PERIOD)
                    .ceil()
                    .min(LEAST_LPI),
                (self.coarser_dpi() / LEAST_PERIOD).floor(),
            ];
            let what = "ruling at this plate resolution";
            ScreenError::unless_within(self.lpi, rulings, what, "lpi")?;
            self.angles.check()?;
            // A quarter of the cell, which leaves the middle half of the tones to AM.
            largest_dot = largest_dot.min((self.period() / 2.0).floor());
        }
        let size = self.smallest_dot() as f64;
        ScreenError::unless_within(size, [1.0, largest_dot], "dot size", "plate pixels")
    }

    /// [`Screening::dot_size`] with its default filled in; 1 for AM.
    pub fn smallest_dot(&self) -> usize {
        let pixels = |microns: f64| {
            (microns * self.coarser_dpi() / MICRONS_AN_INCH)
                .round()
                .max(1.0)
        };
        let usual = match self.method {
            Method::Am => return 1,
            Method::Fm => pixels(FM_DOT),
            Method::Hybrid => pixels(HYBRID_DOT)
                .min(self.period() / 2.0)
                .min(MAX_DOT_SIZE),
        };
        self.dot_size.unwrap_or(usual as usize)
    }

    /// The pixels across and down that make [`Screening::smallest_dot`] most nearly square. AM dots
    /// grow from a single pixel.
    pub(super) fn smallest_dot_sides(&self) -> [usize; 2] {
        let inches = self.smallest_dot() as f64 / self.coarser_dpi();
        match self.method {
            Method::Am => [1, 1],
            _ => self.resolution().map(|dpi| (inches * dpi).round() as usize),
        }
    }

    /// The side of a cell in the plate's larger pixels.
    fn period(&self) -> f64 {
        self.coarser_dpi() / self.lpi
    }
}
