//! Colour for drawing. A converted colour goes from its space to inks in one step. A drawn one stops
//! halfway, as process colour and named channels, where it can blend with others.

use std::sync::Arc;

use icas_profile::{Cmyk, Layout};

use super::back::{Back, ROUNDING};
use super::mapping::{Front, Limits, overlay, recipe_at};
use super::planner::ProcessPart;
use super::plates::BLACK;
use super::recast::Recasting;
use super::space::Process;
use super::spots::Role;
use super::{Kind, Manner, Model, Planner, Space};
use crate::error::Result;

/// A component of a colour that is not process colour. Each blends on its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Channel {
    /// One of the press's inks, by its plate.
    Ink(usize),
    /// A spot that keeps its plate, by its place among the page's.
    Spot(usize),
    /// A spot that prints in the press's inks, by its place among the document's.
    Recipe(usize),
    /// The plate of every one of the press's inks, whatever the limit.
    Press,
    /// Those, and the plate of every spot.
    All,
}

/// Separates the process colours of one model.
#[derive(Clone)]
pub struct Inker {
    model: Model,
    front: Arc<Front>,
    back: Back,
    is_limited: bool,
    /// What is done in place of separating, if anything.
    recasting: Option<Recasting>,
}

impl Inker {
    /// The values of one pixel.
    pub fn pixel_channels(&self) -> usize {
        self.model.channels()
    }

    /// Sets `inks`, which has a blank plane for each of the press's inks. No limit is held yet but
    /// the separator's own.
    pub fn separate(&self, pixels: &[f32], inks: &mut [f32]) {
        let count = pixels.len() / self.pixel_channels();
        if let Some(recasting) = &self.recasting {
            return recasting.apply(pixels, &self.model, count, inks);
        }
        let pixels = self.front.apply(pixels, self.pixel_channels());
        self.back.apply(&pixels, count, inks);
    }

    pub(crate) fn is_like(&self, other: &Self) -> bool {
        self.back.is_like(&other.back)
    }
}

/// How a space's values become process colour and tints.
pub(crate) struct Reading {
    channels: usize,
    picked: Option<Vec<usize>>,
    front: Front,
    /// Whether the front gives CMYK of which only black is used. That is then read as grey.
    is_black_ink: bool,
    places: Vec<usize>,
    pub(crate) model: Option<Model>,
    /// Kept spots are numbered as in the document.
    pub(crate) named: Vec<Channel>,
    pub(crate) inker: Option<Inker>,
    /// Which of cyan, magenta, yellow and black it paints when it overprints.
    pub(crate) painted: [bool; 4],
}

impl Reading {
    /// Whether [`Self::apply`] changes nothing.
    pub(crate) fn is_direct(&self) -> bool {
        matches!(self.front, Front::AsTheyAre) && !self.is_black_ink && self.picked.is_none()
    }

    /// The least and the most that each of the resulting values can be.
    pub(crate) fn ranges(&self) -> Vec<[f32; 2]> {
        let mut ranges = self.model.as_ref().map(Model::ranges).unwrap_or_default();
        ranges.extend(self.named.iter().map(|_| [0.0, 1.0]));
        ranges
    }

    pub(crate) fn apply(&self, values: &[f32]) -> Vec<f32> {
        let picked =
            (self.picked.as_deref()).map(|places| Process::pick(places, values, self.channels));
        let channels = self.picked.as_ref().map_or(self.channels, Vec::len);
        let mut pixels = self
            .front
            .apply(picked.as_deref().unwrap_or(values), channels)
            .into_owned();
        if self.is_black_ink {
            pixels = pixels
                .chunks_exact(4)
                .map(|cmyk| 1.0 - cmyk[BLACK])
                .collect();
        }
        let process = self.model.as_ref().map_or(0, Model::channels);
        let mut read =
            Vec::with_capacity(values.len() / self.channels * (process + self.places.len()));
        let ranges = self.ranges();
        for (index, color) in values.chunks_exact(self.channels).enumerate() {
            let own = pixels[index * process..][..process].iter();
            let all = own.chain(self.places.iter().map(|&place| &color[place]));
            read.extend(
                all.zip(&ranges)
                    .map(|(value, [low, high])| value.max(*low).min(*high)),
            );
        }
        read
    }
}

