//! Which inks print tints in the same place, and so need angles apart.

use std::ops::RangeInclusive;

use crate::calibration::usual_letter;
use crate::{Band, Error, Layout, Options, Plates, Press, Separator, Source};

/// The tones that show a screen, as 16-bit codes: 2% to 98%.
const TINTS: RangeInclusive<u16> = 1311..=64224;

/// The steps on each axis of the sRGB colours that stand for all jobs.
const SURVEY_STEPS: usize = 18;

/// The share of a job in which two inks are taken to overlap when nothing is known of them.
const UNKNOWN_SHARE: f64 = 0.01;

/// The inks of a job, and how often the tints of each two lie on one another.
#[derive(Clone, Debug, PartialEq)]
pub struct Overlaps {
    inks: Vec<ScreenedInk>,
    /// For each ink, the pixels that it shares with each earlier one.
    shared: Vec<Vec<u64>>,
    pixels: u64,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct ScreenedInk {
    pub(super) name: String,
    /// The letter of a usual process ink.
    pub(super) letter: Option<char>,
    /// How much darker than the paper its solid is, from 0 to 1. Moiré shows in proportion.
    pub(super) contrast: f64,
    /// Whether it is a process ink beyond cyan, magenta, yellow and black.
    pub(super) extends_gamut: bool,
    /// Whether the counts cover it.
    counted: bool,
}

impl ScreenedInk {
    fn named(name: String) -> Self {
        let letter = usual_letter(&name);
        Self {
            // From the L* of offset solids on coated paper.
            contrast: match letter {
                Some('Y') => 0.07,
                Some('K') => 0.83,
                _ => 0.5,
            },
            extends_gamut: letter.is_some_and(|letter| !"CMYK".contains(letter)),
            counted: false,
            letter,
            name,
        }
    }
}

impl Overlaps {
    /// Inks of which only the names are known. Give their pixels to [`Overlaps::count`], or each is
    /// taken to overlap every other a little.
    pub fn new(names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let none = Self {
            inks: Vec::new(),
            shared: Vec::new(),
            pixels: 0,
        };
        names.into_iter().fold(none, Self::with_spot)
    }

    /// The inks of a press, as they overlap under these options over all of sRGB. Every job with
    /// those options then gets the same angles. For more than four inks this builds a separator.
    ///
    /// # Errors
    /// As for [`Separator::new`].
    pub fn of_press(press: &Press, options: &Options) -> Result<Self, Error> {
        let count = press.inks().len();
        let mut overlaps = Self::new(press.inks().iter().map(|ink| ink.name()));
        for (ink, of_press) in overlaps.inks.iter_mut().zip(press.inks()) {
            ink.contrast = (1.0 - of_press.solid().l / 100.0).clamp(0.0, 1.0);
            ink.extends_gamut |= count > 4;
        }
        // The darkest ink takes black's angle, at which the eye sees a screen least.
        overlaps.inks[press.black()].letter = Some('K');
        if count > 4 {
            let colors = survey_colors();
            let mut inks = vec![0u16; colors.len() * count];
            let band = Band::new(colors.as_flattened(), Layout::Rgb, colors.len(), 1);
            Separator::new(press, &Source::srgb(), options)?
                .separate(band, Plates::chunky(&mut inks))?;
            inks.chunks(count).for_each(|pixel| overlaps.count(pixel));
        }
        Ok(overlaps)
    }

    /// These inks and one more after them, which is taken to overlap each of them a little.
    #[must_use]
    pub fn with_spot(mut self, name: impl Into<String>) -> Self {
        self.shared.push(vec![0; self.inks.len()]);
        self.inks.push(ScreenedInk::named(name.into()));
        self
    }

    /// Counts one pixel: a tone from 0 to 65535 for each ink. A sample of a picture's pixels is enough.
    pub fn count(&mut self, tones: &[u16]) {
        self.pixels += 1;
        for ((ink, shared), tone) in self.inks.iter_mut().zip(&mut self.shared).zip(tones) {
            ink.counted = true;
            if TINTS.contains(tone) {
                for (pixels, other) in shared.iter_mut().zip(tones) {
                    *pixels += u64::from(TINTS.contains(other));
                }
            }
        }
    }

    /// The names of the inks, in order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.inks.iter().map(|ink| ink.name.as_str())
    }

    pub(super) fn inks(&self) -> &[ScreenedInk] {
        &self.inks
    }

    /// The share of the counted pixels in which two different inks both have a tint.
    pub(super) fn counted_share(&self, a: usize, b: usize) -> Option<f64> {
        let counted = self.inks.get(a)?.counted && self.inks.get(b)?.counted;
        counted.then(|| self.shared[a.max(b)][a.min(b)] as f64 / self.pixels as f64)
    }

    /// The same, with a guess for inks that were not counted.
    pub(super) fn share(&self, a: usize, b: usize) -> f64 {
        self.counted_share(a, b).unwrap_or(UNKNOWN_SHARE)
    }
}

/// An even grid, and every grey: pictures are full of greys, and the black modes differ most there.
fn survey_colors() -> Vec<[u8; 3]> {
    let level = |step: usize| (step % SURVEY_STEPS * 255 / (SURVEY_STEPS - 1)) as u8;
    let node = |index: usize| [0, 1, 2].map(|axis| level(index / SURVEY_STEPS.pow(axis)));
    let grays = (0..=255).map(|gray| [gray; 3]);
    (0..SURVEY_STEPS.pow(3)).map(node).chain(grays).collect()
}
