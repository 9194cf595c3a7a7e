//! Named colours, stored compactly: a list of millions takes little more room than its file.

use icas_core::Lab;
use icas_profile::swatches::lists::{self, Reading};
use icas_profile::swatches::{self, Library, Swatch, SwatchError};
use icas_profile::{Press, Source};

use super::{Color, ListError, Notation};
use crate::settings::DEFAULT_PRESS;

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
            let library = Library::parse(bytes).map_err(ListError::Library)?;
            return self.push_swatches(library.swatches(), notation);
        }
        let mut adder = Adder::new(self, notation);
        let notes = lists::read(bytes, notation, &mut |name, reading| {
            adder.add(name, &reading)
        })?;
        let mut notices = notes.doubts;
        if notes.has_unused_rgb {
            notices.push("where a row has Lab values, they are used and its RGB is not".into());
        }
        notices.extend(adder.notice());
        Ok(notices)
    }

    /// Adds swatches, and returns what was assumed. RGB ones are in the notation's space.
    ///
    /// # Errors
    /// As for [`ColorList::push`].
    pub fn push_swatches(
        &mut self,
        swatches: &[Swatch],
        notation: &Notation,
    ) -> Result<Vec<String>, ListError> {
        let mut adder = Adder::new(self, notation);
        for swatch in swatches {
            adder.add(&swatch.name, &swatch.color.into())?;
        }
        Ok(Vec::from_iter(adder.notice()))
    }

    /// Adds one colour.
    ///
    /// # Errors
    /// [`ListError::TooLong`] when there is no memory for it.
    pub fn push(&mut self, name: &str, color: &Color) -> Result<(), ListError> {
        self.store(name, &color.given, color.lab)
    }

    fn store(&mut self, name: &str, given: &str, lab: Lab) -> Result<(), ListError> {
        let bytes = |text: &str| u32::try_from(text.len()).map_err(|_| ListError::TooLong);
        let stored = Stored {
            lab,
            name_bytes: bytes(name)?,
            given_bytes: bytes(given)?,
        };
        let room = self.text.try_reserve(name.len() + given.len());
        room.and_then(|()| self.colors.try_reserve(1))
            .map_err(|_| ListError::TooLong)?;
        self.text.extend([name, given]);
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

/// Adds colours to a list, finding the Lab value of each.
struct Adder<'a> {
    list: &'a mut ColorList,
    notation: &'a Notation,
    /// What CMYK is taken to be made for, once a colour has needed that.
    usual_cmyk: Option<Source>,
}

impl<'a> Adder<'a> {
    fn new(list: &'a mut ColorList, notation: &'a Notation) -> Self {
        Self {
            list,
            notation,
            usual_cmyk: None,
        }
    }

    fn add(&mut self, name: &str, reading: &Reading) -> Result<(), ListError> {
        let lab = match reading.color {
            swatches::Color::Cmyk(areas) => self.printed(areas),
            other => self.notation.lab(other),
        };
        let lab = lab.ok_or(ListError::Library(SwatchError::UnknownFormat))?;
        self.list.store(name, &reading.given, lab)
    }

    fn printed(&mut self, areas: [f64; 4]) -> Option<Lab> {
        if self.usual_cmyk.is_none() {
            self.usual_cmyk = Source::cmyk_of(&Press::built_in(DEFAULT_PRESS).ok()?).ok();
        }
        self.usual_cmyk.as_ref()?.to_lab(&areas).ok()?.pop()
    }

    fn notice(self) -> Option<String> {
        self.usual_cmyk
            .map(|_| format!("its CMYK colours are taken as made for {DEFAULT_PRESS}"))
    }
}
