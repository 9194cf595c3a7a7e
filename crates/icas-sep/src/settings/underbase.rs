//! The settings for a white plate.

use icas_plates::{Length, Underbase};

use super::{Settings, ValueError, Word};

/// Transfers with bold shapes take the widest choke, of about 1 mm. This leaves room beyond that.
const WIDEST_CHOKE: Length = Length::millimetres(5.0);

/// What the white goes under.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnderbaseFrom {
    /// All that is painted, white too: a picture's alpha, or a PDF's objects. A picture without alpha
    /// has only its ink to go by.
    #[default]
    Painted,
    /// Only ink.
    Ink,
}

/// How much white there is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnderbaseTone {
    /// A solid.
    #[default]
    Solid,
    /// As much as the colour is light, and none under black.
    Lightness,
}

impl Word for UnderbaseFrom {
    const WORDS: &[(&str, Self)] = &[("painted", Self::Painted), ("ink", Self::Ink)];
}

impl Word for UnderbaseTone {
    const WORDS: &[(&str, Self)] = &[("solid", Self::Solid), ("lightness", Self::Lightness)];
}

impl Settings {
    pub(crate) fn white_plate(&self) -> Option<Underbase> {
        let mut underbase = Underbase::new(self.underbase.as_ref()?.trim());
        underbase.follows_ink = self.underbase_from == Some(UnderbaseFrom::Ink);
        underbase.follows_lightness = self.underbase_tone == Some(UnderbaseTone::Lightness);
        underbase.choke = self.choke;
        Some(underbase)
    }

    pub(super) fn check_underbase(&self) -> Result<(), ValueError> {
        if self
            .underbase
            .as_ref()
            .is_some_and(|name| name.trim().is_empty())
        {
            return Err(ValueError::Empty);
        }
        match self.choke {
            Some(choke) if choke.pixels(1.0) > WIDEST_CHOKE.pixels(1.0) => Err(ValueError::Choke),
            _ => Ok(()),
        }
    }
}
