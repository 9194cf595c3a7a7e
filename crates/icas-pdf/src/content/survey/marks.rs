//! The bounds and traits of each painted object.

use super::{RGB_MASK, Survey, Surveyor};
use crate::color::{Kind, Manner, Planner, Space, Traits};
use crate::content::blending::Mark;
use crate::content::font::Font;
use crate::content::geometry::Matrix;
use crate::content::{Blend, FILL, Interpreter, Nested, Paint, Painted, Pattern, Rect, State};
use crate::error::{Result, damaged};
use crate::image;
use crate::syntax::Object;

/// An object's traits, with those that the state's blend mode and opacity add.
fn with_transparency(own: Traits, state: &State, translucent: bool) -> Traits {
    let colored = own.has(Traits::COLORED);
    let blends = state.blend == Blend::Other || (state.blend == Blend::Multiply && colored);
    let shows_through = translucent || state.soft_masked || state.blend == Blend::Multiply;
    let from_rgb = state.blends_in_rgb || (colored && own.has(Traits::NOT_INKS));
    // An image's alpha alone is mostly a cut-out, which looks the same in inks.
    let is_faded = translucent && state.pens.iter().any(|pen| pen.translucent);
    own | Traits::BLENDS.when(blends)
        | Traits::SEEN_THROUGH.when(shows_through || blends)
        | Traits::FADED_IN_RGB.when(is_faded && state.blends_in_rgb)
        | Traits::RGB_OPACITY.when(shows_through && from_rgb && !blends)
}

impl Surveyor<'_> {
    pub(super) fn mark(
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
            Painted::Stencil(name, entry) => {
                self.note_image(entry, None, state, survey)?;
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
                self.note_image(entry, Some(space), state, survey)?;
                let manner = state.image_manner(document, &dict);
                let own = self.traits(planner, reader, (space, None), manner, survey)?;
                let has_alpha =
                    dict.has("SMask") || document.get(&dict, "SMaskInData").as_count() > Some(0);
                let own = own | Traits::PICTURE;
                traits = with_transparency(own, state, has_alpha || state.pens[FILL].translucent);
            }
            Painted::Shading(_, _, space) => {
                survey.needs_rewriting = true;
                let manner = state.shading_manner(FILL);
                let own = self.traits(planner, reader, (space, None), manner, survey)?;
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

    /// The traits of a space's colours, if those are known. In a soft mask they print nothing.
    fn traits(
        &self,
        planner: &mut Planner<'_>,
        reader: &Interpreter<'_>,
        (space, colors): (&Space, Option<&[f32]>),
        manner: Manner,
        survey: &mut Survey,
    ) -> Result<Traits> {
        if reader.state.in_mask {
            let is_bare = space.rests_on_device_rgb() && !self.has_default_rgb(reader.resources);
            survey.forbid(RGB_MASK, is_bare);
            return Ok(Traits::NONE);
        }
        planner.traits(space, colors, manner, reader.state.technical)
    }

    /// An image in a soft mask is only copied, so this is where it must show that it decodes.
    fn note_image(
        &mut self,
        entry: &Object,
        space: Option<&Space>,
        state: &State,
        survey: &mut Survey,
    ) -> Result<()> {
        let Object::Stream(stream) = self.document.resolve(entry) else {
            return Err(damaged("an image"));
        };
        self.note_object(&stream.dict, survey)?;
        if state.in_mask && entry.as_id().is_none_or(|id| self.sound_images.insert(id)) {
            image::verify(self.document, &stream, space.map_or(1, Space::channels))?;
        }
        Ok(())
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
        if let (Some(prints), Some(font)) = (inner.inherits_font, &state.font) {
            self.note_font(font, state.inherits_font, prints, survey)?;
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
        let values = Some(&color.values[..]);
        let manner = state.manner(pen);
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
                    Pattern::Shading(dict, space, inner) => {
                        let graphics = self.document.dict(&dict, "ExtGState");
                        survey.note_graphics(self.document, &graphics, true);
                        self.note_mask(planner, reader, &graphics, survey)?;
                        let manner = inner.shading_manner(FILL);
                        self.traits(planner, reader, (&space, None), manner, survey)?
                    }
                    Pattern::Colored(cell) => {
                        let inner = self.nested(planner, &cell)?;
                        survey.include(&inner);
                        inner.traits
                    }
                    Pattern::Uncolored(cell) => {
                        survey.take_notes(&*self.nested(planner, &cell)?);
                        let base = base.as_ref().filter(|_| !color.values.is_empty());
                        let base = base.ok_or_else(|| damaged("the colour of a pattern"))?;
                        self.traits(planner, reader, (base, values), manner, survey)?
                    }
                }
            }
            _ => self.traits(planner, reader, (&color.space, values), manner, survey)?,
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
        self.note_font(font, reader.state.inherits_font, true, survey)?;
        Ok(Traits::NONE)
    }
}
