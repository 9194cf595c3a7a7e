//! Lines with arrowheads and other endings.

use super::shapes::distance;
use super::sketch::{Point, Sketch};

/// Half the size of an ending, in line widths.
const SIZE: f64 = 3.0;
/// The length of an arrowhead in those halves, for an angle of 60°.
const ARROW: f64 = 1.732;

impl Sketch<'_> {
    /// `fills` is for the endings only.
    pub(super) fn line(&mut self, points: &[Point], [fills, strokes]: [bool; 2]) {
        self.polyline(points);
        self.paint(false, strokes);
        let (&[first, second, ..], &[.., before, last]) = (points, points) else {
            return;
        };
        self.put(&[], "[] 0 d");
        let styles = self.get("LE");
        for (style, [from, tip]) in styles.items().iter().zip([[second, first], [before, last]]) {
            let style = self.document.resolve(style);
            if let Some(is_closed) = self.ending(style.as_name().unwrap_or(b"None"), from, tip) {
                self.paint(fills && is_closed, strokes);
            }
        }
    }

    /// Adds the ending's path, if there is one, and returns whether that is closed.
    fn ending(&mut self, style: &[u8], from: Point, tip: Point) -> Option<bool> {
        let size = SIZE * self.width.max(1.0);
        let [x, y] = direction(from, tip).map(|part| part * size);
        let (shape, is_closed): (&[Point], bool) = match style {
            b"OpenArrow" | b"ClosedArrow" => (
                &[[-ARROW, 1.0], [0.0, 0.0], [-ARROW, -1.0]],
                style[0] == b'C',
            ),
            b"ROpenArrow" | b"RClosedArrow" => {
                (&[[ARROW, 1.0], [0.0, 0.0], [ARROW, -1.0]], style[1] == b'C')
            }
            b"Square" => (&[[1.0, 1.0], [-1.0, 1.0], [-1.0, -1.0], [1.0, -1.0]], true),
            b"Diamond" => (&[[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]], true),
            b"Butt" => (&[[0.0, 1.0], [0.0, -1.0]], false),
            b"Slash" => (&[[0.5, 0.866], [-0.5, -0.866]], false),
            b"Circle" => {
                self.ellipse([tip[0] - size, tip[1] - size, tip[0] + size, tip[1] + size]);
                return Some(true);
            }
            _ => return None,
        };
        let place =
            |&[on, aside]: &Point| [tip[0] + on * x - aside * y, tip[1] + on * y + aside * x];
        let points: Vec<Point> = shape.iter().map(place).collect();
        match is_closed {
            true => self.polygon(&points),
            false => self.polyline(&points),
        }
        Some(is_closed)
    }
}

/// The way from one point to another, one unit long.
pub(super) fn direction(from: Point, to: Point) -> Point {
    let length = distance(from, to).max(f64::EPSILON);
    [(to[0] - from[0]) / length, (to[1] - from[1]) / length]
}
