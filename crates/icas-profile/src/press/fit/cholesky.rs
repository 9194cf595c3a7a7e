//! Solves the fit's symmetric, positive definite systems, of up to 1,900 unknowns.
//!
//! The work is arranged in blocks so that nearly all of it is matrix products, which `ndarray`
//! runs at the processor's full speed. The crates that have a blocked factorization of their own
//! either link LAPACK or take longer to compile than the whole of this project.

use ndarray::linalg::general_mat_mul;
use ndarray::{Array2, ArrayView2, Axis, s};

/// Rows in a block. Larger blocks leave more to the slow scalar loops; smaller ones make the matrix
/// products too thin to be fast.
const BLOCK: usize = 64;

/// The lower triangular `L` of a matrix `L·Lᵀ`.
pub(super) struct Cholesky(Array2<f64>);

impl Cholesky {
    /// Factors `matrix`, of which only the lower triangle is read. `None` if it is not positive
    /// definite.
    pub(super) fn new(mut matrix: Array2<f64>) -> Option<Self> {
        let size = matrix.nrows();
        for start in (0..size).step_by(BLOCK) {
            let end = (start + BLOCK).min(size);
            let (done, mut panel) =
                matrix.multi_slice_mut((s![start.., ..start], s![start.., start..end]));
            let beside = done.slice(s![..end - start, ..]);
            general_mat_mul(-1.0, &done, &beside.t(), 1.0, &mut panel);
            for row in start..size {
                for column in start..end.min(row + 1) {
                    let known = matrix
                        .slice(s![row, start..column])
                        .dot(&matrix.slice(s![column, start..column]));
                    let rest = matrix[(row, column)] - known;
                    matrix[(row, column)] = if row == column {
                        (rest > 0.0).then(|| rest.sqrt())?
                    } else {
                        rest / matrix[(column, column)]
                    };
                }
            }
        }
        Some(Self(matrix))
    }

    /// The diagonal of `L`, whose product is the root of the matrix's determinant.
    pub(super) fn diagonal(&self) -> impl Iterator<Item = f64> {
        self.0.diag().into_iter().copied()
    }

    /// `L⁻¹ · right`.
    pub(super) fn whiten(&self, mut right: Array2<f64>) -> Array2<f64> {
        let size = self.0.nrows();
        for start in (0..size).step_by(BLOCK) {
            let end = (start + BLOCK).min(size);
            let (done, mut block) = right.multi_slice_mut((s![..start, ..], s![start..end, ..]));
            let beside = self.0.slice(s![start..end, ..start]);
            general_mat_mul(-1.0, &beside, &done, 1.0, &mut block);
            for row in start..end {
                let (above, mut rest) = block.view_mut().split_at(Axis(0), row - start);
                let mut own = rest.row_mut(0);
                for (earlier, values) in (start..).zip(above.rows()) {
                    own.scaled_add(-self.0[(row, earlier)], &values);
                }
                own /= self.0[(row, row)];
            }
        }
        right
    }

    /// The `x` of `L·Lᵀ · x = right`, for a `right` of few columns.
    pub(super) fn solve(&self, right: Array2<f64>) -> Array2<f64> {
        let mut solution = self.whiten(right);
        for mut column in solution.columns_mut() {
            for row in (0..self.0.nrows()).rev() {
                column[row] /= self.0[(row, row)];
                let value = column[row];
                let above = self.0.slice(s![row, ..row]);
                column.slice_mut(s![..row]).scaled_add(-value, &above);
            }
        }
        solution
    }
}

/// The lower triangle of `rows · rowsᵀ`, for half the work of the whole.
pub(super) fn lower_gram(rows: ArrayView2<'_, f64>) -> Array2<f64> {
    let size = rows.nrows();
    let mut gram = Array2::zeros((size, size));
    for start in (0..size).step_by(4 * BLOCK) {
        let end = (start + 4 * BLOCK).min(size);
        let band = rows.slice(s![start..end, ..]);
        let earlier = rows.slice(s![..end, ..]);
        let mut target = gram.slice_mut(s![start..end, ..end]);
        general_mat_mul(1.0, &band, &earlier.t(), 0.0, &mut target);
    }
    gram
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn solves_systems_of_several_blocks() {
        let mut random = fastrand::Rng::with_seed(1);
        for size in [1, BLOCK, 4 * BLOCK + 7] {
            let rows = Array2::from_shape_simple_fn((size, 2 * size), || random.f64() - 0.5);
            let wanted = Array2::from_shape_simple_fn((size, 3), || random.f64());
            let right = rows.dot(&rows.t()).dot(&wanted);
            let found = Cholesky::new(lower_gram(rows.view())).unwrap().solve(right);
            assert!((found - wanted).iter().all(|error| error.abs() < 1e-9));
        }
    }

    #[test]
    fn refuses_a_matrix_that_is_not_positive_definite() {
        assert!(Cholesky::new(ndarray::array![[1.0, 2.0], [2.0, 1.0]]).is_none());
        assert!(Cholesky::new(ndarray::array![[f64::NAN]]).is_none());
    }
}
