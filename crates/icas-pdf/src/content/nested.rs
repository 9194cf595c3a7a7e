//! Content streams, each with the resources and the state in which it begins.

use std::mem::Discriminant;
use std::sync::Arc;

use icas_profile::Intent;

use super::font::Font;
use super::geometry::Matrix;
use super::{Blend, Rect, State};
use crate::color::{Kind, Space, Spaces};
use crate::error::{Result, damaged};
use crate::limits;
use crate::syntax::{Dict, Document, Name, Object, filter};

/// A page's content, a form, a tiling pattern or a Type 3 glyph.
pub(crate) struct Nested {
    /// A stream, or for a page an array of them.
    pub(crate) entry: Object,
    pub(crate) dict: Dict,
    pub(crate) resources: Dict,
    pub(crate) state: State,
    /// Whether the resources are the caller's, as in old files.
    borrows_resources: bool,
    /// Its transparency group, if it is one.
    pub(crate) group: Option<Dict>,
}

/// All that a stream inherits and that can change its conversion, but for the colours.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub(super) stream: Vec<u8>,
    resources: Option<usize>,
    devices: [usize; 3],
    flags: [bool; 10],
    blend: Blend,
    intent: Discriminant<Intent>,
    compensation: Option<bool>,
    text_mode: u8,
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
        let own = document.get(&dict, "Resources").as_dict().cloned();
        let resources = own.clone().unwrap_or_else(|| outer.clone());
        let named = document.dict(&resources, "ColorSpace");
        spaces.apply_defaults(&mut state.devices, &named)?;
        let group = document.get(&dict, "Group").as_dict().cloned();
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
                spaces.redefine(&mut state.devices, &space);
                spaces.apply_defaults(&mut state.devices, &named)?;
            }
        }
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
        let mut nested = Self::new(
            document,
            spaces,
            page.entry("Contents"),
            page.clone(),
            &Dict::default(),
            state,
        )?;
        // The black with which a page begins is in its own DefaultGray.
        nested.state.pens = State::new(nested.state.devices.clone(), Rect::EMPTY).pens;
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
        state.pens.iter_mut().for_each(|pen| pen.inherited = true);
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

    /// The glyphs of a Type 3 font, by name.
    pub(crate) fn glyphs(
        document: &Document,
        spaces: &mut Spaces<'_>,
        font: &Font,
        outer: &Dict,
        caller: &State,
    ) -> Result<Vec<(Name, Self)>> {
        let mut resources = Dict::default();
        resources.set("Resources", font.dict.entry("Resources").clone());
        let mut state = caller.afresh(super::FILL);
        state.pens.iter_mut().for_each(|pen| pen.color = None);
        let procedures = document.dict(&font.dict, "CharProcs");
        let glyph = |(name, entry): (&Name, &Object)| {
            let glyph = Self::new(
                document,
                spaces,
                entry,
                resources.clone(),
                outer,
                state.clone(),
            )?;
            Ok((name.clone(), glyph))
        };
        procedures.iter().map(glyph).collect()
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
            let shading = document.dict(&dict, "Shading");
            let named = document.dict(outer, "ColorSpace");
            let space = spaces.parse(shading.entry("ColorSpace"), &state.devices, &named)?;
            state.apply(document, &document.dict(&dict, "ExtGState"));
            return Ok(Self::Shading(dict, space, state));
        }
        let dict = stream_dict(document, entry, "a pattern")?;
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
        let mut state = Self::new(self.devices.clone(), Rect::EVERYWHERE);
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
            ..state
        }
    }

    pub(super) fn key(&self, stream: Vec<u8>, resources: Option<&Dict>) -> Key {
        let [fill, stroke] = &self.pens;
        Key {
            stream,
            resources: resources.map(Dict::address),
            devices: self.devices.key(),
            flags: [
                fill.overprint,
                stroke.overprint,
                fill.translucent,
                stroke.translucent,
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
        }
    }
}

fn stream_dict(document: &Document, entry: &Object, what: &'static str) -> Result<Dict> {
    match document.resolve(entry) {
        Object::Stream(stream) => Ok(stream.dict),
        _ => Err(damaged(what)),
    }
}
