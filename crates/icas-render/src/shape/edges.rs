//! Turns paths into straight edges on the grid of pixels.

use icas_pdf::Error;
use kurbo::{Affine, BezPath, CubicBez, ParamCurve, PathEl, Point, QuadBez, Rect};

use super::bounds::{Bounds, PARTS, parts};
use crate::limits::Budget;

/// How far an edge may stray from its curve, in pixels.
pub(super) const FLATNESS: f64 = 0.1;
/// The most edges of one curve. With it, a quarter circle of 2 m at 2400 dpi is still that flat.
const CURVE_EDGES: f64 = 2048.0;
/// The edges that are passed over together when none of them is in the rows at hand.
pub(super) const CHUNK: usize = 16;

/// Which pixels a shape takes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pixels {
    /// All that it touches, as paths do (ISO 32000-1, 10.6.4).
    Touched,
    /// Those whose centres are inside, and one where a row's part would otherwise vanish. The other
    /// rule would make type bolder.
    Centers,
}

/// Its two ends, in parts of a pixel.
pub(super) type Edge = [[i32; 2]; 2];

pub(super) struct Edges {
    pub(super) edges: Vec<Edge>,
    /// The top and the bottom of each chunk.
    pub(super) chunks: Vec<[i32; 2]>,
    pub(super) pixels: Pixels,
    pub(super) even_odd: bool,
}

impl Edges {
    /// How many rows they cross in all.
    pub(super) fn rows(&self) -> u64 {
        let rows = |[from, to]: &Edge| u64::from(from[1].abs_diff(to[1]) / PARTS as u32);
        self.edges.iter().map(rows).sum()
    }
}

/// Collects the edges of paths. What lies outside the window is moved onto a border just beyond it.
pub(super) struct Tracer<'a> {
    window: Rect,
    budget: Option<&'a Budget>,
    edges: Vec<Edge>,
    /// Where the edges of the subpath at hand begin.
    first: usize,
    /// How many have been charged to the budget.
    charged: usize,
}

impl<'a> Tracer<'a> {
    pub(super) fn new(window: Bounds, budget: Option<&'a Budget>) -> Self {
        Self {
            window: window.rect().inflate(2.0, 2.0),
            budget,
            edges: Vec::new(),
            first: 0,
            charged: 0,
        }
    }

    /// Adds a path, with every subpath closed.
    pub(super) fn trace(&mut self, path: &BezPath, matrix: Affine) -> Result<(), Error> {
        let mut start = Point::ZERO;
        let mut at = Point::ZERO;
        for element in path.iter().map(|element| matrix * element) {
            match element {
                PathEl::MoveTo(to) => {
                    self.close(at, start);
                    start = to;
                }
                PathEl::LineTo(to) => self.line(at, to),
                PathEl::QuadTo(control, to) => self.curve(QuadBez::new(at, control, to).raise())?,
                PathEl::CurveTo(first, second, to) => {
                    self.curve(CubicBez::new(at, first, second, to))?
                }
                PathEl::ClosePath => self.close(at, start),
            }
            at = element.end_point().unwrap_or(start);
        }
        self.close(at, start);
        self.charge()
    }

    pub(super) fn finish(mut self, pixels: Pixels, even_odd: bool) -> (Edges, Bounds) {
        self.edges.shrink_to_fit();
        let chunks = self.edges.chunks(CHUNK).map(|chunk| extent(chunk, 1));
        let along = |axis| {
            let [low, high] = extent(&self.edges, axis);
            low.div_euclid(PARTS)..high.div_euclid(PARTS) + 1
        };
        let bounds = Bounds::new(along(0), along(1)).meet(Bounds::EVERYWHERE);
        let edges = Edges {
            chunks: chunks.collect(),
            edges: self.edges,
            pixels,
            even_odd,
        };
        (edges, bounds)
    }

    fn charge(&mut self) -> Result<(), Error> {
        let count = self.edges.len() - std::mem::replace(&mut self.charged, self.edges.len());
        self.budget
            .map_or(Ok(()), |budget| budget.spend(count as u64))
    }

