//! What the user should be told about work that succeeded.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

/// Something that was assumed, left out or worth a look.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Notice {
    /// What it is about, in words that stay the same from release to release: `untagged-cmyk`.
    pub kind: String,
    /// One line for the user.
    pub message: String,
    /// The pages, counted from 1. It is empty for a picture, or for a whole document.
    pub pages: Vec<usize>,
    /// Its left, bottom, right and top on the page, in points, if it has a place.
    pub place: Option<[f64; 4]>,
    reason: Arc<dyn std::error::Error + Send + Sync>,
}

// The reason is only ever read, and the summaries that hold notices are promised to be unwind safe.
impl UnwindSafe for Notice {}
impl RefUnwindSafe for Notice {}

impl Notice {
    /// `reason` is a variant of an enum such as [`Remark`], which words it. The variant's name is the
    /// notice's kind, so it must never change.
    #[doc(hidden)]
    pub fn new(reason: impl std::error::Error + Send + Sync + 'static) -> Self {
        let mut kind = String::new();
        let variant = format!("{reason:?}");
        for letter in variant.chars().take_while(char::is_ascii_alphanumeric) {
            if letter.is_ascii_uppercase() && !kind.is_empty() {
                kind.push('-');
            }
            kind.push(letter.to_ascii_lowercase());
        }
        Self {
            kind,
            message: reason.to_string(),
            pages: Vec::new(),
            place: None,
            reason: Arc::new(reason),
        }
    }

    /// The typed cause, to be downcast.
    #[doc(hidden)]
    pub fn reason(&self) -> &(dyn std::error::Error + Send + Sync + 'static) {
        &*self.reason
    }

    /// The message of each.
    #[doc(hidden)]
    pub fn messages(notices: &[Self]) -> Vec<String> {
        notices.iter().map(Self::to_string).collect()
    }
}

impl<R: std::error::Error + Send + Sync + 'static> From<R> for Notice {
    fn from(reason: R) -> Self {
        Self::new(reason)
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// The wording of every notice about making plates.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the wording says it")]
pub enum Remark {
    /// What a reader assumed or left out.
    #[error("{0}")]
    Input(String),
    /// What the output's format cannot hold, or holds in another way.
    #[error("{0}")]
    Output(String),
    /// An ink without a curve, or a curve without an ink.
    #[error("{0}")]
    Curves(String),
    /// Two inks that overlap at angles too near.
    #[error("{0}")]
    Moire(String),
    #[error("the inks have no names, so the plates are numbered")]
    UnnamedInks,
    #[error(
        "the picture has only {} dpi, which makes the plates {:.0} x {:.0} mm; check that this is its size",
        (.dpi * 10.0).round() / 10.0, .millimetres[0], .millimetres[1]
    )]
    ScreenResolution { dpi: f64, millimetres: [f64; 2] },
    #[error("the file says that it is trapped already, so no traps were added")]
    AlreadyTrapped,
    #[error(
        "at {0:.0} dpi the narrowest trap is one pixel, or {width:.2} mm, which is wider than was asked for",
        width = 25.4 / .0
    )]
    CoarseTrap(f64),
    #[error("the colour of {0:?} is not known, so it is trapped as if it were as dark as magenta")]
    UnknownDensity(String),
    #[error("there is no plate named {name:?} to write; the plates are {plates}")]
    NoSuchPlate { name: String, plates: String },
    #[error("nothing prints in {0}, so that plate is left out")]
    BlankPlate(String),
    #[error("{0:?} is a die line or another guide, so its plate is left out")]
    GuideLeftOut(String),
    #[error("{0:?} is a die line or another guide, so it is drawn solid and not screened")]
    GuideNotScreened(String),
    /// Neither alpha nor objects say what is painted.
    #[error(
        "the picture has no transparency, so white goes under its ink, and not where it is white"
    )]
    UnderbaseFromInk,
    /// The choke is less than a pixel at this resolution.
    #[error("at {0:.0} dpi the choke is less than a pixel, so it is one pixel")]
    CoarseChoke(f64),
}

impl Remark {
    /// Notices of one kind from another crate's sentences.
    pub fn each(kind: fn(String) -> Self, sentences: &[String]) -> impl Iterator<Item = Notice> {
        sentences.iter().map(move |text| kind(text.clone()).into())
    }
}
