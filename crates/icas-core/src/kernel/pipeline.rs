//! What a separator is made of, and the band call.

use super::solve::Sectors;
use super::stages::Stages;
use super::{Channels, Curves, Inks, Limits, PointTable, Ramp, Sample, Target, band};
use crate::{Backend, MAX_INKS, Solver};

/// How source values become points for the solver.
#[derive(Clone)]
pub enum Front {
    /// By formula.
    Curves(Box<Curves>),
    /// By interpolation.
    Table(Box<PointTable>),
    /// They are points already, in the frame that this matrix leads to.
    Points([[f32; 3]; 3]),
    /// There are none: the source is grey.
    None,
}

/// Everything that the pixel loop needs.
#[derive(Clone)]
pub struct Pipeline {
    pub(super) front: Front,
    pub(super) ramp: Option<Ramp>,
    pub(super) sectors: Sectors,
    pub(super) inks: Inks,
    pub(super) limits: Limits,
}

/// A band of source pixels, and the shape of its output.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    /// The source.
    pub bytes: &'a [u8],
    /// What a source pixel holds.
    pub channels: Channels,
    /// Pixels in a row.
    pub width: usize,
    /// Rows.
    pub height: usize,
    /// The sample of the source and of the output.
    pub samples: [Sample; 2],
    /// Bytes from row to row in the source and in the output.
    pub strides: [usize; 2],
}

impl Pipeline {
    /// Grey pixels go through `ramp`, and all others through `front`.
    pub fn new(
        solver: &Solver,
        front: Front,
        ramp: Option<Ramp>,
        inks: Inks,
        limits: Limits,
    ) -> Self {
        let axes = match front {
            Front::Curves(_) => Curves::axes(),
            _ => [[1.0, 0.0], [0.0, 1.0]],
        };
        Self {
            front,
            ramp,
            sectors: Sectors::new(solver, axes),
            inks,
            limits,
        }
    }

    /// Separates `rows`. The caller has checked that the buffers are large enough.
    pub fn run(&self, backend: Backend, rows: Rows, target: Target) {
        let mut stages = Stages::new(self, backend, &rows);
        band::separate(&mut stages, self.inks.count, rows, target);
    }
}

/// [`Solver::solve_slice`], once the lengths are checked.
pub(crate) fn solve_points(
    solver: &Solver,
    colors: &[[f32; 3]],
    inks: &mut [f32],
    backend: Backend,
) {
    let front = Front::Points(solver.frame.0.map(|row| row.map(|x| x as f32)));
    let plates = Inks::new(solver, solver.sectors.len(), [0.0; MAX_INKS]);
    let rows = Rows {
        bytes: bytemuck::cast_slice(colors),
        channels: Channels::Points,
        width: colors.len(),
        height: 1,
        samples: [Sample::F32; 2],
        strides: [0; 2],
    };
    let target = Target::Chunky(bytemuck::cast_slice_mut(inks));
    Pipeline::new(solver, front, None, plates, Limits::NONE).run(backend, rows, target);
}