impl Planner<'_> {
    /// As [`Planner::plan`], for drawing. Colours that do not `print` get no inks, and must not be
    /// in a space of inks.
    pub(crate) fn reading(
        &mut self,
        space: &Space,
        colors: Option<&[f32]>,
        manner: Manner,
        prints: bool,
    ) -> Result<Reading> {
        let roles = self.spots.roles(space, &self.spaces, &self.plates, false)?;
        let mut reading = Reading {
            channels: space.channels(),
            picked: space.process().map(|process| process.places.clone()),
            front: Front::AsTheyAre,
            is_black_ink: false,
            places: Vec::new(),
            model: None,
            named: Vec::new(),
            inker: None,
            painted: [false; 4],
        };
        for (place, role) in roles.iter().enumerate() {
            let channel = match *role {
                Role::Plate(plate) => Channel::Ink(plate),
                Role::Kept(spot) => Channel::Spot(spot),
                Role::Converted(spot) => Channel::Recipe(spot),
                Role::Special if space.ink_name(place) == b"All" => Channel::All,
                Role::Special | Role::Process(_) | Role::Component => continue,
            };
            if !reading.named.contains(&channel) {
                reading.named.push(channel);
                reading.places.push(place);
            }
        }
        let manner = knocking_out(manner);
        let Some(part) = self.process_part(space, &roles, colors, manner)? else {
            reading.front = Front::Process([None; 4]);
            return Ok(reading);
        };
        let ProcessPart {
            profile,
            front,
            layout,
            painted,
        } = part;
        let has_no_color = |colors: &[f32]| {
            let pixels = front.apply(colors, reading.channels);
            pixels
                .chunks_exact(4)
                .all(|cmyk| cmyk[..BLACK].iter().all(|&tint| tint <= 0.0))
        };
        reading.is_black_ink = layout == Layout::Cmyk
            && (painted[..BLACK] == [false; 3]
                || (reading.picked.is_none() && colors.is_some_and(has_no_color)));
        // Grey names all four inks, though it uses one.
        let is_gray = matches!(space.kind, Kind::BlackInk(_));
        reading.painted = if is_gray { [true; 4] } else { painted };
        reading.front = front;
        let layout = if reading.is_black_ink {
            Layout::Gray
        } else {
            layout
        };
        let model = Model { layout, profile };
        if prints {
            let front = if reading.is_black_ink {
                Front::BlackInk
            } else {
                Front::AsTheyAre
            };
            let back = self.plan(space, colors, manner)?.back;
            reading.inker = Some(self.inker(&model, front, back));
        }
        reading.model = Some(model);
        Ok(reading)
    }

    /// How mixtures in a space are separated. With `is_gray`, they are known to be so.
    pub(crate) fn mixture(
        &mut self,
        model: &Model,
        is_gray: bool,
        manner: Manner,
    ) -> Result<Inker> {
        let gray = vec![0.5; model.channels()];
        let mapping = self.plan(
            &model.space(),
            is_gray.then_some(&gray),
            knocking_out(manner),
        )?;
        Ok(self.inker(model, mapping.front, mapping.back))
    }

    fn inker(&self, model: &Model, front: Front, back: Back) -> Inker {
        let recast = self.settings.recast.as_ref().zip(self.plates.process);
        Inker {
            recasting: recast
                .and_then(|(recast, plates)| recast.of(model, &self.settings.options, plates)),
            model: model.clone(),
            front: Arc::new(front),
            back,
            is_limited: self.settings.options.cmyk != Cmyk::Keep || model.profile.channels() != 4,
        }
    }

    /// What is done to drawn inks at the very end.
    pub(crate) fn finish(&self) -> Finish {
        Finish {
            inks: self.plates.count(),
            limits: self.limits(),
            keeps_inks: self.settings.options.cmyk == Cmyk::Keep,
            recipes: self
                .spots
                .spots
                .iter()
                .map(|spot| spot.recipe.clone())
                .collect(),
        }
    }
}

/// The renderer sees to overprint itself.
fn knocking_out(manner: Manner) -> Manner {
    Manner {
        overprint: false,
        ..manner
    }
}

