//! The outline of a stroked path. kurbo draws it; this settles what PDF says of lines and dashes
//! that have no width or no length.

use icas_pdf::Error;
use kurbo::{Affine, BezPath, Cap, PathEl, Point, Stroke, StrokeOpts, Vec2};

use super::edges::FLATNESS;
use crate::limits::Budget;

/// What stands for no width or no length, in pixels. It must outlast the rounding of coordinates.
const TRACE: f64 = 0.02;
/// The finest that a path is followed, as a share of its size. Beyond it, rounding would keep the
/// stroker from ever being content.
const FINEST: f64 = 1e-7;

/// The outline in the path's own space, which `to_pixels` takes to the page.
pub(super) fn outline(
    path: &BezPath,
    pen: &Stroke,
    to_pixels: Affine,
    dashes: &Budget,
    edges: &Budget,
) -> Result<BezPath, Error> {
    let [a, b, c, d, ..] = to_pixels.as_coeffs();
    let pixel = 1.0 / a.hypot(b).max(c.hypot(d));
    let size = path.control_box().abs();
    let size = [size.x0, size.y0, size.x1, size.y1, pen.width].map(f64::abs);
    let tolerance = (FLATNESS * pixel).max(FINEST * size.into_iter().fold(0.0, f64::max));
    if !tolerance.is_normal() || !path.is_finite() {
        return Ok(BezPath::new());
    }
    let trace = TRACE * pixel;
    let mut pen = pen.clone();
    pen.width = pen.width.max(trace);
    let period: f64 = pen.dash_pattern.iter().sum();
    // Dashes that lie closer than a pixel touch every pixel that a solid line would.
    if period < pixel / 2.0 {
        pen.dash_pattern.clear();
    } else {
        dashes.spend((length(path) / period * pen.dash_pattern.len() as f64 / 2.0) as u64)?;
        if pen.dash_pattern.len() % 2 == 1 {
            pen.dash_pattern.extend(pen.dash_pattern.clone());
        }
        pen.dash_offset = pen.dash_offset.rem_euclid(pen.dash_pattern.iter().sum());
        for pair in pen.dash_pattern.chunks_exact_mut(2) {
            // A dash of no length still has its caps.
            if pair[0] == 0.0 && pen.start_cap != Cap::Butt {
                pair[0] = trace.min(pair[1] / 2.0);
                pair[1] -= pair[0];
            }
        }
    }
    edges.spend(path.elements().len() as u64)?;
    let path = with_dots(path, (pen.start_cap == Cap::Round).then_some(trace));
    Ok(kurbo::stroke(path, &pen, &StrokeOpts::default(), tolerance))
}

/// No less than the path's length.
fn length(path: &BezPath) -> f64 {
    let along = |segment: kurbo::PathSeg| {
        let curve = segment.to_cubic();
        curve.p0.distance(curve.p1) + curve.p1.distance(curve.p2) + curve.p2.distance(curve.p3)
    };
    path.segments().map(along).sum()
}

/// A subpath that goes nowhere is a dot if the caps are round, and otherwise nothing (ISO 32000-1,
/// 8.5.3.2). `dot` is the length that it is then given.
fn with_dots(path: &BezPath, dot: Option<f64>) -> Vec<PathEl> {
    let mut elements = Vec::with_capacity(path.elements().len());
    for subpath in path
        .elements()
        .chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)))
    {
        let start = subpath[0].end_point().unwrap_or(Point::ZERO);
        let stays = |element: &PathEl| match *element {
            PathEl::MoveTo(to) | PathEl::LineTo(to) => to == start,
            PathEl::QuadTo(a, to) => [a, to] == [start; 2],
            PathEl::CurveTo(a, b, to) => [a, b, to] == [start; 3],
            PathEl::ClosePath => true,
        };
        match dot {
            _ if !subpath.iter().all(stays) => elements.extend(subpath),
            Some(length) if subpath.len() > 1 => {
                elements.extend([subpath[0], PathEl::LineTo(start + Vec2::new(length, 0.0))]);
            }
            _ => {}
        }
    }
    elements
}
