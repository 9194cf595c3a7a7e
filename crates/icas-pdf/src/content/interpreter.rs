//! Follows the graphics state through one content stream, and reports what concerns colour.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::font::Font;
use super::geometry::Matrix;
use super::operands::Operands;
use super::state::intent;
use super::text::Line;
use super::{Color, FILL, Rect, STROKE, State, inline};
use crate::color::{Kind, Space, Spaces};
use crate::error::{Problem, Result, damaged, too_large};
use crate::syntax::lexer::Lexer;
use crate::syntax::{Dict, Document, Name, Object, display_name};
use crate::{image, limits};

/// An instruction that the reader of a stream must know of. Ranges cover operands and operator.
pub(crate) enum Step {
    /// It sets a colour or a colour space.
    Color(Range<usize>),
    Save,
    Restore,
    /// It applies this graphics state dictionary.
    Graphics(Name, Dict),
    /// It chooses the Type 3 font that is now the state's, at this size.
    Type3(Range<usize>, Name, f64),
    Paint(Paint),
}

pub(crate) struct Paint {
    /// For a path this begins where the path does, since no colour may be set within one.
    pub(crate) range: Range<usize>,
    pub(crate) bounds: Rect,
    pub(crate) what: Painted,
}

/// Each object comes with its name in the resources, which is empty for an inline image.
pub(crate) enum Painted {
    /// A path, with the pens that it uses.
    Path([bool; 2]),
    Text([bool; 2]),
    Stencil(Name, Object),
    Image(Name, Object, Arc<Space>),
    Form(Name, Object),
    Shading(Name, Object, Arc<Space>),
}

pub(crate) struct Interpreter<'a> {
    document: &'a Document,
    lexer: Lexer<'a>,
    operands: Operands<'a>,
    pub(crate) resources: &'a Dict,
    pub(crate) state: State,
    saved: Vec<State>,
    path: Option<(usize, Rect)>,
    clips: bool,
    line: Line,
    /// Within `BX` and `EX`, unknown operators are allowed.
    lenient_depth: usize,
    /// For each open marked section, whether it is or lies in a layer of processing steps.
    sections: Vec<bool>,
    spaces: HashMap<Name, Arc<Space>>,
    fonts: HashMap<Name, Arc<Font>>,
}

impl<'a> Interpreter<'a> {
    pub(crate) fn new(
        document: &'a Document,
        data: &'a [u8],
        resources: &'a Dict,
        state: State,
    ) -> Self {
        Self {
            document,
            lexer: Lexer::new(data),
            operands: Operands::default(),
            resources,
            sections: vec![state.technical],
            state,
            saved: Vec::new(),
            path: None,
            clips: false,
            line: Line::at(Matrix::IDENTITY),
            lenient_depth: 0,
            spaces: HashMap::new(),
            fonts: HashMap::new(),
        }
    }

    pub(crate) fn step(&mut self, spaces: &mut Spaces<'_>) -> Result<Option<Step>> {
        while let Some(operator) = self.operands.read(&mut self.lexer)? {
            if let Some(step) = self.execute(operator, spaces)? {
                self.state.technical = self.sections.last() == Some(&true);
                return Ok(Some(step));
            }
        }
        Ok(None)
    }

    /// Where the last instruction ended.
    pub(crate) fn position(&self) -> usize {
        self.lexer.at
    }

    fn execute(&mut self, operator: &[u8], spaces: &mut Spaces<'_>) -> Result<Option<Step>> {
        let state = &mut self.state;
        let operands = &self.operands;
        let number = |old: f64| operands.numbers().map_or(old, |[number]| number);
        match operator {
            b"m" | b"l" | b"c" | b"v" | b"y" | b"re" | b"h" => self.extend_path(operator == b"re"),
            b"f" | b"F" | b"f*" => return Ok(self.end_path([true, false])),
            b"S" | b"s" => return Ok(self.end_path([false, true])),
            b"B" | b"B*" | b"b" | b"b*" => return Ok(self.end_path([true, true])),
            b"n" => return Ok(self.end_path([false, false])),
            b"W" | b"W*" => self.clips = true,
            b"q" if self.saved.len() == limits::SAVED_STATES => {
                return Err(too_large(
                    "the nesting of saved states",
                    limits::SAVED_STATES,
                ));
            }
            b"q" => {
                self.saved.push(state.clone());
                return Ok(Some(Step::Save));
            }
            b"Q" => {
                *state = self.saved.pop().unwrap_or_else(|| state.clone());
                return Ok(Some(Step::Restore));
            }
            b"cm" => {
                state.matrix = operands
                    .numbers()
                    .map_or(Matrix::IDENTITY, Matrix)
                    .then(state.matrix)
            }
            b"w" => state.line_width = number(state.line_width),
            b"ri" => state.intent = operands.name(0).map_or(state.intent, |name| intent(&name)),
            b"gs" => {
                let name = self.name(0)?;
                let dict = self.document.dict(&self.category("ExtGState"), &name);
                self.state.apply(self.document, &dict);
                return Ok(Some(Step::Graphics(name, dict)));
            }
            b"g" | b"rg" | b"k" | b"cs" | b"sc" | b"scn" | b"G" | b"RG" | b"K" | b"CS" | b"SC"
            | b"SCN" => {
                if !state.uncolored {
                    self.set_color(operator, spaces)?;
                }
                return Ok(Some(Step::Color(self.range())));
            }
            b"BT" => self.line = Line::at(Matrix::IDENTITY),
            b"Tm" => self.line = Line::at(operands.numbers().map_or(Matrix::IDENTITY, Matrix)),
            b"Td" | b"TD" => {
                let [x, y] = operands.numbers().unwrap_or_default();
                if operator == b"TD" {
                    state.text.leading = -y;
                }
                self.line.move_by(x, y);
            }
            b"T*" => self.line.move_by(0.0, -state.text.leading),
            b"TL" => state.text.leading = number(0.0),
            b"Ts" => state.text.rise = number(0.0),
            b"Tc" => state.text.character_spacing = number(0.0),
            b"Tw" => state.text.word_spacing = number(0.0),
            b"Tz" => state.text.width = number(100.0) / 100.0,
            b"Tr" => state.text.mode = number(0.0) as u8,
            b"Tf" => return self.set_font(),
            b"Tj" | b"TJ" => return Ok(self.show_text()),
            b"'" | b"\"" => {
                self.line.move_by(0.0, -state.text.leading);
                return Ok(self.show_text());
            }
            b"d1" => state.uncolored = true,
            b"Do" | b"sh" | b"BI" => return self.paint_object(operator, spaces).map(Some),
            b"BMC" | b"BDC" => self.open_section(),
            b"EMC" => self.sections.truncate((self.sections.len() - 1).max(1)),
            b"BX" => self.lenient_depth += 1,
            b"EX" => self.lenient_depth = self.lenient_depth.saturating_sub(1),
            b"ET" | b"J" | b"j" | b"M" | b"d" | b"i" | b"d0" | b"MP" | b"DP" => {}
            _ if self.lenient_depth > 0 => {}
            _ => return Err(self.lexer.error("it has an unknown operator")),
        }
        Ok(None)
    }

