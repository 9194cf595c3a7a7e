//! How far a run may be from its aim.

use super::CalibrationError;

/// The limits of [`Run::verify`](super::Run::verify). The defaults are the figures usually quoted
/// from ISO 12647-2 and G7. Start from them and set fields.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tolerances {
    /// The paper, in ΔE00. Default: 3.
    pub paper: f64,
    /// Each solid but black, in ΔE00. Default: 3.5.
    pub solid: f64,
    /// The black solid, in ΔE00. Default: 5.
    pub black: f64,
    /// The overprint of two solids, in ΔE00. Default: 4.2.
    pub overprint: f64,
    /// The tone of tints from 30% to 60%, in points. Default: 4.
    pub tvi_mid: f64,
    /// The tone of lighter and darker tints, in points. Default: 3.
    pub tvi_ends: f64,
    /// The mid-tone spread of cyan, magenta and yellow, in points. Default: 5.
    pub spread: f64,
    /// The mean of G7's weighted ΔCh over the greys. Default: 1.5.
    pub gray_mean: f64,
    /// Its peak. Default: 3.
    pub gray_peak: f64,
    /// The mean of G7's weighted ΔL* over the greys, and over the tints of black. Default: 1.5.
    pub tone_mean: f64,
    /// Its peak. Default: 3.
    pub tone_peak: f64,
}

impl Default for Tolerances {
    fn default() -> Self {
        Self {
            paper: 3.0,
            solid: 3.5,
            black: 5.0,
            overprint: 4.2,
            tvi_mid: 4.0,
            tvi_ends: 3.0,
            spread: 5.0,
            gray_mean: 1.5,
            gray_peak: 3.0,
            tone_mean: 1.5,
            tone_peak: 3.0,
        }
    }
}

impl Tolerances {
    /// The names that [`Tolerances::set`] takes: those of the fields, with hyphens.
    pub const NAMES: &[&str] = &[
        "paper",
        "solid",
        "black",
        "overprint",
        "tvi-mid",
        "tvi-ends",
        "spread",
        "gray-mean",
        "gray-peak",
        "tone-mean",
        "tone-peak",
    ];

    /// Sets a limit by its name.
    ///
    /// # Errors
    /// If there is no such name, or the limit is not above 0. Nothing changes then.
    pub fn set(&mut self, name: &str, limit: f64) -> Result<(), CalibrationError> {
        let Some(index) = Self::NAMES.iter().position(|known| *known == name) else {
            return Err(CalibrationError::UnknownTolerance(name.to_owned()));
        };
        *self.limits()[index] = checked(index, limit)?;
        Ok(())
    }

    pub(super) fn check(mut self) -> Result<(), CalibrationError> {
        let mut limits = self.limits().into_iter().enumerate();
        limits.try_for_each(|(index, limit)| checked(index, *limit).map(drop))
    }

    /// In the order of [`Tolerances::NAMES`].
    fn limits(&mut self) -> [&mut f64; Self::NAMES.len()] {
        [
            &mut self.paper,
            &mut self.solid,
            &mut self.black,
            &mut self.overprint,
            &mut self.tvi_mid,
            &mut self.tvi_ends,
            &mut self.spread,
            &mut self.gray_mean,
            &mut self.gray_peak,
            &mut self.tone_mean,
            &mut self.tone_peak,
        ]
    }
}

fn checked(index: usize, limit: f64) -> Result<f64, CalibrationError> {
    let sensible = limit > 0.0 && limit.is_finite();
    let refusal = CalibrationError::Tolerance(Tolerances::NAMES[index]);
    sensible.then_some(limit).ok_or(refusal)
}
