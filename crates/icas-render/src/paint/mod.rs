//! The values of pictures and shadings at places on the page.
//!
//! A row is cut into *cells*, within which a paint has one value: a picture's own pixels, or a few
//! of the plate's for a shading. Each paint marks where its cells begin, and is then sampled in the
//! middle of each cell that results.

mod gradient;
mod mesh;
mod picture;

use std::ops::Range;

use icas_pdf::scene::{Paint, Scene, Values};
use kurbo::Affine;

pub(crate) use picture::Placed;

use gradient::{FieldSampler, GradientSampler};
use mesh::MeshSampler;
use picture::PictureSampler;

/// Where the cells of part of a row begin.
pub(crate) struct Breaks {
    columns: Range<i32>,
    bits: Vec<u64>,
    /// What must be added to a paint's own columns, because it lies in a pattern's cell.
    pub(crate) shift: i32,
}

impl Breaks {
    pub(crate) fn new(columns: Range<i32>) -> Self {
        Self {
            bits: vec![0; columns.len().div_ceil(64)],
            columns,
            shift: 0,
        }
    }

    /// The columns, as the paint at hand counts them.
    fn columns(&self) -> Range<i32> {
        self.columns.start - self.shift..self.columns.end - self.shift
    }

    #[inline]
    pub(crate) fn mark(&mut self, x: i32) {
        self.mark_if(true, x);
    }

    /// Without a branch, which a photograph would mispredict.
    #[inline]
    fn mark_if(&mut self, is_break: bool, x: i32) {
        let place = (x + self.shift - self.columns.start) as usize;
        self.bits[place / 64] |= u64::from(is_break) << (place % 64);
    }

    /// Marks the columns that are multiples of `step`.
    pub(crate) fn mark_every(&mut self, step: i32) {
        let Range { start, end } = self.columns();
        if step == 1 {
            return self.bits.fill(u64::MAX);
        }
        let first = start + (-start).rem_euclid(step);
        (first..end)
            .step_by(step as usize)
            .for_each(|x| self.mark(x));
    }

    /// Where each cell begins, and where the last ends.
    pub(crate) fn borders(&self) -> Vec<i32> {
        let count: u32 = self.bits.iter().map(|word| word.count_ones()).sum();
        let mut borders = Vec::with_capacity(count as usize + 1);
        for (first, mut word) in self
            .columns
            .clone()
            .step_by(64)
            .zip(self.bits.iter().copied())
        {
            while word != 0 {
                borders.push(first + word.trailing_zeros() as i32);
                word &= word - 1;
            }
        }
        borders.truncate(borders.partition_point(|&x| x < self.columns.end));
        borders.push(self.columns.end);
        borders
    }
}

/// Some cells of one row.
#[derive(Clone, Copy)]
pub(crate) struct Cells<'a> {
    /// The column in the middle of each.
    pub(crate) middles: &'a [i32],
    pub(crate) y: i32,
    /// How far the pattern's cell that is looked into was moved to the right.
    pub(crate) shift: i32,
}

impl Cells<'_> {
    pub(crate) fn count(self) -> usize {
        self.middles.len()
    }

    /// The same cells, within what was moved by this much.
    pub(crate) fn within(self, [x, y]: [i32; 2]) -> Self {
        Self {
            y: self.y - y,
            shift: self.shift + x,
            ..self
        }
    }

    fn columns(self) -> impl Iterator<Item = i32> {
        self.middles.iter().map(move |x| x - self.shift)
    }
}

/// Values that change from place to place.
pub(crate) trait Sampler: Send + Sync {
    /// Equal for rows that have the same values.
    fn row_key(&self, y: i32) -> i32;

    /// Marks where the value may change in a row.
    fn mark(&self, y: i32, breaks: &mut Breaks);

    /// Each cell's values, side by side.
    fn sample(&self, cells: Cells<'_>) -> Vec<f32>;
}

/// What changes in a paint. A flat colour has neither.
pub(crate) struct Samplers {
    pub(crate) color: Option<Box<dyn Sampler>>,
    pub(crate) opacity: Option<Box<dyn Sampler>>,
}

impl Samplers {
    /// Shadings are sampled once in `step` pixels, across and down.
    pub(crate) fn new(scene: &Scene, paint: &Paint, to_pixels: Affine, step: i32) -> Self {
        let picture = |picture| Box::new(PictureSampler::new(scene, picture, to_pixels)) as _;
        Self {
            color: match &paint.values {
                Values::Flat { .. } => None,
                Values::Picture(values) => Some(picture(values)),
                Values::Gradient(values) => {
                    Some(Box::new(GradientSampler::new(values, to_pixels, step)))
                }
                Values::Field(values) => Some(Box::new(FieldSampler::new(values, to_pixels, step))),
                Values::Mesh(values) => Some(Box::new(MeshSampler::new(values, to_pixels, step))),
            },
            opacity: paint.opacity.as_ref().map(picture),
        }
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = &dyn Sampler> {
        self.color
            .iter()
            .chain(&self.opacity)
            .map(|sampler| &**sampler)
    }
}

/// The middle of the `step` rows that hold row `y`.
fn middle_of_rows(y: i32, step: i32) -> f64 {
    f64::from(y - y.rem_euclid(step)) + f64::from(step) / 2.0
}
