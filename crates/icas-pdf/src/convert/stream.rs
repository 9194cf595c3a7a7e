//! The second reading of a content stream, which writes the new one.
//!
//! Every byte is copied but for the colour operators, which are dropped. A colour is set again just
//! before something is painted with it, because only then is it known how it is painted.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use super::Job;
use super::colors::{Setting, SettingKey};
use super::resources::Resources;
use crate::color::{Manner, Traits};
use crate::content::{
    Blend, FILL, Interpreter, Nested, Paint, Painted, STROKE, Step, Survey, Verdict,
};
use crate::error::Result;
use crate::syntax::{Dict, Object, write_number};

/// The settings of this many colours are remembered in a stream. Artwork can have millions.
const REMEMBERED_COLORS: usize = 4096;

/// What the new content has set so far, as far as that is known.
#[derive(Clone, Default)]
struct Written {
    colors: [Option<Rc<Setting>>; 2],
    /// Whether the blend mode is Darken, standing in for overprint.
    darkens: bool,
}

struct Splice<'c, 'a> {
    content: &'c [u8],
    /// How much of it has been copied or dropped.
    done: usize,
    out: Vec<u8>,
    resources: &'c mut Resources<'a>,
    written: Written,
    saved: Vec<Written>,
    settings: HashMap<SettingKey, Rc<Setting>>,
}

impl Splice<'_, '_> {
    fn copy_to(&mut self, end: usize) {
        if end > self.done {
            self.out.extend_from_slice(&self.content[self.done..end]);
            self.done = end;
        }
    }

    fn drop_range(&mut self, range: Range<usize>) {
        self.copy_to(range.start);
        self.done = range.end;
    }

    /// Writes one instruction.
    fn put(&mut self, words: &[&[u8]]) {
        for word in words {
            self.out.push(b' ');
            self.out.extend_from_slice(word);
        }
        self.out.push(b'\n');
    }

    /// Writes `operator` with a named resource, in place of `range`.
    fn invoke(
        &mut self,
        range: Range<usize>,
        category: &'static str,
        name: &[u8],
        object: Object,
        operator: &[u8],
    ) {
        self.drop_range(range);
        let name = self.resources.name(category, name, object);
        self.put(&[&name, operator]);
    }

    fn darken(&mut self, wanted: bool) {
        if std::mem::replace(&mut self.written.darkens, wanted) != wanted {
            let mode = Object::name(if wanted { "Darken" } else { "Normal" });
            let name = self
                .resources
                .name("ExtGState", b"", Dict::of([("BM", mode)]).into());
            self.put(&[&name, b"gs"]);
        }
    }
}

impl<'a> Job<'a> {
    /// The new content of `nested`, and its resources. `outer` is the verdict on it as a whole.
    pub(super) fn rewrite(
        &mut self,
        nested: &Nested,
        content: &[u8],
        survey: &Survey,
        outer: Verdict,
    ) -> Result<(Vec<u8>, Dict)> {
        let mut resources = Resources::new(self.document, &nested.resources);
        let content = self.rewrite_into(nested, content, survey, outer, &mut resources)?;
        Ok((content, resources.finish()))
    }

    /// The same, with resources that other streams share.
    pub(super) fn rewrite_into(
        &mut self,
        nested: &Nested,
        content: &[u8],
        survey: &Survey,
        outer: Verdict,
        resources: &mut Resources<'a>,
    ) -> Result<Vec<u8>> {
        let mut reader = Interpreter::new(
            self.document,
            content,
            &nested.resources,
            nested.state.clone(),
        );
        let mut splice = Splice {
            content,
            done: 0,
            out: Vec::with_capacity(content.len()),
            resources,
            written: Written::default(),
            saved: Vec::new(),
            settings: HashMap::new(),
        };
        let mut painted = 0;
        while let Some(step) = reader.step(&mut self.planner.spaces)? {
            match step {
                Step::Color(range) => {
                    splice.drop_range(range);
                    splice.out.push(b' ');
                }
                Step::Save => {
                    splice.copy_to(reader.position());
                    splice.saved.push(splice.written.clone());
                }
                Step::Restore => {
                    splice.copy_to(reader.position());
                    let darkens = splice.written.darkens;
                    splice.written = splice.saved.pop().unwrap_or(Written {
                        darkens,
                        ..Written::default()
                    });
                }
                Step::Graphics(name, graphics) => {
                    splice.copy_to(reader.position());
                    splice.written.darkens &= !graphics.has("BM");
                    self.keep_graphics(splice.resources, &reader, name, &graphics)?;
                    if graphics.has("Font") {
                        self.choose_type3(&mut splice, &reader, None, outer)?;
                    }
                }
                Step::Font(range, name) => {
                    if !self.choose_type3(&mut splice, &reader, Some((range, &name)), outer)? {
                        splice.resources.keep("Font", &name);
                    }
                }
                Step::Properties(name, _) => splice.resources.keep("Properties", &name),
                Step::Unpainted => {}
                Step::Paint(paint) => {
                    let verdict = survey.verdict(painted, self.names_press_inks).or(outer);
                    painted += 1;
                    self.paint(&mut splice, &reader, paint, verdict)?;
                }
            }
        }
        splice.copy_to(content.len());
        Ok(splice.out)
    }

