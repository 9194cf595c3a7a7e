//! The first reading of a stream: what it paints, and which of its objects must be held.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::blending::{Mark, judge};
use super::font::Font;
use super::geometry::Matrix;
use super::nested::Key;
use super::state::ColorKey;
use super::{
    Blend, FILL, Interpreter, Nested, Paint, Painted, Pattern, Rect, State, Step, Verdict,
};
use crate::color::{Kind, Planner, Traits};
use crate::error::{Problem, Result, too_large};
use crate::limits;
use crate::syntax::{Dict, Document, Object};

pub(crate) struct Survey {
    /// Different for each survey of a conversion.
    pub(crate) serial: usize,
    /// Those of all that it paints.
    pub(crate) traits: Traits,
    /// Whether it has colour or objects of its own, and so cannot be copied as it is.
    pub(crate) needs_rewriting: bool,
    bounds: Rect,
    reach: Rect,
    /// Whether it paints with the fill and the stroke colour that it inherits.
    inherits: [bool; 2],
    /// These two are for a page that does not name the press's other inks, then for one that does.
    verdicts: [Vec<Verdict>; 2],
    found: [Traits; 2],
}

impl Survey {
    /// For the object at this place in painting order.
    pub(crate) fn verdict(&self, index: usize, names_press_inks: bool) -> Verdict {
        let verdicts = &self.verdicts[usize::from(names_press_inks)];
        verdicts.get(index).copied().unwrap_or_default()
    }

    /// The ways in which objects in it, at any depth, lie over others and mix with them.
    pub(crate) fn mixing(&self, names_press_inks: bool) -> Traits {
        self.found[usize::from(names_press_inks)]
    }
}

/// Something met on the way that is no matter of colour.
pub(crate) enum Note {
    FontAbsent(String),
    TransferCurve,
    /// A reference to an image or a page in another file.
    ExternalContent,
}

pub(crate) struct Surveyor<'a> {
    document: &'a Document,
    inherits: HashMap<Key, [bool; 2]>,
    /// The resources are kept because a key may hold their address.
    surveys: HashMap<(Key, [Option<ColorKey>; 2]), (Arc<Survey>, Dict)>,
    checked_fonts: HashSet<Vec<u8>>,
    /// The streams that are being read.
    open: Vec<Vec<u8>>,
    serials: usize,
    /// The bytes read for this page.
    pub(crate) work: usize,
    pub(crate) notes: Vec<Note>,
}

impl<'a> Surveyor<'a> {
    pub(crate) fn new(document: &'a Document) -> Self {
        Self {
            document,
            inherits: HashMap::new(),
            surveys: HashMap::new(),
            checked_fonts: HashSet::new(),
            open: Vec::new(),
            serials: 0,
            work: 0,
            notes: Vec::new(),
        }
    }

    /// The survey of a form, a pattern or a glyph, which is made once for each state it inherits.
    pub(crate) fn nested(
        &mut self,
        planner: &mut Planner<'_>,
        nested: &Nested,
    ) -> Result<Arc<Survey>> {
        let key = nested.key();
        let colors = |inherits: [bool; 2]| {
            [0, 1].map(|pen| {
                Some(
                    nested.state.pens[pen]
                        .color
                        .as_ref()
                        .filter(|_| inherits[pen])?
                        .key(),
                )
            })
        };
        if let Some(&inherits) = self.inherits.get(&key)
            && let Some((survey, _)) = self.surveys.get(&(key.clone(), colors(inherits)))
        {
            return Ok(survey.clone());
        }
        if self.open.contains(&key.stream) {
            return Err(Problem::Cycle("a form, pattern or glyph").into());
        }
        if self.open.len() == limits::FORM_DEPTH {
            return Err(too_large("the nesting of forms", limits::FORM_DEPTH));
        }
        self.note_external(&nested.dict);
        self.open.push(key.stream.clone());
        let survey = Arc::new(self.stream(planner, nested, &nested.content(self.document)?)?);
        self.open.pop();
        self.inherits.insert(key.clone(), survey.inherits);
        self.surveys.insert(
            (key, colors(survey.inherits)),
            (survey.clone(), nested.resources.clone()),
        );
        Ok(survey)
    }

    /// The survey of all the glyphs of a Type 3 font together.
    pub(crate) fn type3(
        &mut self,
        planner: &mut Planner<'_>,
        font: &Font,
        resources: &Dict,
        state: &State,
    ) -> Result<Arc<Survey>> {
        let borrowed = (!font.dict.has("Resources")).then_some(resources);
        let key = (state.key(font.key.clone(), borrowed), [None, None]);
        if let Some((survey, _)) = self.surveys.get(&key) {
            return Ok(survey.clone());
        }
        let mut whole = self.blank();
        for (_, glyph) in
            Nested::glyphs(self.document, &mut planner.spaces, font, resources, state)?
        {
            let survey = self.nested(planner, &glyph)?;
            whole.include(&survey);
            whole.traits |= survey.traits;
            whole.needs_rewriting |= survey.needs_rewriting;
        }
        let whole = Arc::new(whole);
        self.surveys.insert(key, (whole.clone(), resources.clone()));
        Ok(whole)
    }

