//! Cuts a mesh's patches into triangles.

use kurbo::{Affine, Point, Vec2};

use crate::scene::Mesh;
use crate::shading::mesh::{self, Element};

/// How far a triangle's side may stray from a patch's curve, in points: two pixels of a plate.
const FLATNESS: f64 = 0.06;
/// How far a triangle's colour may stray from a patch's: half an 8-bit step.
const SMOOTHNESS: f64 = 0.002;
/// A patch that narrows twists its colours even if its corners do not. This much is allowed for.
const LEAST_TWIST: f64 = 0.1;
/// The most pieces along a patch's side, and the most triangles of a mesh that is cut at all.
const PIECES: f64 = 64.0;
const TRIANGLES: f64 = 500_000.0;

/// `values` are those of all corners in turn, and `unit` is the points in one of the page's units.
pub(super) fn triangles(source: &mesh::Mesh, values: &[f32], matrix: Affine, unit: f64) -> Mesh {
    let mut mesh = Mesh::default();
    let points = |element: &Element| {
        Vec::from_iter(
            element
                .points
                .iter()
                .map(|&[x, y]| matrix * Point::new(x, y)),
        )
    };
    if !source.has_patches || source.elements.is_empty() {
        mesh.points = source.elements.iter().flat_map(points).collect();
        mesh.triangles = Vec::from_iter(
            (0..source.elements.len() as u32).map(|n| [3 * n, 3 * n + 1, 3 * n + 2]),
        );
        mesh.values = values.into();
        return mesh;
    }
    let patches = || {
        (source.elements.iter().map(points))
            .zip(values.chunks_exact(values.len() / source.elements.len()))
    };
    // All are cut alike, so that neighbours meet without a crack.
    let most = (TRIANGLES / 2.0 / source.elements.len() as f64)
        .sqrt()
        .min(PIECES);
    let needed = patches().map(|(points, colors)| pieces(&points, colors, unit));
    let count = needed.fold(0.0, f64::max).ceil().min(most).max(1.0) as u32;
    for (points, colors) in patches() {
        add_patch(&mut mesh, &points, colors, count);
    }
    mesh
}

/// How many pieces a patch needs along each side.
fn pieces(points: &[Point], colors: &[f32], unit: f64) -> f64 {
    let bend = |at: usize, step: usize| {
        ((points[at] - points[at + step]) + (points[at + 2 * step] - points[at + step])).hypot()
    };
    let bends = (0..8).flat_map(|n| [bend(n, 4), bend(n / 2 * 4 + n % 2, 1)]);
    let for_shape = 0.75 * bends.fold(0.0, f64::max) * unit / FLATNESS;
    let channels = colors.len() / 4;
    let corner = |corner: usize, channel: usize| f64::from(colors[corner * channels + channel]);
    let twists =
        (0..channels).map(|n| (corner(0, n) - corner(1, n) + corner(2, n) - corner(3, n)).abs());
    let for_color = twists.fold(LEAST_TWIST, f64::max) / 4.0 / SMOOTHNESS;
    for_shape.max(for_color).sqrt()
}

/// Where a patch folds over itself, the greater v is on top, and then the greater u.
fn add_patch(mesh: &mut Mesh, points: &[Point], colors: &[f32], count: u32) {
    let first = mesh.points.len() as u32;
    let channels = colors.len() / 4;
    let shares = || (0..=count).map(move |step| f64::from(step) / f64::from(count));
    let weights = |t: f64| {
        [
            (1.0 - t).powi(3),
            3.0 * t * (1.0 - t).powi(2),
            3.0 * t * t * (1.0 - t),
            t.powi(3),
        ]
    };
    for (v, u) in shares().flat_map(|v| shares().map(move |u| (v, u))) {
        let [along_u, along_v] = [weights(u), weights(v)];
        let parts = (0..16).map(|n| points[n].to_vec2() * (along_u[n / 4] * along_v[n % 4]));
        mesh.points
            .push(parts.fold(Vec2::ZERO, |sum, part| sum + part).to_point());
        let corners = [(1.0 - u) * (1.0 - v), (1.0 - u) * v, u * v, u * (1.0 - v)];
        let value = |channel: usize| {
            (0..4)
                .map(|n| corners[n] as f32 * colors[n * channels + channel])
                .sum::<f32>()
        };
        mesh.values.extend((0..channels).map(value));
    }
    for row in 0..count {
        for corner in (0..count).map(|column| first + row * (count + 1) + column) {
            let above = corner + count + 1;
            mesh.triangles
                .extend([[corner, corner + 1, above], [corner + 1, above + 1, above]]);
        }
    }
}
