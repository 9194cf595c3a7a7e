//! The perceptual intent: squeezes vivid colours toward the gamut, so that clipping leaves detail.

use icas_core::Xyz;

use super::cusps::Cusps;
use super::look::{Look, chroma, look};

/// Chroma up to this share of the press's is left alone.
const KNEE: f64 = 0.7;
/// The share that the most vivid colours approach. A little over 1 lets primaries reach solids.
const CEILING: f64 = 1.35;
/// How far from the lightness at which the press is most vivid a hue's most vivid colour may stay,
/// as a share of the way to white or black.
const CUSP_SLACK: f64 = 0.08;
/// The furthest that it is moved in L*, or bright cyan would print darker than the hues beside it.
const MOST_PULL: f64 = 17.0;

pub(super) struct Compression {
    press: Cusps,
    /// sRGB's, whatever the source: one colour then prints the same from every space.
    reference: Cusps,
    /// The press's darkest L*.
    black: f64,
}

impl Compression {
    pub(super) fn new(press: Cusps, black: f64) -> Self {
        const PRIMARIES: [[f64; 3]; 3] = [
            [0.4361, 0.2225, 0.0139],
            [0.3851, 0.7169, 0.0971],
            [0.1431, 0.0606, 0.7141],
        ];
        let mixes = (0..=64)
            .map(|n| (f64::from(n) / 64.0).powi(2))
            .flat_map(|s| [(0, 1), (1, 0), (1, 2), (2, 1), (2, 0), (0, 2)].map(|pair| (pair, s)));
        let reference = mixes.map(|((full, part), s)| {
            look(Xyz::from(
                [0, 1, 2].map(|n| PRIMARIES[full][n] + s * PRIMARIES[part][n]),
            ))
        });
        Self {
            press,
            reference: Cusps::of(reference),
            black,
        }
    }

    pub(super) fn lightness(&self, lightness: f64) -> f64 {
        lift_shadows(lightness, self.black)
    }

    /// `color` has been lifted already.
    pub(super) fn compress(&self, color: Look) -> Look {
        let vividness = chroma(color);
        let ([cusp, most], [reference_cusp, reference_most]) =
            (self.press.at(color), self.reference.at(color));
        let nearness = vividness / reference_most;
        let from = self.lightness(reference_cusp);
        let to = from
            .min(cusp + CUSP_SLACK * (100.0 - cusp))
            .max(cusp - CUSP_SLACK * (cusp - self.black));
        let pull = (to - from).clamp(-MOST_PULL, MOST_PULL) * nearness * nearness
            / (1.0 + nearness.powi(8)).powf(0.25);
        let lightness = color[0] + pull;

        // The gamut at this hue, as a triangle with bulging sides. The search clips what is left.
        let height = if lightness > cusp {
            (100.0 - lightness) / (100.0 - cusp).max(1.0)
        } else {
            (lightness - self.black) / (cusp - self.black).max(1.0)
        };
        let height = height.clamp(0.0, 1.0);
        let edge = most * (0.15 + 0.85 * height * (1.5 - 0.5 * height));
        let beyond = (vividness / edge - KNEE) / (CEILING - KNEE);
        let scale = if beyond > 0.0 {
            edge * (KNEE + (CEILING - KNEE) * beyond / (1.0 + beyond)) / vividness
        } else {
            1.0
        };
        [lightness, color[1] * scale, color[2] * scale]
    }
}

/// Lifts an L* onto the press's `black`, leaving shadows more contrast than black point compensation.
pub(crate) fn lift_shadows(lightness: f64, black: f64) -> f64 {
    let reach = (36.0 / black.max(1.0)).clamp(1.0, 2.2);
    lightness + black * (1.0 - lightness / 100.0).clamp(0.0, 1.0).powf(reach)
}
