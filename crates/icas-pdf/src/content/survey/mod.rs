//! The first reading of a stream: what it paints, and which of its objects must be held.

mod marks;
mod notes;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use super::blending::judge;
use super::font::Font;
use super::nested::Key;
use super::state::ColorKey;
use super::{Interpreter, Nested, Rect, State, Step, Verdict};
use crate::color::{Planner, Traits};
use crate::error::{Problem, Result, too_large};
use crate::layers::Layers;
use crate::limits;
use crate::syntax::{Dict, Document, Id};
pub(crate) use notes::Note;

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
    pub(crate) inherits: [bool; 2],
    /// If it shows text in the font that it inherits, whether any of that prints.
    inherits_font: Option<bool>,
    pub(crate) notes: Vec<Note>,
    /// The most content that is open at once within it, in bytes.
    open_bytes: usize,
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

/// PDF/X allows no bare DeviceRGB, and a soft mask is copied as it is.
const RGB_MASK: &str = "a soft mask in RGB without a profile";

/// A stream, and the fill and stroke colours that it inherits, if it uses them.
type SurveyKey = (Key, [Option<ColorKey>; 2]);

pub(crate) struct Surveyor<'a> {
    document: &'a Document,
    inherits: HashMap<Key, [bool; 2]>,
    /// The resources are kept because a key may hold their address.
    surveys: HashMap<SurveyKey, (Arc<Survey>, Dict)>,
    layers: Layers<'a>,
    /// For each font, its name if it is not embedded.
    absent_fonts: HashMap<Vec<u8>, Option<String>>,
    /// The images in soft masks that are known to decode.
    sound_images: HashSet<Id>,
    /// The streams that are being read.
    open: Vec<Vec<u8>>,
    /// Their content, in bytes.
    open_bytes: usize,
    serials: usize,
    /// The bytes read for this page.
    pub(crate) work: usize,
}

impl<'a> Surveyor<'a> {
    pub(crate) fn new(document: &'a Document) -> Self {
        Self {
            document,
            inherits: HashMap::new(),
            surveys: HashMap::new(),
            layers: Layers::new(document),
            absent_fonts: HashMap::new(),
            sound_images: HashSet::new(),
            open: Vec::new(),
            open_bytes: 0,
            serials: 0,
            work: 0,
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
        font.name_if_absent(self.document)?;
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
        self.open_bytes += content.len();
        check_open(self.open_bytes)?;
        let mut survey = self.blank();
        self.note_object(&nested.dict, &mut survey)?;
        let is_rgb_group = nested
            .group
            .as_ref()
            .is_some_and(|group| self.document.get(group, "CS").is_name("DeviceRGB"));
        survey.forbid(
            RGB_MASK,
            nested.state.in_mask && is_rgb_group && !self.has_default_rgb(&nested.resources),
        );
        let mut marks = Vec::new();
        let mut reader = Interpreter::new(
            self.document,
            content,
            &nested.resources,
            nested.state.clone(),
        );
        while let Some(step) = reader.step(&mut planner.spaces)? {
            match step {
                Step::Paint(_) if marks.len() == limits::PAINTED_OBJECTS => {
                    return Err(too_large("the number of objects", limits::PAINTED_OBJECTS));
                }
                Step::Paint(paint) => {
                    marks.push(self.mark(planner, &reader, &paint, &mut survey)?)
                }
                Step::Save | Step::Restore => {}
                step => self.setting(planner, &reader, step, &mut survey)?,
            }
        }
        self.open_bytes -= content.len();
        // A form that was read before is not read again here, but is when it is written.
        survey.open_bytes += content.len();
        check_open(survey.open_bytes)?;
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

    /// Follows an instruction that paints nothing.
    fn setting(
        &mut self,
        planner: &mut Planner<'_>,
        reader: &Interpreter<'_>,
        step: Step,
        survey: &mut Survey,
    ) -> Result<()> {
        let state = &reader.state;
        // Only the resources that are used are kept, so all that names one must be written anew.
        survey.needs_rewriting = true;
        let chooses_font = match step {
            Step::Font(..) => true,
            Step::Graphics(_, dict) => {
                survey.note_graphics(self.document, &dict, state.in_mask);
                self.note_mask(planner, reader, &dict, survey)?;
                dict.has("Font")
            }
            Step::Properties(_, Some(layer)) => self.layers.prints(&layer).map(|_| false)?,
            Step::Unpainted => {
                if let Some(font) = &state.font {
                    self.note_font(font, state.inherits_font, state.text.clips(), survey)?;
                }
                false
            }
            _ => false,
        };
        // Its glyphs go into the result even if none is painted.
        if let Some(font) = state
            .font
            .as_ref()
            .filter(|font| chooses_font && font.is_type3)
        {
            let glyphs = self.type3(planner, font, reader.resources, state)?;
            survey.take_notes(&glyphs);
        }
        Ok(())
    }

    fn has_default_rgb(&self, resources: &Dict) -> bool {
        self.document
            .dict(resources, "ColorSpace")
            .has("DefaultRGB")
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
            inherits_font: None,
            notes: Vec::new(),
            open_bytes: 0,
            verdicts: Default::default(),
            found: Default::default(),
        }
    }
}

impl Survey {
    fn include(&mut self, inner: &Self) {
        self.found = [0, 1].map(|case| self.found[case] | inner.found[case]);
        self.take_notes(inner);
    }

    fn take_notes(&mut self, inner: &Self) {
        self.open_bytes = self.open_bytes.max(inner.open_bytes);
        for note in &inner.notes {
            self.note(note.clone());
        }
    }
}

pub(crate) fn check_open(bytes: usize) -> Result<()> {
    if bytes > limits::OPEN_CONTENT_BYTES {
        let what = "the content of forms inside one another in MiB";
        return Err(too_large(what, limits::OPEN_CONTENT_BYTES >> 20));
    }
    Ok(())
}
