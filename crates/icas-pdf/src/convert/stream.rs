//! The second reading of a content stream, which writes the new one.
//!
//! Every byte is copied but for the colour operators, which are dropped. A colour is set again just
//! before something is painted with it, because only then is it known how it is painted.

use std::ops::Range;

use super::Job;
use super::resources::Resources;
use super::sieve::{Sieve, Treatment};
use super::splice::Splice;
use crate::content::{Interpreter, Nested, Step, Survey, Verdict};
use crate::error::Result;
use crate::syntax::Dict;

/// A stream to be written anew.
#[derive(Clone, Copy)]
pub(super) struct Source<'s> {
    pub(super) nested: &'s Nested,
    pub(super) content: &'s [u8],
    pub(super) survey: &'s Survey,
    /// The verdict on it as a whole.
    pub(super) outer: Verdict,
    pub(super) sieve: Sieve<'s>,
}

impl<'a> Job<'a> {
    /// The new content of a stream, and its resources.
    pub(super) fn rewrite(&mut self, source: Source<'_>) -> Result<(Vec<u8>, Dict)> {
        let mut resources = Resources::new(self.document, &source.nested.resources);
        let content = self.rewrite_into(source, &mut resources)?;
        Ok((content, resources.finish()))
    }

    /// The same, with resources that other streams share. It is empty if a sieve lets nothing pass.
    pub(super) fn rewrite_into(
        &mut self,
        source: Source<'_>,
        resources: &mut Resources<'a>,
    ) -> Result<Vec<u8>> {
        let Source {
            nested,
            content,
            sieve,
            ..
        } = source;
        let mut reader = Interpreter::new(
            self.document,
            content,
            &nested.resources,
            nested.state.clone(),
        );
        let mut splice = Splice::new(content, resources, !matches!(sieve, Sieve::All));
        let mut objects = 0;
        // The sieve counts a line of text as one.
        let mut next = 0;
        while let Some((operator, step)) = reader.instruction(&mut self.planner.spaces)? {
            let is_hidden = splice.sections.last() == Some(&true);
            match (operator, step) {
                (_, Some(Step::Paint(paint))) => {
                    let mut verdict = source
                        .survey
                        .verdict(objects, self.names_press_inks)
                        .or(source.outer);
                    verdict.held &= !self.flattens();
                    objects += 1;
                    next += u32::from(!paint.continues_line);
                    let sieved = sieve.of(next - 1);
                    match self.treatment(&reader, &paint, sieved, is_hidden)? {
                        Treatment::Paint(sieve) => {
                            self.paint(&mut splice, &reader, paint, (verdict, sieve))?
                        }
                        Treatment::Mark => self.paint_mark(&mut splice, &reader, paint, verdict)?,
                        Treatment::Hide => self.hide(&mut splice, &reader, paint.range)?,
                        Treatment::Drop => {
                            self.leave_out(&mut splice, &reader, paint, sieved.keeps())?
                        }
                    }
                }
                (_, Some(Step::Unpainted)) if is_hidden || !sieve.keeps_unseen() => {
                    let keeps_line =
                        (next.saturating_sub(1)..=next).any(|place| sieve.of(place).keeps());
                    self.leave_out_text(&mut splice, &reader, reader.range(), keeps_line)?;
                }
                (_, Some(Step::Unpainted)) => splice.painted += 1,
                (_, Some(Step::Properties(_, Some(layer)))) if self.is_1a() => {
                    splice
                        .sections
                        .push(is_hidden || !self.layers.prints(&layer)?);
                    splice.drop_range(reader.range());
                    splice.put(&[b"/Layer BMC"]);
                }
                (b"BMC" | b"BDC", step) => {
                    splice.sections.push(is_hidden);
                    step.map(|step| self.follow(&mut splice, &reader, step, source))
                        .transpose()?;
                }
                (b"EMC", _) => drop(splice.sections.pop()),
                (_, Some(step)) => self.follow(&mut splice, &reader, step, source)?,
                (_, None) => {}
            }
        }
        Ok(splice.finish())
    }

    /// Follows an instruction that paints nothing.
    fn follow(
        &mut self,
        splice: &mut Splice<'_, '_>,
        reader: &Interpreter<'_>,
        step: Step,
        source: Source<'_>,
    ) -> Result<()> {
        match step {
            Step::Color(range) => {
                splice.drop_range(range);
                splice.out.push(b' ');
            }
            Step::Save => splice.save(reader.range()),
            Step::Restore => splice.restore(reader.range()),
            Step::Graphics(name, graphics) => {
                splice.copy_to(reader.position());
                splice.written.darkens &= !graphics.has("BM");
                self.keep_graphics(splice.resources, reader, name, &graphics)?;
                if graphics.has("Font") {
                    self.choose_type3(splice, reader, None, source.outer)?;
                }
            }
            Step::Font(range, name) => {
                if !self.choose_type3(splice, reader, Some((range, &name)), source.outer)? {
                    splice.resources.keep("Font", &name);
                }
            }
            Step::Properties(name, _) => splice.resources.keep("Properties", &name),
            Step::Unpainted | Step::Paint(_) => {}
        }
        Ok(())
    }

    /// Chooses the conversion of the state's font, in place of the instruction that `named` it if
    /// there is one. Returns false if the font needs none.
    pub(super) fn choose_type3(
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
        splice.choose_font(name.unwrap_or_default(), font, reader.state.font_size());
        Ok(true)
    }
}
