//! RGB spaces and monitors, from their primaries and white.

use super::adaptation::normalize_white;
use super::{Adaptation, Transfer, invert};
use crate::{Error, Lab, Matrix3, Xyz};

/// A point on the CIE 1931 xy diagram.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Chromaticity {
    /// X / (X + Y + Z).
    pub x: f64,
    /// Y / (X + Y + Z).
    pub y: f64,
}

impl Chromaticity {
    /// Daylight at 6500 K, as the RGB standards round it.
    pub const D65: Self = Self::new(0.3127, 0.3290);

    /// A point from its coordinates.
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// The colour of this chromaticity that has Y = 1. It is not finite when `y` is 0.
    pub const fn to_xyz(self) -> Xyz {
        Xyz::new(self.x / self.y, 1.0, (1.0 - self.x - self.y) / self.y)
    }
}

/// An RGB space or a monitor: three primaries, a white and a transfer curve.
///
/// ```
/// use icas_core::Xyz;
/// use icas_core::spaces::{Chromaticity, RgbSpace, Transfer};
/// let primaries = [(0.67, 0.32), (0.21, 0.71), (0.14, 0.07)];
/// let monitor = RgbSpace::new(
///     primaries.map(|(x, y)| Chromaticity::new(x, y)),
///     Xyz::new(0.950, 1.0, 1.089),
///     Transfer::Gamma(2.2),
/// )?;
/// // Linear RGB from 0 to 1 gives XYZ under the monitor's own white, with Y from 0 to 1.
/// assert!((monitor.matrix().0[0][0] - 0.5844).abs() < 1e-4);
/// // Lab is under D50, so the monitor's white is neutral.
/// assert!(monitor.rgb_to_lab([1.0; 3]).chroma() < 1e-9);
/// # Ok::<(), icas_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RgbSpace {
    pub(super) name: &'static str,
    pub(super) primaries: [Chromaticity; 3],
    pub(super) white: Xyz,
    pub(super) transfer: Transfer,
}

impl RgbSpace {
    /// The space of these red, green and blue primaries. The white is scaled to Y = 1.
    /// Its name is `custom`.
    ///
    /// # Errors
    /// When the white is not a real colour or not inside the primaries' triangle, or a gamma is
    /// not from 0.1 to 10.
    pub fn new(
        primaries: [Chromaticity; 3],
        white: Xyz,
        transfer: Transfer,
    ) -> Result<Self, Error> {
        if let Transfer::Gamma(gamma) = transfer
            && !(0.1..=10.0).contains(&gamma)
        {
            return Err(Error::Gamma(gamma));
        }
        let white = normalize_white(white)?;
        balance(primaries, white).ok_or(Error::Primaries)?;
        Ok(Self {
            name: "custom",
            primaries,
            white,
            transfer,
        })
    }

    /// The same space under the same name, but with linear light as its values.
    #[must_use]
    pub const fn linear(self) -> Self {
        Self {
            transfer: Transfer::Linear,
            ..self
        }
    }

    /// The name, as it is usually spelt.
    pub fn name(&self) -> &str {
        self.name
    }

    /// Red, green and blue.
    pub fn primaries(&self) -> [Chromaticity; 3] {
        self.primaries
    }

    /// The colour of RGB 1, 1, 1, with Y = 1.
    pub fn white(&self) -> Xyz {
        self.white
    }

    /// The curve between stored values and linear light.
    pub fn transfer(&self) -> Transfer {
        self.transfer
    }

    /// The matrix from linear RGB to XYZ under the space's own white.
    pub fn matrix(&self) -> Matrix3 {
        balance(self.primaries, self.white).expect("the constructor checks the primaries")
    }

    /// The matrix from XYZ under the space's own white to linear RGB.
    pub fn inverse_matrix(&self) -> Matrix3 {
        invert(self.matrix())
    }

    /// The luminances of red, green and blue, which sum to 1.
    pub fn luminance_weights(&self) -> [f64; 3] {
        self.matrix().0[1]
    }

    /// One colour, from stored RGB to Lab under D50, adapted by Bradford.
    pub fn rgb_to_lab(&self, rgb: [f64; 3]) -> Lab {
        let xyz = self.matrix() * rgb.map(|value| self.transfer.decode(value));
        Xyz::from(Adaptation::Bradford.between(self.white, Xyz::D50) * xyz).to_lab()
    }

    /// One colour, from Lab under D50 to stored RGB, adapted by Bradford.
    /// A colour outside the gamut has values outside 0 to 1.
    pub fn lab_to_rgb(&self, lab: Lab) -> [f64; 3] {
        let xyz =
            Adaptation::Bradford.between(Xyz::D50, self.white) * <[f64; 3]>::from(lab.to_xyz());
        (self.inverse_matrix() * xyz).map(|light| self.transfer.encode(light))
    }
}

/// Scales the primaries' xyz columns so that they sum to the white, if positive scales can.
fn balance(primaries: [Chromaticity; 3], white: Xyz) -> Option<Matrix3> {
    let columns = Matrix3(primaries.map(|p| [p.x, p.y, 1.0 - p.x - p.y])).transpose();
    let scales = columns.inverse()? * <[f64; 3]>::from(white);
    let matrix = columns * Matrix3::diagonal(scales);
    (scales.iter().all(|&scale| scale > 0.0) && matrix.inverse().is_some()).then_some(matrix)
}