    /// The survey of `content`, which is that of `nested`.
    pub(crate) fn stream(
        &mut self,
        planner: &mut Planner<'_>,
        nested: &Nested,
        content: &[u8],
    ) -> Result<Survey> {
        self.work += content.len().max(limits::STREAM_WORK_BYTES);
        if self.work > limits::PAGE_WORK_BYTES {
            return Err(too_large(
                "the content of its forms in MiB",
                limits::PAGE_WORK_BYTES >> 20,
            ));
        }
        let mut survey = self.blank();
        let mut marks = Vec::new();
        let mut reader = Interpreter::new(
            self.document,
            content,
            &nested.resources,
            nested.state.clone(),
        );
        while let Some(step) = reader.step(&mut planner.spaces)? {
            match step {
                Step::Color(_) | Step::Type3(..) => survey.needs_rewriting = true,
                Step::Graphics(_, dict) => self.note_transfer(&dict),
                Step::Save | Step::Restore => {}
                Step::Paint(_) if marks.len() == limits::PAINTED_OBJECTS => {
                    return Err(too_large("the number of objects", limits::PAINTED_OBJECTS));
                }
                Step::Paint(paint) => {
                    marks.push(self.mark(planner, &reader, &paint, &mut survey)?)
                }
            }
        }
        for mark in &marks {
            survey.traits |= mark.traits;
            survey.bounds = survey.bounds.union(mark.bounds);
            if mark.traits.has(Traits::MIXES) {
                survey.reach = survey.reach.union(mark.reach);
            }
        }
        for names_press_inks in [false, true] {
            let (verdicts, found) = judge(&marks, names_press_inks);
            survey.verdicts[usize::from(names_press_inks)] = verdicts;
            survey.found[usize::from(names_press_inks)] |= found;
        }
        Ok(survey)
    }

    fn blank(&mut self) -> Survey {
        self.serials += 1;
        Survey {
            serial: self.serials,
            traits: Traits::NONE,
            needs_rewriting: false,
            bounds: Rect::EMPTY,
            reach: Rect::EMPTY,
            inherits: [false; 2],
            verdicts: Default::default(),
            found: Default::default(),
        }
    }

    fn mark(
        &mut self,
        planner: &mut Planner<'_>,
        reader: &Interpreter<'_>,
        paint: &Paint,
        survey: &mut Survey,
    ) -> Result<Mark> {
        let document = self.document;
        let state = &reader.state;
        let mut traits = Traits::NONE;
        match &paint.what {
            Painted::Path(pens) | Painted::Text(pens) => {
                for pen in (0..2).filter(|&pen| pens[pen]) {
                    traits |= self.pen_traits(planner, reader, pen, survey)?;
                }
                if let (Painted::Text(_), Some(font)) = (&paint.what, &state.font) {
                    traits |= self.font_traits(planner, reader, font, survey)?;
                }
            }
            Painted::Stencil(name, _) => {
                survey.needs_rewriting |= !name.is_empty();
                traits = self.pen_traits(planner, reader, FILL, survey)?;
            }
            Painted::Image(_, entry, space) => {
                survey.needs_rewriting = true;
                let dict = document
                    .resolve(entry)
                    .as_dict()
                    .cloned()
                    .unwrap_or_default();
                self.note_external(&dict);
                let own = planner.traits(
                    space,
                    None,
                    state.image_manner(document, &dict),
                    state.technical,
                )?;
                let has_alpha =
                    dict.has("SMask") || document.get(&dict, "SMaskInData").as_count() > Some(0);
                traits = with_transparency(own, state, has_alpha || state.pens[FILL].translucent);
            }
            Painted::Shading(_, _, space) => {
                survey.needs_rewriting = true;
                let own =
                    planner.traits(space, None, state.shading_manner(FILL), state.technical)?;
                traits = with_transparency(own, state, state.pens[FILL].translucent);
            }
            Painted::Form(_, entry) => return self.form_mark(planner, reader, entry, survey),
        }
        Ok(Mark {
            bounds: paint.bounds,
            reach: paint.bounds,
            traits,
        })
    }

