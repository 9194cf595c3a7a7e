//! An intent on a press of any inks.
//!
//! **Contract.** The source's white is bare paper (except for the absolute intent), and a lighter
//! grey never prints darker. Where black is scaled, the source's black is the press's darkest.

use icas_core::{Lab, Xyz};

use super::ramp::LightnessRamp;
use super::search::{Goal, Search};
use super::{blend, fade_in};
use crate::inverse::{Aim, Priority, Tone};
use crate::options::Inking;
use crate::press::Areas;
use crate::{Black, Press};

/// Black point compensation adds a veil of light, under which the shadows of a light ink would all
/// print alike. So between these L* of the press's darkest, tones go over to an even scaling of L*.
/// The first is lighter than any offset black, whose greys thus print as they do in CMYK.
const LIGHT_BLACKS: [f64; 2] = [40.0, 70.0];
/// The perceptual intent always goes this much of the remaining way. Tuned.
const PERCEPTUAL_EVENNESS: f64 = 0.4;

/// The veil also dulls colours, and two inks have none to spare. They get back this share. Tuned.
const TWO_INK_CHROMA: f64 = 0.6;

/// See [`Goal::reach`]. With two inks, hue and chroma can only be had at the cost of lightness, which
/// carries the picture: this lets L* stray by about 2. Three or more have a gamut. Tuned.
const TWO_INK_REACH: f64 = 18.0;
const GAMUT_REACH: f64 = 30.0;
/// The saturation intent reaches this many times further, and the perceptual one less far. Tuned.
const SATURATION_REACH: f64 = 4.0;
const PERCEPTUAL_REACH: f64 = 0.6;

/// See [`Goal::stiffness`]. Where an ink hardly shows, as under black, a match would take steep steps
/// of it. The first keeps those to about 5 points for an 8-bit code, and the second only breaks ties.
const SMOOTH_STIFFNESS: f64 = 6.0;
const EXACT_STIFFNESS: f64 = 0.7;

/// Greys that print in black alone hand over to the other inks over this range of chroma.
const HAND_OVER_CHROMA: [f64; 2] = [0.05, 20.0];
/// Nodes up to the first of these distances outside the gamut, in ΔE76, keep impossible dot areas, and
/// from the second on none do. The first is about the diagonal of a table's cell.
const OVERSHOOT: [f64; 2] = [7.0, 14.0];

pub(crate) struct Mapping<'a> {
    search: Search<'a>,
    ramp: LightnessRamp,
    pub(crate) tone: Tone,
    /// How far tones go toward an even scaling of L*, from 0 to 1.
    evenness: f64,
    /// The share of the chroma that scaling takes which is given back.
    kept_chroma: f64,
    /// The L* of the source's black, and of what it prints as.
    source_black: f64,
    black: f64,
    /// Whether greys print in black ink alone.
    keeps_gray: bool,
    /// Whether a match counts for more than smooth plates.
    is_exact: bool,
    reach: f64,
}

impl<'a> Mapping<'a> {
    /// For a source whose black has the luminance `source_black`.
    pub(crate) fn new(
        press: &'a Press,
        inking: Inking,
        aim: Aim,
        priority: Priority,
        source_black: f64,
    ) -> Self {
        let search = Search::new(press, inking);
        let ramp = LightnessRamp::new(&search);
        let has_black = press.black_ink().is_some();
        let ends_in_black = has_black && (inking.black == Black::MinInk || inking.keep_gray);
        let (darkest, l) = ramp.end(ends_in_black);
        let black = Lab {
            l,
            ..press.predict_evened(&darkest)
        };
        let lightness = fade_in(l, LIGHT_BLACKS);
        let reach = if press.inks().len() > 2 {
            GAMUT_REACH
        } else {
            TWO_INK_REACH
        };
        Self {
            search,
            ramp,
            tone: Tone::new(aim, priority, source_black, press.paper(), black),
            evenness: match aim {
                Aim::Absolute | Aim::Relative => 0.0,
                Aim::Compensated | Aim::Saturation => lightness,
                Aim::Perceptual => lightness + PERCEPTUAL_EVENNESS * (1.0 - lightness),
            },
            kept_chroma: f64::from(press.inks().len() == 2 && aim.scales_black()) * TWO_INK_CHROMA,
            source_black: gray(source_black).to_lab().l,
            black: l,
            keeps_gray: ends_in_black && (aim.scales_black() || inking.keep_gray),
            is_exact: !aim.scales_black() && priority == Priority::Match,
            reach: match aim {
                Aim::Saturation => reach * SATURATION_REACH,
                Aim::Perceptual => reach * PERCEPTUAL_REACH,
                _ => reach,
            },
        }
    }