    fn range(&self) -> Range<usize> {
        self.operands.start..self.lexer.at
    }

    fn category(&self, key: &str) -> Dict {
        self.document.dict(self.resources, key)
    }

    fn name(&self, skipped: usize) -> Result<Name> {
        let name = self.operands.name(skipped);
        Ok(name
            .ok_or_else(|| self.lexer.error("an operator lacks its name"))?
            .into_owned())
    }

    /// The entry of that name as it is written, and its dictionary.
    fn resource(&self, category: &str, kind: &'static str, name: &[u8]) -> Result<(Object, Dict)> {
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

    fn set_color(&mut self, operator: &[u8], spaces: &mut Spaces<'_>) -> Result<()> {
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
        Ok(())
    }

    fn extend_path(&mut self, is_rectangle: bool) {
        let matrix = self.state.matrix;
        let (_, bounds) = self.path.get_or_insert((self.operands.start, Rect::EMPTY));
        if !is_rectangle {
            for [x, y] in self.operands.points() {
                *bounds = bounds.with(matrix.point(x, y));
            }
        } else if let Some([x, y, width, height]) = self.operands.numbers() {
            *bounds = bounds.union(Rect::new([x, y, x + width, y + height]).through(matrix));
        }
    }

    fn end_path(&mut self, pens: [bool; 2]) -> Option<Step> {
        let clips = std::mem::take(&mut self.clips);
        let (start, path) = self.path.take()?;
        let step = self.paint(start, self.with_stroke(path, pens), Painted::Path(pens));
        if clips {
            self.state.clip = self.state.clip.intersection(path);
        }
        pens.contains(&true).then_some(step)
    }

    fn with_stroke(&self, bounds: Rect, pens: [bool; 2]) -> Rect {
        match pens[STROKE] {
            true => bounds.grown(self.state.line_width.abs() * self.state.matrix.stretch()),
            false => bounds,
        }
    }

    fn paint(&self, start: usize, bounds: Rect, what: Painted) -> Step {
        Step::Paint(Paint {
            range: start..self.lexer.at,
            bounds: bounds.intersection(self.state.clip),
            what,
        })
    }

    fn set_font(&mut self) -> Result<Option<Step>> {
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
        Ok(font.is_type3.then(|| Step::Type3(self.range(), name, size)))
    }

    fn show_text(&mut self) -> Option<Step> {
        let font = self.state.font.as_deref();
        let is_vertical = font.is_some_and(|font| font.is_vertical);
        let mut pens = self.state.text.pens();
        let line = self
            .line
            .show(self.operands.run(), &self.state.text, is_vertical);
        let mut bounds = self.with_stroke(line.through(self.state.matrix), pens);
        if font.is_some_and(|font| font.is_type3) {
            // Such a glyph may be of any size, and may fill or stroke in any mode.
            bounds = Rect::EVERYWHERE;
            pens = [true; 2];
        }
        pens.contains(&true)
            .then(|| self.paint(self.operands.start, bounds, Painted::Text(pens)))
    }

    fn paint_object(&mut self, operator: &[u8], spaces: &mut Spaces<'_>) -> Result<Step> {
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
                let (entry, dict) = self.resource("Shading", "shading", &name)?;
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
    fn open_section(&mut self) {
        let document = self.document;
        let is_layer = self.operands.name(1).is_some_and(|tag| *tag == *b"OC");
        let is_steps = self
            .operands
            .name(0)
            .filter(|_| is_layer)
            .is_some_and(|name| {
                let layer = document.dict(&self.category("Properties"), name);
                document
                    .dict(&layer, "GTS_Metadata")
                    .has("GTS_ProcStepsGroup")
            });
        self.sections
            .push(is_steps || self.sections.last() == Some(&true));
    }
}
