//! Sverdlov's Lpy, built from the luminance of an RGB space's primaries.

use super::{LinearSpace, RgbSpace};
use crate::{Error, Matrix3};

/// How far from 1 weights that were rounded to three decimals can sum.
const ROUNDING: f64 = 0.002;

impl LinearSpace {
    /// Lpy for the primaries of an RGB space. It takes **linear** RGB.
    ///
    /// L is the luminance, from 0 to 1 at the space's own white. `p` points to purple and `y` to
    /// yellow, and both stay within ±1. Lch(py) is its [polar form](LinearSpace::polar).
    ///
    /// ```
    /// use icas_core::spaces::{HueUnit, LinearSpace, RgbSpace};
    /// // Linear sRGB from 0 to 1, D65.
    /// let lpy = LinearSpace::lpy(&RgbSpace::SRGB)?;
    /// let yellow = lpy.polar([1.0, 1.0, 0.0]);
    /// assert!((yellow.achromatic() - 0.9278).abs() < 1e-4);
    /// assert!((yellow.hue(HueUnit::Radians) - std::f64::consts::FRAC_PI_2).abs() < 1e-12);
    /// # Ok::<(), icas_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// When imaginary primaries have luminances that no three unit vectors can have.
    pub fn lpy(space: &RgbSpace) -> Result<Self, Error> {
        Self::lpy_from_weights(space.luminance_weights())
    }

    /// [`LinearSpace::lpy`] from the luminances of red, green and blue.
    ///
    /// # Errors
    /// When the weights do not sum to 1, give or take 0.002, or no three unit vectors have them.
    pub fn lpy_from_weights(weights: [f64; 3]) -> Result<Self, Error> {
        let sum: f64 = weights.iter().sum();
        if (sum - 1.0).abs() > ROUNDING {
            return Err(Error::LuminanceWeights);
        }
        let weights = weights.map(|weight| weight / sum);
        // The primaries are unit vectors, so these are the squares of their projections on the
        // chromatic plane. The projections close a triangle, with blue opposite yellow on -y,
        // and the law of cosines places red. Where there is no triangle, a root is NaN.
        let [red, green, blue] = weights.map(|weight| 1.0 - weight * weight);
        let yellow = blue.sqrt();
        let red_y = (red + blue - green) / (2.0 * yellow);
        let red_p = (red - red_y * red_y).sqrt();
        let matrix = Matrix3([
            weights,
            [red_p, -red_p, 0.0],
            [red_y, yellow - red_y, -yellow],
        ]);
        matrix.inverse().ok_or(Error::LuminanceWeights)?;
        Ok(Self {
            name: "Lpy",
            channels: ["L", "p", "y"],
            matrix,
        })
    }
}
