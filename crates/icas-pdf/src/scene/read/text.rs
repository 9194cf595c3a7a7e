//! Text (ISO 32000-1, 9.4).

use std::sync::Arc;

use kurbo::{Affine, BezPath, Vec2};

use super::stream::Stream;
use super::{Reader, affine, rect};
use crate::Concern;
use crate::content::{FILL, Font, Nested, STROKE};
use crate::error::{Result, damaged};
use crate::scene::fonts::{EM, Face, Look};
use crate::scene::{Body, Glyph, Group, Role, Shape};
use crate::syntax::{Name, Object};

/// What a string shows, each with the way from its own space to user space.
#[derive(Default)]
struct Shown {
    glyphs: Vec<Glyph>,
    procedures: Vec<(Name, Affine)>,
    lacks_glyphs: bool,
}

impl Reader<'_, '_> {
    /// Follows an instruction that shows text.
    pub(super) fn text(&mut self, stream: &mut Stream<'_>) -> Result<()> {
        let state = &stream.reader.state;
        let style = state.text;
        let operands = stream.reader.objects()?;
        let parts = operands.last().map(Object::items).unwrap_or_default();
        let pens = style.pens().map(|pen| pen && !stream.is_hidden());
        let is_used = pens.contains(&true) || style.clips();
        let font = match state.font.clone() {
            Some(font) => font,
            None if !is_used || !parts.iter().any(has_letters) => return Ok(()),
            None => return Err(damaged("the font of some text")),
        };
        let face = match self.drawing.fonts.open(self.document, &font) {
            // The invisible text behind a scan often has a font that is only a shell.
            Err(_) if !is_used => return Ok(()),
            face => face?,
        };
        let to_page = stream.context.matrix(state);
        let shown = set(stream, &face, parts)?;
        self.count(0, shown.glyphs.len())?;
        if !is_used {
            return Ok(());
        }
        let [a, b, c, d, ..] = (to_page * affine(stream.reader.line_matrix())).as_coeffs();
        let height = (a * d - b * c).abs() / a.hypot(b);
        let role = Role::Text {
            size: style.size.abs() * height * self.scene.unit,
            font: self.font(&face, shown.lacks_glyphs),
        };
        if font.is_type3 && pens.contains(&true) {
            return self.procedures(stream, &font, shown.procedures, role);
        }
        let elements = shown
            .glyphs
            .iter()
            .map(|glyph| glyph.outline.path.elements().len());
        self.count(0, if pens[STROKE] { elements.sum() } else { 0 })?;
        let stroked = pens[STROKE].then(|| {
            let outlines = shown
                .glyphs
                .iter()
                .flat_map(|glyph| glyph.matrix * &glyph.outline.path);
            Arc::new(BezPath::from_iter(outlines))
        });
        let mut glyphs = shown.glyphs;
        glyphs
            .iter_mut()
            .for_each(|glyph| glyph.matrix = to_page * glyph.matrix);
        if style.clips() && !font.is_type3 {
            stream
                .clipping
                .get_or_insert_default()
                .extend(glyphs.iter().cloned());
        }
        if glyphs.is_empty() {
            return Ok(());
        }
        let filled = pens[FILL].then(|| Shape::Glyphs(glyphs.into()));
        self.fill_and_stroke(stream, filled, stroked, Some(role))
    }

    /// A font's place among the scene's, with what must be said of it.
    fn font(&mut self, face: &Face, lacks_glyphs: bool) -> usize {
        let name = || face.used.name.clone();
        let known = self.scene.fonts.iter().position(|font| *font == face.used);
        if known.is_none() {
            self.scene.fonts.push(face.used.clone());
            if !face.used.is_embedded {
                self.warn(Concern::FontMissing(name()));
            }
        }
        if lacks_glyphs {
            self.warn(Concern::GlyphsMissing(name()));
        }
        known.unwrap_or(self.scene.fonts.len() - 1)
    }

    /// Runs the glyphs of a Type 3 font.
    fn procedures(
        &mut self,
        stream: &mut Stream<'_>,
        font: &Font,
        glyphs: Vec<(Name, Affine)>,
        mut role: Role,
    ) -> Result<()> {
        let document = self.document;
        let Stream {
            reader,
            context,
            items,
            ..
        } = stream;
        let matrix = document
            .numbers(&font.dict, "FontMatrix")
            .and_then(|six| six.try_into().ok());
        let matrix = matrix.map_or(Affine::scale(1.0 / EM), Affine::new);
        // Such a font's em can be anything, and bitmap fonts are often set at a size of 1.
        if let (Role::Text { size, .. }, Some(extent)) =
            (&mut role, rect(document, &font.dict, "FontBBox"))
        {
            let height = matrix.transform_rect_bbox(extent).height();
            *size *= if height > 0.0 { height } else { 1.0 };
        }
        let is_plain = context.mixing.is_plain() && !context.knocks_out;
        let mut inner = if is_plain {
            context.clone()
        } else {
            context.within_group(false)
        };
        inner.stroke_alpha = 1.0;
        inner.given = context.color(&reader.state, FILL).cloned();
        inner.anchors[STROKE] = inner.anchors[FILL].clone();
        inner.role = Some(role);
        let procedures = document.dict(&font.dict, "CharProcs");
        let mut group = Group::default();
        for (name, place) in glyphs {
            let spaces = &mut self.drawing.planner.spaces;
            let glyph = (font, procedures.entry(name));
            let glyph = Nested::glyph(document, spaces, glyph, reader.resources, &reader.state)?;
            inner.base = context.matrix(&reader.state) * place * Affine::scale(EM) * matrix;
            self.stream(
                &glyph,
                inner.clone(),
                if is_plain { items } else { &mut group.items },
            )?;
        }
        self.add(Body::Group(group), context.clip, context.mixing, items)
    }
}

fn has_letters(part: &Object) -> bool {
    matches!(part, Object::String(text) if !text.is_empty())
}

/// Sets strings and the adjustments between them, and moves on past them.
fn set(stream: &mut Stream<'_>, face: &Face, parts: &[Object]) -> Result<Shown> {
    let style = stream.reader.state.text;
    let line = affine(stream.reader.line_matrix());
    let scale = style.size / EM;
    let sized = Affine::new([scale * style.width, 0.0, 0.0, scale, 0.0, style.rise]);
    let onward = match face.is_vertical {
        true => Vec2::new(0.0, 1.0),
        false => Vec2::new(style.width, 0.0),
    };
    let mut shown = Shown::default();
    for part in parts {
        let mut text = match part {
            Object::String(text) => &text[..],
            adjustment => {
                stream.advance -= onward * adjustment.as_number().unwrap_or(0.0) * scale;
                continue;
            }
        };
        while !text.is_empty() {
            let (letter, length) = face.read(text)?;
            let place = line * Affine::translate(stream.advance) * sized;
            shown.lacks_glyphs |= letter.lacks_glyph;
            match &letter.look {
                Look::Outline(outline, placement) => shown.glyphs.push(Glyph {
                    outline: outline.clone(),
                    matrix: place * *placement,
                }),
                Look::Procedure(name) => shown.procedures.push((name.clone(), place)),
                Look::Blank => {}
            }
            let word = if &text[..length] == b" " {
                style.word_spacing
            } else {
                0.0
            };
            let own = if face.is_vertical {
                letter.advance.y
            } else {
                letter.advance.x
            };
            stream.advance += onward * (own * scale + style.character_spacing + word);
            text = &text[length..];
        }
    }
    Ok(shown)
}
