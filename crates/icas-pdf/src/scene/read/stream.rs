//! Reads one content stream.

use std::rc::Rc;
use std::sync::Arc;

use kurbo::{BezPath, PathEl, Point, Vec2};

use super::{Context, Reader};
use crate::content::{self, Interpreter, Nested, Painted, Step};
use crate::error::{Problem, Result, too_large};
use crate::scene::{Glyph, Item, Shape};
use crate::syntax::{Dict, Object};
use crate::{Concern, limits};

/// The content of a form or a glyph is kept for the page if it has no more bytes than this.
const KEPT_BYTES: usize = 16 << 10;

/// A stream that is being read.
pub(super) struct Stream<'s> {
    pub(super) reader: Interpreter<'s>,
    pub(super) context: Context,
    saved: Vec<Context>,
    pub(super) items: &'s mut Vec<Item>,
    /// In user space.
    path: BezPath,
    /// Whether the path is to clip by the even-odd rule, if it is to clip.
    clip_rule: Option<bool>,
    /// How far the text has come from the start of its line.
    pub(super) advance: Vec2,
    /// The glyphs that clip when the text object ends.
    pub(super) clipping: Option<Vec<Glyph>>,
    /// For each open marked section, whether it or one around it is a layer that does not print.
    sections: Vec<bool>,
}

impl Stream<'_> {
    pub(super) fn is_hidden(&self) -> bool {
        self.sections.last() == Some(&true)
    }

    /// Follows an operator that builds a path. One that lacks its numbers is passed over.
    fn extend_path(&mut self, operator: &[u8]) {
        let path = &mut self.path;
        let reader = &self.reader;
        let push = |element: Option<PathEl>, path: &mut BezPath| {
            element.into_iter().for_each(|it| path.push(it))
        };
        // After a subpath is closed, the next begins where that one did.
        if operator != b"m"
            && operator != b"re"
            && path.elements().last() == Some(&PathEl::ClosePath)
        {
            if operator == b"h" {
                return;
            }
            push(path.current_position().map(PathEl::MoveTo), path);
        }
        let element = match (operator, path.elements().last().and_then(PathEl::end_point)) {
            (b"re", _) => reader.numbers().map(|[x, y, width, height]| {
                path.move_to((x, y));
                path.line_to((x + width, y));
                path.line_to((x + width, y + height));
                path.line_to((x, y + height));
                PathEl::ClosePath
            }),
            (b"h", at) => at.map(|_| PathEl::ClosePath),
            (b"m", _) | (_, None) => points(reader).map(|[to]| PathEl::MoveTo(to)),
            (b"l", _) => points(reader).map(|[to]| PathEl::LineTo(to)),
            (b"v", Some(at)) => points(reader).map(|[b, to]| PathEl::CurveTo(at, b, to)),
            (b"y", _) => points(reader).map(|[a, to]| PathEl::CurveTo(a, to, to)),
            _ => points(reader).map(|[a, b, to]| PathEl::CurveTo(a, b, to)),
        };
        push(element, path);
    }
}

/// An instruction's last operands, as up to three points.
fn points<const N: usize>(reader: &Interpreter<'_>) -> Option<[Point; N]> {
    let numbers = match N {
        1 => reader.numbers().map(|[x, y]| [x, y, 0.0, 0.0, 0.0, 0.0]),
        2 => reader.numbers().map(|[a, b, x, y]| [a, b, x, y, 0.0, 0.0]),
        _ => reader.numbers(),
    }?;
    Some(std::array::from_fn(|n| {
        Point::new(numbers[2 * n], numbers[2 * n + 1])
    }))
}

