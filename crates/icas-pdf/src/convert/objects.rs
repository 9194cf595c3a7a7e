//! Converts what content refers to, once for each way in which it is used.

use std::sync::Arc;

use super::sieve::Sieve;
use super::stream::Source;
use super::{Job, Variant};
use crate::color::{Manner, Space, Traits};
use crate::content::{Interpreter, Nested, Verdict};
use crate::error::Result;
use crate::syntax::{Dict, Object};
use crate::{image, shading};

impl Job<'_> {
    pub(super) fn once(
        &mut self,
        variant: Variant,
        entry: &Object,
        convert: impl FnOnce(&mut Self) -> Result<Object>,
    ) -> Result<Object> {
        if let Some(converted) = self.converted.get(&variant) {
            return Ok(converted.clone());
        }
        let converted = convert(self)?;
        self.succeed(entry, &converted);
        self.converted.insert(variant, converted.clone());
        Ok(converted)
    }

    fn succeed(&mut self, entry: &Object, converted: &Object) {
        if let Some(id) = entry.as_id().filter(|_| !converted.is_null()) {
            self.successors
                .entry(id)
                .or_insert_with(|| converted.clone());
        }
    }

    /// Converts something whose units are `scale` points long, if that is known.
    pub(super) fn scaled<T>(
        &mut self,
        scale: Option<f64>,
        convert: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.scale, scale);
        let converted = convert(self);
        self.scale = outer;
        converted
    }

    pub(super) fn image(
        &mut self,
        entry: &Object,
        painted @ (space, manner): (&Arc<Space>, Manner),
        size: Option<[usize; 2]>,
    ) -> Result<Object> {
        // A draft is compared with the original pixel for pixel.
        let size = size.filter(|_| !self.writer.is_draft());
        let convert = |job: &mut Self| image::convert(&mut job.tools(), entry, painted, size);
        match entry {
            Object::Ref(_) => self.once(
                Variant::Painted(entry.key(), space.serial, manner, size),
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
            Variant::Painted(entry.key(), space.serial, manner, None),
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
            Variant::Painted(entry.key(), space.serial, manner, None),
            entry,
            |job| {
                dict.set(
                    "Shading",
                    job.shading(dict.entry("Shading"), space, manner)?,
                );
                if let Object::Dict(graphics) = job.document.get(&dict, "ExtGState") {
                    dict.set("ExtGState", job.allowed_graphics(&graphics));
                }
                job.writer.add(&dict.into())
            },
        )
    }

    /// An appearance or a tiling pattern, whose size on the page is not followed.
    pub(super) fn nested(&mut self, nested: &Nested, verdict: Verdict) -> Result<Object> {
        self.scaled(None, |job| job.sieved(nested, verdict, Sieve::All))
    }

    /// A form with the objects that pass `sieve`, or null if none does.
    pub(super) fn sieved(
        &mut self,
        nested: &Nested,
        outer: Verdict,
        sieve: Sieve<'_>,
    ) -> Result<Object> {
        let survey = self.surveyor.nested(&mut self.planner, nested)?;
        let convert = |job: &mut Self| {
            let content = &nested.content(job.document)?;
            let (content, resources) = job.rewrite(Source {
                nested,
                content,
                survey: &survey,
                outer,
                sieve,
            })?;
            if content.is_empty() && !matches!(sieve, Sieve::All) {
                return Ok(Object::Null);
            }
            let mut dict = nested.dict.clone();
            dict.remove(&["PieceInfo"]);
            dict.set("Resources", resources);
            job.convert_group(nested, &mut dict)?;
            if job.is_1a() {
                dict.remove(&["OC", "Metadata"]);
            }
            job.writer.add_stream(dict, &content)
        };
        let needs_scale = self.settings.rich_black.is_some()
            || (self.settings.resample.is_some() && survey.traits.has(Traits::PICTURE));
        let scale = self.scale.filter(|_| needs_scale).map(f64::to_bits);
        match sieve {
            Sieve::All => self.once(
                Variant::Surveyed(survey.serial, outer, self.names_press_inks, scale),
                &nested.entry,
                convert,
            ),
            Sieve::Text => self.once(Variant::Text(survey.serial), &nested.entry, convert),
            // No other use of the form lies over the same objects.
            Sieve::Level(..) => {
                let converted = convert(self)?;
                self.succeed(&nested.entry, &converted);
                Ok(converted)
            }
        }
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
                let source = Source {
                    nested: glyph,
                    content: &glyph.content(job.document)?,
                    survey: &survey,
                    outer: verdict,
                    sieve: Sieve::All,
                };
                let content = job.rewrite_into(source, &mut resources)?;
                procedures.set(name, job.writer.add_stream(Dict::default(), &content)?);
            }
            let mut dict = font.dict.clone();
            dict.set("CharProcs", procedures);
            dict.set("Resources", resources.finish());
            job.writer.add(&dict.into())
        };
        let variant = Variant::Surveyed(whole.serial, verdict, self.names_press_inks, None);
        self.scaled(None, |job| job.once(variant, &font.entry, convert))
            .map(Some)
    }
}
