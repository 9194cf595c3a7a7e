//! The settings for plate curves, screens and verification, and what is built from them.

use icas_plates::{Finishing, Length, Trapping};
use icas_profile::calibration::{Aim, CalibrationError, Curves, Tolerances};
use icas_profile::screen::{Angles, Dot, Method, Screening};

use super::value::Value;
use super::{Settings, ValueError, Word};
use crate::screen::{PlateError, Platesetter};
use crate::{Error, ErrorKind, Files};

impl Word for Method {
    const WORDS: &[(&str, Self)] = &[("am", Self::Am), ("fm", Self::Fm), ("hybrid", Self::Hybrid)];
}

impl Word for Dot {
    const WORDS: &[(&str, Self)] = &[
        ("round", Self::Round),
        ("ellipse", Self::Ellipse),
        ("square", Self::Square),
    ];
}

impl Word for Aim {
    const WORDS: &[(&str, Self)] = Aim::NAMES;
}

impl Value for Angles {
    fn parse(text: &str) -> Result<Self, ValueError> {
        Ok(text.parse()?)
    }

    fn spell(&self) -> String {
        self.to_string()
    }
}

impl Value for Length {
    fn parse(text: &str) -> Result<Self, ValueError> {
        Ok(text.parse()?)
    }

    fn spell(&self) -> String {
        self.to_string()
    }
}

/// Names with commas between. `\,` is a comma in a name.
impl Value for Vec<String> {
    fn parse(text: &str) -> Result<Self, ValueError> {
        let escaped = text.replace("\\,", "\0");
        let names = escaped
            .split(',')
            .map(|name| name.trim().replace('\0', ","));
        let names = Vec::from_iter(names.filter(|name| !name.is_empty()));
        Some(names)
            .filter(|names| !names.is_empty())
            .ok_or(ValueError::Names)
    }

    fn spell(&self) -> String {
        Vec::from_iter(self.iter().map(|name| name.replace(',', "\\,"))).join(",")
    }
}

/// Corrugated board and screen printing take the widest traps, of up to about 3 mm.
pub(super) fn check_trap(width: Length) -> Result<(), ValueError> {
    let share = width.pixels(1.0) / Length::millimetres(3.0).pixels(1.0);
    (share > 0.0 && share <= 1.0)
        .then_some(())
        .ok_or(ValueError::Trap)
}

/// The two figures of `1440x720`.
pub(crate) fn unequal_dpi(text: &str) -> Option<[&str; 2]> {
    let (across, down) = text.split_once(['x', 'X', '×'])?;
    Some([across.trim(), down.trim()])
}

impl Settings {
    /// The traps, the marks and the choice of plates.
    pub(crate) fn finishing(&self) -> Finishing {
        let mut finishing = Finishing::default();
        finishing.trapping = self.trap.map(|width| Trapping {
            width,
            black_width: self.trap_black.unwrap_or(width),
        });
        finishing.underbase = self.white_plate();
        finishing.marks = self.marks;
        finishing.only.clone_from(&self.only_plates);
        finishing.skip_blank = self.skip_blank;
        finishing.skip_guides = self.skip_guides;
        finishing.zones = self.ink_zones;
        finishing
    }

    /// What the platesetter is to be sent, if the settings ask for a screen.
    ///
    /// # Errors
    /// [`ErrorKind::Request`] when the plate's resolution is missing, or a figure does not suit it.
    pub fn platesetter(&self) -> Result<Option<Platesetter>, Error> {
        let Some(method) = self.screen else {
            return Ok(None);
        };
        let missing = || Error::new(ErrorKind::Request, PlateError::NoPlateResolution);
        let mut screening = Screening::new(method, self.plate_dpi.ok_or_else(missing)?);
        screening.plate_dpi_down = self.plate_dpi_down;
        screening.lpi = self.lpi.unwrap_or(screening.lpi);
        screening.dot = self.dot.unwrap_or(screening.dot);
        screening.dot_size = self.dot_size;
        screening.angles = self.angles.clone().unwrap_or_default();
        screening.backend = self.options()?.backend;
        let checked = screening.check();
        checked.map_err(|reason| Error::new(ErrorKind::Request, reason))?;
        screening.cache = self.cache();
        let platesetter = Platesetter::new(screening).compression(self.compression);
        Ok(Some(
            platesetter.negative(self.negative).mirror(self.mirror),
        ))
    }

    /// The plate curves, if the settings name a file of them.
    ///
    /// # Errors
    /// [`ErrorKind::Setup`] when it cannot be read, or holds no plate curves.
    pub fn load_curves(&self, files: &mut Files) -> Result<Option<Curves>, Error> {
        let load = |path| {
            let curves = Curves::parse(&Self::read(path, files)?);
            curves.map_err(|reason| Error::in_file(ErrorKind::Setup, path, reason))
        };
        self.curves.as_deref().map(load).transpose()
    }

    /// The limits for verifying a run.
    ///
    /// # Errors
    /// When one is not above 0.
    pub fn tolerances(&self) -> Result<Tolerances, CalibrationError> {
        let mut tolerances = Tolerances::default();
        for (name, limit) in [
            ("paper", self.tolerance_paper),
            ("solid", self.tolerance_solid),
            ("black", self.tolerance_black),
            ("overprint", self.tolerance_overprint),
            ("tvi-mid", self.tolerance_tvi_mid),
            ("tvi-ends", self.tolerance_tvi_ends),
            ("spread", self.tolerance_spread),
            ("gray-mean", self.tolerance_gray_mean),
            ("gray-peak", self.tolerance_gray_peak),
            ("tone-mean", self.tolerance_tone_mean),
            ("tone-peak", self.tolerance_tone_peak),
        ] {
            limit.map_or(Ok(()), |limit| tolerances.set(name, limit))?;
        }
        Ok(tolerances)
    }
}
