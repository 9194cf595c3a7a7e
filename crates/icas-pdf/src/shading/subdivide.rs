//! Splits a mesh's triangles and patches until inks can be interpolated across each.

use super::mesh::{Element, Mesh, Point};
use crate::color::Mapping;
use crate::error::Result;
use crate::limits;

/// The most by which an interpolated ink may miss the converted one, as a dot area. Two points are
/// about 1 ΔE00.
const TOLERANCE: f32 = 0.02;
/// Each round splits an element into four.
const ROUNDS: usize = 5;

/// Each row weighs the corners of a triangle: the corners themselves, then the middles of the sides.
const TRIANGLE_NODES: [&[f32]; 6] = [
    &[1.0, 0.0, 0.0],
    &[0.0, 1.0, 0.0],
    &[0.0, 0.0, 1.0],
    &[0.5, 0.5, 0.0],
    &[0.0, 0.5, 0.5],
    &[0.5, 0.0, 0.5],
];
const TRIANGLE_PARTS: [&[usize]; 4] = [&[0, 3, 5], &[3, 1, 4], &[5, 4, 2], &[3, 4, 5]];
/// The same for a patch, with its centre last.
const PATCH_NODES: [&[f32]; 9] = [
    &[1.0, 0.0, 0.0, 0.0],
    &[0.0, 1.0, 0.0, 0.0],
    &[0.0, 0.0, 1.0, 0.0],
    &[0.0, 0.0, 0.0, 1.0],
    &[0.5, 0.5, 0.0, 0.0],
    &[0.0, 0.5, 0.5, 0.0],
    &[0.0, 0.0, 0.5, 0.5],
    &[0.5, 0.0, 0.0, 0.5],
    &[0.25, 0.25, 0.25, 0.25],
];
/// Low v before high v, and then low u before high u: where a patch folds, later parts are on top.
const PATCH_PARTS: [&[usize]; 4] = [&[0, 4, 8, 7], &[7, 8, 6, 3], &[4, 1, 5, 8], &[8, 5, 2, 6]];

pub(super) fn refine(mesh: &mut Mesh, mapping: &Mapping) -> Result<()> {
    let (nodes, parts): (&[&[f32]], _) = match mesh.has_patches {
        true => (&PATCH_NODES, PATCH_PARTS),
        false => (&TRIANGLE_NODES, TRIANGLE_PARTS),
    };
    let corners = nodes[0].len();
    let inks = mapping.colorants.len();
    let mut pending: Vec<(Element, usize)> = mesh
        .elements
        .drain(..)
        .rev()
        .map(|element| (element, 0))
        .collect();
    while let Some((element, round)) = pending.pop() {
        if round == ROUNDS || pending.len() + mesh.elements.len() >= limits::MESH_ELEMENTS {
            mesh.elements.push(element);
            continue;
        }
        let colors = at_nodes(nodes, &element.colors);
        let converted = mapping.apply(&colors)?;
        let interpolated = at_nodes(nodes, &converted[..corners * inks]);
        if converted
            .iter()
            .zip(&interpolated)
            .all(|(a, b)| (a - b).abs() <= TOLERANCE)
        {
            mesh.elements.push(element);
            continue;
        }
        let channels = element.colors.len() / corners;
        for (index, part) in parts.iter().enumerate().rev() {
            let points = match mesh.has_patches {
                true => quarter(&element.points, index & 1 == 1, index & 2 == 2),
                false => part
                    .iter()
                    .map(|&node| weighted(nodes[node], &element.points))
                    .collect(),
            };
            let colors = part
                .iter()
                .flat_map(|node| &colors[node * channels..][..channels])
                .copied()
                .collect();
            pending.push((Element { points, colors }, round + 1));
        }
    }
    Ok(())
}

/// The corners' colours, interpolated at each node.
fn at_nodes(nodes: &[&[f32]], corners: &[f32]) -> Vec<f32> {
    let channels = corners.len() / nodes[0].len();
    let mut colors = vec![0.0; nodes.len() * channels];
    for (color, weights) in colors.chunks_exact_mut(channels).zip(nodes) {
        for (corner, weight) in corners.chunks_exact(channels).zip(*weights) {
            color
                .iter_mut()
                .zip(corner)
                .for_each(|(sum, value)| *sum += weight * value);
        }
    }
    colors
}

fn weighted(weights: &[f32], points: &[Point]) -> Point {
    [0, 1].map(|axis| {
        weights
            .iter()
            .zip(points)
            .map(|(&weight, point)| f64::from(weight) * point[axis])
            .sum()
    })
}

/// The control points of one quarter of a tensor patch.
fn quarter(points: &[Point], high_u: bool, high_v: bool) -> Vec<Point> {
    let along_v: Vec<[Point; 4]> = points
        .as_chunks::<4>()
        .0
        .iter()
        .map(|curve| half(*curve, high_v))
        .collect();
    let along_u = [0, 1, 2, 3].map(|v| half([0, 1, 2, 3].map(|u| along_v[u][v]), high_u));
    (0..16).map(|place| along_u[place % 4][place / 4]).collect()
}

/// One half of a Bézier curve, by de Casteljau's construction.
fn half([a, b, c, d]: [Point; 4], high: bool) -> [Point; 4] {
    let middle = |p: Point, q: Point| [(p[0] + q[0]) / 2.0, (p[1] + q[1]) / 2.0];
    let [ab, bc, cd] = [middle(a, b), middle(b, c), middle(c, d)];
    let [abc, bcd] = [middle(ab, bc), middle(bc, cd)];
    let center = middle(abc, bcd);
    if high {
        [center, bcd, cd, d]
    } else {
        [a, ab, abc, center]
    }
}
