//! Named colours, stored compactly: a list of millions takes little more room than its file.

use icas_core::Lab;
use icas_profile::swatches::Library;

use super::records::normalized;
use super::{Color, ListError, Notation, cgats, spreadsheet};
use crate::text::decode;

/// Named colours, in the order in which they were added.
#[derive(Clone, Debug, Default)]
pub struct ColorList {
    /// Each colour's name and then its spelling, one after another.
    text: String,
    colors: Vec<Stored>,
}

#[derive(Clone, Copy, Debug)]
struct Stored {
    lab: Lab,
    name_bytes: u32,
    given_bytes: u32,
}

/// One colour of a [`ColorList`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry<'a> {
    /// What it is called, which may be nothing.
    pub name: &'a str,
    /// As [`Color::given`].
    pub given: &'a str,
    /// Its value under D50.
    pub lab: Lab,
}

impl ColorList {
    /// Adds the colours of a file, and returns what was assumed in reading it.
    ///
    /// The file is CGATS, a spreadsheet saved as text with any usual delimiter and header, or a
    /// library of swatches: ASE, ACB, CxF or a named-colour profile.
    ///
    /// # Errors
    /// See [`ListError`]. The list is then as it was.
    pub fn read(&mut self, bytes: &[u8], notation: &Notation) -> Result<Vec<String>, ListError> {
        let text_length = self.text.len();
        let count = self.colors.len();
        let mut outcome = self.add_file(bytes, notation);
        if outcome.is_ok() && self.colors.len() == count {
            outcome = Err(ListError::Empty);
        }
        if outcome.is_err() {
            self.text.truncate(text_length);
            self.colors.truncate(count);
        }
        outcome
    }

    fn add_file(&mut self, bytes: &[u8], notation: &Notation) -> Result<Vec<String>, ListError> {
        if Library::has_signature(bytes) {
            return self.add_library(bytes, notation);
        }
        let decoded = decode(bytes).ok_or(ListError::NotText)?;
        let mut notices = Vec::new();
        if decoded.guessed {
            notices.push("the file is not UTF-8, so its names are read as Windows-1252".into());
        }
        let text = normalized(&decoded.text)?;
        drop(decoded);
        match cgats::is_cgats(&text) {
            true => cgats::read(&text, notation, self, &mut notices)?,
            false => spreadsheet::read(&text, notation, self, &mut notices)?,
        }
        Ok(notices)
    }

    /// Adds one colour.
    ///
    /// # Errors
    /// [`ListError::TooLong`] when there is no memory for it.
    pub fn push(&mut self, name: &str, color: &Color) -> Result<(), ListError> {
        let bytes = |text: &str| u32::try_from(text.len()).map_err(|_| ListError::TooLong);
        let stored = Stored {
            lab: color.lab,
            name_bytes: bytes(name)?,
            given_bytes: bytes(&color.given)?,
        };
        let room = self.text.try_reserve(name.len() + color.given.len());
        room.and_then(|()| self.colors.try_reserve(1))
            .map_err(|_| ListError::TooLong)?;
        self.text.extend([name, &color.given]);
        self.colors.push(stored);
        Ok(())
    }

    /// The colours.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Entry<'_>> {
        let mut rest = self.text.as_str();
        self.colors.iter().map(move |stored| {
            let (name, after_name) = rest.split_at(stored.name_bytes as usize);
            let (given, after) = after_name.split_at(stored.given_bytes as usize);
            rest = after;
            Entry {
                name,
                given,
                lab: stored.lab,
            }
        })
    }
}
