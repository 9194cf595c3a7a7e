//! The operators that name a resource: colours, fonts, images, forms, shadings and layers.

use std::sync::Arc;

use super::{Interpreter, Painted, Step};
use crate::color::{Kind, Space, Spaces};
use crate::content::font::Font;
use crate::content::{Color, FILL, Rect, STROKE, inline};
use crate::error::{Problem, Result, damaged};
use crate::syntax::{Dict, Name, Object, display_name};
use crate::{image, shading};

impl Interpreter<'_> {
    /// The entry of that name as it is written, and its dictionary.
    pub(super) fn resource(
        &self,
        category: &str,
        kind: &'static str,
        name: &[u8],
    ) -> Result<(Object, Dict)> {
        let entry = self.category(category).entry(name).clone();
        match self.document.resolve(&entry).as_dict() {
            Some(dict) => Ok((entry, dict.clone())),
            None => Err(Problem::Missing {
                kind,
                name: display_name(name),
            }
            .into()),
        }
    }

    fn space(&self, object: &Object, spaces: &mut Spaces<'_>) -> Result<Arc<Space>> {
        spaces.parse(object, &self.state.devices, &self.category("ColorSpace"))
    }

    pub(super) fn set_color(&mut self, operator: &[u8], spaces: &mut Spaces<'_>) -> Result<()> {
        let pen = if operator[0].is_ascii_lowercase() {
            FILL
        } else {
            STROKE
        };
        let devices = &self.state.devices;
        let space = match operator {
            b"g" | b"G" => devices.get(1).cloned(),
            b"rg" | b"RG" => devices.get(3).cloned(),
            b"k" | b"K" => devices.get(4).cloned(),
            b"cs" | b"CS" => {
                let name = self.name(0)?;
                if !self.spaces.contains_key(&name) {
                    self.spaces
                        .insert(name.clone(), self.space(&Object::name(&name), spaces)?);
                }
                self.spaces.get(&name).cloned()
            }
            _ => self.state.pens[pen]
                .color
                .as_ref()
                .map(|color| color.space.clone()),
        };
        let space = space.ok_or_else(|| self.lexer.error("a colour has no colour space"))?;
        let mut color = Color {
            values: Vec::new(),
            pattern: None,
            space,
        };
        let components = |skipped| self.operands.components(color.space.channels(), skipped);
        // `sc` keeps the space, and so still depends on whatever set that.
        let mut inherited =
            self.state.pens[pen].inherited && operator[0].eq_ignore_ascii_case(&b's');
        if operator.eq_ignore_ascii_case(b"cs") {
            color.values = color.space.initial();
            inherited = false;
        } else if matches!(color.space.kind, Kind::Pattern(_)) {
            let name = self.name(0)?;
            let (pattern, _) = self.resource("Pattern", "pattern", &name)?;
            color.values = components(1).unwrap_or_default();
            color.pattern = Some((name, pattern));
        } else {
            color.values =
                components(0).ok_or_else(|| self.lexer.error("a colour lacks a component"))?;
        }
        self.state.pens[pen].color = Some(Arc::new(color));
        self.state.pens[pen].inherited = inherited;
        self.state.pens[pen].inherits_pattern = false;
        Ok(())
    }

    pub(super) fn set_font(&mut self) -> Result<Step> {
        let name = self.name(1)?;
        if !self.fonts.contains_key(&name) {
            let (entry, dict) = self.resource("Font", "font", &name)?;
            self.fonts.insert(
                name.clone(),
                Arc::new(Font::new(self.document, &entry, dict)),
            );
        }
        let font = &self.fonts[&name];
        let [size] = self.operands.numbers().unwrap_or([1.0]);
        self.state.text.size = size;
        self.state.font = Some(font.clone());
        self.state.inherits_font = false;
        Ok(Step::Font(self.range(), name))
    }

    pub(super) fn paint_object(
        &mut self,
        operator: &[u8],
        spaces: &mut Spaces<'_>,
    ) -> Result<Step> {
        let document = self.document;
        let start = self.operands.start;
        let (name, mut entry, dict) = match operator {
            b"BI" => (
                Name::new(),
                Object::Null,
                inline::dictionary(&mut self.lexer)?,
            ),
            b"sh" => {
                let name = self.name(0)?;
                let (entry, _) = self.resource("Shading", "shading", &name)?;
                let dict = shading::checked(document, &entry)?;
                let space = self.space(dict.entry("ColorSpace"), spaces)?;
                return Ok(self.paint(
                    start,
                    Rect::EVERYWHERE,
                    Painted::Shading(name, entry, space),
                ));
            }
            _ => {
                let name = self.name(0)?;
                let (entry, dict) = self.resource("XObject", "image or form", &name)?;
                (name, entry, dict)
            }
        };
        match document.get(&dict, "Subtype").as_name() {
            Some(b"Image") => {}
            Some(b"Form") => {
                return Ok(self.paint(start, Rect::EVERYWHERE, Painted::Form(name, entry)));
            }
            Some(b"PS") => return Err(Problem::Unsupported("embedded PostScript").into()),
            _ => return Err(damaged("an image or form")),
        }
        let keys = [
            "ImageMask",
            "Decode",
            "Intent",
            "BitsPerComponent",
            "SMaskInData",
        ];
        document.require(&dict, &keys, "an image")?;
        let space = match (
            document.get(&dict, "ImageMask").is_true(),
            dict.entry("ColorSpace"),
        ) {
            (true, _) => None,
            (false, Object::Null) => Some(image::own_space(
                document,
                &entry,
                spaces,
                &self.state.devices,
            )?),
            (false, space) => Some(self.space(space, spaces)?),
        };
        if operator == b"BI" {
            let channels = space.as_ref().map_or(1, |space| space.channels());
            entry = Object::Stream(inline::data(&mut self.lexer, dict, channels)?);
        }
        let what = match space {
            Some(space) => Painted::Image(name, entry, space),
            None => Painted::Stencil(name, entry),
        };
        Ok(self.paint(
            start,
            Rect::new([0.0, 0.0, 1.0, 1.0]).through(self.state.matrix),
            what,
        ))
    }

    /// ISO 19593-1 marks a layer of processing steps in the layer's dictionary.
    pub(super) fn open_section(&mut self) -> Result<Option<Step>> {
        let document = self.document;
        let is_layer = self.operands.name(1).is_some_and(|tag| *tag == *b"OC");
        let name = self.operands.name(0).map(|name| name.into_owned());
        let layer = name.as_ref().filter(|_| is_layer);
        let layer = layer.map(|name| self.resource("Properties", "layer", name));
        let (entry, dict) = layer.transpose()?.unzip();
        let is_steps = dict.is_some_and(|dict| {
            let metadata = document.dict(&dict, "GTS_Metadata");
            metadata.has("GTS_ProcStepsGroup")
        });
        self.sections
            .push(is_steps || self.sections.last() == Some(&true));
        Ok(name.map(|name| Step::Properties(name, entry)))
    }
}
