//! What a check says, and how alike faults become one finding.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::area::{Area, MM};

/// Alike faults that are closer than this, in points, are one: about two lines of body type.
const NEAR: f64 = 8.0 * MM;
/// The most findings of a kind on one page. Beyond that, those further apart become one too.
const MOST_ALIKE: usize = 8;

/// Something that will spoil the plates, or is likely to.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// What is wrong.
    pub kind: FindingKind,
    /// Counted from 1.
    pub page: usize,
    /// Left, bottom, right and top, in points from the lower left corner of the page as it is shown.
    #[serde(rename = "box")]
    pub area: [f64; 4],
    /// One line, which says what to do.
    pub message: String,
}

impl fmt::Display for Finding {
    /// One line, with the place in millimetres.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [left, bottom, right, top] = self.area.map(|side| side / MM);
        let Self {
            kind,
            page,
            message,
            ..
        } = self;
        write!(
            f,
            "{}, page {page}, {left:.0}-{right:.0} mm across and {bottom:.0}-{top:.0} mm up: {message}",
            kind.word()
        )
    }
}

/// The kind of a [`Finding`], the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum FindingKind {
    /// A white object overprints, and so vanishes.
    WhiteOverprint,
    /// An area has more ink than the limit.
    InkLimit,
    /// A font is not embedded.
    FontNotEmbedded,
    /// Ink reaches the trim but not the bleed.
    NoBleed,
    /// A picture has too few pixels for its size.
    LowResolution,
    /// A line is too thin to hold.
    Hairline,
    /// Small type or a thin line is in several inks, or reversed out of several.
    SmallTextInks,
    /// Artwork is in the colour `All`.
    Registration,
    /// Two plates have nearly the same name or colour.
    SimilarSpots,
    /// A page has colour in a job that is meant to be black.
    UnexpectedColor,
    /// An area prints far duller than the original.
    OutOfGamut,
}

impl FindingKind {
    /// Its name in JSON and on the command line, such as `ink-limit`.
    pub fn word(self) -> &'static str {
        match self {
            Self::WhiteOverprint => "white-overprint",
            Self::InkLimit => "ink-limit",
            Self::FontNotEmbedded => "font-not-embedded",
            Self::NoBleed => "no-bleed",
            Self::LowResolution => "low-resolution",
            Self::Hairline => "hairline",
            Self::SmallTextInks => "small-text-inks",
            Self::Registration => "registration-color",
            Self::SimilarSpots => "similar-spots",
            Self::UnexpectedColor => "unexpected-color",
            Self::OutOfGamut => "out-of-gamut",
        }
    }

    /// A heading for people.
    pub fn title(self) -> &'static str {
        match self {
            Self::WhiteOverprint => "White that vanishes",
            Self::InkLimit => "Too much ink",
            Self::FontNotEmbedded => "Font not embedded",
            Self::NoBleed => "No bleed",
            Self::LowResolution => "Low resolution",
            Self::Hairline => "Hairline",
            Self::SmallTextInks => "Fine detail in several inks",
            Self::Registration => "Registration colour",
            Self::SimilarSpots => "Two plates for one ink",
            Self::UnexpectedColor => "Colour in a black job",
            Self::OutOfGamut => "Far out of gamut",
        }
    }
}

impl Serialize for FindingKind {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.word())
    }
}

/// A place with a fault, and the lowest and highest of a figure that says how bad it is.
#[derive(Clone, Copy)]
pub(crate) struct Hit {
    pub(crate) area: Area,
    pub(crate) least: f64,
    pub(crate) most: f64,
}

impl Hit {
    pub(crate) fn new(area: Area, figure: f64) -> Self {
        Self {
            area,
            least: figure,
            most: figure,
        }
    }

    pub(crate) fn join(self, other: Self) -> Self {
        Self {
            area: self.area.join(other.area),
            least: self.least.min(other.least),
            most: self.most.max(other.most),
        }
    }
}

/// The findings of one page.
pub(crate) struct Findings {
    pub(crate) page: usize,
    pub(crate) list: Vec<Finding>,
}

impl Findings {
    pub(crate) fn add(&mut self, kind: FindingKind, area: Area, message: String) {
        self.list.push(Finding {
            kind,
            page: self.page,
            area: area.sides().map(|side| (10.0 * side).round() / 10.0 + 0.0),
            message,
        });
    }

    /// Adds a finding for each group of hits that lie close together, from the top of the page.
    pub(crate) fn add_all(
        &mut self,
        kind: FindingKind,
        hits: impl IntoIterator<Item = Hit>,
        message: impl Fn(&Hit) -> String,
    ) {
        let mut groups = Vec::new();
        let mut reach = NEAR;
        for hit in hits {
            gather(&mut groups, hit, reach);
            while groups.len() > MOST_ALIKE {
                reach *= 1.5;
                for group in std::mem::take(&mut groups) {
                    gather(&mut groups, group, reach);
                }
            }
        }
        groups.sort_by(|a, b| b.area.top.total_cmp(&a.area.top));
        for group in groups {
            self.add(kind, group.area, message(&group));
        }
    }
}

/// Adds a hit, joined with every group within reach.
fn gather(groups: &mut Vec<Hit>, mut hit: Hit, reach: f64) {
    let is_near = |a: &Hit, b: &Hit| a.area.grown(reach).meet(b.area).is_some();
    while let Some(near) = groups.iter().position(|group| is_near(group, &hit)) {
        hit = hit.join(groups.swap_remove(near));
    }
    groups.push(hit);
}

/// A size with up to two decimals.
pub(crate) fn figure(value: f64) -> f64 {
    (100.0 * value).round() / 100.0
}
