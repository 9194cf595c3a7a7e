//! 3×3 matrices.

use std::ops::Mul;

/// A 3×3 matrix, stored by rows. It multiplies column vectors.
///
/// ```
/// use icas_core::Matrix3;
/// let swap = Matrix3([[0.0, 1.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]);
/// assert_eq!(swap * [1.0, 2.0, 3.0], [2.0, 1.0, 3.0]);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Matrix3(pub [[f64; 3]; 3]);

impl Matrix3 {
    /// The matrix that changes nothing.
    pub const IDENTITY: Self = Self::diagonal([1.0; 3]);

    /// The matrix that scales each component by its own factor.
    pub const fn diagonal([x, y, z]: [f64; 3]) -> Self {
        Self([[x, 0.0, 0.0], [0.0, y, 0.0], [0.0, 0.0, z]])
    }

    /// Rows become columns.
    #[inline]
    pub fn transpose(&self) -> Self {
        Self([0, 1, 2].map(|column| self.0.map(|row| row[column])))
    }

    /// The determinant.
    #[inline]
    pub fn determinant(&self) -> f64 {
        dot(self.0[0], cross(self.0[1], self.0[2]))
    }

    /// The inverse, or `None` when the rows are dependent or not finite.
    #[inline]
    pub fn inverse(&self) -> Option<Self> {
        let [a, b, c] = self.0;
        let determinant = self.determinant();
        let size = dot(a, a) * dot(b, b) * dot(c, c);
        (determinant * determinant > 1e-24 * size && size.is_finite()).then(|| {
            let columns = [cross(b, c), cross(c, a), cross(a, b)];
            Self(columns.map(|column| column.map(|x| x / determinant))).transpose()
        })
    }
}

impl Mul<[f64; 3]> for Matrix3 {
    type Output = [f64; 3];

    #[inline]
    fn mul(self, vector: [f64; 3]) -> [f64; 3] {
        let [a, b, c] = self.0;
        [dot(a, vector), dot(b, vector), dot(c, vector)]
    }
}

impl Mul for Matrix3 {
    type Output = Self;

    #[inline]
    fn mul(self, right: Self) -> Self {
        let columns = right.transpose();
        Self(self.0.map(|row| columns * row))
    }
}

#[inline]
pub(crate) fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline]
pub(crate) fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [
        a[1] * b[2] - a[2] * b[1],
        a[2] * b[0] - a[0] * b[2],
        a[0] * b[1] - a[1] * b[0],
    ]
}
