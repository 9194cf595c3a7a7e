//! A gamut in outline: its most vivid colour at each hue.

use std::f64::consts::TAU;

use super::look::{Look, chroma, chroma_weight};
use super::smoothstep;

const HUES: usize = 90;

/// For each hue, the lightness and chroma of a gamut's most vivid colour.
#[derive(Clone)]
pub(super) struct Cusps([[f64; 2]; HUES]);

fn hue_place([_, a, b]: Look) -> f64 {
    b.atan2(a).rem_euclid(TAU) / TAU * HUES as f64
}

impl Cusps {
    /// A smoothed mean, so that a corner of the rim leaves no crease in gradients.
    pub(super) fn of(rim: impl Iterator<Item = Look>) -> Self {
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

    /// The cusp at the hue of `color`.
    pub(super) fn at(&self, color: Look) -> [f64; 2] {
        let place = hue_place(color);
        let (before, after) = (
            self.0[place as usize % HUES],
            self.0[(place as usize + 1) % HUES],
        );
        [0, 1].map(|n| before[n] + place.fract() * (after[n] - before[n]))
    }

    /// A light colour far outside the gamut, brought to just outside the straight line from white to
    /// its hue's cusp.
    ///
    /// The gamut's light side is hollow, most of all on uncoated paper, so from afar the nearest colour
    /// can leap between a tint and the cusp. The nearest point of a line cannot, and from there the
    /// hollow is too near to matter.
    pub(super) fn brought_near(&self, color: Look) -> Look {
        /// How far outside the line a colour is left, in weighted colour difference.
        const NEAR: f64 = 2.0;
        let (vividness, [cusp, most]) = (chroma(color).max(1e-9), self.at(color));
        let weight = chroma_weight(vividness);
        let (line, point) = (
            [cusp - 100.0, weight * most],
            [color[0] - 100.0, weight * vividness],
        );
        let along = ((line[0] * point[0] + line[1] * point[1])
            / (line[0] * line[0] + line[1] * line[1]))
            .clamp(0.0, 1.0);
        let away = [0, 1].map(|n| point[n] - along * line[n]);
        let share =
            (1.0 - NEAR / away[0].hypot(away[1]).max(NEAR)) * smoothstep((color[0] - cusp) / 6.0);
        let scale = 1.0 - share * away[1] / point[1];
        [
            color[0] - share * away[0],
            color[1] * scale,
            color[2] * scale,
        ]
    }
}
