//! The way from one space's values to inks. It is immutable, so threads can share it.

use std::borrow::Cow;
use std::sync::Arc;

use icas_profile::{Layout, Separator};

use super::Colorant;
use super::back::{Back, ROUNDING};
use super::cie::{Cie, srgb_gray};
use super::space::Process;
use super::spots::TINTS;
use crate::error::Result;
use crate::syntax::Object;

pub(crate) struct Mapping {
    pub(super) channels: usize,
    /// The components that go to the front, if not all of them.
    pub(super) picked: Option<Vec<usize>>,
    pub(super) front: Front,
    pub(super) back: Back,
    /// The components that do not go through the front, each with its place in the colour.
    pub(super) named: Vec<(usize, Named)>,
    pub(super) limits: Option<Limits>,
    /// How many inks the press has.
    pub(super) plates: usize,
    /// The plates of cyan, magenta, yellow and black.
    pub(super) process: Option<[usize; 4]>,
    /// Whether it overprints. A plate that gets no ink must then still be named, to knock out.
    pub(super) overprints: bool,
    /// What each output component prints on.
    pub(crate) colorants: Vec<Colorant>,
    /// If the values can stay as they are, the space to put them in.
    pub(crate) unchanged: Option<Object>,
}

/// How a colour's values become a pixel for the back.
pub(super) enum Front {
    AsTheyAre,
    /// RGB that is known to be grey.
    Green,
    Lab(Cie),
    /// A formula's colours that are known to be grey, as sRGB's grey.
    Lightness(Cie),
    /// DeviceGray, as CMYK.
    BlackInk,
    /// CMYK from the components at these places. Inks that have none are empty.
    Process([Option<usize>; 4]),
}

pub(super) enum Named {
    /// It goes to this colorant as it is.
    Through(Colorant),
    /// A converted spot: the press's inks at each of its tints.
    Recipe(Arc<[f32]>),
}

/// As dot areas from 0 to 1.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) total: f32,
    pub(super) min_dot: f32,
    pub(super) max_black: f32,
    pub(super) black_plate: usize,
}

/// Converted colours.
pub(crate) struct Inked {
    pub(crate) colorants: Vec<Colorant>,
    /// Each colour's dot areas side by side.
    pub(crate) areas: Vec<f32>,
}

impl Mapping {
    /// The dot areas of [`Self::colorants`] for each colour in `values`.
    pub(crate) fn apply(&self, values: &[f32]) -> Result<Vec<f32>> {
        let count = values.len() / self.channels;
        let mut inks = self.process_inks(values, count);
        let mut areas = Vec::with_capacity(count * self.colorants.len());
        for (color, inks) in values
            .chunks_exact(self.channels)
            .zip(inks.chunks_exact_mut(self.plates))
        {
            let tint = |place: usize| color[place].clamp(0.0, 1.0);
            for (place, named) in &self.named {
                match named {
                    Named::Through(Colorant::Plate(plate)) => {
                        overlay(&mut inks[*plate], tint(*place))
                    }
                    Named::Through(Colorant::Spot(_)) => {}
                    Named::Recipe(recipe) => {
                        for (plate, area) in inks.iter_mut().enumerate() {
                            overlay(area, recipe_at(recipe, plate, tint(*place)));
                        }
                    }
                }
            }
            if let Some(limits) = &self.limits {
                limits.apply(inks);
            }
            areas.extend(self.colorants.iter().map(|colorant| match colorant {
                Colorant::Plate(plate) => inks[*plate],
                spot => {
                    let is_it = |(_, named): &&(usize, Named)| matches!(named, Named::Through(to) if to == spot);
                    self.named.iter().find(is_it).map_or(0.0, |(place, _)| tint(*place))
                }
            }));
        }
        Ok(areas)
    }

    /// [`Self::apply`], in the fewest colorants: DeviceCMYK's four if they will do.
    pub(crate) fn convert(&self, values: &[f32]) -> Result<Inked> {
        Ok(self.trim(self.apply(values)?))
    }

    /// Drops the plates that get no ink anywhere in `areas`, unless they must knock out.
    pub(crate) fn trim(&self, areas: Vec<f32>) -> Inked {
        let width = self.colorants.len();
        let mut colorants = self.colorants.clone();
        if self.overprints || width == 0 {
            return Inked { colorants, areas };
        }
        let is_inked = |column: usize| {
            areas
                .iter()
                .skip(column)
                .step_by(width)
                .any(|&area| area > 0.0)
        };
        let column =
            |colorant: &Colorant| self.colorants.iter().position(|found| found == colorant);
        colorants.retain(|colorant| {
            matches!(colorant, Colorant::Spot(_)) || column(colorant).is_some_and(is_inked)
        });
        match self.process.map(|plates| plates.map(Colorant::Plate)) {
            Some(process) if colorants.iter().all(|colorant| process.contains(colorant)) => {
                colorants = process.to_vec();
            }
            _ if colorants.is_empty() => colorants.push(self.colorants[0]),
            _ => {}
        }
        let columns: Vec<Option<usize>> = colorants.iter().map(column).collect();
        let mut trimmed = Vec::with_capacity(areas.len() / width * columns.len());
        for color in areas.chunks_exact(width) {
            trimmed.extend(
                columns
                    .iter()
                    .map(|column| column.map_or(0.0, |at| color[at])),
            );
        }
        Inked {
            colorants,
            areas: trimmed,
        }
    }