    /// Chooses the conversion of the state's font, in place of the instruction that `named` it if
    /// there is one. Returns false if the font needs none.
    fn choose_type3(
        &mut self,
        splice: &mut Splice<'_, '_>,
        reader: &Interpreter<'_>,
        named: Option<(Range<usize>, &[u8])>,
        verdict: Verdict,
    ) -> Result<bool> {
        let Some(font) = self.type3_font(reader, verdict)? else {
            return Ok(false);
        };
        let (range, name) = named.unzip();
        if let Some(range) = range {
            splice.drop_range(range);
        }
        let mut operands = splice
            .resources
            .name("Font", name.unwrap_or_default(), font);
        operands.push(b' ');
        write_number(&mut operands, reader.state.font_size());
        splice.put(&[&operands, b"Tf"]);
        Ok(true)
    }

    /// `manner`, with what the page and the object's surroundings add.
    pub(super) fn placed(&self, manner: Manner, verdict: Verdict) -> Manner {
        Manner {
            held: verdict.held,
            spares_other_inks: self.names_press_inks,
            ..manner
        }
    }

    fn paint(
        &mut self,
        splice: &mut Splice<'_, '_>,
        reader: &Interpreter<'_>,
        paint: Paint,
        verdict: Verdict,
    ) -> Result<()> {
        let state = &reader.state;
        let Paint { range, what, .. } = paint;
        splice.copy_to(range.start);
        let pens = match what {
            Painted::Path(pens) | Painted::Text(pens) => pens,
            Painted::Stencil(..) => [true, false],
            _ => [false; 2],
        };
        // A stroke around a fill must match it.
        let is_line_art = !matches!(what, Painted::Path([true, _]));
        let mut traits = Traits::NONE;
        for pen in [FILL, STROKE].into_iter().filter(|&pen| pens[pen]) {
            let manner = Manner {
                is_line_art,
                ..self.placed(state.manner(pen), verdict)
            };
            traits |= self.set_color(splice, reader, pen, manner, verdict)?;
        }
        let invoked = match what {
            Painted::Path(_) | Painted::Text(_) => None,
            Painted::Stencil(name, entry) => {
                self.verify_stencil(&entry)?;
                (!name.is_empty()).then_some(("XObject", name, entry))
            }
            Painted::Image(name, entry, space) => {
                let dict = self
                    .document
                    .resolve(&entry)
                    .as_dict()
                    .cloned()
                    .unwrap_or_default();
                let manner = self.placed(state.image_manner(self.document, &dict), verdict);
                traits = self.planner.traits(&space, None, manner, false)?;
                Some(("XObject", name, self.image(&entry, &space, manner)?))
            }
            Painted::Shading(name, entry, space) => {
                let manner = self.placed(state.shading_manner(FILL), verdict);
                traits = self.planner.traits(&space, None, manner, false)?;
                Some(("Shading", name, self.shading(&entry, &space, manner)?))
            }
            Painted::Form(name, entry) => {
                let form = Nested::form(
                    self.document,
                    &mut self.planner.spaces,
                    &entry,
                    reader.resources,
                    state,
                )?;
                // A pattern is anchored to the stream that sets it, so the form must not set it again.
                let inherits = self.surveyor.nested(&mut self.planner, &form)?.inherits;
                for pen in [FILL, STROKE] {
                    if inherits[pen] && form.state.pens[pen].inherits_pattern {
                        let manner = self.placed(state.manner(pen), verdict);
                        self.set_color(splice, reader, pen, manner, verdict)?;
                    }
                }
                Some(("XObject", name, self.nested(&form, verdict)?))
            }
        };
        // Overprint can only choose between plates. Inks that now share plates must add up instead.
        let erases = Traits::PARTIAL_OVERPRINT | Traits::COVERING_OVERPRINT;
        let adds = traits.has(Traits::SPOT_OVERPRINT | erases.when(verdict.over_spot));
        splice.darken(adds && state.blend == Blend::Normal);
        match invoked {
            Some(("Shading", name, object)) => {
                splice.invoke(range, "Shading", &name, object, b"sh")
            }
            Some((category, name, object)) => splice.invoke(range, category, &name, object, b"Do"),
            None => {}
        }
        Ok(())
    }

    /// Sets the pen's colour unless it is set already, and returns the colour's traits.
    fn set_color(
        &mut self,
        splice: &mut Splice<'_, '_>,
        reader: &Interpreter<'_>,
        pen: usize,
        manner: Manner,
        verdict: Verdict,
    ) -> Result<Traits> {
        let current = &reader.state.pens[pen];
        let Some(color) = current.color.as_ref().filter(|_| !current.inherits_pattern) else {
            return Ok(Traits::NONE);
        };
        let key = (color.key(), pen, manner, verdict);
        let setting = match splice.settings.get(&key) {
            Some(setting) => setting.clone(),
            None => {
                if splice.settings.len() == REMEMBERED_COLORS {
                    splice.settings.clear();
                }
                let setting =
                    Rc::new(self.setting(splice.resources, reader, color, pen, manner, verdict)?);
                splice.settings.insert(key, setting.clone());
                setting
            }
        };
        let written = splice.written.colors[pen].replace(setting.clone());
        if written.is_none_or(|written| written.instructions != setting.instructions) {
            splice.put(&[&setting.instructions]);
        }
        Ok(setting.traits)
    }
}
