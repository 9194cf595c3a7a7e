//! Traces pixels to polygons.

use rustc_hash::FxHashMap;

type Point = [i32; 2];

/// No edge moves by more than this many pixels. The corners of a staircase are 0.71 off its slope.
const TOLERANCE: f64 = 1.0;
/// A long outline is straightened in stretches of this many corners, which bounds the work.
const STRETCH: usize = 1024;

/// `rows` gives each row at which the pixels change, with the columns where they begin and end. The
/// last has none.
pub(super) fn trace(rows: impl Iterator<Item = (i32, Vec<i32>)>) -> Vec<Vec<Point>> {
    // A border that is in only one of two rows ends at a corner. The corners of a row are joined in
    // pairs, and so are those of a column.
    let mut corners: Vec<Point> = Vec::new();
    let mut upright = Vec::new();
    let mut open = FxHashMap::default();
    let mut above = Vec::new();
    for (y, borders) in rows {
        for x in in_one(&above, &borders) {
            let own = corners.len();
            corners.push([x, y]);
            upright.push(own);
            match open.remove(&x) {
                Some(start) => upright.swap(own, start),
                None => drop(open.insert(x, own)),
            }
        }
        above = borders;
    }
    let mut is_used = vec![false; corners.len()];
    let mut polygons = Vec::new();
    for mut at in 0..corners.len() {
        let mut polygon = Vec::new();
        while !is_used[at] {
            for corner in [at, at ^ 1] {
                is_used[corner] = true;
                polygon.push(corners[corner]);
            }
            at = upright[at ^ 1];
        }
        polygons.extend((!polygon.is_empty()).then(|| straightened(polygon)));
    }
    polygons
}

/// The numbers that are in only one of two rising lists.
fn in_one(first: &[i32], second: &[i32]) -> Vec<i32> {
    let mut all = [first, second].concat();
    all.sort();
    let alone = all.chunk_by(|a, b| a == b).filter(|same| same.len() == 1);
    alone.map(|same| same[0]).collect()
}

/// Leaves out the corners of staircases, by the method of Ramer, Douglas and Peucker.
fn straightened(mut polygon: Vec<Point>) -> Vec<Point> {
    let count = polygon.len();
    if count <= 4 {
        return polygon;
    }
    polygon.push(polygon[0]);
    let mut is_kept = vec![false; count];
    let starts = (0..count).step_by(STRETCH);
    let mut waiting = Vec::from_iter(starts.map(|start| start..count.min(start + STRETCH)));
    while let Some(stretch) = waiting.pop() {
        is_kept[stretch.start] = true;
        let off = |at: usize| {
            (
                at,
                distance(polygon[at], polygon[stretch.start], polygon[stretch.end]),
            )
        };
        let furthest = stretch
            .clone()
            .skip(1)
            .map(off)
            .max_by(|a, b| a.1.total_cmp(&b.1));
        if let Some((at, _)) = furthest.filter(|(_, squared)| *squared > TOLERANCE * TOLERANCE) {
            waiting.extend([stretch.start..at, at..stretch.end]);
        }
    }
    polygon.pop();
    let kept = Vec::from_iter(
        polygon
            .iter()
            .zip(is_kept)
            .filter_map(|(point, is_kept)| is_kept.then_some(*point)),
    );
    // A line of one pixel would have no area left.
    if 2 * twice_area(&kept) < twice_area(&polygon) {
        polygon
    } else {
        kept
    }
}

/// The square of a point's distance from a straight edge.
fn distance(point: Point, from: Point, to: Point) -> f64 {
    let [[x, y], [dx, dy]] =
        [point, to].map(|end| [0, 1].map(|axis| f64::from(end[axis] - from[axis])));
    let along = ((x * dx + y * dy) / (dx * dx + dy * dy).max(1.0)).clamp(0.0, 1.0);
    (x - along * dx).powi(2) + (y - along * dy).powi(2)
}

fn twice_area(polygon: &[Point]) -> i64 {
    let edges = polygon.iter().zip(polygon.iter().cycle().skip(1));
    let cross = |(a, b): (&Point, &Point)| {
        i64::from(a[0]) * i64::from(b[1]) - i64::from(b[0]) * i64::from(a[1])
    };
    edges.map(cross).sum::<i64>().abs()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_inside(polygons: &[Vec<Point>], [x, y]: [f64; 2]) -> bool {
        let edges = polygons
            .iter()
            .flat_map(|polygon| polygon.iter().zip(polygon.iter().cycle().skip(1)));
        let crosses = |(a, b): &(&Point, &Point)| {
            let [[ax, ay], [bx, by]] = [a, b].map(|point| point.map(f64::from));
            (ay > y) != (by > y) && x < ax + (y - ay) / (by - ay) * (bx - ax)
        };
        edges.filter(crosses).count() % 2 == 1
    }

    #[test]
    fn an_outline_strays_from_its_pixels_by_one_at_most() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..20 {
            let discs =
                [(); 5].map(|()| [random.i32(20..60), random.i32(20..60), random.i32(1..19)]);
            let is_set = |x: i32, y: i32| {
                let holds = |[cx, cy, radius]: &&[i32; 3]| {
                    (x - cx).pow(2) + (y - cy).pow(2) < radius * radius
                };
                discs.iter().filter(holds).count() % 2 == 1
            };
            let borders = |y| {
                (
                    y,
                    Vec::from_iter((0..=80).filter(|&x| is_set(x - 1, y) != is_set(x, y))),
                )
            };
            let polygons = trace((0..=80).map(borders));
            for (x, y) in (0..80).flat_map(|y| (0..80).map(move |x| (x, y))) {
                let is_at_edge =
                    (0..9).any(|near| is_set(x + near % 3 - 1, y + near / 3 - 1) != is_set(x, y));
                let middle = [x, y].map(|place| f64::from(place) + 0.5);
                assert!(
                    is_at_edge || is_inside(&polygons, middle) == is_set(x, y),
                    "{x} {y}"
                );
            }
            assert!(polygons.iter().map(Vec::len).sum::<usize>() < 250);
        }
    }
}
