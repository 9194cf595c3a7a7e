//! Screening: from the tones of a separation to the 1-bit plates that a platesetter takes.
//!
//! A [`Screening`] and the [`Overlaps`] of a job's inks make [`Screens`], one [`Screen`] for each
//! plate. A screen takes a band of [`Tones`] to a [`Bitmap`]. Both carry their place on the page,
//! so the bands can come in any order and on any thread.
//!
//! ```
//! use icas_profile::screen::{Bitmap, Method, Overlaps, Screening, Screens, Tones};
//! use icas_profile::{Options, Press};
//!
//! let inks = Overlaps::of_press(&Press::built_in("fogra51")?, &Options::default())?;
//! let screens = Screens::new(&Screening::new(Method::Am, 2400.0), &inks)?;
//! let cyan = &screens.plates()[0];
//!
//! // Two rows of 100 CMYK pixels at 300 dpi, from row 40 of the page.
//! let cmyk = [77u8; 2 * 100 * 4];
//! let tones = Tones::new(&cmyk, 100, 2).channel(0, 4).at(0, 40).with_dpi(300.0, 300.0);
//! let area = cyan.area_of(&tones)?;
//! assert_eq!((area.top, area.width, area.height), (320, 800, 16));
//!
//! let mut bits = vec![0; area.row_bytes() * area.height];
//! cyan.threshold(tones, Bitmap::new(&mut bits, area))?;
//! let inked: u32 = bits.iter().map(|byte| byte.count_ones()).sum();
//! assert_eq!((100.0 * f64::from(inked) / 12800.0).round(), 30.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod am;
mod angles;
mod band;
mod blue_noise;
mod error;
mod fm;
mod lattice;
mod options;
mod overlaps;

use std::sync::Arc;

use icas_core::Backend;
use icas_core::screen::{self as kernel, Tile};
use rayon::prelude::*;

pub use angles::Angles;
pub use band::{Area, Bitmap, Tones};
pub use error::ScreenError;
pub use options::{Dot, Method, Screening};
pub use overlaps::Overlaps;

use crate::calibration::Curves;
use lattice::Lattice;

/// The screens of a job, one for each ink.
///
/// Building them does everything slow or fallible. After that they are immutable, `Send` and `Sync`.
#[derive(Clone, Debug)]
pub struct Screens {
    plates: Vec<Screen>,
}

/// The screen of one plate.
#[derive(Clone)]
pub struct Screen {
    ink: String,
    tile: Arc<Tile>,
    /// `None` for FM.
    lattice: Option<Lattice>,
    /// Across and down.
    plate_dpi: [f64; 2],
    backend: Backend,
}

impl Screens {
    /// Chooses the angles and builds the thresholds, on rayon's current pool.
    ///
    /// # Errors
    /// When a figure of `screening` is out of range, or its angles do not fit the inks.
    pub fn new(screening: &Screening, inks: &Overlaps) -> Result<Self, ScreenError> {
        screening.check()?;
        let lattices: Vec<Option<Lattice>> = match screening.method {
            Method::Fm => vec![None; inks.names().count()],
            Method::Am | Method::Hybrid => {
                let periods = screening.resolution().map(|dpi| dpi / screening.lpi);
                let lattice = |degrees| Some(Lattice::new(periods, degrees));
                let chosen = angles::choose(&screening.angles, screening.dot, inks)?;
                chosen.into_iter().map(lattice).collect()
            }
        };
        // Inks at one angle share their thresholds.
        let owner = |plate: usize| {
            let same = |other: &Option<Lattice>| other.is_some() && *other == lattices[plate];
            lattices.iter().position(same).unwrap_or(plate)
        };
        let sides = screening.smallest_dot_sides();
        let build = |plate: usize| match lattices[plate] {
            Some(lattice) => am::tile(
                lattice,
                screening.dot,
                sides[0] * sides[1],
                &screening.cache,
            ),
            None => fm::tile(sides, plate),
        };
        let tiles: Vec<Option<Arc<Tile>>> = (0..lattices.len())
            .into_par_iter()
            .map(|plate| (owner(plate) == plate).then(|| Arc::new(build(plate))))
            .collect();
        let screen = |(plate, ink): (usize, &str)| Screen {
            ink: ink.to_owned(),
            tile: tiles[owner(plate)].clone().expect("an owner has a tile"),
            lattice: lattices[plate],
            plate_dpi: screening.resolution(),
            backend: screening.backend,
        };
        Ok(Self {
            plates: inks.names().enumerate().map(screen).collect(),
        })
    }

