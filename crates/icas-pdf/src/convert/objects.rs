//! Converts what content refers to, once for each way in which it is used.

use std::sync::Arc;

use super::{Job, Variant};
use crate::color::{Manner, Space};
use crate::content::{Interpreter, Nested, Verdict};
use crate::error::Result;
use crate::syntax::{Dict, Object};
use crate::{image, shading};

impl Job<'_> {
    fn once(
        &mut self,
        variant: Variant,
        entry: &Object,
        convert: impl FnOnce(&mut Self) -> Result<Object>,
    ) -> Result<Object> {
        if let Some(converted) = self.converted.get(&variant) {
            return Ok(converted.clone());
        }
        let converted = convert(self)?;
        if let Some(id) = entry.as_id() {
            self.successors
                .entry(id)
                .or_insert_with(|| converted.clone());
        }
        self.converted.insert(variant, converted.clone());
        Ok(converted)
    }

    /// Whether this is the first call for `entry`.
    fn is_first_sight(&mut self, entry: &Object) -> bool {
        entry.as_id().is_none_or(|id| self.verified.insert(id))
    }

    pub(super) fn verify_stencil(&mut self, entry: &Object) -> Result<()> {
        match self.document.resolve(entry) {
            Object::Stream(stream) if self.is_first_sight(entry) => {
                image::verify(self.document, &stream, 1)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn image(
        &mut self,
        entry: &Object,
        space: &Arc<Space>,
        manner: Manner,
    ) -> Result<Object> {
        let convert = |job: &mut Self| image::convert(&mut job.tools(), entry, space, manner);
        match entry {
            Object::Ref(_) => self.once(
                Variant::Painted(entry.key(), space.serial, manner),
                entry,
                convert,
            ),
            _inline => convert(self),
        }
    }

    pub(super) fn shading(
        &mut self,
        entry: &Object,
        space: &Arc<Space>,
        manner: Manner,
    ) -> Result<Object> {
        let convert = |job: &mut Self| shading::convert(&mut job.tools(), entry, space, manner);
        self.once(
            Variant::Painted(entry.key(), space.serial, manner),
            entry,
            convert,
        )
    }

    pub(super) fn shading_pattern(
        &mut self,
        entry: &Object,
        mut dict: Dict,
        space: &Arc<Space>,
        manner: Manner,
    ) -> Result<Object> {
        self.once(
            Variant::Painted(entry.key(), space.serial, manner),
            entry,
            |job| {
                dict.set(
                    "Shading",
                    job.shading(dict.entry("Shading"), space, manner)?,
                );
                job.writer.add(&dict.into())
            },
        )
    }

    /// A form or a tiling pattern.
    pub(super) fn nested(&mut self, nested: &Nested, verdict: Verdict) -> Result<Object> {
        let survey = self.surveyor.nested(&mut self.planner, nested)?;
        self.once(
            Variant::Surveyed(survey.serial, verdict, self.names_press_inks),
            &nested.entry,
            |job| {
                let (content, resources) =
                    job.rewrite(nested, &nested.content(job.document)?, &survey, verdict)?;
                let mut dict = nested.dict.clone();
                dict.remove(&["PieceInfo"]);
                dict.set("Resources", resources);
                job.convert_group(nested, &mut dict)?;
                job.writer.add_stream(dict, &content)
            },
        )
    }

    /// Whether the current font is Type 3, and needs converting.
    pub(super) fn has_colored_glyphs(&mut self, reader: &Interpreter<'_>) -> Result<bool> {
        let state = &reader.state;
        let Some(font) = state.font.as_ref().filter(|font| font.is_type3) else {
            return Ok(false);
        };
        let planner = &mut self.planner;
        Ok(self
            .surveyor
            .type3(planner, font, reader.resources, state)?
            .needs_rewriting)
    }

    /// The conversion of the current Type 3 font, unless its glyphs have no colour of their own.
    pub(super) fn type3_font(
        &mut self,
        reader: &Interpreter<'_>,
        verdict: Verdict,
    ) -> Result<Option<Object>> {
        let state = &reader.state;
        let Some(font) = state.font.as_ref().filter(|font| font.is_type3) else {
            return Ok(None);
        };
        let whole = self
            .surveyor
            .type3(&mut self.planner, font, reader.resources, state)?;
        if !whole.needs_rewriting {
            return Ok(None);
        }
        let convert = |job: &mut Self| {
            let glyphs = Nested::glyphs(
                job.document,
                &mut job.planner.spaces,
                font,
                reader.resources,
                state,
            )?;
            let own = glyphs
                .first()
                .map(|(_, glyph)| glyph.resources.clone())
                .unwrap_or_default();
            // Not every renderer looks for resources in a glyph, so they all share the font's.
            let mut resources = super::resources::Resources::new(job.document, &own);
            let mut procedures = Dict::default();
            for (name, glyph) in &glyphs {
                let survey = job.surveyor.nested(&mut job.planner, glyph)?;
                let content = job.rewrite_into(
                    glyph,
                    &glyph.content(job.document)?,
                    &survey,
                    verdict,
                    &mut resources,
                )?;
                procedures.set(name, job.writer.add_stream(Dict::default(), &content)?);
            }
            let mut dict = font.dict.clone();
            dict.set("CharProcs", procedures);
            dict.set("Resources", resources.finish());
            job.writer.add(&dict.into())
        };
        let variant = Variant::Surveyed(whole.serial, verdict, self.names_press_inks);
        self.once(variant, &font.entry, convert).map(Some)
    }
}
