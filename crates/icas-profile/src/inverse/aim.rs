//! What a separation aims for.

use crate::{Intent, Model, Options};

/// An intent, with black point compensation decided.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Aim {
    Absolute,
    Relative,
    /// Relative, with black point compensation.
    Compensated,
    Perceptual,
    Saturation,
}

impl Aim {
    pub(crate) fn of(options: &Options) -> Self {
        match (options.intent, options.model) {
            (Intent::Absolute, _) => Self::Absolute,
            (_, Model::Analytic) => Self::Relative,
            (Intent::Perceptual, _) => Self::Perceptual,
            (Intent::Saturation, _) => Self::Saturation,
            (Intent::Relative, _) if options.black_point_compensation => Self::Compensated,
            (Intent::Relative, _) => Self::Relative,
        }
    }

    /// Whether the source's black is scaled to the press's. If not, colours are matched as they are.
    pub(crate) fn scales_black(self) -> bool {
        !matches!(self, Self::Absolute | Self::Relative)
    }
}

/// What comes first in the shadows when there is no black point compensation. An exact match there
/// takes steep steps of ink, and can be darker than the black that a gradient ends in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Priority {
    /// Gradients stay smooth and never turn lighter. For ordinary RGB, in which graphics are made.
    Gradients,
    /// Every printable colour is matched. For single colours, and for the spaces that carry measured
    /// ones: Lab, CMYK and very wide RGB. Their tables are also too coarse to smooth with care.
    Match,
}
