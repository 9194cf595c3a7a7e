//! Glyphs are scanned once for each size, and then stamped wherever they stand.

use std::sync::{Arc, Mutex, PoisonError};

use icas_pdf::Error;
use icas_pdf::scene::Outline;
use kurbo::{Affine, Vec2};
use rustc_hash::FxHashMap;

use super::bounds::Bounds;
use super::edges::{Pixels, Tracer};
use super::scan::Crossings;
use super::spans::{Span, Spans};
use crate::limits::Budget;

/// A glyph that is taller or wider than this many pixels is drawn as a path: 60 pt at 2400 dpi.
const LARGEST: f64 = 2048.0;
/// Below this size in pixels, a glyph's place between pixels shows, and so do lost hairlines.
const SMALL: f64 = 128.0;
/// The places between two pixels at which a small glyph can stand.
const PHASES: f64 = 4.0;

/// A glyph's pixels, and where they go.
pub(super) struct Stamp {
    pub(super) bounds: Bounds,
    origin: [i32; 2],
    pixels: Arc<Scanned>,
}

/// With the origin at 0, 0.
struct Scanned {
    bounds: Bounds,
    spans: Spans,
}

/// An outline's address, and the bits of the matrix that leads to its pixels.
type Key = (usize, [u32; 6]);

#[derive(Default)]
pub(super) struct GlyphCache(Mutex<FxHashMap<Key, Arc<Scanned>>>);

impl GlyphCache {
    /// `None` for a glyph that is too large, or too far away.
    pub(super) fn stamp(
        &self,
        outline: &Arc<Outline>,
        matrix: Affine,
        budget: &Budget,
    ) -> Result<Option<Stamp>, Error> {
        let place = matrix.translation();
        let reach = matrix
            .with_translation(Vec2::ZERO)
            .transform_rect_bbox(outline.bounds);
        let size = reach.width().max(reach.height());
        let is_near = |far: Vec2| Bounds::EVERYWHERE.rect().contains((far * 4.0).to_point());
        if !(size <= LARGEST && is_near(place) && is_near(reach.origin().to_vec2())) {
            return Ok(None);
        }
        let phases = if size < SMALL { PHASES } else { 1.0 };
        let place = (place * phases).round() / phases;
        let origin = place.floor();
        let coefficients = matrix
            .with_translation(place - origin)
            .as_coeffs()
            .map(|c| c as f32);
        let key = (
            Arc::as_ptr(outline) as usize,
            coefficients.map(f32::to_bits),
        );
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = lock().get(&key).cloned();
        let pixels = match known {
            Some(pixels) => pixels,
            None => {
                let matrix = Affine::new(coefficients.map(f64::from));
                let scanned = Arc::new(scan_glyph(outline, matrix, size < SMALL));
                // A row that is kept takes about as much memory as an edge.
                budget
                    .spend((scanned.bounds.rows().len() + outline.path.elements().len()) as u64)?;
                lock().entry(key).or_insert(scanned).clone()
            }
        };
        let origin = [origin.x as i32, origin.y as i32];
        Ok(Some(Stamp {
            bounds: pixels.bounds.moved(origin),
            origin,
            pixels,
        }))
    }
}

fn scan_glyph(outline: &Outline, matrix: Affine, is_small: bool) -> Scanned {
    let scan = |matrix: Affine| {
        let mut tracer = Tracer::new(Bounds::EVERYWHERE, None);
        // Without a budget, tracing cannot fail.
        let _ = tracer.trace(&outline.path, matrix);
        let (edges, bounds) = tracer.finish(Pixels::Centers, false);
        let mut spans = Spans::default();
        spans.start(bounds.top);
        Crossings::default().scan(&edges, bounds, &mut spans);
        Scanned { bounds, spans }
    };
    let mut scanned = scan(matrix);
    if is_small {
        // A level stroke can lie between the middles of two rows. Scanning the columns finds it.
        let columns = scan(Affine::new([0.0, 1.0, 1.0, 0.0, 0.0, 0.0]) * matrix).spans;
        let bounds = scanned.bounds;
        let mut rows = Vec::from_iter(bounds.rows().map(|y| scanned.spans.row(y).to_vec()));
        for x in columns.rows() {
            for thin in columns
                .row(x)
                .iter()
                .filter(|span| span.end - span.start == 1)
            {
                if let Some(row) = rows.get_mut((thin.start - bounds.top) as usize) {
                    row.push(Span {
                        start: x,
                        end: x + 1,
                    });
                }
            }
        }
        scanned.spans.start(bounds.top);
        for mut row in rows {
            scanned.spans.push_row(&mut row, bounds.left..bounds.right);
        }
    }
    scanned
}

/// Adds the rows of `window` to `spans`.
pub(super) fn scan(stamps: &[Stamp], window: Bounds, spans: &mut Spans) {
    let is_within = |stamp: &&Stamp| !stamp.bounds.meet(window).is_empty();
    let stamps: Vec<&Stamp> = stamps.iter().filter(is_within).collect();
    let mut row = Vec::new();
    for y in window.rows() {
        row.clear();
        for stamp in &stamps {
            let [x, top] = stamp.origin;
            let moved = |span: &Span| Span {
                start: span.start + x,
                end: span.end + x,
            };
            row.extend(stamp.pixels.spans.row(y - top).iter().map(moved));
        }
        spans.push_row(&mut row, window.left..window.right);
    }
}
