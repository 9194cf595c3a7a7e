//! Content streams, each with the resources and the state in which it begins.

use std::mem::Discriminant;
use std::sync::Arc;

use icas_profile::Intent;

use super::font::Font;
use super::geometry::Matrix;
use super::{Blend, Rect, State};
use crate::color::{Kind, Space, Spaces};
use crate::error::{Result, damaged};
use crate::syntax::{Dict, Document, Name, Object, Stream, filter};
use crate::{limits, shading};

/// A page's content, a form, a tiling pattern or a Type 3 glyph.
pub(crate) struct Nested {
    /// A stream, or for a page an array of them.
    pub(crate) entry: Object,
    pub(crate) dict: Dict,
    pub(crate) resources: Dict,
    pub(crate) state: State,
    /// Whether the resources are the page's, as in old files.
    pub(crate) borrows_resources: bool,
    /// Its transparency group, if it is one.
    pub(crate) group: Option<Dict>,
}

/// All that a stream inherits and that can change its conversion, but for the colours.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub(super) stream: Vec<u8>,
    resources: Option<usize>,
    devices: [[usize; 3]; 2],
    flags: [bool; 13],
    blend: Blend,
    intent: Discriminant<Intent>,
    compensation: Option<bool>,
    text_mode: u8,
    scale: Option<u32>,
}

pub(crate) enum Pattern {
    /// With the state after the pattern's own graphics state dictionary.
    Shading(Dict, Arc<Space>, State),
    Colored(Nested),
    Uncolored(Nested),
}

impl Nested {
    /// `dict` is the page's, or that of the stream.
    fn new(
        document: &Document,
        spaces: &mut Spaces<'_>,
        entry: &Object,
        dict: Dict,
        outer: &Dict,
        mut state: State,
    ) -> Result<Self> {
        document.require(&dict, &["Resources"], "the list of its resources")?;
        document.require(&dict, &["Group"], "a transparency group")?;
        let own = document.get(&dict, "Resources").as_dict().cloned();
        let resources = own.clone();
        let resources = resources.unwrap_or_else(|| state.page.lend(document, outer));
        document.require(&resources, &["ColorSpace"], "the list of its resources")?;
        let named = document.dict(&resources, "ColorSpace");
        state.devices = state.plain_devices.clone();
        spaces.apply_defaults(&mut state.devices, &named)?;
        let group = document.get(&dict, "Group").as_dict().cloned();
        if let Some(group) = &group {
            document.require(group, &["CS", "I", "K"], "a transparency group")?;
        }
        // In a group with a profile, device colour of as many components is in that profile.
        if let Some(space) = group
            .as_ref()
            .map(|group| group.entry("CS"))
            .filter(|space| !space.is_null())
        {
            let space = spaces.parse(space, &state.devices, &named)?;
            state.blends_in_rgb = space.channels() == 3;
            if matches!(
                space.kind,
                Kind::Profiled {
                    is_device: false,
                    ..
                }
            ) {
                spaces.redefine(&mut state.plain_devices, &space);
                state.devices = state.plain_devices.clone();
                spaces.apply_defaults(&mut state.devices, &named)?;
            }
        }
        let placed = Matrix::of(document, &dict).then(state.matrix);
        state.scale = state.scale.map(|scale| scale * placed.scale());
        state.matrix = Matrix::IDENTITY;
        Ok(Self {
            entry: entry.clone(),
            dict,
            resources,
            state,
            borrows_resources: own.is_none(),
            group,
        })
    }

    pub(crate) fn page(
        document: &Document,
        spaces: &mut Spaces<'_>,
        page: &Dict,
        state: State,
    ) -> Result<Self> {
        let resources = state.page.own().clone();
        let mut nested = Self::new(
            document,
            spaces,
            page.entry("Contents"),
            page.clone(),
            &resources,
            state,
        )?;
        // The black with which a page begins is in its own DefaultGray.
        let State { devices, page, .. } = nested.state.clone();
        nested.state.pens = State::new(devices, page, Rect::EMPTY).pens;
        Ok(nested)
    }

    pub(crate) fn form(
        document: &Document,
        spaces: &mut Spaces<'_>,
        entry: &Object,
        outer: &Dict,
        caller: &State,
    ) -> Result<Self> {
        let dict = stream_dict(document, entry, "a form")?;
        let mut state = caller.clone();
        state.clip = Rect::of(document, &dict, "BBox").unwrap_or(Rect::EVERYWHERE);
        state.inherits_font = true;
        for pen in &mut state.pens {
            pen.inherited = true;
            pen.inherits_pattern = pen
                .color
                .as_ref()
                .is_some_and(|color| color.pattern.is_some());
        }
        state.technical |= document
            .dict(&document.dict(&dict, "OC"), "GTS_Metadata")
            .has("GTS_ProcStepsGroup");
        let mut form = Self::new(document, spaces, entry, dict, outer, state)?;
        if form.group.is_some() {
            // These apply to the group as a whole.
            form.state.blend = Blend::Normal;
            form.state.soft_masked = false;
            form.state
                .pens
                .iter_mut()
                .for_each(|pen| pen.translucent = false);
        }
        Ok(form)
    }

    /// The form whose opacity or lightness is a soft mask.
    pub(crate) fn mask(
        document: &Document,
        spaces: &mut Spaces<'_>,
        entry: &Object,
        outer: &Dict,
        caller: &State,
    ) -> Result<Self> {
        let devices = caller.plain_devices.clone();
        let mut state = State::new(devices, caller.page.clone(), Rect::EVERYWHERE);
        state.in_mask = true;
        Self::form(document, spaces, entry, outer, &state)
    }

