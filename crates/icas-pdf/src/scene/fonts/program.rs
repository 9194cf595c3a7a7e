//! An embedded font's own bytes: mends what is harmless, and tells a damaged glyph from a blank one.
//! hayro-font draws what it can of either, and says nothing.

use std::ops::Range;
use std::sync::Arc;

use skrifa::{DrawMemory, Font, GlyphId, PathSink, ScalerFont};

use super::EM;

/// Tables and glyphs are padded by up to this many bytes, which some programs count and leave out.
const PADDING: usize = 3;

pub(super) struct Program(ScalerFont);

impl Program {
    /// `None` if it cannot be asked: hayro-font mends some fonts that do not count their glyphs.
    pub(super) fn new(bytes: Vec<u8>) -> Option<Self> {
        let is_open_type = bytes.starts_with(b"OTTO");
        let bytes: hayro_font::FontData = Arc::new(bytes);
        let font = Font::new(bytes, 0).filter(|font| font.num_glyphs() > 0 || !is_open_type)?;
        Some(Self(ScalerFont::unhinted(font, Some(EM as f32))))
    }

    /// A glyph that a sound font does not have is missing, and not damaged. Every font has glyph 0.
    pub(super) fn is_damaged(&self, glyph: u32) -> bool {
        match self.0.outline(GlyphId::new(glyph)) {
            Some(outline) => outline.draw(DrawMemory::Scratch, &mut Nowhere).is_err(),
            None => glyph < self.0.font().num_glyphs().max(1),
        }
    }
}

/// Mends the slips of TrueType writers that viewers pass over, and that lose no outline.
pub(super) fn mend(font: &mut [u8]) -> Option<()> {
    let head = table(font, b"head")?;
    let format = font[head].get_mut(50..52)?;
    let is_long = format != [0, 0];
    format.copy_from_slice(&[0, is_long.into()]);
    if let Some(version) = table(font, b"post").and_then(|post| font[post].first_chunk_mut())
        && !matches!(version, [0, 1..=3, 0, 0] | [0, 2, 0x50, 0])
    {
        // This version has no names of glyphs.
        *version = [0, 3, 0, 0];
    }
    let length = table(font, b"glyf")?.len();
    let places = table(font, b"loca").filter(|_| is_long)?;
    for place in font[places].as_chunks_mut().0 {
        if (length..=length + PADDING).contains(&(u32::from_be_bytes(*place) as usize)) {
            *place = (length as u32).to_be_bytes();
        }
    }
    Some(())
}

/// Where a table is, if it is all there.
fn table(font: &[u8], tag: &[u8; 4]) -> Option<Range<usize>> {
    let ([0, 1, 0, 0, high, low, ..] | [b't', b'r', b'u', b'e', high, low, ..]) = *font else {
        return None;
    };
    let entries = font.get(12..)?.as_chunks::<16>().0.iter();
    let entry = (entries.take(u16::from_be_bytes([high, low]).into()))
        .find(|entry| entry.starts_with(tag))?;
    let [start, length] =
        [2, 3].map(|field| u32::from_be_bytes(entry.as_chunks().0[field]) as usize);
    Some(start..start.checked_add(length).filter(|&end| end <= font.len())?)
}

struct Nowhere;

impl PathSink for Nowhere {
    fn move_to(&mut self, _: f32, _: f32) {}
    fn line_to(&mut self, _: f32, _: f32) {}
    fn quad_to(&mut self, _: f32, _: f32, _: f32, _: f32) {}
    fn curve_to(&mut self, _: f32, _: f32, _: f32, _: f32, _: f32, _: f32) {}
    fn close(&mut self) {}
}