    /// The L* that the source's black prints as, where it is scaled.
    pub(crate) fn black_lightness(&self) -> f64 {
        self.black
    }

    /// The dot areas that it prints with.
    pub(super) fn darkest(&self) -> Areas {
        self.plates(self.ramp.at(self.black))
    }

    /// The dot areas for a source's colour.
    pub(crate) fn areas(&self, color: Xyz) -> Areas {
        self.plates(self.nearest(&self.goal(color)))
    }

    /// The same for a grey pixel, whatever tint its profile gives it.
    pub(super) fn gray_areas(&self, color: Xyz) -> Areas {
        match self.keeps_gray {
            true => self.plates(self.ramp.at(self.toned(color).l.max(self.black))),
            false => self.areas(color),
        }
    }

    /// The same for a table's node. For an exact match, those just outside the gamut lie outside 0..1,
    /// so that interpolation reaches the gamut's edge.
    pub(super) fn node(&self, color: Xyz) -> Areas {
        let goal = self.goal(color);
        let areas = self.nearest(&goal);
        if !self.is_exact || self.search.bounds.inks == 1 {
            return self.plates(areas);
        }
        let (beyond, distance) = self.search.beyond(&goal, &areas);
        self.plates(blend(&beyond, &areas, fade_in(distance, OVERSHOOT)))
    }

    /// The ΔE00 by which the nearest printable colour misses one that is relative to the paper.
    pub(crate) fn miss(&self, color: Lab) -> f64 {
        let areas = self.search.nearest(&Goal {
            color,
            anchor: self.ramp.at(color.l),
            stiffness: EXACT_STIFFNESS,
            reach: GAMUT_REACH,
        });
        self.search.press.predict_evened(&areas).delta_e(color)
    }

    /// From evened dot areas to those on the plates.
    fn plates(&self, mut areas: Areas) -> Areas {
        for (area, ink) in areas.iter_mut().zip(self.search.press.inks()) {
            *area = ink.curve.area_of(*area);
        }
        areas
    }

    fn nearest(&self, goal: &Goal) -> Areas {
        match self.search.bounds.inks {
            1 => goal.anchor,
            _ => self.search.nearest(goal),
        }
    }

    fn goal(&self, source: Xyz) -> Goal {
        let mut color = self.toned(source);
        let anchor = self.ramp.at(color.l);
        let original = source.to_lab();
        let neutral = self.toned(gray(source.y));
        color.a += self.kept_chroma * (original.a - (color.a - neutral.a));
        color.b += self.kept_chroma * (original.b - (color.b - neutral.b));
        if self.keeps_gray {
            // Black ink is not quite neutral. Greys take its tint, so that no other ink corrects it.
            let share = 1.0 - fade_in(original.chroma(), HAND_OVER_CHROMA);
            let tinted = self.search.press.predict_evened(&anchor);
            color.a += share * (tinted.a - neutral.a);
            color.b += share * (tinted.b - neutral.b);
        }
        Goal {
            color,
            anchor,
            stiffness: if self.is_exact {
                EXACT_STIFFNESS
            } else {
                SMOOTH_STIFFNESS
            },
            reach: self.reach,
        }
    }

    /// A source's colour with its tones fitted into the press's range.
    fn toned(&self, source: Xyz) -> Lab {
        let mapped = self.tone.map(source);
        let darkness = (100.0 - source.to_lab().l) / (100.0 - self.source_black);
        let even = 100.0 - darkness * (100.0 - self.black);
        Lab {
            l: mapped.l + self.evenness * (even - mapped.l),
            ..mapped
        }
    }
}

fn gray(luminance: f64) -> Xyz {
    <[f64; 3]>::from(Xyz::D50)
        .map(|white| white * luminance)
        .into()
}
