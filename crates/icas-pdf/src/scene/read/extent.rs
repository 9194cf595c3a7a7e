//! Where a shading paints, as shapes to clip by. Its edges are then as sharp as any path's.

use std::collections::BTreeMap;

use kurbo::{Affine, BezPath, Circle, Point, Rect, Shape as _, Vec2};
use rustc_hash::FxHashMap;

use crate::scene::{Course, Mesh, Shape};

/// What goes on without end is drawn over this much, which is twice the largest page.
const WORLD: Rect = Rect::new(-30_000.0, -30_000.0, 30_000.0, 30_000.0);
/// How far a circle's curves may stray from it, as a share of its radius.
const ROUNDNESS: f64 = 1e-6;
/// Circles that nearly touch on the inside sweep the plane slowly. They are followed as if they
/// moved by at least this share of their growth.
const SLOWEST_SWEEP: f64 = 1e-3;

/// The gradient paints what is within all of these. `matrix` leads from its space to the page.
pub(super) fn of_gradient(course: Course, extends: [bool; 2], matrix: Affine) -> Vec<Shape> {
    let world = matrix.inverse().transform_rect_bbox(WORLD);
    let far_from = |point: Point| world.center().distance(point) + world.size().max_side();
    let paths = match course {
        Course::Axial { .. } if extends == [true; 2] => Vec::new(),
        Course::Axial { from, to } if from == to => vec![BezPath::new()],
        Course::Axial { from, to } => {
            let along = (to - from).normalize() * far_from(from);
            let start = if extends[0] { from - along } else { from };
            let end = if extends[1] { to + along } else { to };
            let side = along.turn_90();
            vec![polygon([
                start - side,
                end - side,
                end + side,
                start + side,
            ])]
        }
        Course::Radial { from, to, .. } if from == to => vec![BezPath::new()],
        Course::Radial { from, to, .. } => swept(
            [from, to],
            extends,
            far_from(from.center) + from.radius,
            world,
        ),
    };
    paths
        .into_iter()
        .map(|path| Shape::fill(matrix * path))
        .collect()
}

/// Moving circles pass over all that lies between the first and the last, but for what is inside both.
fn swept([from, to]: [Circle; 2], extends: [bool; 2], far: f64, world: Rect) -> Vec<BezPath> {
    let way = to.center - from.center;
    let growth = to.radius - from.radius;
    let sweep = (way.hypot() - growth.abs())
        .abs()
        .max(SLOWEST_SWEEP * way.hypot().max(growth.abs()));
    let shares = [
        if extends[0] { -far / sweep } else { 0.0 },
        if extends[1] { 1.0 + far / sweep } else { 1.0 },
    ];
    let [first, last] = shares.map(|share| {
        // No circle goes on past the point where it has shrunk to nothing.
        let share = if from.radius + share * growth < 0.0 {
            -from.radius / growth
        } else {
            share
        };
        Circle::new(
            from.center + way * share,
            (from.radius + share * growth).max(0.0),
        )
    });
    let round = |circle: Circle| circle.to_path(ROUNDNESS * circle.radius + f64::MIN_POSITIVE);
    let mut hull = round(first);
    hull.extend(round(last));
    if way.hypot() > growth.abs() {
        let along = way.normalize();
        let sine = -growth / way.hypot();
        let normals = [1.0, -1.0]
            .map(|side| along * sine + along.turn_90() * side * (1.0 - sine * sine).sqrt());
        let on = |circle: Circle, normal: Vec2| circle.center + normal * circle.radius;
        hull.extend(polygon([
            on(first, normals[0]),
            on(last, normals[0]),
            on(last, normals[1]),
            on(first, normals[1]),
        ]));
    }
    let mut paths = vec![hull];
    let shared = (first.radius + last.radius - first.center.distance(last.center))
        .min(first.radius.min(last.radius));
    if shared > ROUNDNESS * from.radius.max(to.radius) {
        // The world is wound twice, and each circle takes one winding away.
        let mut outside = BezPath::new();
        for circle in [first, last] {
            outside.extend(world.to_path(0.0));
            outside.extend(round(circle).reverse_subpaths());
        }
        paths.push(outside);
    }
    paths
}

/// It winds as kurbo's circles do.
fn polygon(corners: [Point; 4]) -> BezPath {
    let mut path = BezPath::new();
    path.move_to(corners[0]);
    corners[1..].iter().for_each(|&corner| path.line_to(corner));
    path.close_path();
    if path.area() < 0.0 {
        path.reverse_subpaths()
    } else {
        path
    }
}

/// All of a mesh's triangles. They are wound alike, so that a side which two share drops out.
pub(super) fn of_mesh(mesh: &Mesh) -> Shape {
    type Corner = [u64; 2];
    let key = |point: Point| [point.x.to_bits(), point.y.to_bits()];
    let point = |[x, y]: Corner| Point::new(f64::from_bits(x), f64::from_bits(y));
    // A neighbour soon cancels most sides, so this stays small enough for the cache.
    let mut open: FxHashMap<[Corner; 2], i32> = FxHashMap::default();
    for corners in &mesh.triangles {
        let [a, b, c] = corners.map(|corner| mesh.points[corner as usize]);
        let winding = if (b - a).cross(c - a) < 0.0 { -1 } else { 1 };
        let sorted = |from: Corner, to: Corner| {
            if from < to {
                ([from, to], winding)
            } else {
                ([to, from], -winding)
            }
        };
        for (from, to) in [(a, b), (b, c), (c, a)] {
            let (side, winding) = sorted(key(from), key(to));
            let sum = open.remove(&side).unwrap_or(0) + winding;
            open.extend((sum != 0).then_some((side, sum)));
        }
    }
    let mut sides = Vec::from_iter(open);
    sides.sort_unstable();
    let mut onward: BTreeMap<Corner, Vec<Corner>> = BTreeMap::new();
    for ([low, high], winding) in sides {
        let [from, to] = if winding > 0 {
            [low, high]
        } else {
            [high, low]
        };
        (0..winding.abs()).for_each(|_| onward.entry(from).or_default().push(to));
    }
    // As many sides leave each corner as come to it, so every walk ends where it began.
    let mut path = BezPath::new();
    for start in Vec::from_iter(onward.keys().copied()) {
        let mut at = start;
        path.move_to(point(start));
        while let Some(next) = onward.get_mut(&at).and_then(Vec::pop) {
            path.line_to(point(next));
            at = next;
        }
    }
    Shape::fill(path)
}
