//! From a font's character codes to glyphs and advances, by way of hayro-font.

mod excerpt;
mod program;

use std::cell::RefCell;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use hayro_cmap::BfString;
use hayro_font::hayro_syntax::Pdf;
use hayro_font::hayro_syntax::object::{Dict, ObjectIdentifier};
use hayro_font::{CMapResolverFn, FontCache, FontGlyph, FontQuery, FontResolverFn, GlyphId};
use kurbo::{Affine, Vec2};

use super::{FontUsed, Outline};
use crate::content::Font;
use crate::error::{Problem, Result};
use crate::syntax::{Document, Name, display_name};
use program::Program;

/// The units of outlines and advances in one em.
pub(super) const EM: f64 = 1000.0;
/// When this many fonts are open after a page, they are closed.
const KEPT_FONTS: usize = 200;

type Parsed<'a> = hayro_font::Font<'a>;

self_cell::self_cell!(
    struct Opened {
        owner: Pdf,
        #[not_covariant]
        dependent: Parsed,
    }
);

/// The fonts of a document that have been used.
#[derive(Default)]
pub(super) struct Fonts(HashMap<Vec<u8>, Rc<Face>>);

pub(super) struct Face {
    pub(super) used: FontUsed,
    pub(super) is_vertical: bool,
    opened: Opened,
    program: Option<Program>,
    letters: RefCell<HashMap<u32, Rc<Letter>>>,
}

/// What one code shows.
pub(super) struct Letter {
    pub(super) look: Look,
    pub(super) advance: Vec2,
    /// Whether it should show something for which the font has no glyph.
    pub(super) lacks_glyph: bool,
}

pub(super) enum Look {
    /// With the matrix that puts it on its origin, and fits a stand-in to the width that is wanted.
    Outline(Arc<Outline>, Affine),
    /// The name of a Type 3 glyph.
    Procedure(Name),
    Blank,
}

impl Fonts {
    pub(super) fn open(&mut self, document: &Document, font: &Font) -> Result<Rc<Face>> {
        if !self.0.contains_key(&font.key) {
            self.0
                .insert(font.key.clone(), Rc::new(Face::new(document, font)?));
        }
        Ok(self.0[&font.key].clone())
    }

    pub(super) fn end_page(&mut self) {
        if self.0.len() > KEPT_FONTS {
            self.0.clear();
        }
    }
}

impl Face {
    fn new(document: &Document, font: &Font) -> Result<Self> {
        let name = document.get(&font.dict, "BaseFont");
        let used = FontUsed {
            name: display_name(name.as_name().unwrap_or(b"unnamed")),
            is_embedded: font.name_if_absent(document)?.is_none(),
        };
        let (file, program) = excerpt::of_font(document, &font.dict)?;
        let program = guarded(&used, || Some(program.and_then(Program::new)))?;
        // hayro-font asks for a stand-in when it cannot read a font's own program, and says nothing.
        let is_replaced = Arc::new(AtomicBool::new(false));
        let asked = is_replaced.clone();
        let stand_ins: FontResolverFn = Arc::new(move |query| {
            asked.store(true, Relaxed);
            Some(match query {
                FontQuery::Standard(font) => font.get_font_data(),
                FontQuery::Fallback(query) => query.pick_standard_font().get_font_data(),
            })
        });
        let cmaps: CMapResolverFn = Arc::new(hayro_cmap::load_embedded);
        let opened = guarded(&used, || {
            let open = Opened::try_new(Pdf::new(file).ok()?, |pdf| {
                let dict: Option<Dict<'_>> =
                    pdf.xref().get(ObjectIdentifier::new(excerpt::FONT, 0));
                dict.and_then(|dict| FontCache::new().font(&dict, &stand_ins, &cmaps))
                    .ok_or(())
            });
            open.ok()
                .filter(|_| !(used.is_embedded && is_replaced.load(Relaxed)))
        })?;
        Ok(Self {
            is_vertical: !opened.with_dependent(|_, font| font.is_horizontal()),
            used,
            opened,
            program,
            letters: RefCell::default(),
        })
    }

    /// What the code at the start of `text` shows, and its length in bytes.
    pub(super) fn read(&self, text: &[u8]) -> Result<(Rc<Letter>, usize)> {
        guarded(&self.used, || {
            self.opened.with_dependent(|_, font| {
                let (code, length) = font.read_code(text, 0);
                let mut letters = self.letters.borrow_mut();
                let letter = match letters.entry(code) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(new) => new.insert(Rc::new(self.letter(font, code)?)),
                };
                Some((letter.clone(), length.clamp(1, text.len())))
            })
        })
    }

    /// `None` if its glyph is damaged.
    fn letter(&self, font: &Parsed<'_>, code: u32) -> Option<Letter> {
        let id = font.map_code(code);
        if (self.program.as_ref()).is_some_and(|program| program.is_damaged(id.to_u32())) {
            return None;
        }
        let mut lacks_glyph = false;
        let look = match font.glyph(id, code) {
            FontGlyph::Type3(glyph) => match glyph.program() {
                Some(name) => Look::Procedure(name.raw_data().into_owned()),
                None => Look::Blank,
            },
            FontGlyph::Outline(glyph) => {
                let path = glyph.outline();
                let is_visible =
                    |letter: char| letter.is_alphanumeric() || letter.is_ascii_graphic();
                let should_show = || match glyph.as_unicode() {
                    Some(BfString::Char(letter)) => is_visible(letter),
                    Some(BfString::String(letters)) => letters.chars().any(is_visible),
                    None => id == GlyphId::NOTDEF && !self.used.is_embedded && code > 32,
                };
                // An embedded font's sign for a missing glyph prints, as it does in a viewer.
                let is_missing = id == GlyphId::NOTDEF;
                lacks_glyph = (is_missing || path.is_empty()) && should_show();
                if path.is_empty() || (is_missing && !self.used.is_embedded) {
                    Look::Blank
                } else {
                    let bounds = path.control_box();
                    let placement = Affine::translate(font.origin_displacement(code))
                        * Affine::scale_non_uniform(font.glyph_stretch(id, code), 1.0);
                    Look::Outline(Arc::new(Outline { path, bounds }), placement)
                }
            }
        };
        let advance = font.code_advance(code);
        Some(Letter {
            look,
            advance,
            lacks_glyph,
        })
    }
}

/// A damaged font must not bring the caller down, whatever another crate makes of it.
fn guarded<T>(font: &FontUsed, read: impl FnOnce() -> Option<T>) -> Result<T> {
    let found = catch_unwind(AssertUnwindSafe(read)).ok().flatten();
    found.ok_or_else(|| {
        let reason = format!("{:?} is damaged", font.name);
        Problem::Undecodable {
            what: "a font",
            reason,
        }
        .into()
    })
}
