//! The graphics state dictionaries of a rewritten stream.

use super::Job;
use super::resources::Resources;
use crate::content::{Interpreter, Nested};
use crate::error::Result;
use crate::syntax::{Dict, Name, Object, Stream};

impl Job<'_> {
    /// Gives the new resources the graphics state `name`, which the reader has just applied.
    pub(super) fn keep_graphics(
        &mut self,
        resources: &mut Resources<'_>,
        reader: &Interpreter<'_>,
        name: Name,
        graphics: &Dict,
    ) -> Result<()> {
        if resources.category("ExtGState").has(&name) {
            return Ok(());
        }
        let mut kept = self.allowed_graphics(graphics);
        if let Some(mask) = self.mask_with_resources(reader, &kept)? {
            kept.set("SMask", mask);
        }
        if graphics.has("Font") && self.has_colored_glyphs(reader)? {
            // The new content chooses the font's conversion.
            kept.remove(&["Font"]);
        }
        if kept.address() == graphics.address() {
            resources.keep("ExtGState", &name);
        } else {
            resources.category("ExtGState").set(name, kept);
        }
        Ok(())
    }

    /// A graphics state without what has been flattened, or may not be there.
    pub(super) fn allowed_graphics(&self, graphics: &Dict) -> Dict {
        let mut kept = graphics.clone();
        // Unless it is flattened, a curve that is more than the identity bars PDF/X.
        if self.settings.pdfx || self.flattens() {
            kept.remove(&["TR", "TR2"]);
        }
        if self.is_1a() {
            kept.remove(&["CA", "ca", "BM", "SMask", "AIS", "TK", "UseBlackPtComp"]);
        }
        kept
    }

    /// A soft mask is opacity, not ink, and is never converted. But an old one that has no resources
    /// uses the page's, so it is given them before they change.
    fn mask_with_resources(
        &mut self,
        reader: &Interpreter<'_>,
        graphics: &Dict,
    ) -> Result<Option<Dict>> {
        let mut mask = self.document.dict(graphics, "SMask");
        let Object::Stream(Stream { mut dict, data }) = self.document.get(&mask, "G") else {
            return Ok(None);
        };
        let spaces = &mut self.planner.spaces;
        let entry = mask.entry("G");
        let form = Nested::mask(
            self.document,
            spaces,
            entry,
            reader.resources,
            &reader.state,
        )?;
        if !form.borrows_resources {
            return Ok(None);
        }
        let content = form.content(self.document)?;
        let used = super::resources::named_in(self.document, &content, &form.resources);
        dict.set("Resources", used);
        mask.set(
            "G",
            self.writer.add(&Object::Stream(Stream { dict, data }))?,
        );
        Ok(Some(mask))
    }
}