impl Reader<'_, '_> {
    /// Adds what a page, a form, a pattern's cell or a glyph paints.
    pub(super) fn stream(
        &mut self,
        nested: &Nested,
        context: Context,
        items: &mut Vec<Item>,
    ) -> Result<()> {
        let content = self.open(nested)?;
        let has_origins = std::mem::take(&mut self.enters_form);
        let form = self.origin;
        let mut place = 0;
        let mut stream = Stream {
            reader: Interpreter::new(
                self.document,
                &content,
                &nested.resources,
                nested.state.clone(),
            ),
            context,
            saved: Vec::new(),
            items,
            path: BezPath::new(),
            clip_rule: None,
            advance: Vec2::ZERO,
            clipping: None,
            sections: Vec::new(),
        };
        while let Some((operator, step)) = stream
            .reader
            .instruction(&mut self.drawing.planner.spaces)?
        {
            if let (true, Some(Step::Paint(paint))) = (has_origins, &step)
                && !paint.continues_line
            {
                self.begin(form, place, matches!(paint.what, Painted::Form(..)))?;
                place += 1;
            }
            self.follow(&mut stream, operator, step)?;
            self.enters_form = false;
        }
        self.origin = form;
        self.open.pop();
        self.open_bytes -= content.len();
        Ok(())
    }

    fn open(&mut self, nested: &Nested) -> Result<Rc<Vec<u8>>> {
        let id = nested.entry.as_id();
        if id.is_some() && self.open.contains(&id) {
            return Err(Problem::Cycle("a form, pattern or glyph").into());
        }
        if self.open.len() > limits::FORM_DEPTH {
            return Err(too_large("the nesting of forms", limits::FORM_DEPTH));
        }
        self.open.push(id);
        self.count(1, 0)?;
        let content = match id.and_then(|id| self.contents.get(&id)) {
            Some(content) => content.clone(),
            None => Rc::new(nested.content(self.document)?),
        };
        if let Some(id) = id.filter(|_| content.len() <= KEPT_BYTES) {
            self.contents.insert(id, content.clone());
        }
        self.open_bytes += content.len();
        self.work += content.len();
        content::check_open(self.open_bytes)?;
        if self.work > limits::PAGE_WORK_BYTES {
            return Err(too_large(
                "the content of a page in MiB",
                limits::PAGE_WORK_BYTES >> 20,
            ));
        }
        Ok(content)
    }

    fn follow(
        &mut self,
        stream: &mut Stream<'_>,
        operator: &[u8],
        step: Option<Step>,
    ) -> Result<()> {
        let document = self.document;
        let is_hidden = stream.is_hidden();
        let context = &mut stream.context;
        match (operator, step) {
            (b"m" | b"l" | b"c" | b"v" | b"y" | b"re" | b"h", _) => {
                stream.extend_path(operator);
                self.count(0, if operator == b"re" { 4 } else { 1 })?;
            }
            (b"W" | b"W*", _) => stream.clip_rule = Some(operator == b"W*"),
            (b"f" | b"F" | b"f*" | b"S" | b"s" | b"B" | b"B*" | b"b" | b"b*" | b"n", step) => {
                self.end_path(stream, operator, step)?;
            }
            (b"J", _) => context.set_pen(document, b"LC", &stream.reader.objects()?),
            (b"j", _) => context.set_pen(document, b"LJ", &stream.reader.objects()?),
            (b"M", _) => context.set_pen(document, b"ML", &stream.reader.objects()?),
            (b"d", _) => context.set_pen(document, b"D", &stream.reader.objects()?),
            (b"scn" | b"SCN" | b"sc" | b"SC", _) if !stream.reader.state.uncolored => {
                context.anchor(operator, stream.reader.resources);
            }
            (b"BT" | b"Tm" | b"Td" | b"TD" | b"T*", _) => stream.advance = Vec2::ZERO,
            (b"Tj" | b"TJ", _) => self.text(stream)?,
            (b"'" | b"\"", _) => {
                stream.advance = Vec2::ZERO;
                self.text(stream)?;
            }
            (b"ET", _) => {
                if let Some(glyphs) = stream.clipping.take() {
                    context.clip =
                        self.clip(context.clip, Shape::Glyphs(glyphs.into()), context.in_cell)?;
                }
            }
            (_, Some(Step::Properties(_, Some(layer)))) => {
                (stream.sections).push(!self.drawing.layers.prints(&layer)? || is_hidden);
            }
            (b"BMC" | b"BDC", _) => stream.sections.push(is_hidden),
            (b"EMC", _) => drop(stream.sections.pop()),
            (_, Some(Step::Save)) => stream.saved.push(context.clone()),
            (_, Some(Step::Restore)) => {
                if let Some(saved) = stream.saved.pop() {
                    *context = saved;
                }
            }
            (_, Some(Step::Graphics(_, dict))) => self.graphics(stream, &dict)?,
            (_, Some(Step::Paint(paint))) if !is_hidden => self.object(stream, paint.what)?,
            _ => {}
        }
        Ok(())
    }

