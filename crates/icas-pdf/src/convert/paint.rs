//! Writes one painted object, with its colours or its conversion.

use std::rc::Rc;
use std::sync::Arc;

use super::Job;
use super::colors::operands;
use super::sieve::Sieve;
use super::splice::Splice;
use crate::color::{Colorant, Manner, Space, Traits};
use crate::content::{Blend, FILL, Interpreter, Nested, Paint, Painted, STROKE, Verdict};
use crate::error::Result;
use crate::image;
use crate::syntax::{Dict, Object};

/// The settings of this many colours are remembered in a stream. Artwork can have millions.
const REMEMBERED_COLORS: usize = 4096;
/// Half as fine again as a screen of 150 lines needs, in pixels an inch.
const NEEDLESSLY_FINE: f64 = 450.0;
/// A picture that is finer than was asked for by less than this share is left as it is.
const RESAMPLING_SLACK: f64 = 1.01;

impl Job<'_> {
    /// `manner`, with what the page and the object's surroundings add.
    pub(super) fn placed(&self, manner: Manner, verdict: Verdict) -> Manner {
        Manner {
            held: verdict.held,
            spares_other_inks: self.names_press_inks,
            ..manner
        }
    }

    /// `sieve` is for the objects of a form.
    pub(super) fn paint(
        &mut self,
        splice: &mut Splice<'_, '_>,
        reader: &Interpreter<'_>,
        paint: Paint,
        (mut verdict, sieve): (Verdict, Sieve<'_>),
    ) -> Result<()> {
        let state = &reader.state;
        splice.copy_to(paint.range.start);
        let mut traits = Traits::NONE;
        for pen in pens(&paint.what) {
            traits |= self.set_color(
                splice,
                reader,
                (pen, self.manner(reader, &paint, pen)),
                verdict,
            )?;
        }
        let own = [FILL, STROKE].map(|pen| state.pens[pen].overprint);
        let mut overprints = own;
        for pen in pens(&paint.what) {
            let setting = splice.written.colors[pen].as_ref();
            overprints[pen] = setting
                .and_then(|setting| setting.overprints)
                .unwrap_or(own[pen]);
        }
        if overprints != own {
            set_overprint(splice, overprints);
        }
        let Paint { range, what, .. } = paint;
        let end = range.end;
        if let Painted::Image(_, entry, _) | Painted::Shading(_, entry, _) = &what {
            verdict.held |= self.held.has_object(entry);
        }
        let invoked = match what {
            Painted::Path(_) | Painted::Text(_) => None,
            Painted::Stencil(name, entry) => {
                let stencil = self.stencil(&entry)?;
                (!name.is_empty()).then_some(("XObject", name, stencil))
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
                Some((
                    "XObject",
                    name,
                    self.placed_image(reader, &entry, (&space, manner))?,
                ))
            }
            Painted::Shading(name, entry, space) => {
                let manner = self.placed(state.shading_manner(FILL), verdict);
                traits = self.planner.traits(&space, None, manner, false)?;
                Some(("Shading", name, self.shading(&entry, &space, manner)?))
            }
            Painted::Form(name, entry) => {
                match self.form(splice, reader, &entry, (verdict, sieve))? {
                    Some(form) => Some(("XObject", name, form)),
                    None => {
                        splice.drop_range(range);
                        splice.out.push(b' ');
                        return Ok(());
                    }
                }
            }
        };
        splice.painted += 1;
        // Overprint can only choose between plates. Inks that now share plates must add up instead.
        let erases = Traits::PARTIAL_OVERPRINT | Traits::COVERING_OVERPRINT;
        let adds = traits.has(Traits::SPOT_OVERPRINT | erases.when(verdict.over_spot));
        splice.darken(adds && state.blend == Blend::Normal && !self.is_1a());
        if let Some((category, name, object)) = invoked {
            let operator = if category == "Shading" { b"sh" } else { b"Do" };
            splice.invoke(range, (category, &name, object), operator);
        }
        if overprints != own {
            splice.copy_to(end);
            set_overprint(splice, own);
        }
        Ok(())
    }

    /// Paints a registration mark. One that has four solids is solid in all the press's inks.
    pub(super) fn paint_mark(
        &mut self,
        splice: &mut Splice<'_, '_>,
        reader: &Interpreter<'_>,
        paint: Paint,
        verdict: Verdict,
    ) -> Result<()> {
        let is_solid = |&pen: &usize| {
            let color = reader.state.pens[pen].color.as_ref();
            color.is_some_and(|color| color.values == [1.0; 4] && color.space.is_process_inks())
        };
        let (solid, others): (Vec<usize>, Vec<usize>) = pens(&paint.what).partition(is_solid);
        if solid.is_empty() {
            return self.paint(splice, reader, paint, (verdict, Sieve::All));
        }
        splice.copy_to(paint.range.start);
        for pen in others {
            self.set_color(
                splice,
                reader,
                (pen, self.manner(reader, &paint, pen)),
                verdict,
            )?;
        }
        let plates = Vec::from_iter((0..self.press.inks().len()).map(Colorant::Plate));
        let space = self.tools().space(&plates)?;
        let space = match space.as_name() {
            Some(_) => space.key(),
            None => splice.resources.name("ColorSpace", b"", space),
        };
        let solids = operands(&vec![1.0; plates.len()]);
        for pen in solid {
            let [choose, set] = if pen == FILL {
                ["cs", "scn"]
            } else {
                ["CS", "SCN"]
            };
            splice.put(&[&space, choose.as_bytes(), &solids, set.as_bytes()]);
            splice.written.colors[pen] = None;
        }
        if let Painted::Stencil(name, entry) = &paint.what
            && !name.is_empty()
        {
            splice.invoke(paint.range, ("XObject", name, self.stencil(entry)?), b"Do");
        }
        splice.painted += 1;
        Ok(())
    }

    fn manner(&self, reader: &Interpreter<'_>, paint: &Paint, pen: usize) -> Manner {
        let is_fill = matches!(paint.what, Painted::Path([true, _]));
        let sides = [0, 1].map(|axis| f64::from(paint.bounds.high[axis] - paint.bounds.low[axis]));
        let is_large = |(least, scale): (f64, f64)| sides[0].min(sides[1]) * scale >= least;
        let manner = Manner {
            // A stroke around a fill must match it.
            is_line_art: !is_fill,
            is_panel: is_fill
                && self
                    .settings
                    .rich_black
                    .zip(self.scale)
                    .is_some_and(is_large),
            ..reader.state.manner(pen)
        };
        self.planner.sized(manner, reader.size(pen))
    }

    /// The conversion of an image, no finer than is asked for at the size that it has here.
    fn placed_image(
        &mut self,
        reader: &Interpreter<'_>,
        entry: &Object,
        painted: (&Arc<Space>, Manner),
    ) -> Result<Object> {
        let image = self.document.resolve(entry);
        let count = |key| self.document.get(image.as_dict()?, key).as_number();
        let [a, b, c, d, ..] = reader.state.matrix.0;
        let inches =
            [a.hypot(b), c.hypot(d)].map(|side| side * self.scale.unwrap_or(f64::INFINITY) / 72.0);
        let own = ["Width", "Height"].map(|key| count(key).unwrap_or(0.0));
        let is_finer =
            |dpi: f64| (0..2).any(|axis| own[axis] > inches[axis] * dpi * RESAMPLING_SLACK);
        let size = self.settings.resample.filter(|&dpi| is_finer(dpi));
        let size = size.map(|dpi| {
            [0, 1].map(|axis| (inches[axis] * dpi).round().min(own[axis]).max(1.0) as usize)
        });
        let before = self.writer.written();
        let image = self.image(entry, painted, size)?;
        if self.settings.resample.is_none() && is_finer(NEEDLESSLY_FINE) {
            self.growth.too_fine += self.writer.written() - before;
        }
        Ok(image)
    }

    /// The conversion of a form, unless the sieve leaves nothing of it.
    fn form(
        &mut self,
        splice: &mut Splice<'_, '_>,
        reader: &Interpreter<'_>,
        entry: &Object,
        (verdict, sieve): (Verdict, Sieve<'_>),
    ) -> Result<Option<Object>> {
        let state = &reader.state;
        let spaces = &mut self.planner.spaces;
        let form = Nested::form(self.document, spaces, entry, reader.resources, state)?;
        // A pattern is anchored to the stream that sets it, so the form must not set it again.
        let inherits = self.surveyor.nested(&mut self.planner, &form)?.inherits;
        for pen in [FILL, STROKE] {
            if inherits[pen]
                && form.state.pens[pen].inherits_pattern
                && !matches!(sieve, Sieve::Text)
            {
                self.set_color(splice, reader, (pen, state.manner(pen)), verdict)?;
            }
        }
        let matrix = crate::content::Matrix::of(self.document, &form.dict);
        let scale = self
            .scale
            .map(|scale| scale * matrix.then(state.matrix).greatest_scale());
        let converted = self.scaled(scale, |job| job.sieved(&form, verdict, sieve))?;
        Ok(Some(converted).filter(|form| !form.is_null()))
    }

    /// Sets the pen's colour unless it is set already, and returns the colour's traits.
    fn set_color(
        &mut self,
        splice: &mut Splice<'_, '_>,
        reader: &Interpreter<'_>,
        (pen, manner): (usize, Manner),
        mut verdict: Verdict,
    ) -> Result<Traits> {
        let current = &reader.state.pens[pen];
        let Some(color) = current.color.as_ref().filter(|_| !current.inherits_pattern) else {
            return Ok(Traits::NONE);
        };
        let color_key = color.key();
        verdict.held |= self.held.has_color(&color_key);
        let manner = self.placed(manner, verdict);
        let key = (color_key, pen, manner, verdict);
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

    /// A stencil has no colour, so it is only checked, unless its codec may not be used.
    fn stencil(&mut self, entry: &Object) -> Result<Object> {
        match self.document.resolve(entry) {
            _ if self.is_1a() && entry.as_id().is_some() => {
                let convert = |job: &mut Self| image::stencil(&mut job.tools(), entry);
                return self.once(super::Variant::Stencil(entry.key()), entry, convert);
            }
            Object::Stream(stream) if entry.as_id().is_none_or(|id| self.verified.insert(id)) => {
                image::verify(self.document, &stream, 1)?;
            }
            _ => {}
        }
        Ok(entry.clone())
    }
}

/// Has fills and strokes overprint or not.
fn set_overprint(splice: &mut Splice<'_, '_>, overprints: [bool; 2]) {
    let [fill, stroke] = overprints.map(Object::Bool);
    let state = Dict::of([("OP", stroke), ("op", fill)]);
    let name = splice.resources.name("ExtGState", b"", state.into());
    splice.put(&[&name, b"gs"]);
}

/// The pens that an object is painted with.
pub(super) fn pens(what: &Painted) -> impl Iterator<Item = usize> + use<> {
    let pens = match *what {
        Painted::Path(pens) | Painted::Text(pens) => pens,
        Painted::Stencil(..) => [true, false],
        _ => [false; 2],
    };
    [FILL, STROKE].into_iter().filter(move |&pen| pens[pen])
}