    /// The glyphs of a Type 3 font, by name.
    pub(crate) fn glyphs(
        document: &Document,
        spaces: &mut Spaces<'_>,
        font: &Font,
        outer: &Dict,
        caller: &State,
    ) -> Result<Vec<(Name, Self)>> {
        let Object::Dict(procedures) = document.get(&font.dict, "CharProcs") else {
            return Err(damaged("a Type 3 font"));
        };
        let glyph = |(name, entry): (&Name, &Object)| {
            let glyph = Self::glyph(document, spaces, (font, entry), outer, caller)?;
            Ok((name.clone(), glyph))
        };
        procedures.iter().map(glyph).collect()
    }

    /// One of a Type 3 font's glyphs.
    pub(crate) fn glyph(
        document: &Document,
        spaces: &mut Spaces<'_>,
        (font, entry): (&Font, &Object),
        outer: &Dict,
        caller: &State,
    ) -> Result<Self> {
        let resources = Dict::of([("Resources", font.dict.entry("Resources").clone())]);
        let mut state = caller.afresh(super::FILL);
        state.pens.iter_mut().for_each(|pen| pen.color = None);
        state.line_width = caller.line_width;
        Self::new(document, spaces, entry, resources, outer, state)
    }

    /// Its instructions. A page's streams are joined, since they may be split between any two tokens.
    pub(crate) fn content(&self, document: &Document) -> Result<Vec<u8>> {
        let mut content = Vec::new();
        let parts = document.resolve(&self.entry);
        if parts.is_null() && !self.entry.is_null() {
            return Err(damaged("its content"));
        }
        for part in parts.items().iter().filter(|part| !part.is_null()) {
            let part = document.resolve(part);
            let stream = part.as_stream().ok_or_else(|| damaged("its content"))?;
            let data = filter::decode(document, stream, "its content")?;
            if content.is_empty() {
                content = data;
            } else if content.len() + data.len() < limits::STREAM_BYTES {
                content.push(b'\n');
                content.extend(data);
            } else {
                return Err(filter::oversized(limits::STREAM_BYTES));
            }
        }
        Ok(content)
    }

    pub(super) fn key(&self) -> Key {
        self.state.key(
            self.entry.key(),
            self.borrows_resources.then_some(&self.resources),
        )
    }
}

impl Pattern {
    /// The pattern `entry`, as `pen` paints with it.
    pub(crate) fn new(
        document: &Document,
        spaces: &mut Spaces<'_>,
        entry: &Object,
        outer: &Dict,
        caller: &State,
        pen: usize,
    ) -> Result<Self> {
        let dict = document
            .resolve(entry)
            .as_dict()
            .cloned()
            .unwrap_or_default();
        let mut state = caller.afresh(pen);
        if document.get(&dict, "PatternType").as_count() == Some(2) {
            document.require(&dict, &["Matrix", "ExtGState"], "a pattern")?;
            let shading = shading::checked(document, dict.entry("Shading"))?;
            let named = document.dict(outer, "ColorSpace");
            let space = spaces.parse(shading.entry("ColorSpace"), &state.devices, &named)?;
            state.apply(document, &document.dict(&dict, "ExtGState"))?;
            return Ok(Self::Shading(dict, space, state));
        }
        let dict = stream_dict(document, entry, "a pattern")?;
        let keys = ["PaintType", "XStep", "YStep"];
        document.require(&dict, &keys, "a pattern")?;
        if document.get(&dict, "PaintType").as_count() != Some(2) {
            return Nested::new(document, spaces, entry, dict, outer, state).map(Self::Colored);
        }
        state.uncolored = true;
        state.pens.iter_mut().for_each(|pen| pen.color = None);
        Nested::new(document, spaces, entry, dict, outer, state).map(Self::Uncolored)
    }
}

impl State {
    /// The state in which a pattern or a glyph begins. Renderers differ on whether overprint carries
    /// over. Colours that are converted for overprint are right without it too, so here it does.
    fn afresh(&self, pen: usize) -> Self {
        let mut state = Self::new(self.devices.clone(), self.page.clone(), Rect::EVERYWHERE);
        state
            .pens
            .iter_mut()
            .for_each(|fresh| fresh.overprint = self.pens[pen].overprint);
        Self {
            skips_zeros: self.skips_zeros,
            intent: self.intent,
            compensation: self.compensation,
            blends_in_rgb: self.blends_in_rgb,
            technical: self.technical,
            in_mask: self.in_mask,
            plain_devices: self.plain_devices.clone(),
            ..state
        }
    }

    pub(super) fn key(&self, stream: Vec<u8>, resources: Option<&Dict>) -> Key {
        let [fill, stroke] = &self.pens;
        Key {
            stream,
            resources: resources.map(Dict::address),
            devices: [self.devices.key(), self.plain_devices.key()],
            flags: [
                fill.overprint,
                stroke.overprint,
                fill.translucent,
                stroke.translucent,
                fill.inherits_pattern,
                stroke.inherits_pattern,
                self.in_mask,
                self.skips_zeros,
                self.soft_masked,
                self.blends_in_rgb,
                self.uncolored,
                self.technical,
                self.font.as_ref().is_some_and(|font| font.is_type3),
            ],
            blend: self.blend,
            intent: std::mem::discriminant(&self.intent),
            compensation: self.compensation,
            text_mode: self.text.mode,
            scale: self.scale.map(|scale| (scale as f32).to_bits()),
        }
    }
}

fn stream_dict(document: &Document, entry: &Object, what: &'static str) -> Result<Dict> {
    match document.resolve(entry) {
        Object::Stream(Stream { dict, .. }) => {
            document.require(&dict, &["BBox", "Matrix"], what)?;
            Ok(dict)
        }
        _ => Err(damaged(what)),
    }
}
