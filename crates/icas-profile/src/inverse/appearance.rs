//! The space in which colours are compared, and how far apart they look.
//!
//! Gamut mapping looks for the printable colour that seems nearest, so it needs a measure that
//! agrees with the eye. CIEDE2000 is the trade's, but it is a formula for pairs and not a space,
//! and it was made for small differences. So its three main lessons are built into a plain
//! Euclidean space here:
//!
//! - Lightness counts less toward black and toward white.
//! - Chroma counts less the more vivid a colour is, and hue about half as much less.
//! - Blue that loses chroma must stay blue. In CIELAB it turns purple, so the two opponent axes are
//!   Oklab's (Ottosson, 2020), in which lines of one hue are straight.

use icas_core::{Lab, Matrix3, Xyz};

use crate::press::with_white_as_one;

/// Ottosson's cone responses, from XYZ under D50 by way of Bradford.
const CONES: Matrix3 = with_white_as_one([
    [0.770_700_0, 0.349_248_4, -0.112_023_5],
    [0.005_596_5, 0.937_072_3, 0.069_725_7],
    [0.046_337_1, 0.252_775_3, 0.851_458_1],
]);
/// Oklab's a and b, as weights of the long and the short cones' responses less the medium's.
const OPPONENTS: [[f64; 2]; 2] = [
    [1.977_998_495_1, 0.450_593_709_9],
    [0.025_904_037_1, -0.808_675_766_0],
];
/// From Oklab's a and b to about the size of a* and b*. Tuned.
const OPPONENT_SCALES: [f64; 2] = [370.0, 400.0];
/// For each unit of L* from 50, a step in lightness must be this much larger to show as much.
/// It is CIEDE2000's figure.
const LIGHTNESS_FALL: f64 = 0.015;
/// The same for each unit of chroma and a step in chroma, also from CIEDE2000.
const CHROMA_FALL: f64 = 0.045;

/// A colour as CIE L* and Oklab's two opponent axes, which are scaled to about the size of a* and b*.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Appearance(pub(super) [f64; 3]);

/// CIELAB's cube root, whose straight toe leaves near-blacks next to no chroma.
fn cube_root(x: f64) -> f64 {
    if x > 216.0 / 24389.0 {
        libm::cbrt(x)
    } else {
        (24389.0 / 27.0 * x + 16.0) / 116.0
    }
}

impl Appearance {
    pub(super) fn of(color: Xyz) -> Self {
        let [long, medium, short] = (CONES * <[f64; 3]>::from(color)).map(cube_root);
        let [a, b] = OPPONENTS
            .map(|[of_long, of_short]| of_long * (long - medium) + of_short * (short - medium));
        Self([
            116.0 * cube_root(color.y) - 16.0,
            OPPONENT_SCALES[0] * a,
            OPPONENT_SCALES[1] * b,
        ])
    }

    pub(super) fn of_lab(color: Lab) -> Self {
        Self::of(color.to_xyz())
    }

    pub(super) fn lightness(self) -> f64 {
        self.0[0]
    }

    pub(super) fn chroma(self) -> f64 {
        let [_, a, b] = self.0;
        (a * a + b * b).sqrt()
    }

    /// The plain distance, which is about ΔE76.
    pub(super) fn distance(self, other: Self) -> f64 {
        distance(self.0, other.0)
    }

    /// The colour `share` of the way to `other`.
    pub(super) fn toward(self, other: Self, share: f64) -> Self {
        Self([0, 1, 2].map(|n| self.0[n] + share * (other.0[n] - self.0[n])))
    }

    /// The colour in the space where distance is about ΔE00.
    pub(super) fn uniform(self) -> [f64; 3] {
        let [lightness, a, b] = self.0;
        let from_middle = lightness - 50.0;
        let scale = self.hue_weight();
        [
            libm::log1p(LIGHTNESS_FALL * from_middle.abs()).copysign(from_middle) / LIGHTNESS_FALL,
            scale * a,
            scale * b,
        ]
    }

    /// What a step in hue is worth at this colour: its chroma in the uniform space over its own.
    fn hue_weight(self) -> f64 {
        let vividness = (CHROMA_FALL * self.chroma()).max(1e-9);
        libm::log1p(vividness) / vividness
    }

    /// The slope of [`Appearance::uniform`]: its rows weigh a small step from this colour in
    /// lightness, in chroma and in hue.
    pub(super) fn weights(self) -> Matrix3 {
        let chroma = self.chroma();
        let [a, b] = if chroma > 1e-9 {
            [self.0[1] / chroma, self.0[2] / chroma]
        } else {
            [1.0, 0.0]
        };
        let of_lightness = 1.0 / (1.0 + LIGHTNESS_FALL * (self.lightness() - 50.0).abs());
        let of_chroma = 1.0 / (1.0 + CHROMA_FALL * chroma);
        let of_hue = self.hue_weight();
        Matrix3([
            [of_lightness, 0.0, 0.0],
            [0.0, of_chroma * a, of_chroma * b],
            [0.0, -of_hue * b, of_hue * a],
        ])
    }

    /// The reverse of [`Appearance::uniform`].
    pub(super) fn from_uniform([lightness, a, b]: [f64; 3]) -> Self {
        let vividness = (CHROMA_FALL * (a * a + b * b).sqrt()).max(1e-9);
        let scale = libm::expm1(vividness) / vividness;
        let from_middle =
            libm::expm1(LIGHTNESS_FALL * lightness.abs()).copysign(lightness) / LIGHTNESS_FALL;
        Self([50.0 + from_middle, scale * a, scale * b])
    }
}

pub(super) fn distance(from: [f64; 3], to: [f64; 3]) -> f64 {
    (0..3)
        .map(|n| (from[n] - to[n]).powi(2))
        .sum::<f64>()
        .sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_distances_are_about_ciede2000() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut ratios = Vec::new();
        for _ in 0..1000 {
            let color = [(30.0, 90.0), (-45.0, 45.0), (-45.0, 45.0)]
                .map(|(low, high)| low + (high - low) * random.f64());
            let [from, to] = [color, color.map(|x| x + 4.0 * random.f64() - 2.0)].map(Lab::from);
            let [near, far] = [from, to].map(|color| Appearance::of_lab(color).uniform());
            ratios.push(distance(near, far) / from.delta_e(to));
        }
        ratios.sort_by(f64::total_cmp);
        assert!(
            ratios[50] > 0.65 && ratios[950] < 1.4,
            "{} to {}",
            ratios[50],
            ratios[950]
        );
    }

    #[test]
    fn the_uniform_space_has_a_way_back_and_the_weights_are_its_slope() {
        let color = Appearance([70.0, -40.0, 25.0]);
        assert!(Appearance::from_uniform(color.uniform()).distance(color) < 1e-9);
        let step = [0.01, 0.02, 0.015];
        let moved = Appearance([0, 1, 2].map(|n| color.0[n] + step[n]));
        let weighed = distance(color.weights() * step, [0.0; 3]);
        assert!((distance(moved.uniform(), color.uniform()) / weighed - 1.0).abs() < 0.01);
    }
}
