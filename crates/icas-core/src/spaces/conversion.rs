//! From one RGB space to another.

use super::{Adaptation, RgbSpace, Transfer, apply_after};
use crate::{Error, Matrix3};

/// The conversion between two RGB spaces: decode, one matrix, encode.
///
/// Nothing is clipped, so a colour outside the second gamut has values outside 0 to 1.
///
/// ```
/// use icas_core::spaces::{Adaptation, RgbConversion, RgbSpace};
/// // Stored values from 0 to 1. sRGB's D65 white becomes ProPhoto's D50 white.
/// let widen = RgbConversion::new(&RgbSpace::SRGB, &RgbSpace::PROPHOTO, Adaptation::Bradford);
/// let mut prophoto = [[0.0; 3]; 2];
/// widen.convert_pixels(&[[1.0; 3], [1.0, 0.0, 0.0]], &mut prophoto)?;
/// assert!(prophoto[0].iter().all(|value| (value - 1.0).abs() < 1e-6));
/// assert!((prophoto[1][0] - 0.702).abs() < 1e-3);
/// # Ok::<(), icas_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RgbConversion {
    from: Transfer,
    matrix: Matrix3,
    to: Transfer,
}

impl RgbConversion {
    /// Prepares the conversion. The adaptation matters only when the whites differ.
    pub fn new(from: &RgbSpace, to: &RgbSpace, adaptation: Adaptation) -> Self {
        Self {
            from: from.transfer,
            matrix: to.inverse_matrix() * adaptation.between(from.white, to.white) * from.matrix(),
            to: to.transfer,
        }
    }

    /// The matrix from the first space's linear RGB to the second's.
    pub fn matrix(&self) -> Matrix3 {
        self.matrix
    }

    /// Converts one colour.
    pub fn convert(&self, rgb: [f64; 3]) -> [f64; 3] {
        (self.matrix * rgb.map(|value| self.from.decode(value))).map(|light| self.to.encode(light))
    }

    /// Converts pixels. Between [linear](RgbSpace::linear) spaces this is the SIMD kernel alone.
    ///
    /// # Errors
    /// When the slices differ in length.
    pub fn convert_pixels(&self, from: &[[f32; 3]], to: &mut [[f32; 3]]) -> Result<(), Error> {
        if self.from == Transfer::Linear {
            self.matrix.apply(from, to)?;
        } else {
            let decode = |pixel: [f32; 3]| pixel.map(|x| self.from.decode(x.into()) as f32);
            apply_after(decode, self.matrix, from, to)?;
        }
        if self.to != Transfer::Linear {
            for value in to.as_flattened_mut() {
                *value = self.to.encode((*value).into()) as f32;
            }
        }
        Ok(())
    }
}
