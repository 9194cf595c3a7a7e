//! What a conversion did, and what it left alone.

use std::fmt;

use icas_profile::Lab;

/// What a conversion did.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// The number of pages.
    pub pages: usize,
    /// The name of each of the press's inks in the converted PDF.
    pub plates: Vec<String>,
    /// The pages that were flattened, wholly or in part, counted from 1.
    pub rasterized: Vec<usize>,
    /// The colour spaces that were converted from, by name.
    pub sources: Vec<String>,
    /// Every spot colour that prints, in order of appearance.
    pub spots: Vec<Spot>,
    /// The colours that print in fewer inks where they are fine.
    pub fine_colors: Vec<FineColor>,
    /// What the user should check.
    pub warnings: Vec<Warning>,
}

/// A spot colour, and what became of it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Spot {
    /// Its name in the PDF.
    pub name: String,
    /// The colour of its solid.
    pub color: Lab,
    /// Whether that colour is from the library. Otherwise it is the PDF's.
    pub from_library: bool,
    /// What became of it.
    pub fate: Fate,
    /// Whether that colour comes from CMYK or RGB values, which only stand in for the ink's own.
    pub is_stand_in: bool,
    /// Whether its recipe is the library's.
    pub is_fixed: bool,
    /// If it is converted, the ΔE00 that an instrument would read between its print and its colour.
    pub measured_delta_e: Option<f64>,
}

/// A colour of small type, thin lines or bars that prints in fewer inks than it would elsewhere.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FineColor {
    /// Its dot areas elsewhere, from 0 to 1, in the order of the press's inks.
    pub before: Vec<f64>,
    /// Those that it has where it is fine.
    pub after: Vec<f64>,
    /// How far the two print apart, in ΔE00.
    pub delta_e: f64,
}

/// What became of a spot colour.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Fate {
    /// It keeps its plate, because nobody asked for it to be converted.
    Kept,
    /// It keeps its plate, because its name or layer says that it is no colour.
    Technical,
    /// It has the name of one of the press's inks, and prints on that plate.
    PressInk,
    /// It prints in the press's inks.
    Converted {
        /// The dot areas of its solid, from 0 to 1, in the order of the press's inks.
        areas: Vec<f64>,
        /// How far they print from its colour, in ΔE00.
        delta_e: f64,
    },
}

/// Something to check, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// What to check.
    pub concern: Concern,
    /// The pages, counted from 1. Empty when it is about the whole document.
    pub pages: Vec<usize>,
}

