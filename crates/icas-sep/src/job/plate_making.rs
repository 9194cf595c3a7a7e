//! A job's choices for what follows the separation: plate curves and screens.

use icas_profile::calibration::Curves;

use super::Job;
use crate::screen::Platesetter;

impl Job {
    /// Sends the inks and spots through plate curves, at 16 bits and after the ink limit. The
    /// summary's figures, proofs and reports show the print, so they are without the curves.
    #[must_use]
    pub fn curves(mut self, curves: impl Into<Option<Curves>>) -> Self {
        self.plate_making.curves = curves.into();
        self
    }

    /// Writes a screened 1-bit TIFF for each ink and spot, named as [`Job::plates`] names them. The
    /// picture keeps its physical size, so it or the job must have a resolution.
    #[must_use]
    pub fn screen(mut self, platesetter: impl Into<Option<Platesetter>>) -> Self {
        self.plate_making.set_platesetter(platesetter.into());
        self
    }

    /// Whether the output is one file for each ink.
    pub(crate) fn writes_plates(&self) -> bool {
        self.plates || self.plate_making.screens()
    }
}