    /// The separator that does the whole mapping by itself, if there is one.
    pub(crate) fn separator(&self) -> Option<(&Separator, Layout)> {
        let (
            Front::AsTheyAre,
            Back::Separate {
                separator,
                layout,
                plates,
                pure: None,
            },
        ) = (&self.front, &self.back)
        else {
            return None;
        };
        let in_order = plates
            .iter()
            .map(|&plate| Colorant::Plate(plate))
            .eq(self.colorants.iter().copied());
        (in_order && self.picked.is_none()).then_some((separator, *layout))
    }

    /// Each colour's inks side by side.
    fn process_inks(&self, values: &[f32], count: usize) -> Vec<f32> {
        let picked = self.picked.as_deref();
        let channels = picked.map_or(self.channels, <[usize]>::len);
        let picked = picked.map(|places| Process::pick(places, values, self.channels));
        let pixels = self
            .front
            .apply(picked.as_deref().unwrap_or(values), channels);
        let mut planes = vec![0.0; count * self.plates];
        self.back.apply(&pixels, count, &mut planes);
        let mut inks = Vec::with_capacity(planes.len());
        (0..count).for_each(|place| inks.extend(planes[place..].iter().step_by(count)));
        inks
    }
}

impl Front {
    /// The pixels of colours that have `channels` values each.
    pub(super) fn apply<'a>(&self, values: &'a [f32], channels: usize) -> Cow<'a, [f32]> {
        let colors = values.chunks_exact(channels);
        match self {
            Self::AsTheyAre => values.into(),
            Self::Green => colors.map(|rgb| rgb[1]).collect(),
            Self::Lab(cie) => {
                let lab = |color| <[f64; 3]>::from(cie.to_lab(color)).map(|value| value as f32);
                colors.flat_map(lab).collect()
            }
            Self::Lightness(cie) => colors
                .map(|color| srgb_gray(cie.to_lab(color).l) as f32)
                .collect(),
            Self::BlackInk => {
                let mut cmyk = vec![0.0; 4 * values.len()];
                for (inks, gray) in cmyk.as_chunks_mut::<4>().0.iter_mut().zip(values) {
                    inks[3] = 1.0 - gray;
                }
                cmyk.into()
            }
            Self::Process(places) => colors
                .flat_map(|color| places.map(|place| place.map_or(0.0, |place| color[place])))
                .collect(),
        }
    }
}

/// Two screens of one ink cover what either covers.
pub(super) fn overlay(area: &mut f32, more: f32) {
    *area += more * (1.0 - *area);
}

/// One ink's dot area for a tint of a converted spot.
pub(super) fn recipe_at(recipe: &[f32], plate: usize, tint: f32) -> f32 {
    let inks = recipe.len() / TINTS;
    let position = tint * (TINTS - 1) as f32;
    let step = (position as usize).min(TINTS - 2);
    let share = position - step as f32;
    recipe[step * inks + plate] * (1.0 - share) + recipe[(step + 1) * inks + plate] * share
}

impl Limits {
    /// Whether any colour of that many inks could be changed.
    pub(super) fn can_bind(&self, inks: usize) -> bool {
        inks as f32 > self.total || self.min_dot > 0.0 || self.max_black < 1.0
    }

    pub(super) fn apply(&self, inks: &mut [f32]) {
        let black = inks[self.black_plate].min(self.max_black);
        inks[self.black_plate] = 0.0;
        let colored: f32 = inks.iter().sum();
        // A RIP rounds each tint, and the limit must hold after that. Solids need no rounding.
        let tints = inks
            .iter()
            .chain([&black])
            .filter(|area| area.fract() > 0.0)
            .count();
        if colored + black + tints as f32 * ROUNDING > self.total && colored > 0.0 {
            let room = self.total - black - inks.len() as f32 * ROUNDING;
            let scale = (room / colored).clamp(0.0, 1.0);
            inks.iter_mut().for_each(|area| *area *= scale);
        }
        inks[self.black_plate] = black;
        for area in inks.iter_mut().filter(|area| **area < self.min_dot) {
            *area = 0.0;
        }
    }
}
