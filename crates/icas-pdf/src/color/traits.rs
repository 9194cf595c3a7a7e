//! What an object's colour and way of painting mean for the objects beneath it.

use std::ops::{BitOr, BitOrAssign};

use super::plates::BLACK;
use super::profile::Profile;
use super::space::Process;
use super::spots::Role;
use super::{Kind, Manner, Planner, Space};
use crate::error::Result;

/// RGB counts as grey when its components are this close: half an 8-bit step.
const GRAY_RGB: f32 = 0.002;
/// Lab counts as grey up to this chroma, which 8-bit encoding alone can cause.
const GRAY_CHROMA: f64 = 0.75;

/// A set of facts about an object, or about any of several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Traits(u32);

impl Traits {
    pub(crate) const NONE: Self = Self(0);
    /// It paints more than black and kept spots.
    pub(crate) const COLORED: Self = Self(1);
    /// It is in RGB or Lab, or in a grey with a profile.
    pub(crate) const NOT_INKS: Self = Self(1 << 1);
    /// It is in anything but DeviceRGB and DeviceGray.
    pub(crate) const NOT_DEVICE_RGB: Self = Self(1 << 2);
    /// It is in CMYK or spots.
    pub(crate) const INKS: Self = Self(1 << 3);
    /// It names one of the press's inks other than cyan, magenta, yellow and black.
    pub(crate) const NAMES_PRESS_INK: Self = Self(1 << 4);
    pub(crate) const CONVERTED_SPOT: Self = Self(1 << 5);
    /// It has a blend mode, and is no black shadow.
    pub(crate) const BLENDS: Self = Self(1 << 6);
    /// It overprints some process inks and leaves others, and is not solid black.
    pub(crate) const PARTIAL_OVERPRINT: Self = Self(1 << 7);
    /// It overprints, and covers all four process inks.
    pub(crate) const COVERING_OVERPRINT: Self = Self(1 << 8);
    /// It is a converted spot, and overprints.
    pub(crate) const SPOT_OVERPRINT: Self = Self(1 << 9);
    /// It is not opaque, and is mixed in RGB or from RGB.
    pub(crate) const RGB_OPACITY: Self = Self(1 << 10);
    /// It has an opacity of its own in a group that blends in RGB. Even over bare paper that gives
    /// another tone than the same share of its inks: black at half is darker than a 50% dot.
    pub(crate) const FADED_IN_RGB: Self = Self(1 << 11);
    /// It has no ink and overprints, so that it does not show.
    pub(crate) const WHITE_OVERPRINT: Self = Self(1 << 12);
    /// It is in a CMYK of its own, which is neither the press's nor the document's.
    pub(crate) const FOREIGN_CMYK: Self = Self(1 << 13);
    /// It has an opacity, a mask or a blend mode.
    pub(crate) const SEEN_THROUGH: Self = Self(1 << 14);
    /// It overprints with any of the press's inks.
    pub(crate) const OVERPRINTS: Self = Self(1 << 15);
    /// It is solid in all four process inks, as a registration mark may be.
    pub(crate) const FOUR_SOLIDS: Self = Self(1 << 16);
    pub(crate) const PICTURE: Self = Self(1 << 17);
    /// All that make an object depend on what is beneath it.
    pub(crate) const MIXES: Self = Self(0b11111 << 6);

    /// Whether it has any of these.
    pub(crate) fn has(self, any: Self) -> bool {
        self.0 & any.0 != 0
    }

    pub(crate) fn only(self, these: Self) -> Self {
        Self(self.0 & these.0)
    }

    pub(crate) fn without(self, these: Self) -> Self {
        Self(self.0 & !these.0)
    }

    pub(crate) fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }
}

