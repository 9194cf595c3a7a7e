//! Chromatic adaptation: what a colour under one white corresponds to under another.

use super::invert;
use crate::{Error, Matrix3, Xyz};

const BRADFORD: Matrix3 = Matrix3([
    [0.8951, 0.2664, -0.1614],
    [-0.7502, 1.7135, 0.0367],
    [0.0389, -0.0685, 1.0296],
]);

const HUNT_POINTER_ESTEVEZ: Matrix3 = Matrix3([
    [0.40024, 0.70760, -0.08081],
    [-0.22630, 1.16532, 0.04570],
    [0.0, 0.0, 0.91822],
]);

/// A way to change the white point of XYZ values.
///
/// ```
/// use icas_core::Xyz;
/// use icas_core::spaces::{Adaptation, Chromaticity};
/// // XYZ with Y from 0 to 1, from D65 to D50. `Matrix3::apply` runs the result over pixels.
/// let d65 = Chromaticity::D65.to_xyz();
/// let matrix = Adaptation::Bradford.matrix(d65, Xyz::D50)?;
/// assert!(((matrix * <[f64; 3]>::from(d65))[2] - 0.8249).abs() < 1e-12);
/// # Ok::<(), icas_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Adaptation {
    /// The linear Bradford transform, which ICC profiles use.
    #[default]
    Bradford,
    /// Von Kries scaling of the Hunt-Pointer-Estévez cone responses.
    VonKries,
    /// XYZ stays as it is, so one white looks tinted beside the other.
    Absolute,
}

impl Adaptation {
    /// The matrix from XYZ under the white `from` to XYZ under the white `to`.
    /// Only the whites' chromaticities count: each is first scaled to Y = 1.
    ///
    /// # Errors
    /// When a white is not finite, or does not excite all three cones.
    pub fn matrix(self, from: Xyz, to: Xyz) -> Result<Matrix3, Error> {
        Ok(self.between(normalize_white(from)?, normalize_white(to)?))
    }

    /// [`Adaptation::matrix`] for whites that have passed [`normalize_white`].
    pub(super) fn between(self, from: Xyz, to: Xyz) -> Matrix3 {
        let cones = match self {
            Self::Bradford => BRADFORD,
            Self::VonKries => HUNT_POINTER_ESTEVEZ,
            Self::Absolute => return Matrix3::IDENTITY,
        };
        if from == to {
            return Matrix3::IDENTITY;
        }
        let [from, to] = [from, to].map(|white| cones * <[f64; 3]>::from(white));
        invert(cones) * Matrix3::diagonal([0, 1, 2].map(|n| to[n] / from[n])) * cones
    }
}

/// Scales a white to Y = 1, and makes sure that every adaptation can divide by its cone responses.
pub(super) fn normalize_white(white: Xyz) -> Result<Xyz, Error> {
    let scaled = [white.x / white.y, 1.0, white.z / white.y];
    let responses = [scaled, BRADFORD * scaled, HUNT_POINTER_ESTEVEZ * scaled];
    if white.y > 0.0
        && responses
            .as_flattened()
            .iter()
            .all(|x| (1e-6..1e6).contains(x))
    {
        Ok(scaled.into())
    } else {
        Err(Error::WhitePoint)
    }
}