    fn graphics(&mut self, stream: &mut Stream<'_>, dict: &Dict) -> Result<()> {
        let document = self.document;
        stream.context.apply(document, dict)?;
        match document.get(dict, "SMask") {
            Object::Null => {}
            Object::Dict(mask) => stream.context.mixing.mask = Some(self.soft_mask(stream, &mask)?),
            _ => stream.context.mixing.mask = None,
        }
        if content::has_screen_curve(document, dict) {
            self.warn(Concern::NotApplied("the transfer curve of a halftone"));
        }
        Ok(())
    }

    fn object(&mut self, stream: &mut Stream<'_>, what: Painted) -> Result<()> {
        if let Painted::Stencil(_, entry) | Painted::Image(_, entry, _) | Painted::Form(_, entry) =
            &what
        {
            let dict = self
                .document
                .resolve(entry)
                .as_dict()
                .cloned()
                .unwrap_or_default();
            if !self.drawing.layers.prints(dict.entry("OC"))? {
                return Ok(());
            }
            if dict.has("OPI") || dict.has("Ref") {
                self.warn(Concern::NotApplied(
                    "a reference to content in another file",
                ));
            }
        }
        match what {
            Painted::Stencil(_, entry) => self.stencil(stream, &entry),
            Painted::Image(_, entry, space) => self.picture(stream, &entry, space),
            Painted::Form(_, entry) => {
                let Interpreter {
                    resources, state, ..
                } = &stream.reader;
                let spaces = &mut self.drawing.planner.spaces;
                let form = Nested::form(self.document, spaces, &entry, resources, state)?;
                self.form(
                    &form,
                    stream.context.matrix(state),
                    &stream.context,
                    stream.items,
                )
            }
            Painted::Shading(_, entry, space) => self.shade(stream, &entry, &space),
            Painted::Path(_) | Painted::Text(_) => Ok(()),
        }
    }

    fn end_path(
        &mut self,
        stream: &mut Stream<'_>,
        operator: &[u8],
        step: Option<Step>,
    ) -> Result<()> {
        if matches!(operator, b"s" | b"b" | b"b*") {
            stream.extend_path(b"h");
        }
        let path = Arc::new(std::mem::take(&mut stream.path));
        let matrix = stream.context.matrix(&stream.reader.state);
        let fill = |even_odd| Shape::Fill {
            path: Arc::new(matrix * &*path),
            even_odd,
        };
        if let Some(Step::Paint(paint)) = step
            && let Painted::Path([fills, strokes]) = paint.what
            && !stream.is_hidden()
            && path.elements().len() > 1
        {
            let filled = fills.then(|| fill(operator.ends_with(b"*")));
            self.fill_and_stroke(stream, filled, strokes.then(|| path.clone()), None)?;
        }
        if let Some(even_odd) = stream
            .clip_rule
            .take()
            .filter(|_| !path.elements().is_empty())
        {
            let context = &mut stream.context;
            context.clip = self.clip(context.clip, fill(even_odd), context.in_cell)?;
        }
        Ok(())
    }
}
