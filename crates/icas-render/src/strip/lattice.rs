//! Where the cells of a tiling pattern go.
//!
//! Each is moved by whole pixels, so that one drawing of the cell serves for all. ISO 32000-1,
//! 8.7.3.1, allows that error of up to a pixel.

use icas_pdf::scene::Tiling;
use kurbo::{Affine, Rect, Vec2};

use crate::shape::Bounds;

pub(crate) struct Lattice {
    /// From one cell to the next in each direction, in pixels. The first is the more level.
    steps: [Vec2; 2],
}

impl Lattice {
    pub(crate) fn new(tiling: &Tiling, to_pixels: Affine) -> Self {
        let mut steps = tiling.steps.map(|step| {
            let step = (to_pixels.with_translation(Vec2::ZERO) * step.to_point()).to_vec2();
            // Cells that would fall on one pixel are drawn once.
            step * (1.0 / step.hypot()).floor().max(1.0).copysign(step.x)
        });
        if (steps[0].y * steps[1].x).abs() > (steps[1].y * steps[0].x).abs() {
            steps.reverse();
        }
        Self { steps }
    }

    /// The shifts with which a cell reaches into a window, less half a pixel for their rounding.
    fn shifts(cell: Bounds, window: Bounds) -> Rect {
        let cell = cell.rect();
        let window = window.rect();
        let shifts = Rect::new(
            window.x0 - cell.x1,
            window.y0 - cell.y1,
            window.x1 - cell.x0,
            window.y1 - cell.y0,
        );
        shifts.inflate(-0.5, -0.5)
    }

    /// The least and the most second steps among some shifts.
    fn lines(&self, shifts: Rect) -> [f64; 2] {
        let [along, across] = self.steps;
        let to_steps = Affine::new([along.x, along.y, across.x, across.y, 0.0, 0.0]).inverse();
        let steps = to_steps.transform_rect_bbox(shifts);
        [steps.y0.ceil(), steps.y1.floor()]
    }

    /// About how many cells reach into a window.
    pub(crate) fn count(&self, cell: Bounds, window: Bounds) -> f64 {
        if cell.is_empty() || window.is_empty() {
            return 0.0;
        }
        let shifts = Self::shifts(cell, window);
        let [first, last] = self.lines(shifts);
        let cells = shifts.area() / self.steps[0].cross(self.steps[1]).abs() + (last - first + 1.0);
        if cells.is_nan() { f64::INFINITY } else { cells }
    }

    /// Calls `take` with the shift of each cell that reaches into a window.
    pub(super) fn cells(&self, cell: Bounds, window: Bounds, mut take: impl FnMut([i32; 2])) {
        if cell.is_empty() {
            return;
        }
        let shifts = Self::shifts(cell, window);
        let [along, across] = self.steps;
        let [first, last] = self.lines(shifts);
        for line in first as i64..=last as i64 {
            let start = across * line as f64;
            let mut least = f64::from(i32::MIN);
            let mut most = f64::from(i32::MAX);
            for (step, from, to) in [
                (along.x, shifts.x0 - start.x, shifts.x1 - start.x),
                (along.y, shifts.y0 - start.y, shifts.y1 - start.y),
            ] {
                if step != 0.0 {
                    least = least.max((from / step).min(to / step));
                    most = most.min((from / step).max(to / step));
                }
            }
            for place in least.ceil() as i64..=most.floor() as i64 {
                let shift = (start + along * place as f64).round();
                take([shift.x as i32, shift.y as i32]);
            }
        }
    }
}
