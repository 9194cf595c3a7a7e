//! The reduction of a space with one achromatic and two chromatic axes to ICaS.

use super::LinearSpace;
use crate::matrix::dot;
use crate::{Error, Icas, Matrix3};

/// How far from grey the sheared achromatic axis may point, in degrees.
/// Published matrices are rounded, so their chromatic rows do not always sum to exactly 0.
const GRAY_TOLERANCE: f64 = 1.0;

/// The canonical form of a matrix with rows `I`, `C1` and `C2`.
///
/// Three shears make the rows orthogonal, and scaling them to unit length gives the canonical
/// matrix. A rotation about `I` turns that into ICaS, or into ICaS with C and S swapped.
/// None of this depends on the white point or the range of the RGB.
///
/// ```
/// use icas_core::spaces::LinearSpace;
/// let form = LinearSpace::YUV.canonical()?;
/// assert!((form.shears()[2] - 0.5458).abs() < 1e-4);
/// assert!((form.angle_degrees() + 66.3).abs() < 0.05);
/// assert!(form.swaps_c_and_s());
/// # Ok::<(), icas_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Canonical {
    shears: [f64; 3],
    orthogonal: Matrix3,
    matrix: Matrix3,
}

impl Canonical {
    /// Reduces a matrix from RGB.
    ///
    /// # Errors
    /// [`Error::SingularMatrix`] when it is singular or not finite. [`Error::NotAchromatic`] when
    /// the sheared `I` is more than 1° from the grey axis, as it is when a chromatic row does not
    /// sum to 0 or the first row's sum is negative: no rotation about `I` then leads to ICaS.
    pub fn new(matrix: Matrix3) -> Result<Self, Error> {
        matrix.inverse().ok_or(Error::SingularMatrix)?;
        let [i, c1, c2] = matrix.0;
        let (k1, c1) = shear(c1, c2);
        let (k2, i) = shear(i, c2);
        let (k3, i) = shear(i, c1);
        let unit = [i, c1, c2].map(|row| row.map(|x| x / dot(row, row).sqrt()));
        if !unit.as_flattened().iter().all(|x| x.is_finite()) {
            return Err(Error::SingularMatrix);
        }
        if dot(unit[0], Icas::MATRIX.0[0]) < GRAY_TOLERANCE.to_radians().cos() {
            return Err(Error::NotAchromatic);
        }
        Ok(Self {
            shears: [k1, k2, k3],
            orthogonal: Matrix3([i, c1, c2]),
            matrix: Matrix3(unit),
        })
    }

    /// `[k1, k2, k3]`, where `C1' = C1 + k1·C2` and `I' = I + k2·C2 + k3·C1'`.
    pub fn shears(&self) -> [f64; 3] {
        self.shears
    }

    /// The rows `I'`, `C1'` and `C2`: orthogonal, but not yet of unit length.
    pub fn orthogonal_matrix(&self) -> Matrix3 {
        self.orthogonal
    }

    /// The canonical matrix. Its transpose is its inverse.
    pub fn matrix(&self) -> Matrix3 {
        self.matrix
    }

    /// Whether the rotation ends at I, S, C and not at I, C, S. It does when the determinant is
    /// positive, because that of ICaS is negative.
    pub fn swaps_c_and_s(&self) -> bool {
        self.matrix.determinant() > 0.0
    }

    /// φ, from −180 to 180: the turn, from the first chromatic axis towards the second, that
    /// takes every colour to its place on the CaS diagram (or on the swapped one).
    pub fn angle_degrees(&self) -> f64 {
        let [_, c1, c2] = self.matrix.0;
        let [_, c, s] = Icas::MATRIX.0;
        let (x, y) = if self.swaps_c_and_s() { (s, c) } else { (c, s) };
        (dot(y, c1) - dot(x, c2))
            .atan2(dot(x, c1) + dot(y, c2))
            .to_degrees()
    }

    /// The rotation by φ about `I`. It multiplies [`Canonical::matrix`] from the left.
    pub fn rotation(&self) -> Matrix3 {
        let (sin, cos) = self.angle_degrees().to_radians().sin_cos();
        Matrix3([[1.0, 0.0, 0.0], [0.0, cos, -sin], [0.0, sin, cos]])
    }
}

impl LinearSpace {
    /// This space's canonical form.
    ///
    /// # Errors
    /// When it has no achromatic axis: see [`Canonical::new`].
    pub fn canonical(&self) -> Result<Canonical, Error> {
        Canonical::new(self.matrix)
    }
}

/// The multiple of `along` that makes `row` orthogonal to it, and the row with that added.
fn shear(row: [f64; 3], along: [f64; 3]) -> (f64, [f64; 3]) {
    // Subtracting from 0, unlike negating, never gives -0.
    let k = 0.0 - dot(row, along) / dot(along, along);
    (k, [0, 1, 2].map(|n| row[n] + k * along[n]))
}
