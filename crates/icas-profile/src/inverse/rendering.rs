//! Rendering intents: from a source's colour to the colour that the press should aim for.

use icas_core::{Lab, Xyz};

use super::look::{Look, chroma, look};
use super::perceptual::Compression;
use super::{Inverse, smoothstep};
use crate::press::rescale;
use crate::{Intent, Model, Options};

/// The chroma that greys may share with a tinted black ink. Much beyond it they are neutralised.
const GRAY_TINT: f64 = 1.0;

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
            (Intent::Perceptual | Intent::Saturation, _) => Self::Perceptual,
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
    /// How far in L* the colour lies below the darkest grey; 0 for greys themselves.
    pub(crate) depth: f64,
    /// Its L*, before greys were held at the darkest.
    pub(crate) lightness: f64,
    /// From 0 to 1, how far the source's colour is a dull shadow.
    pub(crate) murk: f64,
}

impl Target {
    pub(super) fn plain(color: Xyz) -> Self {
        let look = look(color);
        Self {
            color,
            look,
            depth: 0.0,
            lightness: look[0],
            murk: 0.0,
        }
    }
}

pub(crate) struct Rendering {
    /// The colour that counts as paper.
    white: Xyz,
    /// The source's black luminance and the colour that it becomes.
    blacks: Option<(f64, Xyz)>,
    compression: Option<Compression>,
    /// The look of the darkest grey.
    floor: Look,
}

impl Rendering {
    /// `source_black` is the luminance of the source's black.
    pub(crate) fn new(inverse: &Inverse, aim: Aim, source_black: f64) -> Self {
        let darkest = inverse.darkest();
        let white = if aim == Aim::Absolute {
            inverse.press.paper().to_xyz()
        } else {
            Xyz::D50
        };
        // Grey is judged against the intent's own white.
        let seen = rescale(darkest.to_xyz(), Xyz::D50, white).to_lab();
        let tint = if seen.chroma() < 1.3 * GRAY_TINT || aim == Aim::Absolute {
            1.0
        } else {
            GRAY_TINT / seen.chroma()
        };
        let black = rescale(
            Lab::new(seen.l, seen.a * tint, seen.b * tint).to_xyz(),
            white,
            Xyz::D50,
        );
        let gamut = inverse.gamut.as_ref();
        Self {
            white,
            blacks: aim.scales_black().then_some((source_black, black)),
            compression: gamut
                .filter(|_| aim == Aim::Perceptual)
                .map(|gamut| Compression::new(gamut.cusps.clone(), darkest.l)),
            floor: look(black),
        }
    }

    pub(crate) fn target(&self, source: Xyz) -> Target {
        let given = look(source);
        let (tint, murk) = (
            chroma(given),
            smoothstep((50.0 - given[0] - 0.5 * chroma(given)) / 10.0),
        );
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
        let (lightness, mut depth) = (look[0], (self.floor[0] - look[0]).max(0.0));
        if depth > 0.0 {
            // Tinted colours can be darker than the darkest grey. Greys must not follow them, or a
            // ramp would turn back on its way to black, so they settle on that grey.

            let share = smoothstep(depth / 6.0) / (1.0 + tint * tint);
            let [a, b] = [1, 2].map(|n| look[n] + share * (self.floor[n] - look[n]));
            look = [look[0].max(self.floor[0] - tint), a, b];
            depth *= tint * tint / (2.0 + tint * tint);
        }
        Target {
            color,
            look,
            depth,
            lightness,
            murk,
        }
    }
}
