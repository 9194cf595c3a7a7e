//! Grey prints in black alone.

use icas_core::kernel::{MAX_INKS, Ramp};
use icas_core::{Lab, Xyz};

use crate::inverse::{Aim, lift_shadows};
use crate::options::Inking;
use crate::{Error, Model, Press, Source};

const STEPS: usize = 256;

/// The luminance of black ink from none to its most, never rising.
pub(crate) struct BlackRamp {
    luminances: Vec<f64>,
    most: f64,
}

impl BlackRamp {
    pub(crate) fn new(press: &Press, model: Model, most: f64) -> Self {
        let mut lowest = 1.0;
        let luminance = |step: usize| {
            let mut areas = [0.0; MAX_INKS];
            areas[press.black()] = most * step as f64 / STEPS as f64;
            let luminance = match model {
                Model::Analytic => (1.0 - areas[press.black()]).powf(press.gamma()),
                Model::Measured => press.predict(&areas).to_xyz().y,
            };
            lowest = luminance.min(lowest);
            lowest
        };
        Self {
            luminances: (0..=STEPS).map(luminance).collect(),
            most,
        }
    }

    fn darkest(&self) -> f64 {
        self.luminances[STEPS]
    }

    /// The dot area that prints a media-relative luminance, or comes nearest.
    fn black_for(&self, luminance: f64) -> f64 {
        if luminance <= self.darkest() + 1e-9 {
            return self.most;
        }
        let step = self
            .luminances
            .partition_point(|&lighter| lighter > luminance)
            .clamp(1, STEPS);
        let (above, below) = (self.luminances[step - 1], self.luminances[step]);
        let share = ((above - luminance) / (above - below).max(1e-12)).clamp(0.0, 1.0);
        self.most * (step as f64 - 1.0 + share) / STEPS as f64
    }

    /// The dot area whose luminance is `share` of the way from the darkest to paper.
    pub(crate) fn black_for_scaled(&self, share: f64) -> f64 {
        self.black_for(self.darkest() + share * (1.0 - self.darkest()))
    }
}

/// The kernel's ramp for the greys of a grey or RGB source.
pub(crate) fn ramp(
    press: &Press,
    source: &Source,
    inking: Inking,
    aim: Aim,
) -> Result<Ramp, Error> {
    let levels = (0..Ramp::LEVELS).map(|level| level as f64 / (Ramp::LEVELS - 1) as f64);
    let values: Vec<f64> = levels
        .flat_map(|level| std::iter::repeat_n(level, source.space().channels()))
        .collect();
    let colors = source.colorimetry(aim == Aim::Absolute)?.colors(&values);
    let (black, white) = (colors[0].y, colors[Ramp::LEVELS - 1].y);
    let ramp = BlackRamp::new(press, inking.model, inking.max_black);
    let lightness = |luminance: f64| Xyz::new(0.0, luminance, 0.0).to_lab().l;
    let area = |level: usize| {
        let scaled = (colors[level].y - black) / (white - black).max(1e-6);
        match aim {
            Aim::Absolute => ramp.black_for(colors[level].y / press.paper().to_xyz().y),
            _ if level == Ramp::LEVELS - 1 => 0.0,
            Aim::Relative => ramp.black_for(colors[level].y),
            Aim::Compensated => ramp.black_for_scaled(scaled),
            Aim::Perceptual => ramp.black_for(
                Lab::new(
                    lift_shadows(lightness(scaled), lightness(ramp.darkest())),
                    0.0,
                    0.0,
                )
                .to_xyz()
                .y,
            ),
        }
    };
    Ok(Ramp::new(|level| area(level) as f32))
}
