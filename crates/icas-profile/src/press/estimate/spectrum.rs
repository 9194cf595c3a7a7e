//! Spectra that are guessed from colours, and what they give when printed on one another.

use std::sync::LazyLock;

use icas_core::{Lab, Matrix3, Xyz};

use crate::measurements::spectrum::Weights;

/// From 400 to 700 nm in steps of 10.
const BANDS: usize = 31;
/// The most that a band may reflect. Fluorescent pink and orange reach 1.2 of white.
const BRIGHTEST: f64 = 1.25;
/// A guess is good once it misses X, Y and Z by less than this, which takes five to eight steps.
const TOLERANCE: f64 = 1e-6;
/// The steps after which a colour that no surface can have is given up.
const MAX_STEPS: usize = 16;
/// The most that a band's logit may change in one step. Longer steps can overshoot.
const LONGEST_STEP: f64 = 2.0;
/// Halvings in the search for a tint: enough for 16 bits.
const HALVINGS: usize = 16;

type Bands = [f64; BANDS];

/// What each band adds to X, to Y and to Z.
static WEIGHTS: LazyLock<[Bands; 3]> = LazyLock::new(|| {
    let wavelengths: Bands = std::array::from_fn(|band| 400.0 + 10.0 * band as f64);
    let weights = Weights::new(&wavelengths).expect("the bands span what is needed");
    let of_band = |band: usize| {
        let alone: Bands = std::array::from_fn(|each| f64::from(each == band));
        weights.apply(&alone).xyz
    };
    [0, 1, 2].map(|axis| std::array::from_fn(|band| of_band(band)[axis]))
});

fn dot(a: &Bands, b: &Bands) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Reflectances, as shares of the paper's.
#[derive(Clone, Copy, Debug)]
pub(in crate::press) struct Spectrum(Bands);

impl Spectrum {
    pub(super) const PAPER: Self = Self([1.0; BANDS]);

    /// The spectrum of this colour whose logit is flattest, found by Newton's method.
    pub(in crate::press) fn guess(color: Lab) -> Self {
        let wanted = <[f64; 3]>::from(color.to_xyz());
        let of_logits = |logits: Bands| Self(logits.map(|z| BRIGHTEST / (1.0 + libm::exp(-z))));
        let level = wanted[1].clamp(1e-3, 1.0) / BRIGHTEST;
        let mut logits = [libm::log(level / (1.0 - level)); BANDS];
        for _ in 0..MAX_STEPS {
            let spectrum = of_logits(logits);
            let miss = [0, 1, 2].map(|axis| wanted[axis] - dot(&WEIGHTS[axis], &spectrum.0));
            if miss.iter().all(|miss| miss.abs() < TOLERANCE) {
                return spectrum;
            }
            let Some(next) = spectrum.flattest(&logits, miss) else {
                return spectrum;
            };
            let changes = (0..BANDS).map(|band| (next[band] - logits[band]).abs());
            let share = LONGEST_STEP / changes.fold(LONGEST_STEP, f64::max);
            logits = std::array::from_fn(|band| logits[band] + share * (next[band] - logits[band]));
        }
        of_logits(logits)
    }

    /// The flattest logits that would make up `miss`, if colour were linear in them from here.
    fn flattest(&self, logits: &Bands, miss: [f64; 3]) -> Option<Bands> {
        let slope = self.0.map(|light| light * (1.0 - light / BRIGHTEST));
        let effects: [Bands; 3] =
            WEIGHTS.map(|weights| std::array::from_fn(|band| weights[band] * slope[band]));
        let totals = effects.map(|effect| effect.iter().sum::<f64>());
        // The flattest curve bends in proportion to the bands' effects, and is level at both ends.
        let bent_by = |axis: usize| -> Bands {
            let mut value = 0.0;
            let mut rise = 0.0;
            std::array::from_fn(|band| {
                value += rise;
                rise += effects[axis][band] / totals[axis] - effects[1][band] / totals[1];
                value
            })
        };
        let shapes = [[1.0; BANDS], bent_by(0), bent_by(2)];
        let matrix = Matrix3(effects.map(|effect| shapes.map(|shape| dot(&effect, &shape))));
        let amounts = matrix.inverse()? * [0, 1, 2].map(|n| miss[n] + dot(&effects[n], logits));
        let mixed = |band: usize| (0..3).map(|n| amounts[n] * shapes[n][band]).sum();
        amounts
            .iter()
            .all(|x| x.is_finite())
            .then(|| std::array::from_fn(mixed))
    }

    pub(in crate::press) fn color(&self) -> Lab {
        Xyz::from(WEIGHTS.each_ref().map(|weights| dot(weights, &self.0))).to_lab()
    }

    /// With a transparent ink over it. `floor` is the light that the surface reflects whatever is
    /// printed, which no ink can take.
    pub(in crate::press) fn overprinted(&self, over: &Self, floor: f64) -> Self {
        Self(std::array::from_fn(|band| {
            let [under, over] = [self.0[band], over.0[band]];
            let passed = |light: f64| (light - floor).max(0.0) / (1.0 - floor);
            floor.min(under).min(over) + (1.0 - floor) * passed(under) * passed(over)
        }))
    }

    /// `share` of the way to another spectrum.
    pub(super) fn toward(&self, other: &Self, share: f64) -> Self {
        Self(std::array::from_fn(|band| {
            self.0[band] + share * (other.0[band] - self.0[band])
        }))
    }

    /// The tint of this solid that has the tone value `tone` by ISO 20654 (SCTV), the usual aim for
    /// a spot ink's plate.
    pub(super) fn tint(&self, tone: f64) -> Self {
        // Dots mix about evenly in the root of light: Yule-Nielsen's n = 2.
        let dots = |area: f64| {
            Self(
                self.0
                    .map(|light| (1.0 - area * (1.0 - light.sqrt())).powi(2)),
            )
        };
        let wanted = tone * self.distance_from_paper();
        let mut range = [0.0, 1.0];
        for _ in 0..HALVINGS {
            let middle = (range[0] + range[1]) / 2.0;
            range[usize::from(dots(middle).distance_from_paper() > wanted)] = middle;
        }
        dots(if tone < 1.0 { range[0] } else { 1.0 })
    }

    /// As SCTV measures it: in X, Y and Z, each on the scale of L*.
    fn distance_from_paper(&self) -> f64 {
        let Lab { l, a, b } = self.color();
        let values = [l + a * 116.0 / 500.0, l, l - b * 116.0 / 200.0];
        values
            .map(|value| (100.0 - value).powi(2))
            .iter()
            .sum::<f64>()
            .sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_guess_has_its_colour_even_if_that_is_fluorescent() {
        for color in [
            [56.0, -37.0, -50.0],
            [93.0, -5.0, 98.0],
            [12.0, 0.0, 1.0],
            [68.0, 76.0, -14.0],
            [100.0, 0.0, 0.0],
            [22.0, 47.0, -56.0],
        ] {
            let color = Lab::from(color);
            assert!(
                Spectrum::guess(color).color().delta_e(color) < 0.01,
                "{color:?}"
            );
        }
    }

    #[test]
    fn an_impossible_colour_still_gives_a_spectrum() {
        for color in [[0.0; 3], [50.0, 180.0, -180.0], [115.0, -180.0, 180.0]] {
            let Spectrum(bands) = Spectrum::guess(color.into());
            assert!(bands.iter().all(|band| (0.0..=BRIGHTEST).contains(band)));
        }
    }
}