    /// The screens with plate curves built into their thresholds. The bits are those of tones that
    /// went through the curves at 16 bits, at no cost for each pixel. An ink without a curve is
    /// left as it is; [`Curves::check_inks`] says which those are.
    #[must_use]
    pub fn with_curves(mut self, curves: &Curves) -> Self {
        for screen in &mut self.plates {
            if let Some(curve) = curves.of_ink(&screen.ink) {
                let codes = curve.codes();
                // The highest tone that the curve leaves at or under each threshold.
                let highest = |threshold| codes.partition_point(|&code| code <= threshold) - 1;
                let moved: Vec<u16> = (0..=u16::MAX).map(|each| highest(each) as u16).collect();
                screen.tile = Arc::new(screen.tile.map(|threshold| moved[usize::from(threshold)]));
            }
        }
        self
    }

    /// The same screens on another instruction set. They give the same bits.
    #[must_use]
    pub fn with_backend(mut self, backend: Backend) -> Self {
        for screen in &mut self.plates {
            screen.backend = backend;
        }
        self
    }

    /// The screens, in the order of the inks.
    pub fn plates(&self) -> &[Screen] {
        &self.plates
    }

    /// A line for each two inks whose tints overlap although their angles are the same, or too near.
    /// `inks` are those that the screens were built for, or the same inks counted in a picture.
    pub fn warnings(&self, inks: &Overlaps) -> Vec<String> {
        let degrees: Option<Vec<f64>> = self.plates.iter().map(Screen::angle).collect();
        degrees.map_or(Vec::new(), |degrees| angles::clashes(&degrees, inks))
    }
}

impl Screen {
    /// The name of its ink.
    pub fn ink(&self) -> &str {
        &self.ink
    }

    /// Its true angle in degrees, anticlockwise from the top edge of the page; `None` for FM.
    pub fn angle(&self) -> Option<f64> {
        self.lattice.map(Lattice::degrees)
    }

    /// Its true ruling in lines an inch; `None` for FM.
    pub fn ruling(&self) -> Option<f64> {
        Some(self.plate_dpi[0] / self.lattice?.period())
    }

    /// The plate pixels that `tones` cover. Bands that touch in the picture touch on the plate.
    ///
    /// # Errors
    /// When their resolution or their place is out of range.
    pub fn area_of(&self, tones: &Tones) -> Result<Area, ScreenError> {
        tones.area(self.plate_dpi)
    }

    /// Enlarges `tones` to the plate's resolution and screens them, in one pass on the calling
    /// thread. It does not allocate, and needs under 64 KiB of stack. The bitmap may be any part of
    /// [`Screen::area_of`]. A bit depends only on its place on the page and the tone there.
    ///
    /// # Errors
    /// When a buffer has the wrong size, or the tones do not cover the bitmap. Nothing is written
    /// then.
    pub fn threshold(&self, tones: Tones, bitmap: Bitmap) -> Result<(), ScreenError> {
        let rows = tones.rows(self.plate_dpi)?;
        if let Some(dots) = bitmap.rows_within(self.area_of(&tones)?)? {
            kernel::threshold(self.backend, &self.tile, rows, dots);
        }
        Ok(())
    }
}

impl std::fmt::Debug for Screen {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Screen")
            .field("ink", &self.ink)
            .field("angle", &self.angle())
            .field("ruling", &self.ruling())
            .finish_non_exhaustive()
    }
}

/// The threshold of a pixel that takes ink when `rank` of a tile's `pixels` should have it. It is
/// from 0 to 65534, so that no pixel is inked at 0% and all are at 100%.
fn threshold_of(rank: f64, pixels: usize) -> u16 {
    (rank / pixels as f64 * f64::from(u16::MAX)) as u16
}
