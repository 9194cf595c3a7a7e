//! What is met on the way that is no matter of colour: fonts, curves, masks and layers.

use super::{Survey, Surveyor};
use crate::color::Planner;
use crate::content::font::Font;
use crate::content::graphics::{has_curve, has_screen_curve, screens};
use crate::content::{Interpreter, Nested};
use crate::error::Result;
use crate::syntax::{Dict, Document, Object};

const BLEND_MODES: &str = "Normal Compatible Multiply Screen Overlay Darken Lighten ColorDodge \
    ColorBurn HardLight SoftLight Difference Exclusion Hue Saturation Color Luminosity";

#[derive(Clone, PartialEq)]
pub(crate) enum Note {
    /// A font that is not embedded, and whether it bears on the print: invisible text does not.
    FontAbsent(String, bool),
    TransferCurve,
    /// Something that PDF/X forbids, and that otherwise does no harm.
    Forbidden(&'static str),
}

impl Survey {
    pub(super) fn note(&mut self, note: Note) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    pub(super) fn forbid(&mut self, feature: &'static str, is_there: bool) {
        if is_there {
            self.note(Note::Forbidden(feature));
        }
    }

    /// `is_copied` says whether the dictionary goes into the result as it is.
    pub(super) fn note_graphics(&mut self, document: &Document, graphics: &Dict, is_copied: bool) {
        let screens = screens(document, graphics);
        let has_curve = |key| has_curve(document, graphics, key);
        if has_curve("TR") || has_curve("TR2") || has_screen_curve(document, graphics) {
            self.note(Note::TransferCurve);
        } else {
            self.forbid("a transfer entry", is_copied && graphics.has("TR"));
        }
        let is_special = |screen: &Dict| {
            let kind = document.get(screen, "HalftoneType").as_count();
            screen.has("HalftoneName") || !matches!(kind, Some(1 | 5))
        };
        let is_special = graphics.has("HTP") || screens.iter().any(is_special);
        self.forbid("a halftone for one device", is_special);
        let is_known = |mode: &Object| {
            BLEND_MODES
                .split_whitespace()
                .any(|name| mode.is_name(name))
        };
        let modes = document.get(graphics, "BM");
        self.forbid("an unknown blend mode", !modes.items().iter().all(is_known));
    }
}

impl Surveyor<'_> {
    /// Checks the layer of an image or a form, and notes where it points outside the file.
    pub(super) fn note_object(&self, object: &Dict, survey: &mut Survey) -> Result<()> {
        let is_external = object.has("OPI") || object.has("Ref");
        survey.forbid("a reference to content in another file", is_external);
        self.layers.prints(object.entry("OC")).map(drop)
    }

    /// Notes a font that is not Type 3, unless the caller of this stream set it and will note it.
    pub(super) fn note_font(
        &mut self,
        font: &Font,
        is_inherited: bool,
        prints: bool,
        survey: &mut Survey,
    ) -> Result<()> {
        if is_inherited {
            survey.inherits_font = survey.inherits_font.max(Some(prints));
            return Ok(());
        }
        if !self.absent_fonts.contains_key(&font.key) {
            let name = font.name_if_absent(self.document)?;
            self.absent_fonts.insert(font.key.clone(), name);
        }
        if let Some(name) = &self.absent_fonts[&font.key] {
            survey.note(Note::FontAbsent(name.clone(), prints));
        }
        Ok(())
    }

    /// A soft mask is never converted, but must be as whole as what prints.
    pub(super) fn note_mask(
        &mut self,
        planner: &mut Planner<'_>,
        reader: &Interpreter<'_>,
        graphics: &Dict,
        survey: &mut Survey,
    ) -> Result<()> {
        let document = self.document;
        let Object::Dict(mask) = document.get(graphics, "SMask") else {
            return Ok(());
        };
        let spaces = &mut planner.spaces;
        let form = Nested::mask(
            document,
            spaces,
            mask.entry("G"),
            reader.resources,
            &reader.state,
        )?;
        let inner = self.nested(planner, &form)?;
        survey.take_notes(&inner);
        Ok(())
    }
}
