//! Photoshop's paths: Bézier curves in fractions of the picture's width and height.
//!
//! A path is a list of 26-byte records. Each starts with a selector. A knot's record then has three
//! points, each as its vertical and then its horizontal place, in 8.24 fixed point.

use super::photoshop::{self, Cursor, Resource, id};

const RECORD_BYTES: usize = 26;
const FIXED_ONE: f64 = (1 << 24) as f64;

/// Selectors.
const CLOSED_SUBPATH: u16 = 0;
const OPEN_SUBPATH: u16 = 3;
const KNOTS: [u16; 4] = [1, 2, 4, 5];
const INITIAL_FILL: u16 = 8;

/// The fill rule in resource 2999 that is not even-odd.
const NON_ZERO_WINDING: u16 = 2;

/// Across and down from the top left corner, as fractions of the width and height.
type Point = [f64; 2];

/// A point on a curve. The curve from one knot to the next has the control points `after` of the
/// first and `before` of the second.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Knot {
    pub before: Point,
    pub anchor: Point,
    pub after: Point,
}

/// The outline outside which the picture does not print.
#[derive(Clone, Debug, PartialEq)]
pub struct ClippingPath {
    pub name: String,
    /// Closed curves, none of them empty. Each goes on from its last knot to its first.
    pub subpaths: Vec<Vec<Knot>>,
    /// Whether the inside is found by the even-odd rule, or else by non-zero winding.
    pub even_odd: bool,
}

impl ClippingPath {
    pub(super) fn of(resources: &[Resource]) -> Option<Self> {
        let mut choice = Cursor(photoshop::find(resources, id::CLIPPING_PATH_NAME)?);
        let name = choice.pascal_string()?;
        let fill_rule = choice.u32().and_then(|_flatness| choice.u16());
        let is_chosen = |path: &&Resource| id::SAVED_PATHS.contains(&path.id) && path.name == name;
        let (mut subpaths, inside_out) = subpaths(&resources.iter().find(is_chosen)?.data);
        if subpaths.is_empty() {
            return None;
        }
        if inside_out {
            let corners = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
            let frame = corners.map(|anchor| Knot {
                before: anchor,
                anchor,
                after: anchor,
            });
            subpaths.push(frame.to_vec());
        }
        Some(Self {
            name: photoshop::text(name),
            subpaths,
            even_odd: inside_out || fill_rule != Some(NON_ZERO_WINDING),
        })
    }
}

/// A path's curves, and whether they cut holes into the whole picture instead of enclosing it.
fn subpaths(path: &[u8]) -> (Vec<Vec<Knot>>, bool) {
    let mut subpaths: Vec<(u16, Vec<Knot>)> = Vec::new();
    let mut inside_out = false;
    for record in path.as_chunks::<RECORD_BYTES>().0 {
        match selector(record) {
            kind @ (CLOSED_SUBPATH | OPEN_SUBPATH) => subpaths.push((kind, Vec::new())),
            INITIAL_FILL => inside_out = record[2..4] == [0, 1],
            kind if KNOTS.contains(&kind) => {
                let points = record[2..].as_chunks().0;
                let [before, anchor, after] = [0, 1, 2].map(|index| read_point(&points[index]));
                if let Some((_, knots)) = subpaths.last_mut() {
                    knots.push(Knot {
                        before,
                        anchor,
                        after,
                    });
                }
            }
            _ => {}
        }
    }
    let close = |(kind, mut knots): (u16, Vec<Knot>)| {
        let last = knots.len().checked_sub(1)?;
        // An open curve is filled as if a straight line joined its ends.
        if kind == OPEN_SUBPATH {
            knots[0].before = knots[0].anchor;
            knots[last].after = knots[last].anchor;
        }
        Some(knots)
    };
    (subpaths.into_iter().filter_map(close).collect(), inside_out)
}

/// Moves every point of a path. One that stays where it is keeps its bytes.
pub(super) fn move_points(path: &mut [u8], to: impl Fn(Point) -> Point) {
    for record in path.as_chunks_mut::<RECORD_BYTES>().0 {
        if !KNOTS.contains(&selector(record)) {
            continue;
        }
        for point in record[2..].as_chunks_mut().0 {
            let [x, y] = to(read_point(point));
            let fixed = [y, x].map(|place| ((place * FIXED_ONE).round() as i32).to_be_bytes());
            point.copy_from_slice(fixed.as_flattened());
        }
    }
}

fn selector(record: &[u8; RECORD_BYTES]) -> u16 {
    u16::from_be_bytes([record[0], record[1]])
}

fn read_point(bytes: &[u8; 8]) -> Point {
    let places = bytes.as_chunks().0;
    [1, 0].map(|index| f64::from(i32::from_be_bytes(places[index])) / FIXED_ONE)
}
