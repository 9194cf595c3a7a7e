//! The ICaS colour space: the 3-point Hartley transform of an RGB triple.

use crate::Matrix3;

/// A point in ICaS. `i` is achromatic, and `(c, s)` is the CaS diagram, on which red, yellow,
/// green, cyan, blue and magenta form a regular hexagon.
///
/// ```
/// use icas_core::Icas;
/// let grey = Icas::from_rgb([0.5; 3]);
/// assert_eq!(grey.chroma(), 0.0);
/// assert!((Icas::from_rgb([1.0, 0.0, 0.0]).hue() - 45.0).abs() < 1e-12);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Icas {
    /// The achromatic axis: 0 for black, √3 for RGB 1, 1, 1.
    pub i: f64,
    /// The CaS diagram's horizontal axis.
    pub c: f64,
    /// The CaS diagram's vertical axis.
    pub s: f64,
}

const SQRT_3: f64 = 1.732_050_807_568_877_2;
const ONE: f64 = 1.0 / SQRT_3;
const P: f64 = (SQRT_3 - 1.0) / 2.0 * ONE;
const Q: f64 = -(SQRT_3 + 1.0) / 2.0 * ONE;

impl Icas {
    /// The transform from RGB. It is symmetric and orthogonal, so it also leads back to RGB.
    /// [`Matrix3::apply`] runs it over pixels.
    pub const MATRIX: Matrix3 = Matrix3([[ONE, ONE, ONE], [ONE, P, Q], [ONE, Q, P]]);

    /// RGB 1, 1, 1: the paper, in media-relative terms.
    pub const WHITE: Self = Self::new(SQRT_3, 0.0, 0.0);

    /// A point from its components.
    pub const fn new(i: f64, c: f64, s: f64) -> Self {
        Self { i, c, s }
    }

    /// The transform of an RGB triple. A grey has a chroma of exactly 0.
    pub fn from_rgb([r, g, b]: [f64; 3]) -> Self {
        let (red, blue) = (r - g, b - g);
        Self::new(
            SQRT_3 * g + ONE * (red + blue),
            ONE * red + Q * blue,
            ONE * red + P * blue,
        )
    }

    /// The RGB triple that transforms to this point.
    pub fn to_rgb(self) -> [f64; 3] {
        Self::MATRIX * <[f64; 3]>::from(self)
    }

    /// The angle on the CaS diagram, in degrees from 0 to 360.
    pub fn hue(self) -> f64 {
        self.s.atan2(self.c).to_degrees().rem_euclid(360.0)
    }

    /// The distance from the grey axis.
    pub fn chroma(self) -> f64 {
        libm::hypot(self.c, self.s)
    }
}

impl From<[f64; 3]> for Icas {
    #[inline]
    fn from([i, c, s]: [f64; 3]) -> Self {
        Self { i, c, s }
    }
}

impl From<Icas> for [f64; 3] {
    #[inline]
    fn from(point: Icas) -> Self {
        [point.i, point.c, point.s]
    }
}
