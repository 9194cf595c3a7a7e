//! Shadings that are a function of the place: axial, radial and function-based.

use std::sync::Arc;

use icas_pdf::scene::{Course, Field, Gradient};
use kurbo::{Affine, Point};

use super::{Breaks, Cells, Sampler, middle_of_rows};

pub(super) struct GradientSampler {
    gradient: Arc<Gradient>,
    from_pixels: Affine,
    step: i32,
    /// Whether all rows are the same.
    is_level: bool,
}

impl GradientSampler {
    pub(super) fn new(gradient: &Arc<Gradient>, to_pixels: Affine, step: i32) -> Self {
        let mut sampler = Self {
            gradient: gradient.clone(),
            from_pixels: (to_pixels * gradient.matrix).inverse(),
            step,
            is_level: false,
        };
        if let Course::Axial { from, to } = gradient.course {
            let [_, _, c, d, ..] = sampler.from_pixels.as_coeffs();
            let axis = to - from;
            // It changes by less than a 16-bit step down a metre of plate.
            sampler.is_level = (c * axis.x + d * axis.y).abs() < 1e-10 * axis.hypot2();
        }
        sampler
    }

    /// A hard stop is an edge, and so is found in every row.
    fn y_of(&self, y: i32) -> f64 {
        match (self.is_level, self.gradient.ramp.has_jumps()) {
            (true, _) => 0.0,
            (false, true) => f64::from(y) + 0.5,
            (false, false) => middle_of_rows(y, self.step),
        }
    }

    /// How far along the gradient a pixel is, from 0 to 1.
    #[inline]
    fn share(&self, x: i32, y: f64) -> f64 {
        let point = self.from_pixels * Point::new(f64::from(x) + 0.5, y);
        let share = match self.gradient.course {
            Course::Axial { from, to } => (point - from).dot(to - from) / (to - from).hypot2(),
            Course::Radial { from, to, extends } => {
                let way = to.center - from.center;
                let growth = to.radius - from.radius;
                let offset = point - from.center;
                let a = way.hypot2() - growth * growth;
                let b = offset.dot(way) + from.radius * growth;
                let c = offset.hypot2() - from.radius * from.radius;
                // This form of the roots holds when `a` is nothing, as where the circles touch.
                let q = b + (b * b - a * c).max(0.0).sqrt().copysign(b);
                let roots = [(q / a).max(c / q), (q / a).min(c / q)];
                // Later circles are painted over earlier ones. A pixel on the rim may be on none.
                let miss = |share: f64| {
                    let before = if extends[0] { 0.0 } else { -share };
                    let after = if extends[1] { 0.0 } else { share - 1.0 };
                    match share.is_finite() && from.radius + share * growth >= 0.0 {
                        true => before.max(after).max(0.0),
                        false => f64::INFINITY,
                    }
                };
                roots[usize::from(miss(roots[1]) < miss(roots[0]))]
            }
        };
        // Unlike `clamp`, this turns what is no number into 0.
        if share > 0.0 { share.min(1.0) } else { 0.0 }
    }
}

impl Sampler for GradientSampler {
    fn row_key(&self, y: i32) -> i32 {
        (2.0 * self.y_of(y)) as i32
    }

    fn mark(&self, y: i32, breaks: &mut Breaks) {
        breaks.mark_every(self.step);
        let ramp = &self.gradient.ramp;
        if !ramp.has_jumps() || self.step == 1 {
            return;
        }
        let columns = breaks.columns();
        let stretch = |x: i32| ramp.stretch(self.share(x, self.y_of(y)));
        let first = columns.start - columns.start.rem_euclid(self.step);
        let mut before = stretch(first);
        for start in (first..columns.end).step_by(self.step as usize) {
            let end = start + self.step;
            if std::mem::replace(&mut before, stretch(end)) != before {
                (start.max(columns.start)..end.min(columns.end)).for_each(|x| breaks.mark(x));
            }
        }
    }

    fn sample(&self, cells: Cells<'_>) -> Vec<f32> {
        let ramp = &self.gradient.ramp;
        let y = self.y_of(cells.y);
        let mut values = Vec::with_capacity(cells.count() * ramp.channels());
        cells
            .columns()
            .for_each(|x| ramp.push(self.share(x, y), &mut values));
        values
    }
}

pub(super) struct FieldSampler {
    field: Arc<Field>,
    /// To the field's nodes.
    from_pixels: Affine,
    step: i32,
}

impl FieldSampler {
    pub(super) fn new(field: &Arc<Field>, to_pixels: Affine, step: i32) -> Self {
        let to_nodes = Affine::scale((field.size - 1) as f64);
        Self {
            field: field.clone(),
            from_pixels: to_nodes * (to_pixels * field.matrix).inverse(),
            step,
        }
    }
}

impl Sampler for FieldSampler {
    fn row_key(&self, y: i32) -> i32 {
        y.div_euclid(self.step)
    }

    fn mark(&self, _: i32, breaks: &mut Breaks) {
        breaks.mark_every(self.step);
    }

    fn sample(&self, cells: Cells<'_>) -> Vec<f32> {
        let Field { size, values, .. } = &*self.field;
        let channels = values.len() / (size * size);
        let y = middle_of_rows(cells.y, self.step);
        let mut colors = Vec::with_capacity(cells.count() * channels);
        for x in cells.columns() {
            let place = self.from_pixels * Point::new(f64::from(x) + 0.5, y);
            let [(column, right), (row, up)] = [place.x, place.y].map(|along| {
                let node = (along as usize).min(size - 2);
                let share = (along - node as f64) as f32;
                (node, if share > 0.0 { share.min(1.0) } else { 0.0 })
            });
            colors.extend((0..channels).map(|channel| {
                let [below, above] = [row, row + 1].map(|row| {
                    let left = (row * size + column) * channels + channel;
                    values[left] + right * (values[left + channels] - values[left])
                });
                below + up * (above - below)
            }));
        }
        colors
    }
}
