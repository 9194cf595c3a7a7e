//! Follows a page's content streams, and collects what they paint.
//!
//! The interpreter that conversion uses keeps the colours, the resources and the text state. What
//! only drawing needs is kept here, in a [`Context`].

mod context;
mod extent;
mod groups;
mod marks;
mod mesh;
mod page;
mod paints;
mod patterns;
mod pictures;
mod shadings;
mod stream;
mod text;

use std::collections::HashMap;
use std::rc::Rc;

use kurbo::{Affine, Rect};

pub(super) use page::page;
pub(super) use pictures::Decoded;

use super::objects::EVERYWHERE;
use super::{Body, Clip, Drawing, Item, Mixing, Scene, Shape};
use crate::color::{Manner, Model};
use crate::content::Matrix;
use crate::error::{Result, too_large};
use crate::syntax::{Dict, Document, Id};
use crate::{Concern, limits};
use context::Context;

/// Reads one page.
struct Reader<'d, 'a> {
    drawing: &'d mut Drawing<'a>,
    document: &'a Document,
    scene: Scene,
    /// The place among the document's spots of each of the scene's.
    spots: Vec<usize>,
    /// For each paint that prints, the space that it would rather mix in, and its intent.
    homes: Vec<Option<(Option<Model>, Manner)>>,
    /// Whether any object or group is other than plainly laid down.
    mixes: bool,
    flats: HashMap<paints::FlatKey, usize>,
    fills: HashMap<patterns::FillKey, Option<Rc<patterns::Fill>>>,
    masks: HashMap<groups::MaskKey, usize>,
    pictures: pictures::Pictures,
    /// The content of small forms and glyphs, which are used again and again.
    contents: HashMap<Id, Rc<Vec<u8>>>,
    /// The streams that are being read, and the bytes of their content.
    open: Vec<Option<Id>>,
    open_bytes: usize,
    /// That of the object at hand.
    origin: Option<u32>,
    /// Whether the next stream is the page's or a form's, whose objects have origins of their own.
    enters_form: bool,
    /// These three are counted against their limits.
    work: usize,
    objects: usize,
    pieces: usize,
}

impl Reader<'_, '_> {
    fn warn(&mut self, concern: Concern) {
        self.drawing.report.warn(concern, Some(self.scene.number));
    }

    fn count(&mut self, objects: usize, pieces: usize) -> Result<()> {
        self.objects += objects;
        self.pieces += pieces;
        if self.objects > limits::DRAWN_OBJECTS {
            return Err(too_large(
                "the number of objects to draw",
                limits::DRAWN_OBJECTS,
            ));
        }
        if self.pieces > limits::DRAWN_PIECES {
            let what = "the number of lines, curves and glyphs to draw";
            return Err(too_large(what, limits::DRAWN_PIECES));
        }
        Ok(())
    }

    /// Begins the object at this place in the stream of `form`.
    fn begin(&mut self, form: Option<u32>, place: u32, is_form: bool) -> Result<()> {
        if self.scene.origins.len() == limits::DRAWN_OBJECTS {
            return Err(too_large(
                "the number of objects to draw",
                limits::DRAWN_OBJECTS,
            ));
        }
        self.origin = Some(self.scene.origins.len() as u32);
        self.scene.origins.push((form, place));
        self.enters_form = is_form;
        Ok(())
    }

    /// Narrows a chain of clips to a shape.
    fn clip(&mut self, outer: Option<usize>, shape: Shape, in_cell: bool) -> Result<Option<usize>> {
        self.count(1, 0)?;
        self.scene.clips.push(Clip {
            bounds: shape.bounds().intersect(self.clip_bounds(outer)),
            shape,
            outer,
            in_cell,
        });
        Ok(Some(self.scene.clips.len() - 1))
    }

    fn clip_bounds(&self, clip: Option<usize>) -> Rect {
        clip.map_or(EVERYWHERE, |clip| self.scene.clips[clip].bounds)
    }

    /// Adds an object, unless it is an empty group.
    fn add(
        &mut self,
        body: Body,
        clip: Option<usize>,
        mixing: Mixing,
        items: &mut Vec<Item>,
    ) -> Result<()> {
        self.count(1, 0)?;
        let bounds = match &body {
            Body::Mark { shape, .. } | Body::Tiles { shape, .. } => Some(shape.bounds()),
            Body::Group(group) => group
                .items
                .iter()
                .map(|item| item.bounds)
                .reduce(|a, b| a.union(b)),
        };
        if let Some(bounds) = bounds {
            self.mixes |= !mixing.is_plain();
            items.push(Item {
                body,
                clip,
                bounds: bounds.intersect(self.clip_bounds(clip)),
                mixing,
                origin: self.origin.unwrap_or(0),
            });
        }
        Ok(())
    }

    /// The `Matrix` of a form, a pattern or a shading.
    fn matrix(&self, dict: &Dict) -> Affine {
        affine(Matrix::of(self.document, dict))
    }
}

fn affine(matrix: Matrix) -> Affine {
    Affine::new(matrix.0)
}

/// Equal for equal matrices.
fn matrix_key(matrix: Affine) -> [u64; 6] {
    matrix.as_coeffs().map(f64::to_bits)
}

fn rect(document: &Document, dict: &Dict, key: &str) -> Option<Rect> {
    let &[x0, y0, x1, y1] = document.numbers(dict, key)?.first_chunk()?;
    Some(Rect::new(x0, y0, x1, y1).abs())
}
