//! Rendering intents: from a source's colour to the colour that the press should aim for.

use icas_core::{Lab, Xyz};

use super::look::{Look, chroma, look};
use super::perceptual::Compression;
use super::{Inverse, smoothstep};
use crate::press::rescale;
use crate::{Black, Intent, Model, Options};

/// The strongest tint of black ink that greys may share. Beyond it they are neutralised.
const GRAY_TINT: f64 = 0.8;

/// An intent, with black point compensation decided.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Aim {
    Absolute,
    Relative,
    Compensated,
    Perceptual,
}

impl Aim {
    pub(crate) fn of(options: &Options) -> Self {
        match (options.intent, options.model) {
            (Intent::Absolute, _) => Self::Absolute,
            (_, Model::Analytic) => Self::Relative,
            (Intent::Perceptual, _) => Self::Perceptual,
            (Intent::Relative, _) if options.black_point_compensation => Self::Compensated,
            (Intent::Relative, _) => Self::Relative,
        }
    }

    pub(crate) fn scales_black(self) -> bool {
        matches!(self, Self::Compensated | Self::Perceptual)
    }
}

/// The colour to aim for, in both the forms that the inverse needs.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    /// Media-relative, before any compression.
    pub(crate) color: Xyz,
    pub(crate) look: Look,
}

pub(crate) struct Rendering {
    /// The colour that counts as paper.
    white: Xyz,
    /// The source's black luminance and the colour that it becomes.
    blacks: Option<(f64, Xyz)>,
    compression: Option<Compression>,
    /// With black alone as the darkest grey: its look.
    floor: Option<Look>,
}

impl Rendering {
    /// `source_black` is the luminance of the source's black.
    pub(crate) fn new(inverse: &Inverse, aim: Aim, source_black: f64) -> Self {
        let darkest = inverse.darkest();
        let tint = (GRAY_TINT / darkest.chroma().max(1e-9)).min(1.0);
        let black = Lab::new(darkest.l, darkest.a * tint, darkest.b * tint).to_xyz();
        let gamut = inverse.gamut.as_ref();
        Self {
            white: if aim == Aim::Absolute {
                inverse.press.paper().to_xyz()
            } else {
                Xyz::D50
            },
            blacks: aim.scales_black().then_some((source_black, black)),
            compression: gamut
                .filter(|_| aim == Aim::Perceptual)
                .map(|gamut| Compression::new(gamut.rim(), darkest.l)),
            floor: (inverse.recipe.inking.black == Black::MinInk).then(|| look(black)),
        }
    }

    pub(crate) fn target(&self, source: Xyz) -> Target {
        let mut color = rescale(source, self.white, Xyz::D50);
        let mut luminance = color.y;
        if let Some((from, to)) = self.blacks {
            let (color_in, to, white) = (
                <[f64; 3]>::from(color),
                <[f64; 3]>::from(to),
                <[f64; 3]>::from(Xyz::D50),
            );
            let share = [0, 1, 2].map(|n| (color_in[n] / white[n] - from) / (1.0 - from));
            color = [0, 1, 2]
                .map(|n| to[n] + share[n] * (white[n] - to[n]))
                .into();
            luminance = share[1];
        }
        let mut look = look(color);
        if let Some(compression) = &self.compression {
            look[0] = compression.lightness(Xyz::new(0.0, luminance, 0.0).to_lab().l);
            look = compression.compress(look);
        }
        if let Some([lightness, a, b]) = self.floor.filter(|floor| look[0] < floor[0]) {
            // Two inks under solid black are darker than black alone, but black is to print as black
            // alone. Greys stop at its lightness, so that a ramp never turns back.
            let depth = smoothstep((lightness - look[0]) / 6.0) / (1.0 + chroma(look));
            look = [
                look[0].max(lightness - 3.0 * chroma(look)),
                look[1] + depth * a,
                look[2] + depth * b,
            ];
        }
        Target { color, look }
    }
}
