//! Shapes that are filled with a pattern or a shading.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use kurbo::{Affine, Vec2};

use super::paints::{Usage, UsageKey};
use super::stream::Stream;
use super::{Context, Reader, matrix_key, rect};
use crate::color::{Kind, Space};
use crate::content::{Color, ColorKey, FILL, Interpreter, Nested, Pattern};
use crate::error::{Result, damaged};
use crate::scene::{Body, Group, GroupKind, Item, Mixing, Part, Role, Shape, Tiling};
use crate::syntax::{Dict, Document, Object};

/// A pattern, how it is used, where it is anchored, and whether that is in a cell.
pub(super) type FillKey = (ColorKey, UsageKey, [u64; 6], bool);

pub(super) enum Fill {
    Tiles(usize),
    Shading(Shading),
}

pub(super) struct Shading {
    pub(super) paint: usize,
    /// It paints only what is within all of these.
    pub(super) extent: Vec<Shape>,
    /// Where a pattern has no shading, it has this paint.
    pub(super) background: Option<usize>,
    /// Neither is painted outside this.
    pub(super) frame: Option<Shape>,
    /// The last chain of clips that it was painted in, and that chain with its extent.
    pub(super) last_clip: Cell<Option<[Option<usize>; 2]>>,
}

impl Reader<'_, '_> {
    /// Paints a shape with a pen whose colour is a pattern.
    pub(super) fn patterned(
        &mut self,
        reader: &Interpreter<'_>,
        context: &Context,
        pen: usize,
        mark: (Shape, Role),
        items: &mut Vec<Item>,
    ) -> Result<()> {
        let state = &reader.state;
        let (Some(color), Some((base, resources))) =
            (context.color(state, pen), &context.anchors[pen])
        else {
            return Ok(());
        };
        let Some((_, entry)) = &color.pattern else {
            return Ok(());
        };
        let usage = Usage::new(state.manner(pen), state, context);
        let key = (color.key(), usage.key(), matrix_key(*base), context.in_cell);
        if !self.fills.contains_key(&key) {
            let spaces = &mut self.drawing.planner.spaces;
            let fill = match Pattern::new(self.document, spaces, entry, resources, state, pen)? {
                Pattern::Shading(dict, space, state) => {
                    let usage = Usage::new(state.shading_manner(FILL), &state, context);
                    let matrix = *base * self.matrix(&dict);
                    self.shading(dict.entry("Shading"), &space, matrix, &usage)?
                        .map(Fill::Shading)
                }
                Pattern::Colored(cell) => self.tiling(&cell, *base, context, None)?,
                Pattern::Uncolored(cell) => {
                    self.tiling(&cell, *base, context, Some(underlying(color)?))?
                }
            };
            self.fills.insert(key.clone(), fill.map(Rc::new));
        }
        let mixing = context.mixing_of(pen);
        match self.fills[&key].clone().as_deref() {
            Some(&Fill::Tiles(tiling)) => self.add(
                Body::Tiles {
                    shape: mark.0,
                    tiling,
                },
                context.clip,
                mixing,
                items,
            ),
            Some(Fill::Shading(shading)) => {
                self.shaded(shading, shading.background, mark, (context, mixing), items)
            }
            None => Ok(()),
        }
    }

    /// Paints a shading over all of the clip.
    pub(super) fn shade(
        &mut self,
        stream: &mut Stream<'_>,
        entry: &Object,
        space: &Arc<Space>,
    ) -> Result<()> {
        let Stream {
            reader,
            context,
            items,
            ..
        } = stream;
        let usage = Usage::new(reader.state.shading_manner(FILL), &reader.state, context);
        match self.shading(entry, space, context.matrix(&reader.state), &usage)? {
            Some(shading) => self.shaded(
                &shading,
                None,
                (Shape::Everywhere, Role::Area),
                (context, context.mixing),
                items,
            ),
            None => Ok(()),
        }
    }

    fn shaded(
        &mut self,
        shading: &Shading,
        background: Option<usize>,
        (shape, role): (Shape, Role),
        (context, mixing): (&Context, Mixing),
        items: &mut Vec<Item>,
    ) -> Result<()> {
        let mark = |paint| Body::Mark {
            shape: shape.clone(),
            paint,
            role,
        };
        let narrowed = |reader: &mut Self, clip, shapes: &[Shape]| {
            (shapes.iter()).try_fold(clip, |clip, shape| {
                reader.clip(clip, shape.clone(), context.in_cell)
            })
        };
        let Some(background) = background else {
            let clip = match shading.last_clip.get() {
                Some([outer, inner]) if outer == context.clip => inner,
                _ => {
                    let framed = narrowed(self, context.clip, shading.frame.as_slice())?;
                    narrowed(self, framed, &shading.extent)?
                }
            };
            shading.last_clip.set(Some([context.clip, clip]));
            return self.add(mark(shading.paint), clip, mixing, items);
        };
        let mut group = Group {
            kind: GroupKind {
                knockout: true,
                ..GroupKind::default()
            },
            items: Vec::new(),
        };
        let extent = narrowed(self, None, &shading.extent)?;
        self.add(mark(background), None, Mixing::default(), &mut group.items)?;
        self.add(
            mark(shading.paint),
            extent,
            Mixing::default(),
            &mut group.items,
        )?;
        let clip = narrowed(self, context.clip, shading.frame.as_slice())?;
        self.add(Body::Group(group), clip, mixing, items)
    }

    /// `None` if it paints nothing. `given` is the colour of an uncoloured pattern.
    fn tiling(
        &mut self,
        cell: &Nested,
        base: Affine,
        caller: &Context,
        given: Option<Arc<Color>>,
    ) -> Result<Option<Fill>> {
        let matrix = base * self.matrix(&cell.dict);
        let steps = steps(self.document, &cell.dict).ok_or_else(|| damaged("a pattern"))?;
        let context = Context {
            given,
            in_cell: true,
            home: caller.home,
            transfer: caller.transfer.clone(),
            ..Context::new(base)
        };
        let mut group = Group::default();
        self.form_content(cell, base, context, &mut group.items)?;
        if group.items.is_empty() || !matrix.determinant().is_normal() {
            return Ok(None);
        }
        let in_mask = cell.state.in_mask;
        self.scene.parts.push(Part {
            group,
            in_cell: true,
            in_mask,
        });
        self.scene.tilings.push(Tiling {
            part: self.scene.parts.len() - 1,
            steps: steps
                .map(|step| (matrix.with_translation(Vec2::ZERO) * step.to_point()).to_vec2()),
        });
        Ok(Some(Fill::Tiles(self.scene.tilings.len() - 1)))
    }
}

/// From one cell to the next. Viewers take a step of nothing for the cell's own size.
fn steps(document: &Document, pattern: &Dict) -> Option<[Vec2; 2]> {
    let cell = rect(document, pattern, "BBox")?;
    let step = |key, side: f64| {
        document
            .get(pattern, key)
            .as_number()
            .filter(|step| *step != 0.0)
            .unwrap_or(side)
    };
    Some([
        Vec2::new(step("XStep", cell.width()), 0.0),
        Vec2::new(0.0, step("YStep", cell.height())),
    ])
}

/// The colour that goes with an uncoloured pattern.
fn underlying(color: &Color) -> Result<Arc<Color>> {
    match &color.space.kind {
        Kind::Pattern(Some(space)) if !color.values.is_empty() => Ok(Arc::new(Color {
            space: space.clone(),
            values: color.values.clone(),
            pattern: None,
        })),
        _ => Err(damaged("the colour of a pattern")),
    }
}
