//! Shapes that are painted with a pen's colour or pattern.

use std::sync::Arc;

use kurbo::{Affine, BezPath, PathEl, Rect, Shape as _};

use super::stream::Stream;
use super::{Context, Reader};
use crate::color::{Kind, Manner};
use crate::content::{FILL, Interpreter, STROKE};
use crate::error::Result;
use crate::scene::{Blend, Body, Group, GroupKind, Item, Mixing, Role, Shape};

impl Reader<'_, '_> {
    /// Paints a path or text, with either pen or both. The path that is stroked is in user space.
    pub(super) fn fill_and_stroke(
        &mut self,
        stream: &mut Stream<'_>,
        filled: Option<Shape>,
        stroked: Option<Arc<BezPath>>,
        text: Option<Role>,
    ) -> Result<()> {
        let Stream {
            reader,
            context,
            items,
            ..
        } = stream;
        let state = &reader.state;
        let mut marks = Vec::new();
        if let Some(shape) = filled {
            let width = || shape.bounds().size().min_side() * self.scene.unit;
            let role = text.unwrap_or_else(|| Role::Fill { width: width() });
            marks.push((FILL, shape, role));
        }
        if let Some(path) = stroked {
            let matrix = context.matrix(state);
            if context.pen.width != state.line_width.abs() {
                Arc::make_mut(&mut context.pen).width = state.line_width.abs();
            }
            let pen = context.pen.clone();
            let width = pen.width * least_scale(matrix) * self.scene.unit;
            marks.push((
                STROKE,
                Shape::Stroke { path, pen, matrix },
                text.unwrap_or(Role::Line { width }),
            ));
        }
        let mixings = [FILL, STROKE].map(|pen| context.mixing_of(pen));
        if marks.len() < 2
            || (mixings.iter().all(|mixing| mixing.is_plain()) && !context.knocks_out)
        {
            let mut marks = marks.into_iter();
            return marks.try_for_each(|(pen, shape, role)| {
                self.mark(reader, context, pen, (shape, role), items)
            });
        }
        // The stroke must not show the fill through itself (ISO 32000-1, 11.7.4.4).
        let overprints = state.pens.iter().any(|pen| pen.overprint);
        let knockout = !(overprints && mixings[FILL].alpha == mixings[STROKE].alpha);
        let mut inner = context.within_group(knockout);
        let mut mixing = context.mixing;
        if knockout {
            inner.mixing = Mixing {
                mask: None,
                ..mixing
            };
            inner.stroke_alpha = context.stroke_alpha;
            mixing.alpha = 1.0;
            mixing.blend = Blend::Normal;
        }
        let mut group = Group {
            kind: GroupKind {
                knockout,
                ..GroupKind::default()
            },
            items: Vec::new(),
        };
        for (pen, shape, role) in marks {
            self.mark(reader, &inner, pen, (shape, role), &mut group.items)?;
        }
        self.add(Body::Group(group), context.clip, mixing, items)
    }

    /// Paints a shape with one pen.
    pub(super) fn mark(
        &mut self,
        reader: &Interpreter<'_>,
        context: &Context,
        pen: usize,
        (shape, role): (Shape, Role),
        items: &mut Vec<Item>,
    ) -> Result<()> {
        let state = &reader.state;
        let role = context.role.unwrap_or(role);
        let Some(color) = context
            .color(state, pen)
            .filter(|color| !color.space.marks_nothing())
        else {
            return Ok(());
        };
        if matches!(color.space.kind, Kind::Pattern(_)) {
            return self.patterned(reader, context, pen, (shape, role), items);
        }
        let least_panel = self.drawing.settings.rich_black;
        let manner = Manner {
            is_line_art: !matches!(role, Role::Fill { .. }),
            is_panel: matches!(role, Role::Fill { width } if least_panel.is_some_and(|least| width >= least)),
            ..state.manner(pen)
        };
        let manner = self.drawing.planner.sized(manner, reader.size(pen));
        let mixing = context.mixing_of(pen);
        let is_mark = color.values == [1.0; 4] && color.space.is_process_inks() && !state.in_mask;
        let paint = match is_mark && !context.in_cell && self.is_in_margin(&shape) {
            true => self.registration(),
            false => self.flat(color, manner, (state, context), mixing)?,
        };
        self.add(
            Body::Mark { shape, paint, role },
            context.clip,
            mixing,
            items,
        )
    }

    /// Whether every piece of a shape stays off the finished page and reaches past the bleed, as crop
    /// marks do.
    fn is_in_margin(&self, shape: &Shape) -> bool {
        let Some(page) = self.scene.trim.or(self.scene.bleed) else {
            return false;
        };
        let bleed = self.scene.bleed.unwrap_or(page);
        let is_outside = |piece: Rect| {
            let is_on_page = piece.x1 > page.x0
                && piece.x0 < page.x1
                && piece.y1 > page.y0
                && piece.y0 < page.y1;
            !is_on_page && !bleed.contains_rect(piece)
        };
        let subpaths_are = |path: &BezPath, matrix: Affine| {
            let mut subpaths = path
                .elements()
                .chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)));
            subpaths.all(|subpath| {
                subpath.len() < 2 || is_outside(matrix.transform_rect_bbox(subpath.bounding_box()))
            })
        };
        match shape {
            Shape::Fill { path, .. } => subpaths_are(path, Affine::IDENTITY),
            Shape::Stroke { path, matrix, .. } => subpaths_are(path, *matrix),
            _ => is_outside(shape.bounds()),
        }
    }
}

/// No length shrinks to less than this share.
fn least_scale(matrix: Affine) -> f64 {
    let [a, b, c, d, ..] = matrix.as_coeffs();
    ((a + d).hypot(b - c) - (a - d).hypot(b + c)).abs() / 2.0
}
