//! The perceptual intent: squeezes vivid colours toward the gamut, so that clipping leaves detail.

use std::f64::consts::TAU;

use icas_core::Xyz;

use super::look::{Look, chroma, look};

const HUES: usize = 90;
/// Chroma up to this share of the press's is left alone.
const KNEE: f64 = 0.75;
/// The share that the most vivid colours approach. A little over 1 lets primaries reach solids.
const CEILING: f64 = 1.2;
/// How far from the lightness at which the press is most vivid a hue's most vivid colour may stay,
/// as a share of the way to white or black.
const CUSP_SLACK: f64 = 0.2;

/// For each hue, the lightness and chroma of a gamut's most vivid colour.
struct Cusps([[f64; 2]; HUES]);

fn hue_place([_, a, b]: Look) -> f64 {
    b.atan2(a).rem_euclid(TAU) / TAU * HUES as f64
}

impl Cusps {
    /// A smoothed mean, so that a corner of the rim leaves no crease in gradients.
    fn of(rim: impl Iterator<Item = Look>) -> Self {
        let mut sums = [[0.0; 3]; HUES];
        for color in rim {
            let place = hue_place(color);
            for (hue, sum) in sums.iter_mut().enumerate() {
                let apart = (place - hue as f64).abs();
                let weight = (1.0 + (apart.min(HUES as f64 - apart) / 2.5).powi(2)).powi(-4);
                *sum = [
                    sum[0] + weight * color[0],
                    sum[1] + weight * chroma(color),
                    sum[2] + weight,
                ];
            }
        }
        Self(
            sums.map(|[lightness, chroma, weight]| {
                [lightness / weight, (chroma / weight).max(1.0)]
            }),
        )
    }

    fn at(&self, place: f64) -> [f64; 2] {
        let (before, after) = (
            self.0[place as usize % HUES],
            self.0[(place as usize + 1) % HUES],
        );
        [0, 1].map(|n| before[n] + place.fract() * (after[n] - before[n]))
    }
}

pub(super) struct Compression {
    press: Cusps,
    /// sRGB's, whatever the source: one colour then prints the same from every space.
    reference: Cusps,
    /// The press's darkest L*.
    black: f64,
}

impl Compression {
    pub(super) fn new(rim: impl Iterator<Item = Look>, black: f64) -> Self {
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
            press: Cusps::of(rim),
            reference: Cusps::of(reference),
            black,
        }
    }

    pub(super) fn lightness(&self, lightness: f64) -> f64 {
        lift_shadows(lightness, self.black)
    }

    /// `color` has been lifted already.
    pub(super) fn compress(&self, color: Look) -> Look {
        let (vividness, place) = (chroma(color), hue_place(color));
        let ([cusp, most], [reference_cusp, reference_most]) =
            (self.press.at(place), self.reference.at(place));
        let nearness = vividness / reference_most;
        let from = self.lightness(reference_cusp);
        let to = from
            .min(cusp + CUSP_SLACK * (100.0 - cusp))
            .max(cusp - CUSP_SLACK * (cusp - self.black));
        let pull = (to - from) * nearness * nearness / (1.0 + nearness.powi(8)).powf(0.25);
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
            edge * (KNEE + (CEILING - KNEE) * beyond / (1.0 + beyond * beyond).sqrt()) / vividness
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