    fn form_mark(
        &mut self,
        planner: &mut Planner<'_>,
        reader: &Interpreter<'_>,
        entry: &Object,
        survey: &mut Survey,
    ) -> Result<Mark> {
        let state = &reader.state;
        let form = Nested::form(
            self.document,
            &mut planner.spaces,
            entry,
            reader.resources,
            state,
        )?;
        let inner = self.nested(planner, &form)?;
        survey.include(&inner);
        survey.needs_rewriting = true;
        for pen in 0..2 {
            survey.inherits[pen] |= inner.inherits[pen] && state.pens[pen].inherited;
        }
        let matrix = Matrix::of(self.document, &form.dict).then(state.matrix);
        let place = |rect: Rect| rect.through(matrix).intersection(state.clip);
        let mut mark = Mark {
            bounds: place(inner.bounds),
            reach: place(inner.reach),
            traits: inner.traits,
        };
        if let Some(group) = &form.group {
            // The blend modes within an isolated group do not see what is beneath it.
            let hidden = Traits::BLENDS.when(self.document.get(group, "I").is_true());
            let whole = with_transparency(
                inner.traits.without(Traits::MIXES),
                state,
                state.pens[FILL].translucent,
            );
            mark.traits = inner.traits.without(hidden) | whole;
            if whole.has(Traits::MIXES) {
                mark.reach = mark.bounds;
            }
        }
        Ok(mark)
    }

    fn pen_traits(
        &mut self,
        planner: &mut Planner<'_>,
        reader: &Interpreter<'_>,
        pen: usize,
        survey: &mut Survey,
    ) -> Result<Traits> {
        let state = &reader.state;
        survey.inherits[pen] |= state.pens[pen].inherited;
        let Some(color) = &state.pens[pen].color else {
            return Ok(Traits::NONE);
        };
        let plain = |planner: &mut Planner<'_>, space| {
            planner.traits(
                space,
                Some(&color.values),
                state.manner(pen),
                state.technical,
            )
        };
        let own = match (&color.space.kind, &color.pattern) {
            (Kind::Pattern(_), None) => Traits::NONE,
            (Kind::Pattern(base), Some((_, entry))) => {
                match Pattern::new(
                    self.document,
                    &mut planner.spaces,
                    entry,
                    reader.resources,
                    state,
                    pen,
                )? {
                    Pattern::Shading(_, space, inner) => {
                        planner.traits(&space, None, inner.shading_manner(FILL), state.technical)?
                    }
                    Pattern::Colored(cell) => {
                        let inner = self.nested(planner, &cell)?;
                        survey.include(&inner);
                        inner.traits
                    }
                    Pattern::Uncolored(_) => match base {
                        Some(base) if !color.values.is_empty() => plain(planner, base)?,
                        _ => return Err(crate::error::damaged("the colour of a pattern")),
                    },
                }
            }
            _ => plain(planner, &color.space)?,
        };
        Ok(with_transparency(own, state, state.pens[pen].translucent))
    }

    fn font_traits(
        &mut self,
        planner: &mut Planner<'_>,
        reader: &Interpreter<'_>,
        font: &Font,
        survey: &mut Survey,
    ) -> Result<Traits> {
        if font.is_type3 {
            let glyphs = self.type3(planner, font, reader.resources, &reader.state)?;
            survey.include(&glyphs);
            return Ok(with_transparency(
                glyphs.traits,
                &reader.state,
                reader.state.pens[FILL].translucent,
            ));
        }
        if !self.checked_fonts.contains(&font.key) {
            self.checked_fonts.insert(font.key.clone());
            self.notes
                .extend(font.name_if_absent(self.document)?.map(Note::FontAbsent));
        }
        Ok(Traits::NONE)
    }

    fn note_transfer(&mut self, graphics: &Dict) {
        let curves = ["TR", "TR2"].map(|key| self.document.get(graphics, key));
        if curves
            .iter()
            .flat_map(Object::items)
            .any(|curve| curve.as_name().is_none())
        {
            self.note(Note::TransferCurve);
        }
    }

    fn note_external(&mut self, object: &Dict) {
        if object.has("OPI") || object.has("Ref") {
            self.note(Note::ExternalContent);
        }
    }

    fn note(&mut self, note: Note) {
        let kind = std::mem::discriminant(&note);
        if !self
            .notes
            .iter()
            .any(|known| std::mem::discriminant(known) == kind)
        {
            self.notes.push(note);
        }
    }
}

impl Survey {
    fn include(&mut self, inner: &Self) {
        self.found = [0, 1].map(|case| self.found[case] | inner.found[case]);
    }
}

/// An object's traits, with those that the state's blend mode and opacity add.
fn with_transparency(own: Traits, state: &State, translucent: bool) -> Traits {
    let colored = own.has(Traits::COLORED);
    let blends = state.blend == Blend::Other || (state.blend == Blend::Multiply && colored);
    let shows_through = translucent || state.soft_masked || state.blend == Blend::Multiply;
    let from_rgb = state.blends_in_rgb || (colored && own.has(Traits::NOT_INKS));
    own | Traits::BLENDS.when(blends)
        | Traits::RGB_OPACITY.when(shows_through && from_rgb && !blends)
}
