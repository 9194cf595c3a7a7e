//! A quadratic spline over the unit cube: a stand-in for the press model that is quick, has a
//! continuous slope, and gives that slope for free.

use rayon::prelude::*;
use wide::{f32x4, f64x4};

/// Samples along each axis. With these the spline follows the press model to a few hundredths of a ΔE00.
const SAMPLES: usize = 15;
/// Coefficients along each axis: one more at either end.
const SIZE: usize = SAMPLES + 2;
const CELLS: f64 = (SAMPLES - 1) as f64;

pub(super) type Values = [f32; 4];

pub(super) struct Spline {
    coefficients: Vec<f32x4>,
}

/// Values at a point, and their slopes along each axis.
#[derive(Clone, Copy)]
pub(super) struct Local {
    pub(super) value: Values,
    pub(super) slopes: [Values; 3],
}

#[inline(always)]
fn blend(weights: &[f32x4; 3], values: [f32x4; 3]) -> f32x4 {
    weights[0] * values[0] + weights[1] * values[1] + weights[2] * values[2]
}

/// Turns the samples in `line[1..=SAMPLES]` into coefficients that pass through them.
fn prefilter(line: &mut [f64x4; SIZE]) {
    let samples = *line;
    // Each Gauss-Seidel sweep cuts the error to a fifth or less, so twelve reach the precision of `f32`.
    for _ in 0..12 {
        // Past either end the coefficients go on as a parabola.
        line[1] = samples[1] - (line[1] - 2.0 * line[2] + line[3]) / 8.0;
        line[SAMPLES] =
            samples[SAMPLES] - (line[SAMPLES] - 2.0 * line[SAMPLES - 1] + line[SAMPLES - 2]) / 8.0;
        for n in 2..SAMPLES {
            line[n] = (8.0 * samples[n] - line[n - 1] - line[n + 1]) / 6.0;
        }
    }
    line[0] = 3.0 * (line[1] - line[2]) + line[3];
    line[SIZE - 1] = 3.0 * (line[SAMPLES] - line[SAMPLES - 1]) + line[SAMPLES - 2];
}

impl Spline {
    pub(super) fn through(function: impl Fn([f64; 3]) -> [f64; 4] + Sync) -> Self {
        let strides = [SIZE * SIZE, SIZE, 1];
        let sample = |index: usize| {
            let place = strides.map(|stride| index / stride % SIZE);
            let inside = place.iter().all(|n| (1..=SAMPLES).contains(n));
            if inside {
                function(place.map(|n| (n - 1) as f64 / CELLS))
            } else {
                [0.0; 4]
            }
        };
        let mut grid: Vec<f64x4> = (0..SIZE.pow(3))
            .into_par_iter()
            .map(sample)
            .map(f64x4::from)
            .collect();
        for stride in strides {
            for start in (0..grid.len()).filter(|index| (index / stride).is_multiple_of(SIZE)) {
                let mut line = std::array::from_fn(|n| grid[start + n * stride]);
                prefilter(&mut line);
                for (n, coefficient) in line.into_iter().enumerate() {
                    grid[start + n * stride] = coefficient;
                }
            }
        }
        Self {
            coefficients: grid
                .into_iter()
                .map(|values| values.to_array().map(|x| x as f32).into())
                .collect(),
        }
    }

    pub(super) fn at(&self, point: [f64; 3]) -> Local {
        let splat = |a: f32, b: f32, c: f32| [f32x4::splat(a), f32x4::splat(b), f32x4::splat(c)];
        let (mut corner, mut weights, mut slopes) =
            (0, [[f32x4::ZERO; 3]; 3], [[f32x4::ZERO; 3]; 3]);
        for axis in 0..3 {
            let nearest = ((point[axis] * CELLS + 0.5) as i32).clamp(0, SAMPLES as i32 - 1);
            let (t, cells) = (
                (point[axis] * CELLS - f64::from(nearest)) as f32,
                CELLS as f32,
            );
            corner = corner * SIZE + nearest as usize;
            weights[axis] = splat(
                0.5 * (0.5 - t) * (0.5 - t),
                0.75 - t * t,
                0.5 * (0.5 + t) * (0.5 + t),
            );
            slopes[axis] = splat((t - 0.5) * cells, -2.0 * t * cells, (t + 0.5) * cells);
        }
        let block = &self.coefficients[corner..][..2 * SIZE * SIZE + 2 * SIZE + 3];
        // For each plane across the first axis: the value, and the slopes along the other two.
        let [mut value, mut second, mut third] = [[f32x4::ZERO; 3]; 3];
        for i in 0..3 {
            let [mut values, mut along] = [[f32x4::ZERO; 3]; 2];
            for j in 0..3 {
                let at = (i * SIZE + j) * SIZE;
                let line = [block[at], block[at + 1], block[at + 2]];
                (values[j], along[j]) = (blend(&weights[2], line), blend(&slopes[2], line));
            }
            (value[i], second[i], third[i]) = (
                blend(&weights[1], values),
                blend(&slopes[1], values),
                blend(&weights[1], along),
            );
        }
        Local {
            value: blend(&weights[0], value).into(),
            slopes: [
                blend(&slopes[0], value).into(),
                blend(&weights[0], second).into(),
                blend(&weights[0], third).into(),
            ],
        }
    }
}