impl BitOr for Traits {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Traits {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl Planner<'_> {
    /// The traits of painting `colors`, or any colours if they are not known. `technical` says
    /// whether that is on a layer of processing steps.
    pub(crate) fn traits(
        &mut self,
        space: &Space,
        colors: Option<&[f32]>,
        manner: Manner,
        technical: bool,
    ) -> Result<Traits> {
        let covering = (Traits::COVERING_OVERPRINT | Traits::OVERPRINTS).when(manner.overprint);
        let roles = self
            .spots
            .roles(space, &self.spaces, &self.plates, technical)?;
        let mut process = Traits::NONE;
        if let Some(Process {
            space: inner,
            places,
        }) = space.process()
        {
            let colors = colors.map(|colors| Process::pick(places, colors, space.channels()));
            process = self.traits(inner, colors.as_deref(), manner, technical)?;
        }
        let places = match &space.kind {
            Kind::Indexed { base, palette } => {
                let manner = Manner {
                    skips_zeros: false,
                    ..manner
                };
                return self.traits(base, Some(palette), manner, technical);
            }
            Kind::BlackInk(_) => return Ok(covering),
            Kind::Inks(_) => process_places(&roles),
            _ if space.channels() == 4 => [0, 1, 2, 3].map(Some),
            _ => {
                return Ok(covering
                    | Traits::NOT_INKS
                    | Traits::NOT_DEVICE_RGB.when(!space.is_device())
                    | Traits::COLORED.when(!is_neutral(space, colors)));
            }
        };
        let all = |place: usize, test: fn(f32) -> bool| {
            colors.is_some_and(|colors| {
                colors
                    .iter()
                    .skip(place)
                    .step_by(space.channels())
                    .all(|&tint| test(tint))
            })
        };
        let inked = places.map(|place| place.is_some_and(|place| !all(place, |tint| tint <= 0.0)));
        let painted = match manner.skips_zeros && space.is_device_cmyk() {
            true => inked,
            false => places.map(|place| place.is_some()),
        };
        let names_ink = roles.iter().any(|role| matches!(role, Role::Plate(_)));
        let converted = roles.iter().any(|role| matches!(role, Role::Converted(_)));
        let is_solid_black = painted[..BLACK] == [false; 3]
            && places[BLACK].is_some_and(|place| all(place, |tint| tint >= 1.0));
        let is_partial =
            painted.contains(&false) && (names_ink || (painted.contains(&true) && !is_solid_black));
        let is_blank = colors.is_some_and(|colors| {
            colors.len() == space.channels() && colors.iter().all(|&tint| tint <= 0.0)
        });
        let marks_nothing = !roles.is_empty() && roles.iter().all(|role| *role == Role::Special);
        let may_vanish = self.settings.overprint_black.is_none();
        let vanishes = may_vanish && is_blank && painted != [true; 4] && !marks_nothing;
        Ok(process
            | Traits::WHITE_OVERPRINT.when(manner.overprint && vanishes && process == Traits::NONE)
            | Traits::FOREIGN_CMYK.when(self.is_foreign(space, places))
            | Traits::OVERPRINTS
                .when(manner.overprint && (painted.contains(&true) || names_ink || converted))
            | Traits::FOUR_SOLIDS.when(colors == Some(&[1.0; 4]))
            | Traits::INKS
            | Traits::NOT_DEVICE_RGB
            | Traits::COLORED.when(inked[..BLACK].contains(&true) || names_ink || converted)
            | Traits::NAMES_PRESS_INK.when(names_ink)
            | Traits::CONVERTED_SPOT.when(converted)
            | Traits::SPOT_OVERPRINT.when(manner.overprint && converted)
            | Traits::PARTIAL_OVERPRINT.when(manner.overprint && is_partial)
            | covering.when(painted == [true; 4]))
    }

    /// Whether a space has process inks, at `places`, with a profile of their own.
    fn is_foreign(&self, space: &Space, places: [Option<usize>; 4]) -> bool {
        let is_other = |profile: &Profile| profile.serial != self.spaces.intended_cmyk;
        match &space.kind {
            Kind::Profiled { profile, is_device } => {
                !profile.is_own && (!is_device || is_other(profile))
            }
            Kind::Inks(inks) => places != [None; 4] && !inks.cmyk.is_own && is_other(&inks.cmyk),
            _ => false,
        }
    }
}

/// Where cyan, magenta, yellow and black are among a colour's components.
pub(super) fn process_places(roles: &[Role]) -> [Option<usize>; 4] {
    [0, 1, 2, 3].map(|ink| roles.iter().position(|role| *role == Role::Process(ink)))
}

/// Whether colours of a grey, RGB or Lab space are all grey.
pub(super) fn is_neutral(space: &Space, colors: Option<&[f32]>) -> bool {
    let is_gray = |color: &[f32]| match &space.kind {
        Kind::Cie(cie) if cie.ranges()[0][1] > 1.0 => cie.to_lab(color).chroma() < GRAY_CHROMA,
        _ => (color[0] - color[1]).abs().max((color[2] - color[1]).abs()) < GRAY_RGB,
    };
    match space.channels() {
        1 => true,
        3 => colors.is_some_and(|colors| colors.chunks_exact(3).all(is_gray)),
        _ => false,
    }
}
