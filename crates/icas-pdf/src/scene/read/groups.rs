//! Forms, transparency groups and soft masks.

use kurbo::Affine;

use super::context::curve;
use super::stream::Stream;
use super::{Context, Reader, matrix_key, rect};
use crate::color::{Model, Space};
use crate::content::Nested;
use crate::error::{Result, damaged};
use crate::scene::{Body, Group, GroupKind, Item, Part, Shape, SoftMask};
use crate::syntax::{Dict, Object};

/// A mask's dictionary, where it was set, and whether that was in a pattern's cell.
pub(super) type MaskKey = (Vec<u8>, [u64; 6], bool);

impl Reader<'_, '_> {
    /// Paints a form. `matrix` leads from its caller's user space to the page.
    pub(super) fn form(
        &mut self,
        form: &Nested,
        matrix: Affine,
        caller: &Context,
        items: &mut Vec<Item>,
    ) -> Result<()> {
        if form.group.is_none() {
            return self.form_content(form, matrix, caller.clone(), items);
        }
        let mut kind = self.group_kind(form)?;
        // Only an isolated group has a space of its own (ISO 32000-1, 11.6.6).
        kind.model = kind.model.filter(|_| kind.isolated);
        let mut context = caller.within_group(kind.knockout);
        if kind == GroupKind::default() && caller.mixing.is_plain() && !caller.knocks_out {
            context.clip = caller.clip;
            return self.form_content(form, matrix, context, items);
        }
        let is_color = |model: &u32| self.scene.models[*model as usize].channels() > 1;
        context.home = context.home.or(kind.model.filter(is_color));
        self.mixes |= kind.model.is_some_and(|model| !is_color(&model));
        let mut group = Group {
            kind,
            items: Vec::new(),
        };
        self.form_content(form, matrix, context, &mut group.items)?;
        self.add(Body::Group(group), caller.clip, caller.mixing, items)
    }

    /// The same for a form or a pattern's cell, whatever group it may be.
    pub(super) fn form_content(
        &mut self,
        form: &Nested,
        matrix: Affine,
        mut context: Context,
        items: &mut Vec<Item>,
    ) -> Result<()> {
        context.base = matrix * self.matrix(&form.dict);
        if let Some(frame) = rect(self.document, &form.dict, "BBox") {
            // A clip without area would still leave the pixels that it touches.
            if frame.is_zero_area() {
                return Ok(());
            }
            context.clip = self.clip(
                context.clip,
                Shape::of_box(frame, context.base),
                context.in_cell,
            )?;
        }
        self.stream(form, context, items)
    }

    pub(super) fn group_kind(&mut self, nested: &Nested) -> Result<GroupKind> {
        let Some(group) = &nested.group else {
            return Ok(GroupKind::default());
        };
        let mut kind = GroupKind {
            isolated: self.document.get(group, "I").is_true(),
            knockout: self.document.get(group, "K").is_true(),
            model: None,
        };
        if group.has("CS") {
            let named = self.document.dict(&nested.resources, "ColorSpace");
            let spaces = &mut self.drawing.planner.spaces;
            let space = spaces.parse(group.entry("CS"), &nested.state.devices, &named)?;
            kind.model = Some(self.model(&space)?);
        }
        Ok(kind)
    }

    /// The place among the scene's models of a blending space. One that is given by formulas counts
    /// as the device space with as many channels.
    pub(super) fn model(&mut self, space: &Space) -> Result<u32> {
        let assumed = self.drawing.planner.spaces.assumed.get(space.channels());
        let model = Model::of(space).or_else(|| Model::of(assumed?));
        let model = model.ok_or_else(|| damaged("the colour space of a transparency group"))?;
        let models = &mut self.scene.models;
        let place = models
            .iter()
            .position(|known| *known == model)
            .unwrap_or(models.len());
        if place == models.len() {
            models.push(model);
        }
        Ok(place as u32)
    }

    /// The place among the scene's masks of one that a graphics state sets.
    pub(super) fn soft_mask(&mut self, stream: &Stream<'_>, dict: &Dict) -> Result<usize> {
        let document = self.document;
        let state = &stream.reader.state;
        let matrix = stream.context.matrix(state);
        let in_cell = stream.context.in_cell;
        let key = (
            Object::Dict(dict.clone()).key(),
            matrix_key(matrix),
            in_cell,
        );
        if let Some(&mask) = self.masks.get(&key) {
            return Ok(mask);
        }
        let spaces = &mut self.drawing.planner.spaces;
        let form = Nested::mask(
            document,
            spaces,
            dict.entry("G"),
            stream.reader.resources,
            state,
        )?;
        let srgb = spaces.srgb_space();
        let mut group = Group {
            kind: self.group_kind(&form)?,
            items: Vec::new(),
        };
        let model = group.kind.model.map_or_else(|| self.model(&srgb), Ok)? as usize;
        let context = Context {
            in_cell,
            knocks_out: group.kind.knockout,
            ..Context::new(matrix)
        };
        self.form_content(&form, matrix, context, &mut group.items)?;
        self.scene.parts.push(Part {
            group,
            in_cell,
            in_mask: true,
        });

        let space = &self.scene.models[model];
        let black = if space.is_ink() {
            vec![0.0, 0.0, 0.0, 1.0]
        } else {
            vec![0.0; space.channels()]
        };
        let stated = document
            .numbers(dict, "BC")
            .filter(|color| color.len() == black.len());
        let backdrop = stated.map_or(black, |color| {
            color
                .iter()
                .map(|&value| value.clamp(0.0, 1.0) as f32)
                .collect()
        });
        let mut mask = SoftMask {
            part: self.scene.parts.len() - 1,
            model,
            backdrop: document
                .get(dict, "S")
                .is_name("Luminosity")
                .then_some(backdrop),
            curve: curve(document, dict.entry("TR"))?,
            outside: 0.0,
        };
        mask.outside = mask.transfer(
            mask.backdrop
                .as_ref()
                .map_or(0.0, |color| space.luminosity(color)),
        );
        self.scene.masks.push(mask);
        Ok(*self.masks.entry(key).or_insert(self.scene.masks.len() - 1))
    }
}
