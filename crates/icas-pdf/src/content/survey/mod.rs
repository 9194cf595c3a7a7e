//! The first reading of a stream: what it paints, and which of its objects must be held.

mod marks;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::blending::judge;
use super::font::Font;

use super::nested::Key;
use super::state::ColorKey;
use super::{Interpreter, Nested, Rect, State, Step, Verdict};
use crate::color::{Planner, Traits};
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

/// A stream, and the fill and stroke colours that it inherits, if it uses them.
type SurveyKey = (Key, [Option<ColorKey>; 2]);

pub(crate) struct Surveyor<'a> {
    document: &'a Document,
    inherits: HashMap<Key, [bool; 2]>,
    /// The resources are kept because a key may hold their address.
    surveys: HashMap<SurveyKey, (Arc<Survey>, Dict)>,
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
