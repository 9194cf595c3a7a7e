//! Spaces that are one matrix away from RGB.

use super::invert;
use crate::{Error, Matrix3};

/// A space whose three channels are weighted sums of R, G and B.
///
/// It has no white point of its own: it takes that of the RGB that it is given. Television's
/// spaces are meant for gamma-encoded RGB, and Lpy for linear RGB. The chromatic channels are
/// signed and 0 on greys, without the offsets and scales that file formats add.
///
/// ```
/// use icas_core::spaces::LinearSpace;
/// // RGB from 0 to 1 gives Y from 0 to 1, and Cr and Cb from -0.5 to 0.5.
/// let space = LinearSpace::YCRCB;
/// assert_eq!(space.forward([1.0, 0.0, 0.0]), [0.299, 0.5, -0.169]);
///
/// let (mut ycrcb, mut rgb) = ([[0.0; 3]], [[0.0; 3]]);
/// space.forward_pixels(&[[1.0, 0.4, 0.0]], &mut ycrcb)?;
/// space.backward_pixels(&ycrcb, &mut rgb)?;
/// assert!((rgb[0][1] - 0.4).abs() < 1e-6);
/// # Ok::<(), icas_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LinearSpace {
    pub(super) name: &'static str,
    pub(super) channels: [&'static str; 3],
    pub(super) matrix: Matrix3,
}

impl LinearSpace {
    /// The space of a matrix from RGB. Its name is `custom`, and its channels are I, C1 and C2.
    ///
    /// # Errors
    /// When the matrix is singular or not finite.
    pub fn new(matrix: Matrix3) -> Result<Self, Error> {
        matrix.inverse().ok_or(Error::SingularMatrix)?;
        Ok(Self {
            name: "custom",
            channels: ["I", "C1", "C2"],
            matrix,
        })
    }

    /// The name, as it is usually spelt.
    pub fn name(&self) -> &str {
        self.name
    }

    /// The names of the channels, in order.
    pub fn channels(&self) -> [&str; 3] {
        self.channels
    }

    /// The matrix from RGB to this space.
    pub fn matrix(&self) -> Matrix3 {
        self.matrix
    }

    /// The matrix from this space to RGB: the exact inverse, not a published rounding of it.
    pub fn inverse_matrix(&self) -> Matrix3 {
        invert(self.matrix)
    }

    /// One colour, from RGB to this space.
    pub fn forward(&self, rgb: [f64; 3]) -> [f64; 3] {
        self.matrix * rgb
    }

    /// One colour, from this space to RGB.
    pub fn backward(&self, color: [f64; 3]) -> [f64; 3] {
        self.inverse_matrix() * color
    }

    /// Pixels, from RGB to this space.
    ///
    /// # Errors
    /// When the slices differ in length.
    pub fn forward_pixels(&self, rgb: &[[f32; 3]], to: &mut [[f32; 3]]) -> Result<(), Error> {
        self.matrix.apply(rgb, to)
    }

    /// Pixels, from this space to RGB.
    ///
    /// # Errors
    /// When the slices differ in length.
    pub fn backward_pixels(&self, from: &[[f32; 3]], rgb: &mut [[f32; 3]]) -> Result<(), Error> {
        self.inverse_matrix().apply(from, rgb)
    }
}
