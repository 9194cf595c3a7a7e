//! Leaves objects out of a stream, because they are flattened or belong to another of its copies.

use std::ops::Range;

use super::Job;
use super::splice::Splice;
use crate::content::{FILL, Interpreter, Paint, Painted, Verdict};
use crate::error::Result;
use crate::flatten::{Fate, Fates, Level};
use crate::syntax::lexer::{Lexer, Token};
use crate::syntax::{Dict, Object};

/// Which of a stream's objects are written.
#[derive(Clone, Copy)]
pub(super) enum Sieve<'p> {
    All,
    /// Only its text, and that invisibly, so that it can still be found.
    Text,
    /// Those of one level. The text of the flattened ones goes with those below.
    Level(Level, &'p Fates),
}

/// What is done with one object.
#[derive(Clone, Copy)]
pub(super) enum Treatment<'p> {
    /// With the sieve for a form's own objects.
    Paint(Sieve<'p>),
    /// Four solids become the colour of every plate.
    Mark,
    /// Text becomes invisible.
    Hide,
    Drop,
}

impl Treatment<'_> {
    pub(super) fn keeps(self) -> bool {
        !matches!(self, Self::Drop)
    }
}

impl<'p> Sieve<'p> {
    /// The treatment of the object at this place in the stream.
    pub(super) fn of(self, place: u32) -> Treatment<'p> {
        let (wanted, fate) = match self {
            Self::All => return Treatment::Paint(self),
            Self::Text => return Treatment::Hide,
            Self::Level(wanted, fates) => (wanted, fates.of(place)),
        };
        match fate {
            Fate::Split(inner) => Treatment::Paint(Self::Level(wanted, inner)),
            Fate::Whole(level) if *level == wanted => Treatment::Paint(Self::All),
            Fate::Mark(level) if *level == wanted => Treatment::Mark,
            Fate::Whole(Level::Flat) if wanted == Level::Below => Treatment::Hide,
            _ => Treatment::Drop,
        }
    }

    /// Whether it keeps the text that is invisible already.
    pub(super) fn keeps_unseen(self) -> bool {
        !matches!(self, Self::Level(Level::Above, _))
    }
}

impl Job<'_> {
    /// What a sieve's treatment comes to for this object. `is_hidden` says that its layer is left out.
    pub(super) fn treatment<'p>(
        &self,
        reader: &Interpreter<'_>,
        paint: &Paint,
        mut treatment: Treatment<'p>,
        is_hidden: bool,
    ) -> Result<Treatment<'p>> {
        if self.is_1a() {
            let layer = match &paint.what {
                Painted::Stencil(_, entry)
                | Painted::Image(_, entry, _)
                | Painted::Form(_, entry) => self
                    .document
                    .resolve(entry)
                    .as_dict()
                    .map(|dict| dict.entry("OC").clone()),
                _ => None,
            };
            if is_hidden || !self.layers.prints(&layer.unwrap_or_default())? {
                return Ok(Treatment::Drop);
            }
            // What is transparent and was not flattened does not show. It would, once made opaque.
            let pens = match paint.what {
                Painted::Path(pens) => pens,
                Painted::Text(_) => reader.state.text.pens(),
                _ => [true, false],
            };
            let is_whole = matches!(treatment, Treatment::Paint(Sieve::All));
            if is_whole && (FILL..2).any(|pen| pens[pen] && reader.state.is_clear(pen)) {
                treatment = Treatment::Hide;
            }
        }
        Ok(match (treatment, &paint.what) {
            (Treatment::Hide, Painted::Form(..)) => Treatment::Paint(Sieve::Text),
            (Treatment::Hide, Painted::Text(_)) => Treatment::Hide,
            (Treatment::Hide, _) => Treatment::Drop,
            _ => treatment,
        })
    }

    /// Leaves out an object. What it does to the clip or to the text's position stays.
    pub(super) fn leave_out(
        &mut self,
        splice: &mut Splice<'_, '_>,
        reader: &Interpreter<'_>,
        Paint { range, what, .. }: Paint,
        keeps_line: bool,
    ) -> Result<()> {
        let instructions = &splice.content[range.clone()];
        let is_plain = |byte: &u8| !byte.is_ascii_alphabetic() || b"mlcvyrehfFsSbB".contains(byte);
        match what {
            Painted::Text(_) => {
                return self.leave_out_text(splice, reader, range, keeps_line);
            }
            Painted::Path(_) if splice.done > range.start || !instructions.iter().all(is_plain) => {
                splice.drop_range(reader.range());
                splice.put(&[b"n"]);
            }
            _ => {
                splice.drop_range(range);
                splice.out.push(b' ');
            }
        }
        Ok(())
    }

    /// `keeps_line` says that other text in its line may be painted, for which it must make room.
    pub(super) fn leave_out_text(
        &mut self,
        splice: &mut Splice<'_, '_>,
        reader: &Interpreter<'_>,
        range: Range<usize>,
        keeps_line: bool,
    ) -> Result<()> {
        let is_followed = keeps_line && line_goes_on(&splice.content[range.end..]);
        let operator = splice.content[range.end - 1];
        if reader.state.text.clips() || operator == b'"' || is_followed {
            return self.hide(splice, reader, range);
        }
        splice.drop_range(range);
        splice.put(if operator == b'\'' { &[b"T*"] } else { &[] });
        Ok(())
    }

    /// Shows text invisibly.
    pub(super) fn hide(
        &mut self,
        splice: &mut Splice<'_, '_>,
        reader: &Interpreter<'_>,
        range: Range<usize>,
    ) -> Result<()> {
        let state = &reader.state;
        splice.copy_to(range.start);
        splice.painted += 1;
        // Not every renderer lets the mode of text reach a Type 3 font.
        if let Some(font) = state.font.as_ref().filter(|font| font.is_type3) {
            splice.choose_font(
                b"",
                self.blank_font(&font.key, &font.dict)?,
                state.font_size(),
            );
            splice.copy_to(range.end);
            if !self.choose_type3(splice, reader, None, Verdict::default())? {
                splice.choose_font(b"", font.entry.clone(), state.font_size());
            }
            return Ok(());
        }
        splice.put(&[if state.text.clips() { b"7 Tr" } else { b"3 Tr" }]);
        splice.copy_to(range.end);
        splice.put(&[state.text.mode.to_string().as_bytes(), b"Tr"]);
        Ok(())
    }

    /// A Type 3 font with the widths and meanings of `font`, whose glyphs paint nothing.
    fn blank_font(&mut self, key: &[u8], font: &Dict) -> Result<Object> {
        self.once(super::Variant::Blank(key.into()), &Object::Null, |job| {
            let glyph = job.writer.add_stream(Dict::default(), b"0 0 d0")?;
            let names = job.document.dict(font, "CharProcs");
            let mut dict = font.clone();
            dict.set(
                "CharProcs",
                Dict::from_iter(names.iter().map(|(name, _)| (name.clone(), glyph.clone()))),
            );
            dict.set("Resources", Dict::default());
            job.writer.add(&dict.into())
        })
    }
}

/// Whether more text is shown before the position is set anew.
fn line_goes_on(rest: &[u8]) -> bool {
    let mut lexer = Lexer::new(rest);
    while let Ok(Some(token)) = lexer.token() {
        match token {
            Token::Word(b"Tj" | b"TJ") => return true,
            Token::Word(b"Td" | b"TD" | b"Tm" | b"T*" | b"'" | b"\"" | b"ET" | b"BT") => break,
            _ => {}
        }
    }
    false
}
