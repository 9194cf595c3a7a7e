//! The aims of G7 (CGATS TR015): the grey triplets, and the neutral print density curves.

use icas_core::{Lab, Xyz};

/// One of the two scales whose tone G7 lays down.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    /// The coefficients of the gain, in points.
    gain: [f64; 3],
    /// The share of the paper's luminance that the standard's own solid absorbs.
    absorbed: f64,
}

pub(super) const THREE_COLOR: Scale = Scale {
    gain: [24.321, 2.246, 0.670],
    absorbed: 0.956_649,
};

pub(super) const BLACK: Scale = Scale {
    gain: [19.421, 0.967, 0.555],
    absorbed: 0.978_223,
};

impl Scale {
    /// The aim at `tone`, for a scale whose darkest is `solid`. Both are luminances over the paper's.
    /// Light tones are the same on every press; dark ones bend to meet the solid.
    pub(super) fn luminance(self, tone: f64, solid: f64) -> f64 {
        let [a, b, c] = self.gain;
        let off_middle = tone - 0.5;
        let shape = 4.0 * a - 21.0 * b * off_middle + 64.0 * c * off_middle * off_middle;
        let standard = 1.0 - self.absorbed * (tone + tone * (1.0 - tone) * shape / 100.0);
        let knee = (0.7 + 0.3 * solid.cbrt()).powi(3);
        if standard >= knee {
            return standard;
        }
        let absorbed = 1.0 - solid;
        let way = (knee - standard) / (knee - 1.0 + self.absorbed);
        standard - (absorbed - self.absorbed) * way.powf(1.0 + absorbed / 2.0)
    }

    /// The same as an L*, from the measured paper and solid.
    pub(super) fn lightness(self, tone: f64, paper: Lab, solid: Lab) -> f64 {
        let white = paper.to_xyz().y;
        let y = white * self.luminance(tone, solid.to_xyz().y / white);
        Xyz::new(y, y, y).to_lab().l
    }
}

/// The colour that the grey with this much cyan should have: the paper's tint fades as it darkens.
pub(super) fn gray(cyan: f64, paper: Lab, darkest: Lab) -> Lab {
    let lightness = THREE_COLOR.lightness(cyan, paper, darkest);
    Lab::new(lightness, paper.a * (1.0 - cyan), paper.b * (1.0 - cyan))
}

/// The magenta, and the yellow, that make grey with this much cyan. All are from 0 to 1.
pub(super) fn balance(cyan: f64) -> f64 {
    (cyan * (0.747 + cyan * (-0.041 + cyan * 0.294))).min(1.0)
}

/// How much an error at this tone counts: fully up to 50%, then less, down to a quarter at 100%.
pub(super) fn weight(tone: f64) -> f64 {
    1.0 - 1.5 * (tone - 0.5).max(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_published_densities_and_triplets_come_out() {
        for (scale, densities) in [
            (THREE_COLOR, [0.252, 0.539, 0.905]),
            (BLACK, [0.222, 0.494, 0.889]),
        ] {
            for (tone, density) in [0.25, 0.5, 0.75].into_iter().zip(densities) {
                let found = -scale.luminance(tone, 1.0 - scale.absorbed).log10();
                assert!((found - density).abs() < 0.001, "{found} at {tone}");
            }
            assert!((scale.luminance(1.0, 0.1) - 0.1).abs() < 1e-9);
        }
        assert!((balance(0.5) - 0.4).abs() < 1e-4 && (balance(0.75) - 0.6612).abs() < 1e-4);
    }
}
