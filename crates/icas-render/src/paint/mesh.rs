//! Meshes of triangles, with a colour at each corner.

use std::sync::Arc;

use icas_pdf::scene::Mesh;
use kurbo::{Affine, Point};

use super::{Breaks, Cells, Sampler, middle_of_rows};

/// The triangles are sorted into about this many level shelves.
const SHELVES: f64 = 256.0;
/// The most places on shelves that one triangle takes on average.
const PLACES: f64 = 4.0;

pub(super) struct MeshSampler {
    mesh: Arc<Mesh>,
    /// In pixels.
    points: Vec<Point>,
    step: i32,
    top: f64,
    shelf_height: f64,
    /// The triangles that reach into each, in the order of painting.
    shelves: Vec<Vec<Shelved>>,
}

struct Shelved {
    triangle: u32,
    /// Its least and greatest x and y, with a cell's margin.
    reach: [[f32; 2]; 2],
}

impl MeshSampler {
    pub(super) fn new(mesh: &Arc<Mesh>, to_pixels: Affine, step: i32) -> Self {
        let points: Vec<Point> = mesh.points.iter().map(|&point| to_pixels * point).collect();
        let reach = |corners: &[u32; 3]| {
            let [a, b, c] = corners.map(|corner| points[corner as usize]);
            let rect = kurbo::Rect::from_points(a, b)
                .union_pt(c)
                .inflate(step.into(), step.into());
            [
                [rect.x0 as f32, rect.x1 as f32],
                [rect.y0 as f32, rect.y1 as f32],
            ]
        };
        let reaches: Vec<_> = mesh.triangles.iter().map(reach).collect();
        let rows = || reaches.iter().map(|reach| reach[1].map(f64::from));
        let top = rows().map(|[top, _]| top).fold(f64::MAX, f64::min);
        let bottom = rows().map(|[_, bottom]| bottom).fold(f64::MIN, f64::max);
        let mean = rows().map(|[top, bottom]| bottom - top).sum::<f64>() / reaches.len() as f64;
        let mut sampler = Self {
            mesh: mesh.clone(),
            points,
            step,
            top,
            shelf_height: ((bottom - top) / SHELVES).max(mean / PLACES),
            shelves: Vec::from_iter((0..=SHELVES as usize).map(|_| Vec::new())),
        };
        for (triangle, reach) in (0..).zip(reaches) {
            let [first, last] = reach[1].map(|y| sampler.shelf(y.into()));
            for shelf in &mut sampler.shelves[first..=last.max(first)] {
                shelf.push(Shelved { triangle, reach });
            }
        }
        sampler
    }

    fn shelf(&self, y: f64) -> usize {
        (((y - self.top) / self.shelf_height) as usize).min(SHELVES as usize)
    }
}

impl Sampler for MeshSampler {
    fn row_key(&self, y: i32) -> i32 {
        y.div_euclid(self.step)
    }

    fn mark(&self, _: i32, breaks: &mut Breaks) {
        breaks.mark_every(self.step);
    }

    /// The mesh's outline is finer than its cells, so a cell in no triangle takes the nearest.
    fn sample(&self, cells: Cells<'_>) -> Vec<f32> {
        let mesh = &*self.mesh;
        let y = middle_of_rows(cells.y, self.step);
        let columns: Vec<f32> = cells.columns().map(|x| x as f32 + 0.5).collect();
        // For each cell: how far outside its triangle it is, the corners, and their weights.
        let mut found = vec![(f64::INFINITY, [0; 3], [0.0; 3]); columns.len()];
        for Shelved { triangle, reach } in &self.shelves[self.shelf(y)] {
            if !(reach[1][0]..=reach[1][1]).contains(&(y as f32)) {
                continue;
            }
            let corners = mesh.triangles[*triangle as usize];
            let [a, b, c] = corners.map(|corner| self.points[corner as usize]);
            let area = (b - a).cross(c - a);
            let [first, end] = reach[0].map(|side| columns.partition_point(|&x| x < side));
            let near = first..end.max(first);
            for (best, &x) in found[near.clone()].iter_mut().zip(&columns[near]) {
                let point = Point::new(x.into(), y);
                let sides = [(b, c), (c, a), (a, b)];
                let weights = sides.map(|(from, to)| (to - from).cross(point - from) / area);
                let held = weights.map(|weight| weight.max(0.0));
                let sum: f64 = held.iter().sum();
                let miss = match weights == held {
                    true => 0.0,
                    false => (((b - a) * held[1] + (c - a) * held[2]) / sum - (point - a)).hypot2(),
                };
                if miss <= best.0 {
                    *best = (miss, corners, held.map(|weight| (weight / sum) as f32));
                }
            }
        }
        let channels = mesh.values.len() / mesh.points.len().max(1);
        let mut values = Vec::new();
        for (_, corners, weights) in found {
            let value = |channel: usize| {
                let share =
                    |n: usize| weights[n] * mesh.values[corners[n] as usize * channels + channel];
                share(0) + share(1) + share(2)
            };
            match &mesh.ramp {
                Some(ramp) => ramp.push(value(0).into(), &mut values),
                None => values.extend((0..channels).map(value)),
            }
        }
        values
    }
}
