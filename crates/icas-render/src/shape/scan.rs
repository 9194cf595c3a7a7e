//! The scan converter: from edges to the spans of each row. It works in whole numbers, and each row
//! on its own, so a row is the same in whatever company it is scanned.

use super::bounds::{Bounds, PARTS, centers};
use super::edges::{CHUNK, Edge, Edges, Pixels};
use super::spans::Spans;

/// The binary places of a slope. With them, an edge down the tallest page is still right to a part.
const SLOPE_BITS: u32 = 30;

/// Where an edge is in a row, and whether it passes the row's middle downwards or upwards.
#[derive(Clone, Copy)]
struct Crossing {
    /// In parts of a pixel.
    left: i32,
    right: i32,
    winding: i32,
}

/// Room for the crossings of each row.
#[derive(Default)]
pub(crate) struct Crossings(Vec<Vec<Crossing>>);

impl Crossings {
    /// Adds the rows of `window` to `spans`.
    pub(super) fn scan(&mut self, edges: &Edges, window: Bounds, spans: &mut Spans) {
        let count = window.rows().len();
        self.0.resize_with(self.0.len().max(count), Vec::new);
        for (chunk, [top, bottom]) in edges.edges.chunks(CHUNK).zip(&edges.chunks) {
            if *bottom > window.top * PARTS && *top < window.bottom * PARTS {
                for &edge in chunk {
                    self.add(edge, window, edges.pixels);
                }
            }
        }
        let parity = if edges.even_odd { 1 } else { -1 };
        for row in &mut self.0[..count] {
            row.sort_unstable_by_key(|crossing| crossing.left);
            let mut push =
                |start: i32, end: i32| spans.push(start.max(window.left), end.min(window.right));
            let mut winding = 0;
            let mut entered = 0;
            for crossing in row.drain(..) {
                if winding & parity == 0 {
                    entered = crossing.left;
                }
                winding += crossing.winding;
                match edges.pixels {
                    Pixels::Touched => push(
                        entered.div_euclid(PARTS),
                        (crossing.right + PARTS - 1).div_euclid(PARTS),
                    ),
                    Pixels::Centers if winding & parity == 0 && entered < crossing.left => {
                        let inside = centers(entered, crossing.left);
                        push(inside.start, inside.end);
                    }
                    Pixels::Centers => {}
                }
            }
            spans.end_row();
        }
    }

    #[inline]
    fn add(&mut self, [from, to]: Edge, window: Bounds, pixels: Pixels) {
        let winding = if from[1] < to[1] { 1 } else { -1 };
        let [[x0, y0], [x1, y1]] = if winding > 0 { [from, to] } else { [to, from] };
        let first = y0.div_euclid(PARTS).max(window.top);
        let end = (y1 + PARTS - 1).div_euclid(PARTS).min(window.bottom);
        if first >= end {
            return;
        }
        let slope = (i64::from(x1 - x0) << SLOPE_BITS) / i64::from(y1 - y0).max(1);
        let x_at = |y: i32| x0 + ((i64::from(y - y0) * slope) >> SLOPE_BITS) as i32;
        let rows = &mut self.0[(first - window.top) as usize..];
        for (y, row) in (first..end).map(|y| y * PARTS).zip(rows) {
            let middle = y + PARTS / 2;
            let passes = (y0..y1).contains(&middle);
            let [above, below] = match pixels {
                Pixels::Touched if y + PARTS >= y1 => [x_at(y.max(y0)), x1],
                Pixels::Touched => [x_at(y.max(y0)), x_at(y + PARTS)],
                Pixels::Centers if passes => [x_at(middle); 2],
                Pixels::Centers => continue,
            };
            row.push(Crossing {
                left: above.min(below),
                right: above.max(below),
                winding: if passes { winding } else { 0 },
            });
        }
    }
}