    /// A subpath without area that lies on a border between pixels would touch none, so it is moved
    /// a little way in.
    fn close(&mut self, at: Point, start: Point) {
        if at != start {
            self.line(at, start);
        }
        let subpath = &mut self.edges[self.first..];
        for axis in 0..2 {
            let [low, high] = extent(subpath, axis);
            if low == high && low % PARTS == 0 {
                subpath.iter_mut().flatten().for_each(|end| end[axis] += 1);
            }
        }
        self.first = self.edges.len();
    }

    /// Wang's bound tells how many even steps keep within the flatness.
    fn curve(&mut self, curve: CubicBez) -> Result<(), Error> {
        let CubicBez { p0, p1, p2, p3 } = curve;
        let hull = Rect::from_points(p0, p1).union_pt(p2).union_pt(p3);
        let bend = |a: Point, b: Point, c: Point| ((a - b) + (c - b)).hypot();
        let bend = bend(p0, p1, p2).max(bend(p1, p2, p3));
        let steps = match hull.overlaps(self.window) {
            true => (0.75 * bend / FLATNESS).sqrt().min(CURVE_EDGES) as usize + 1,
            false => 1,
        };
        let mut at = p0;
        for step in 1..steps {
            let to = curve.eval(step as f64 / steps as f64);
            self.line(at, to);
            at = to;
        }
        self.line(at, p3);
        match self.edges.len() - self.charged > CURVE_EDGES as usize {
            true => self.charge(),
            false => Ok(()),
        }
    }

    fn line(&mut self, from: Point, to: Point) {
        let window = self.window;
        let mut push = |from: Point, to: Point| {
            let held = |point: Point| {
                let x = point.x.clamp(window.x0, window.x1);
                [parts(x), parts(point.y.clamp(window.y0, window.y1))]
            };
            self.edges.push([held(from), held(to)]);
        };
        if window.contains(from) && window.contains(to) {
            return push(from, to);
        }
        // Holding a point to the window is a straight map between the places where the line
        // crosses the window's sides.
        let across = [window.x0, window.x1].map(|x| (x - from.x) / (to.x - from.x));
        let down = [window.y0, window.y1].map(|y| (y - from.y) / (to.y - from.y));
        let mut shares = [across[0], across[1], down[0], down[1]];
        shares.sort_unstable_by(f64::total_cmp);
        let mut at = from;
        for share in shares
            .into_iter()
            .filter(|share| (0.0..1.0).contains(share))
        {
            let crossing = from.lerp(to, share);
            push(at, crossing);
            at = crossing;
        }
        push(at, to);
    }
}

/// The least and the greatest coordinate along an axis. The first is greater if there are no edges.
fn extent(edges: &[Edge], axis: usize) -> [i32; 2] {
    let widen = |[low, high]: [i32; 2], end: &[i32; 2]| [low.min(end[axis]), high.max(end[axis])];
    edges.iter().flatten().fold([i32::MAX, i32::MIN], widen)
}

/// The upright box that a path is, if it is one.
pub(super) fn as_box(path: &BezPath, matrix: Affine) -> Option<Rect> {
    use PathEl::{ClosePath, LineTo, MoveTo};
    let [MoveTo(a), LineTo(b), LineTo(c), LineTo(d), ref rest @ ..] = *path.elements() else {
        return None;
    };
    if !rest.iter().all(|&end| end == ClosePath || end == LineTo(a)) {
        return None;
    }
    let corners = [a, b, c, d].map(|corner| matrix * corner);
    let [a, b, c, d] = corners.map(|corner| [parts(corner.x), parts(corner.y)]);
    let is_box = |u: usize, v: usize| a[u] == b[u] && b[v] == c[v] && c[u] == d[u] && d[v] == a[v];
    (is_box(0, 1) || is_box(1, 0)).then(|| Rect::from_points(corners[0], corners[2]))
}
