//! A quadratic spline over the unit cube: a stand-in for the press model that is quick, has a
//! continuous slope, and gives that slope for free.

use rayon::prelude::*;

/// Samples along each axis.
const SAMPLES: usize = 15;
/// Coefficients along each axis: one more at either end.
const SIZE: usize = SAMPLES + 2;
const CELLS: f64 = (SAMPLES - 1) as f64;

pub(super) type Values = [f32; 4];

pub(super) struct Spline {
    coefficients: Vec<Values>,
}

/// Values at a point, and their slopes along each axis.
#[derive(Clone, Copy)]
pub(super) struct Local {
    pub(super) value: Values,
    pub(super) slopes: [Values; 3],
}

#[inline(always)]
fn blend(weights: [f32; 3], values: [Values; 3]) -> Values {
    std::array::from_fn(|n| {
        weights[0] * values[0][n] + weights[1] * values[1][n] + weights[2] * values[2][n]
    })
}

/// Turns the samples in `line[1..=SAMPLES]` into coefficients that pass through them.
fn prefilter(line: &mut [f64; SIZE]) {
    let samples = *line;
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
        let mut grid: Vec<[f64; 4]> = (0..SIZE.pow(3)).into_par_iter().map(sample).collect();
        for stride in strides {
            for start in (0..grid.len()).filter(|index| (index / stride).is_multiple_of(SIZE)) {
                for channel in 0..4 {
                    let mut line = std::array::from_fn(|n| grid[start + n * stride][channel]);
                    prefilter(&mut line);
                    for (n, coefficient) in line.into_iter().enumerate() {
                        grid[start + n * stride][channel] = coefficient;
                    }
                }
            }
        }
        Self {
            coefficients: grid
                .into_iter()
                .map(|values| values.map(|x| x as f32))
                .collect(),
        }
    }

    pub(super) fn at(&self, point: [f64; 3]) -> Local {
        let (mut corner, mut weights, mut slopes) = (0, [[0.0; 3]; 3], [[0.0; 3]; 3]);
        for axis in 0..3 {
            let nearest = ((point[axis] * CELLS + 0.5) as usize).min(SAMPLES - 1);
            let t = (point[axis] * CELLS - nearest as f64) as f32;
            corner = corner * SIZE + nearest;
            weights[axis] = [
                0.5 * (0.5 - t) * (0.5 - t),
                0.75 - t * t,
                0.5 * (0.5 + t) * (0.5 + t),
            ];
            slopes[axis] = [t - 0.5, -2.0 * t, t + 0.5].map(|slope| slope * CELLS as f32);
        }
        // By plane of the first axis: the value, and the slopes along the second and the third.
        let mut planes = [[[0.0; 4]; 3]; 3];
        for i in 0..3 {
            let (mut values, mut along) = ([[0.0; 4]; 3], [[0.0; 4]; 3]);
            for j in 0..3 {
                let line = &self.coefficients[corner + (i * SIZE + j) * SIZE..][..3];
                let line = [line[0], line[1], line[2]];
                (values[j], along[j]) = (blend(weights[2], line), blend(slopes[2], line));
            }
            planes[0][i] = blend(weights[1], values);
            planes[1][i] = blend(slopes[1], values);
            planes[2][i] = blend(weights[1], along);
        }
        Local {
            value: blend(weights[0], planes[0]),
            slopes: [
                blend(slopes[0], planes[0]),
                blend(weights[0], planes[1]),
                blend(weights[0], planes[2]),
            ],
        }
    }
}
