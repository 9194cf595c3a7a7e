//! Tones that print in black ink alone.

use icas_core::Xyz;
use icas_core::kernel::MAX_INKS;

use super::{Aim, Priority, Tone};
use crate::{Model, Press};

/// Steps from no black to solid: one for each 8-bit code.
const STEPS: usize = 256;

/// The luminance of black ink from none to solid, never rising.
pub(crate) struct BlackRamp {
    luminances: Vec<f64>,
    most: f64,
    tone: Tone,
}

impl BlackRamp {
    /// The ramp for a source whose black has the luminance `source_black`. It is cut off at the dot
    /// area `most`, which changes no lighter tone.
    pub(crate) fn new(press: &Press, model: Model, most: f64, aim: Aim, source_black: f64) -> Self {
        let mut lowest = 1.0;
        let luminance = |step: usize| {
            let mut areas = [0.0; MAX_INKS];
            areas[press.black()] = step as f64 / STEPS as f64;
            let luminance = match model {
                Model::Analytic => libm::pow(1.0 - areas[press.black()], press.gamma()),
                Model::Measured => press.predict(&areas).to_xyz().y,
            };
            lowest = luminance.min(lowest);
            lowest
        };
        let luminances: Vec<f64> = (0..=STEPS).map(luminance).collect();
        let black = gray(luminances[STEPS]).to_lab();
        Self {
            luminances,
            most,
            tone: Tone::new(aim, Priority::Gradients, source_black, press.paper(), black),
        }
    }

    /// The dot area for the source's grey of this luminance.
    pub(crate) fn black_for(&self, luminance: f64) -> f64 {
        let luminance = self.tone.map(gray(luminance)).to_xyz().y;
        if luminance <= self.luminances[STEPS] + 1e-9 {
            return self.most;
        }
        let step = self
            .luminances
            .partition_point(|&lighter| lighter > luminance)
            .clamp(1, STEPS);
        let above = self.luminances[step - 1];
        let below = self.luminances[step];
        let share = ((above - luminance) / (above - below).max(1e-12)).clamp(0.0, 1.0);
        self.most.min((step as f64 - 1.0 + share) / STEPS as f64)
    }
}

fn gray(luminance: f64) -> Xyz {
    <[f64; 3]>::from(Xyz::D50)
        .map(|white| white * luminance)
        .into()
}
