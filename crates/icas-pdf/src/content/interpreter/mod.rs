//! Follows the graphics state through one content stream, and reports what concerns colour.

mod named;
mod size;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::font::Font;
use super::geometry::Matrix;
use super::operands::Operands;
use super::state::intent;
use super::text::Line;
use super::{Rect, STROKE, State};
use crate::color::{Space, Spaces};
use crate::error::{Result, too_large};
use crate::limits;
use crate::syntax::lexer::Lexer;
use crate::syntax::{Dict, Document, Name, Object};
use size::Gauge;

/// An instruction that the reader of a stream must know of. Ranges cover operands and operator.
pub(crate) enum Step {
    /// It sets a colour or a colour space.
    Color(Range<usize>),
    Save,
    Restore,
    /// It applies this graphics state dictionary.
    Graphics(Name, Dict),
    /// It chooses the font that is now the state's.
    Font(Range<usize>, Name),
    /// It names an entry of the resources' `Properties`, which is given if it marks a layer.
    Properties(Name, Option<Object>),
    /// It shows text that is invisible, or only clips.
    Unpainted,
    Paint(Paint),
}

pub(crate) struct Paint {
    /// For a path this begins where the path does, since no colour may be set within one.
    pub(crate) range: Range<usize>,
    pub(crate) bounds: Rect,
    pub(crate) what: Painted,
    /// Whether it is text that begins wherever the last object ended. The two cannot be parted.
    pub(crate) continues_line: bool,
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
    gauge: Gauge,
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
            gauge: Gauge::Other,
            line: Line::at(Matrix::IDENTITY),
            lenient_depth: 0,
            spaces: HashMap::new(),
            fonts: HashMap::new(),
        }
    }

    pub(crate) fn step(&mut self, spaces: &mut Spaces<'_>) -> Result<Option<Step>> {
        while let Some((_, step)) = self.instruction(spaces)? {
            if step.is_some() {
                return Ok(step);
            }
        }
        Ok(None)
    }

    /// Follows one instruction, and returns its operator too, for a reader that draws.
    pub(crate) fn instruction(
        &mut self,
        spaces: &mut Spaces<'_>,
    ) -> Result<Option<(&'a [u8], Option<Step>)>> {
        let Some(operator) = self.operands.read(&mut self.lexer)? else {
            return Ok(None);
        };
        let mut step = self.execute(operator, spaces)?;
        if let Some(Step::Paint(paint)) = &mut step {
            let is_text = matches!(paint.what, Painted::Text(_));
            paint.continues_line = std::mem::replace(&mut self.line.has_text, is_text) && is_text;
        }
        self.state.technical = self.sections.last() == Some(&true);
        Ok(Some((operator, step)))
    }

    /// The last instruction's last `N` operands, if they are numbers.
    pub(crate) fn numbers<const N: usize>(&self) -> Option<[f64; N]> {
        self.operands.numbers()
    }

    /// All its operands, read in full.
    pub(crate) fn objects(&self) -> Result<Vec<Object>> {
        let mut lexer = self.lexer.clone();
        lexer.at = self.operands.start;
        let mut objects = Vec::new();
        while let Some(token) = lexer.token()?.filter(|_| lexer.start < self.lexer.start) {
            objects.push(lexer.object(token, 0)?);
        }
        Ok(objects)
    }

    /// From the start of the line of text to user space.
    pub(crate) fn line_matrix(&self) -> Matrix {
        self.line.matrix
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
            b"m" | b"l" | b"c" | b"v" | b"y" | b"re" | b"h" => self.extend_path(operator),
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
                let (_, dict) = self.resource("ExtGState", "graphics state", &name)?;
                self.state.apply(self.document, &dict)?;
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
            b"Tf" => return self.set_font().map(Some),
            b"Tj" | b"TJ" => return Ok(Some(self.show_text())),
            b"'" | b"\"" => {
                if let Some(&[word, character]) = operands
                    .components(2, 1)
                    .as_deref()
                    .filter(|_| operator == b"\"")
                {
                    state.text.word_spacing = word.into();
                    state.text.character_spacing = character.into();
                }
                self.line.move_by(0.0, -state.text.leading);
                return Ok(Some(self.show_text()));
            }
            b"d1" => state.uncolored = true,
            b"Do" | b"sh" | b"BI" => {
                self.gauge = Gauge::Other;
                return self.paint_object(operator, spaces).map(Some);
            }
            b"BMC" => self.sections.push(self.sections.last() == Some(&true)),
            b"BDC" => return self.open_section(),
            b"DP" => {
                return Ok(operands
                    .name(0)
                    .map(|name| Step::Properties(name.into(), None)));
            }
            b"EMC" => self.sections.truncate((self.sections.len() - 1).max(1)),
            b"BX" => self.lenient_depth += 1,
            b"EX" => self.lenient_depth = self.lenient_depth.saturating_sub(1),
            b"ET" | b"J" | b"j" | b"M" | b"d" | b"i" | b"d0" | b"MP" => {}
            _ if self.lenient_depth > 0 => {}
            _ => return Err(self.lexer.error("it has an unknown operator")),
        }
        Ok(None)
    }

    /// Where the last instruction is, with its operands.
    pub(crate) fn range(&self) -> Range<usize> {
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

    fn extend_path(&mut self, operator: &[u8]) {
        let matrix = self.state.matrix;
        let mut added = Rect::EMPTY;
        if operator != b"re" {
            for [x, y] in self.operands.points() {
                added = added.with(matrix.point(x, y));
            }
        } else if let Some([x, y, width, height]) = self.operands.numbers() {
            added = Rect::new([x, y, x + width, y + height]).through(matrix);
        }
        if self.path.is_none() {
            self.gauge = Gauge::NEW_PATH;
        }
        self.gauge.extend(operator, added);
        let (_, bounds) = self.path.get_or_insert((self.operands.start, Rect::EMPTY));
        *bounds = bounds.union(added);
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
            continues_line: false,
        })
    }

    fn show_text(&mut self) -> Step {
        let font = self.state.font.as_deref();
        let is_vertical = font.is_some_and(|font| font.is_vertical);
        let mut pens = self.state.text.pens();
        let line = self
            .line
            .show(self.operands.run(), &self.state.text, is_vertical);
        let mut bounds = self.with_stroke(line.through(self.state.matrix), pens);
        let em = self.state.text.size.abs() * self.line.matrix.then(self.state.matrix).scale();
        self.gauge = Gauge::Text(em);
        if font.is_some_and(|font| font.is_type3) {
            self.gauge = Gauge::Other;
            // Such a glyph may be of any size, and may fill or stroke in any mode.
            bounds = Rect::EVERYWHERE;
            pens = [true; 2];
        }
        if !pens.contains(&true) {
            return Step::Unpainted;
        }
        self.paint(self.operands.start, bounds, Painted::Text(pens))
    }
}
