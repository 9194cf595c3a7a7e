//! The SIMD kernel that multiplies pixels by a matrix.

use crate::simd::{MAX_LANES, Simd, Task};
use crate::{Backend, Error, Matrix3};

impl Matrix3 {
    /// Multiplies every pixel of `from` by the matrix, with the widest back end.
    ///
    /// ```
    /// let mut icas = [[0.0; 3]; 2];
    /// icas_core::Icas::MATRIX.apply(&[[1.0, 0.0, 0.0], [1.0; 3]], &mut icas)?;
    /// assert!((icas[1][0] - 3f32.sqrt()).abs() < 1e-6);
    /// # Ok::<(), icas_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// When the slices differ in length.
    pub fn apply(&self, from: &[[f32; 3]], to: &mut [[f32; 3]]) -> Result<(), Error> {
        self.apply_with(from, to, Backend::widest())
    }

    /// [`Matrix3::apply`] on a back end of the caller's choice.
    ///
    /// # Errors
    /// When the slices differ in length.
    pub fn apply_with(
        &self,
        from: &[[f32; 3]],
        to: &mut [[f32; 3]],
        backend: Backend,
    ) -> Result<(), Error> {
        Error::unless_length(from.len(), to.len())?;
        backend.run(Transform {
            matrix: self,
            from: from.as_flattened(),
            to: to.as_flattened_mut(),
        });
        Ok(())
    }
}

struct Transform<'a> {
    matrix: &'a Matrix3,
    from: &'a [f32],
    to: &'a mut [f32],
}

impl Task for Transform<'_> {
    type Output = ();

    /// Pixels stay interleaved: a vector holds as many whole ones as fit, and each is multiplied by
    /// the matrix's three wrapped diagonals.
    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let mut diagonals = [simd.splat(0.0); 3];
        for (shift, diagonal) in diagonals.iter_mut().enumerate() {
            let lanes: [f32; MAX_LANES] =
                std::array::from_fn(|lane| self.matrix.0[lane % 3][(lane + shift) % 3] as f32);
            *diagonal = simd.load(&lanes);
        }
        let step = S::LANES / 3 * 3;
        let (mut from, mut to) = (self.from, self.to);
        while from.len() >= S::LANES && to.len() >= S::LANES {
            simd.store(multiply(simd, diagonals, simd.load(from)), to);
            (from, to) = (&from[step..], &mut to[step..]);
        }
        let mut rest = [0.0; MAX_LANES];
        rest[..from.len()].copy_from_slice(from);
        simd.store(multiply(simd, diagonals, simd.load(&rest)), &mut rest);
        to.copy_from_slice(&rest[..from.len()]);
    }
}

#[inline(always)]
fn multiply<S: Simd>(simd: S, diagonals: [S::Floats; 3], pixels: S::Floats) -> S::Floats {
    let once = simd.rotate_triples(pixels);
    let twice = simd.rotate_triples(once);
    simd.mul_add(
        twice,
        diagonals[2],
        simd.mul_add(once, diagonals[1], pixels * diagonals[0]),
    )
}
