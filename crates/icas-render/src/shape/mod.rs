//! Which pixels a shape covers.

mod bounds;
mod edges;
mod glyphs;
mod scan;
mod spans;
mod stroke;

use icas_pdf::Error;
use icas_pdf::scene::{Scene, Shape};
use kurbo::{Affine, BezPath, Rect, Shape as _};

pub(crate) use bounds::Bounds;
pub(crate) use scan::Crossings;
pub(crate) use spans::Spans;

use crate::limits::{self, Budget};
use crate::paint::Placed;
use edges::{Edges, Pixels, Tracer};
use glyphs::{GlyphCache, Stamp};

const UNIT_SQUARE: Rect = Rect::new(0.0, 0.0, 1.0, 1.0);

/// A shape on the page's grid of pixels.
pub(crate) struct Cover {
    pub(crate) bounds: Bounds,
    form: Form,
}

enum Form {
    /// All of its bounds.
    Box,
    Edges(Edges),
    Glyphs(Vec<Stamp>),
    /// The marked samples of a picture, within its frame.
    Stencil(Box<Cover>, Box<Placed>, u16),
}

/// Makes the covers of one page, from any thread.
pub(crate) struct Coverer<'a> {
    scene: &'a Scene,
    to_pixels: Affine,
    glyphs: GlyphCache,
    edges: Budget,
    edge_rows: Budget,
    dashes: Budget,
}

impl<'a> Coverer<'a> {
    pub(crate) fn new(scene: &'a Scene, to_pixels: Affine) -> Self {
        Self {
            scene,
            to_pixels,
            glyphs: GlyphCache::default(),
            edges: Budget::new("the number of edges to draw", limits::EDGES),
            edge_rows: Budget::new("the length of all outlines in pixels", limits::EDGE_ROWS),
            dashes: Budget::new("the number of dashes", limits::DASHES),
        }
    }

    /// Only what lies within `window` need be right. In a pattern's cell, pictures take every pixel
    /// that they touch, so that no gap opens between cells.
    pub(crate) fn cover(
        &self,
        shape: &Shape,
        window: Bounds,
        in_cell: bool,
    ) -> Result<Cover, Error> {
        let frame = |matrix: Affine| self.frame(self.to_pixels * matrix, window, in_cell);
        match shape {
            Shape::Everywhere => Ok(Cover::of_box(window)),
            Shape::Fill { path, even_odd } => match edges::as_box(path, self.to_pixels) {
                Some(rect) => Ok(Cover::of_box(Bounds::touched(rect))),
                None => self.fill(path, self.to_pixels, window, Pixels::Touched, *even_odd),
            },
            Shape::Stroke { path, pen, matrix } => {
                let matrix = self.to_pixels * *matrix;
                let outline = stroke::outline(path, pen, matrix, &self.dashes, &self.edges)?;
                self.fill(&outline, matrix, window, Pixels::Touched, false)
            }
            Shape::Glyphs(glyphs) => self.text(glyphs, window),
            Shape::Frame(matrix) => frame(*matrix),
            Shape::Stencil {
                raster,
                matrix,
                marked,
            } => {
                let frame = frame(*matrix)?;
                let placed = Placed::new(&self.scene.rasters[*raster], self.to_pixels * *matrix);
                Ok(Cover {
                    bounds: frame.bounds,
                    form: Form::Stencil(Box::new(frame), Box::new(placed), *marked),
                })
            }
        }
    }

    fn fill(
        &self,
        path: &BezPath,
        matrix: Affine,
        window: Bounds,
        pixels: Pixels,
        even_odd: bool,
    ) -> Result<Cover, Error> {
        let mut tracer = Tracer::new(window, Some(&self.edges));
        tracer.trace(path, matrix)?;
        self.of_edges(tracer.finish(pixels, even_odd))
    }

    fn of_edges(&self, (edges, bounds): (Edges, Bounds)) -> Result<Cover, Error> {
        self.edge_rows.spend(edges.rows())?;
        let form = Form::Edges(edges);
        Ok(Cover { bounds, form })
    }

    /// The place of a picture.
    fn frame(&self, matrix: Affine, window: Bounds, in_cell: bool) -> Result<Cover, Error> {
        let square = UNIT_SQUARE.to_path(0.0);
        match (edges::as_box(&square, matrix), in_cell) {
            (Some(rect), true) => Ok(Cover::of_box(Bounds::touched(rect))),
            (Some(rect), false) => Ok(Cover::of_box(Bounds::centered(rect))),
            (None, true) => self.fill(&square, matrix, window, Pixels::Touched, false),
            (None, false) => self.fill(&square, matrix, window, Pixels::Centers, false),
        }
    }

    fn text(&self, glyphs: &[icas_pdf::scene::Glyph], window: Bounds) -> Result<Cover, Error> {
        let placed =
            || (glyphs.iter()).map(|glyph| (&glyph.outline, self.to_pixels * glyph.matrix));
        let stamps =
            placed().map(|(outline, matrix)| self.glyphs.stamp(outline, matrix, &self.edges));
        let Some(mut stamps) = stamps.collect::<Result<Option<Vec<Stamp>>, Error>>()? else {
            let mut tracer = Tracer::new(window, Some(&self.edges));
            placed().try_for_each(|(outline, matrix)| tracer.trace(&outline.path, matrix))?;
            return self.of_edges(tracer.finish(Pixels::Centers, false));
        };
        stamps.retain(|stamp| !stamp.bounds.meet(window).is_empty());
        let bounds = stamps.iter().map(|stamp| stamp.bounds);
        Ok(Cover {
            bounds: bounds.fold(Bounds::EMPTY, Bounds::join),
            form: Form::Glyphs(stamps),
        })
    }
}

impl Cover {
    pub(crate) fn of_box(bounds: Bounds) -> Self {
        let form = Form::Box;
        Self { bounds, form }
    }

    pub(crate) fn is_box(&self) -> bool {
        matches!(self.form, Form::Box)
    }

    /// Sets `spans` to what it covers of `window`, row by row.
    pub(crate) fn scan(&self, window: Bounds, crossings: &mut Crossings, spans: &mut Spans) {
        spans.start(window.top);
        match &self.form {
            Form::Box => {
                let inside = window.meet(self.bounds);
                for y in window.rows() {
                    if inside.rows().contains(&y) {
                        spans.push(inside.left, inside.right);
                    }
                    spans.end_row();
                }
            }
            Form::Edges(edges) => crossings.scan(edges, window, spans),
            Form::Glyphs(stamps) => glyphs::scan(stamps, window, spans),
            Form::Stencil(frame, placed, marked) => {
                let mut inside = Spans::default();
                frame.scan(window, crossings, &mut inside);
                scan_stencil(placed, *marked, &inside, spans);
            }
        }
    }
}

fn scan_stencil(placed: &Placed, marked: u16, frame: &Spans, spans: &mut Spans) {
    for y in frame.rows() {
        let is_repeat = y > frame.rows().start
            && placed.row_key(y) == placed.row_key(y - 1)
            && frame.row(y) == frame.row(y - 1);
        if is_repeat {
            spans.repeat_row();
            continue;
        }
        for span in frame.row(y) {
            placed.cells(y, span.start..span.end, |columns, at| {
                if placed.raster.code(at, 0) == marked {
                    spans.push(columns.start, columns.end);
                }
            });
        }
        spans.end_row();
    }
}