impl Space {
    fn ink_name(&self, place: usize) -> &[u8] {
        match &self.kind {
            Kind::Inks(inks) => &inks.names[place],
            _ => b"",
        }
    }

    /// Whether its components are cyan, magenta, yellow and black.
    pub(crate) fn is_process_inks(&self) -> bool {
        let is_process = |place| super::plates::process_name(self.ink_name(place)).is_some();
        self.channels() == 4
            && (matches!(self.kind, Kind::Profiled { .. }) || (0..4).all(is_process))
    }

    /// Whether it names no ink but `None`.
    pub(crate) fn marks_nothing(&self) -> bool {
        match &self.kind {
            Kind::Inks(inks) => inks.names.iter().all(|name| name == b"None"),
            Kind::Indexed { base, .. } => base.marks_nothing(),
            _ => false,
        }
    }

    /// Colours of inks as values of their alternate space. Others are returned as they are.
    pub(crate) fn alternate(self: &Arc<Self>, values: Vec<f32>) -> Result<(Arc<Self>, Vec<f32>)> {
        let Kind::Inks(inks) = &self.kind else {
            return Ok(self.look_up(values));
        };
        let mut alternate = Vec::new();
        for tints in values.chunks_exact(inks.names.len()) {
            let tints = Vec::from_iter(tints.iter().map(|tint| f64::from(tint.clamp(0.0, 1.0))));
            (inks.tint_transform).push(&tints, inks.alternate.channels(), &mut alternate)?;
        }
        inks.alternate.alternate(alternate)
    }

    /// For each component, which of a graphics state's four transfer curves acts on it, and whether
    /// it is a tint. Lab has none.
    pub(crate) fn transfer_curves(&self) -> Vec<(usize, bool)> {
        match (&self.kind, self.channels()) {
            (Kind::Inks(inks), _) => {
                let curve =
                    |name: &Vec<u8>| (super::plates::process_name(name).unwrap_or(BLACK), true);
                inks.names.iter().map(curve).collect()
            }
            _ if self.ranges().iter().any(|range| *range != [0.0, 1.0]) => Vec::new(),
            (_, 1) => vec![(BLACK, false)],
            (_, channels) => (0..channels).map(|curve| (curve, channels == 4)).collect(),
        }
    }
}

/// Adds converted spots to a page's inks, and holds them to the limits.
pub(crate) struct Finish {
    inks: usize,
    limits: Limits,
    keeps_inks: bool,
    recipes: Vec<Arc<[f32]>>,
}

impl Finish {
    pub(crate) fn add(&self, channel: Channel, tints: &[f32], inks: &mut [f32]) {
        for (plate, areas) in inks.chunks_exact_mut(tints.len()).enumerate() {
            for (area, &tint) in areas.iter_mut().zip(tints) {
                match channel {
                    Channel::Ink(own) if own == plate => overlay(area, tint),
                    Channel::Recipe(spot) => {
                        overlay(area, recipe_at(&self.recipes[spot], plate, tint))
                    }
                    _ => break,
                }
            }
        }
    }

    pub(crate) fn limit(&self, inker: Option<&Inker>, has_recipe: bool, inks: &mut [f32]) {
        if !has_recipe && !inker.map_or(!self.keeps_inks, |inker| inker.is_limited) {
            return;
        }
        let count = inks.len() / self.inks;
        let mut totals = vec![0.0; count];
        for areas in inks.chunks_exact(count) {
            totals
                .iter_mut()
                .zip(areas)
                .for_each(|(total, area)| *total += area);
        }
        let safe = match self.limits.can_bind(0) {
            true => 0.0,
            false => self.limits.total - self.inks as f32 * ROUNDING,
        };
        let mut color = vec![0.0; self.inks];
        for place in (0..count).filter(|&place| totals[place] > safe) {
            let areas = inks[place..].iter().step_by(count);
            color
                .iter_mut()
                .zip(areas)
                .for_each(|(to, from)| *to = *from);
            self.limits.apply(&mut color);
            let areas = inks[place..].iter_mut().step_by(count);
            areas.zip(&color).for_each(|(to, from)| *to = *from);
        }
    }
}
