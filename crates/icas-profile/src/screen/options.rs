//! The choices that shape a screen.

use icas_core::Backend;

use super::{Angles, ScreenError};

/// From a film inkjet to a security platesetter.
const PLATE_DPI: [f64; 2] = [300.0, 12800.0];

/// The side of a cell in plate pixels. A smaller one has no dot shape to speak of, and the supercell
/// of a larger one takes over 20 MB.
const PERIOD: [f64; 2] = [4.0, 80.0];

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
    /// The platesetter's pixels an inch: 300 to 12,800.
    pub plate_dpi: f64,
    /// For AM and hybrid, lines an inch: from 1/80 to 1/4 of the plate's resolution. Default: 175.
    pub lpi: f64,
    /// For AM and hybrid. Default: round.
    pub dot: Dot,
    /// The side in plate pixels of an FM dot, or of a square as large as the smallest hybrid dot.
    /// Default: the nearest to 20 µm for FM, and to 30 µm for hybrid.
    pub dot_size: Option<usize>,
    /// For AM and hybrid. Default: all are chosen from the inks that overlap.
    pub angles: Angles,
    /// Default: the widest.
    pub backend: Backend,
}

impl Screening {
    /// The defaults for a method and a platesetter.
    pub fn new(method: Method, plate_dpi: f64) -> Self {
        Self {
            method,
            plate_dpi,
            lpi: 175.0,
            dot: Dot::default(),
            dot_size: None,
            angles: Angles::default(),
            backend: Backend::widest(),
        }
    }

    /// Checks that every figure which the method uses is in range. Building screens does this too.
    ///
    /// # Errors
    /// [`ScreenError::Range`].
    pub fn check(&self) -> Result<(), ScreenError> {
        ScreenError::unless_within(self.plate_dpi, PLATE_DPI, "plate resolution", "dpi")?;
        let mut largest_dot = MAX_DOT_SIZE;
        if self.method != Method::Fm {
            let rulings = [
                (self.plate_dpi / PERIOD[1]).ceil(),
                (self.plate_dpi / PERIOD[0]).floor(),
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
            (microns * self.plate_dpi / MICRONS_AN_INCH)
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

    /// The side of a cell in plate pixels.
    pub(super) fn period(&self) -> f64 {
        self.plate_dpi / self.lpi
    }
}
