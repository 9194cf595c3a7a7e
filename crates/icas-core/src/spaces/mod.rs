//! Colour spaces around ICaS: those that are a matrix away from RGB, and RGB spaces themselves.
//!
//! - [`LinearSpace`] is ICaS, HSI, Ohta's I1I2I3, YUV, YIQ, YCrCb, PhotoYCC, YES, Lpy or a matrix
//!   of your own, from RGB and back.
//! - [`Polar`] is a colour of such a space as chroma and hue. Lch(py) is the polar form of Lpy.
//! - [`Canonical`] reduces such a space to ICaS by three shears and a rotation.
//! - [`RgbSpace`] is three primaries, a white and a [`Transfer`] curve.
//! - [`RgbConversion`] leads from one RGB space to another, through an [`Adaptation`].
//!
//! A single colour is `[f64; 3]`. Methods with `pixels` in their name take slices of `[f32; 3]`,
//! multiply them in the SIMD kernel of [`Matrix3::apply`](crate::Matrix3::apply) and do not
//! allocate. RGB runs from 0 to 1, and nothing is ever clipped.
//!
//! ```
//! use icas_core::spaces::{HueUnit, LinearSpace};
//! // RGB from 0 to 1, of any white, to I, chroma and hue on the CaS diagram.
//! let mut polar = [[0.0; 3]; 2];
//! let pixels = [[1.0, 0.0, 0.0], [0.5; 3]];
//! LinearSpace::ICAS.polar_pixels(&pixels, &mut polar, HueUnit::Degrees)?;
//! assert!((polar[0][2] - 45.0).abs() < 1e-4);
//! assert_eq!(polar[1][1..], [0.0, 0.0]);
//! # Ok::<(), icas_core::Error>(())
//! ```

mod adaptation;
mod canonical;
mod catalog;
mod conversion;
mod linear;
mod lpy;
mod polar;
mod rgb;
mod transfer;

pub use adaptation::Adaptation;
pub use canonical::Canonical;
pub use conversion::RgbConversion;
pub use linear::LinearSpace;
pub use polar::{HueUnit, Polar};
pub use rgb::{Chromaticity, RgbSpace};
pub use transfer::Transfer;

use crate::{Error, Matrix3};

/// The inverse of a matrix that is a constant or has passed its type's constructor.
fn invert(matrix: Matrix3) -> Matrix3 {
    matrix
        .inverse()
        .expect("constructors refuse singular matrices")
}

/// Multiplies pixels by a matrix after `prepare` has changed each, a stack buffer at a time.
fn apply_after(
    prepare: impl Fn([f32; 3]) -> [f32; 3],
    matrix: Matrix3,
    from: &[[f32; 3]],
    to: &mut [[f32; 3]],
) -> Result<(), Error> {
    const BLOCK: usize = 256;
    Error::unless_length(from.len(), to.len())?;
    let mut buffer = [[0.0; 3]; BLOCK];
    for (from, to) in from.chunks(BLOCK).zip(to.chunks_mut(BLOCK)) {
        for (prepared, &pixel) in buffer.iter_mut().zip(from) {
            *prepared = prepare(pixel);
        }
        matrix.apply(&buffer[..from.len()], to)?;
    }
    Ok(())
}