/// Something that a conversion could not make right, or did that might surprise.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Concern {
    /// A blend mode mixes objects.
    #[error(
        "objects blend, so those involved were not reseparated: they stay in CMYK, may pass the \
         ink limit, and may change in look if they were RGB"
    )]
    BlendMode,
    /// A tint or a colour overprints another.
    #[error(
        "colours blend by overprinting, so those involved were not reseparated: they stay in CMYK \
         and may pass the ink limit"
    )]
    Overprint,
    /// Transparent objects were mixed in RGB, and are now mixed in inks.
    #[error("transparent objects that blended in RGB now blend in inks, and may change in look")]
    RgbOpacity,
    /// A converted spot overprints, or is overprinted.
    #[error(
        "a converted spot colour blends with other objects by overprinting, which is now imitated \
         with the Darken blend mode"
    )]
    SpotOverprint,
    /// Objects mix to more ink than the limit allows.
    #[error("{percent}% ink near {}, {} mm from the top left corner, where objects blend", near[0], near[1])]
    InkOver {
        /// The highest total on the page.
        percent: u32,
        /// Its place, in millimetres across and down.
        near: [u32; 2],
    },
    /// Objects mix to another colour now that each has been converted.
    #[error(
        "the colour changes by ΔE00 {}.{} near {}, {} mm from the top left corner, where objects blend",
        tenths / 10, tenths % 10, near[0], near[1]
    )]
    ColorChange {
        /// The largest change on the page, in tenths of a ΔE00.
        tenths: u32,
        /// Its place, in millimetres across and down.
        near: [u32; 2],
    },
    /// The file has more than doubled.
    #[error("the file grew from {:.1} to {:.1} MB", *before as f64 / 1e6, *after as f64 / 1e6)]
    Grown {
        /// In bytes.
        before: u64,
        /// In bytes, without the press's profile.
        after: u64,
        /// What would make it smaller.
        cures: Vec<Cure>,
    },
    /// PDF/X-1a allows no annotation on the page.
    #[error("links and notes that do not print were removed, as PDF/X-1a allows none")]
    LinksRemoved,
    /// A transfer curve now acts on the converted inks.
    #[error("a transfer curve was left alone, and now acts on the converted inks")]
    TransferCurve,
    /// A font is not in the file.
    #[error("the font {0:?} is not embedded")]
    FontMissing(String),
    /// An ICC profile could not be used.
    #[error("a damaged ICC profile was passed over, and its colours count as untagged")]
    DamagedProfile,
    /// One name stands for two colours.
    #[error("the spot colour {0:?} is defined as two different colours; the first was used")]
    SpotConflict(String),
    /// A spot has the name of one of the press's inks.
    #[error(
        "the spot colour {0:?} has the name of one of the press's inks, and prints on its plate"
    )]
    SpotIsInk(String),
    /// A spot that was to be converted does not print.
    #[error("there is no spot colour named {0:?} to convert")]
    SpotAbsent(String),
    /// A spot that was to be renamed does not print.
    #[error("there is no spot colour named {0:?} to rename")]
    SpotNotRenamed(String),
    /// Two spots that keep their plates seem to be one ink.
    #[error(
        "the spot colours {0:?} and {1:?} look like one ink, but each gets a plate; rename one to merge them"
    )]
    SpotTwins(String, String),
    /// A library's recipe names an ink that the press lacks.
    #[error(
        "the library's recipe for {0:?} has an ink that the press lacks, so its colour is matched instead"
    )]
    SpotRecipeUnfit(String),
    /// A converted spot is not in the library that was given.
    #[error("the spot colour {0:?} is not in the library, so its colour is the PDF's own")]
    SpotNotInLibrary(String),
    /// The press has no CMYK of its own, and no other was given.
    #[error(
        "the press does not print cyan, magenta and yellow, so untagged CMYK counts as FOGRA51"
    )]
    CmykAssumed,
    /// The file said that it met a standard, and no longer does.
    #[error("the file's claim to be {0} was removed, since it was made for other colours")]
    ClaimRemoved(&'static str),
    /// The output intent names a printing condition that is not built in, and has no profile.
    #[error(
        "the output intent {name:?} has no profile and is not a built-in press, so the file's \
         CMYK counts as {assumed}"
    )]
    IntentUnknown {
        /// The condition's identifier.
        name: String,
        /// The name of the CMYK that was used in its place.
        assumed: String,
    },
    /// CMYK with a profile for another press keeps its values.
    #[error(
        "an object has a CMYK profile of its own that is not this press's; its values were kept \
         and count as this press's, so its colour changes"
    )]
    ProfileIgnored,
    /// An object without ink overprints, and so does not show.
    #[error("a white object is set to overprint, so it will not show on what lies beneath it")]
    WhiteOverprint,
    /// A font, or the one that stands in for it, has nothing to draw for some of its text.
    #[error("some characters in the font {0:?} have no glyph, and do not print")]
    GlyphsMissing(String),
    /// An annotation prints, has no appearance, and is of a kind for which none can be made.
    #[error("an annotation of the kind {0:?} has no appearance, and is left out wholly or in part")]
    AnnotationUnmade(String),
    /// A page has no media box with an area.
    #[error("the page does not say how large it is, and counts as US Letter")]
    SizeAssumed,
    /// The library leaves a doubt about a spot's colour.
    #[error("{0}")]
    SpotLibrary(String),
    /// The file asks for something that drawing does not do.
    #[error("{0} was not applied")]
    NotApplied(&'static str),
    /// Digital signatures cover the old bytes.
    #[error("the file's digital signatures no longer hold")]
    Signatures,
}

/// A way to a smaller file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cure {
    /// Set [`Settings::quality`](crate::Settings::quality).
    Quality,
    /// Lower that.
    LowerQuality,
    /// Set [`Settings::resample`](crate::Settings::resample).
    Resample,
    /// Flatten at a lower resolution.
    Resolution,
}

impl Concern {
    /// Whether it tells of something that was not converted.
    pub fn is_left_alone(&self) -> bool {
        matches!(
            self,
            Self::BlendMode | Self::Overprint | Self::TransferCurve
        )
    }

    /// Whether flattening would settle it.
    pub fn is_blending(&self) -> bool {
        matches!(
            self,
            Self::BlendMode
                | Self::Overprint
                | Self::RgbOpacity
                | Self::SpotOverprint
                | Self::InkOver { .. }
                | Self::ColorChange { .. }
        )
    }
}

impl Report {
    pub(crate) fn warn(&mut self, concern: Concern, page: Option<usize>) {
        match self.warnings.iter_mut().find(|w| w.concern == concern) {
            Some(warning) if warning.pages.last() == page.as_ref() => {}
            Some(warning) => warning.pages.extend(page),
            None => self.warnings.push(Warning {
                concern,
                pages: page.into_iter().collect(),
            }),
        }
    }
}

/// `pages 1-3, 7: …`
impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let runs: Vec<String> = self
            .pages
            .chunk_by(|a, b| a + 1 == *b)
            .map(|run| match run {
                [first, .., last] => format!("{first}-{last}"),
                _ => run[0].to_string(),
            })
            .collect();
        match self.pages.len() {
            0 => {}
            1 => write!(f, "page {}: ", runs[0])?,
            _ => write!(f, "pages {}: ", runs.join(", "))?,
        }
        self.concern.fmt(f)
    }
}
