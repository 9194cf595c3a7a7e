//! From the colours of a space to a scene's paints.

use std::sync::Arc;

use icas_profile::Cmyk;

use super::context::Transfer;
use super::{Context, Reader};
use crate::color::{Manner, Reading, Restyled, Space, Traits};
use crate::content::{Color, ColorKey, State};
use crate::error::Result;
use crate::scene::{Blend, Channel, Mixing, Paint, SpotPlate, Values};
use crate::{Concern, Fate};

/// A flat colour, how it is used, and whether it is translucent.
pub(super) type FlatKey = (ColorKey, UsageKey, bool);
pub(super) type UsageKey = (Manner, [bool; 2], Option<Vec<u8>>, Option<u32>);

/// All but its values that decides what a paint is.
#[derive(Clone)]
pub(super) struct Usage {
    pub(super) manner: Manner,
    pub(super) in_mask: bool,
    technical: bool,
    pub(super) transfer: Option<Arc<Transfer>>,
    home: Option<u32>,
}

impl Usage {
    pub(super) fn new(manner: Manner, state: &State, context: &Context) -> Self {
        Self {
            manner: Manner {
                overprint: manner.overprint && !state.in_mask,
                ..manner
            },
            in_mask: state.in_mask,
            technical: state.technical,
            transfer: context.transfer.clone(),
            home: context.home,
        }
    }

    pub(super) fn key(&self) -> UsageKey {
        let transfer = self.transfer.as_ref().map(|transfer| transfer.key.clone());
        (
            self.manner,
            [self.in_mask, self.technical],
            transfer,
            self.home,
        )
    }

    /// Colours as the document means them: out of their palette, in a soft mask out of their inks,
    /// and through the transfer curves. Also returns whether a transfer curve could not act.
    pub(super) fn meant(
        &self,
        space: &Arc<Space>,
        values: Vec<f32>,
    ) -> Result<(Arc<Space>, Vec<f32>, bool)> {
        let (mut space, mut values) = space.look_up(values);
        if self.in_mask {
            (space, values) = space.alternate(values)?;
        }
        let is_ignored =
            (self.transfer.as_ref()).is_some_and(|transfer| !transfer.apply(&space, &mut values));
        Ok((space, values, is_ignored))
    }
}

impl Reader<'_, '_> {
    /// The place of a flat colour's paint.
    pub(super) fn flat(
        &mut self,
        color: &Color,
        manner: Manner,
        (state, context): (&State, &Context),
        mixing: Mixing,
    ) -> Result<usize> {
        let is_translucent = mixing.blend == Blend::Normal && !mixing.is_plain();
        let mut usage = Usage::new(manner, state, context);
        let key = (color.key(), usage.key(), is_translucent);
        if let Some(&paint) = self.flats.get(&key) {
            return Ok(paint);
        }
        let (mut space, mut values) = self.meant(&usage, &color.space, color.values.clone())?;
        let planner = &mut self.drawing.planner;
        let restyled = (!usage.in_mask).then(|| planner.restyle(&space, &values, usage.manner));
        if let Some(restyled) = restyled.transpose()?.flatten() {
            let paint = self.in_inks(restyled);
            return Ok(*self.flats.entry(key).or_insert(paint));
        }
        // Overprint mode does not reach through an indexed space.
        usage.manner.skips_zeros &= Arc::ptr_eq(&space, &color.space);
        let mut other = match usage.in_mask {
            true => None,
            false => self
                .drawing
                .planner
                .other_black(&space, &values, usage.manner)?,
        };
        // A blend mode must see the document's own values, whether it is this object's or one's above.
        if let Some(black) = other.take_if(|_| is_translucent) {
            (space, values) = black;
        }
        let mut reading = self.reading(&usage, &space, Some(&values))?;
        if usage.manner.skips_zeros && space.is_device_cmyk() {
            reading.painted = [0, 1, 2, 3].map(|ink| values[ink] > 0.0);
        }
        let read = reading.apply(&values);
        let inks = match &other {
            Some((space, values)) => {
                let reading = self.reading(&usage, space, Some(values))?;
                self.inks(&reading, &reading.apply(values))
            }
            None => self.inks(&reading, &read),
        };
        let paint = self.add_paint(&usage, &reading, Values::Flat { values: read, inks });
        self.scene.paints[paint].is_restyled = other.is_some();
        Ok(*self.flats.entry(key).or_insert(paint))
    }

    pub(super) fn inks(&self, reading: &Reading, color: &[f32]) -> Vec<f32> {
        let mut inks = vec![0.0; self.scene.inks];
        if let Some(inker) = &reading.inker {
            inker.separate(&color[..inker.pixel_channels()], &mut inks);
        }
        inks
    }

    /// The place of a paint that names the press's inks, and so is not separated again.
    fn in_inks(&mut self, Restyled { inks, overprints }: Restyled) -> usize {
        let mut paint = self.blank_paint();
        paint.named = inks.iter().map(|&(plate, _)| Channel::Ink(plate)).collect();
        paint.values = Values::Flat {
            values: inks.iter().map(|&(_, area)| area).collect(),
            inks: vec![0.0; self.scene.inks],
        };
        paint.overprints = overprints;
        paint.spared = [overprints; 4];
        self.push_paint(paint)
    }

    /// The place of a paint that is solid on the plates of all the press's inks.
    pub(super) fn registration(&mut self) -> usize {
        let mut paint = self.blank_paint();
        paint.named = vec![Channel::Press];
        paint.values = Values::Flat {
            values: vec![1.0],
            inks: vec![0.0; self.scene.inks],
        };
        self.push_paint(paint)
    }

    /// It paints paper.
    pub(super) fn blank_paint(&self) -> Paint {
        Paint {
            values: Values::Flat {
                values: Vec::new(),
                inks: vec![0.0; self.scene.inks],
            },
            opacity: None,
            model: None,
            named: Vec::new(),
            inker: None,
            overprints: false,
            spared: [false; 4],
            is_transferred: false,
            is_restyled: false,
            mixture: 0,
        }
    }

    pub(super) fn push_paint(&mut self, paint: Paint) -> usize {
        self.scene.paints.push(paint);
        self.homes.push(None);
        self.scene.paints.len() - 1
    }

    /// As [`Usage::meant`], with its warning.
    pub(super) fn meant(
        &mut self,
        usage: &Usage,
        space: &Arc<Space>,
        values: Vec<f32>,
    ) -> Result<(Arc<Space>, Vec<f32>)> {
        let (space, values, is_ignored) = usage.meant(space, values)?;
        if is_ignored {
            self.warn(Concern::NotApplied("a transfer curve on Lab colour"));
        }
        Ok((space, values))
    }

    /// How colours are read, with what must be said of them. `colors` are all of them, or enough to
    /// stand for them, if they are known.
    pub(super) fn reading(
        &mut self,
        usage: &Usage,
        space: &Space,
        colors: Option<&[f32]>,
    ) -> Result<Reading> {
        if !usage.in_mask {
            let traits =
                self.drawing
                    .planner
                    .traits(space, colors, usage.manner, usage.technical)?;
            if traits.has(Traits::WHITE_OVERPRINT) {
                self.warn(Concern::WhiteOverprint);
            }
            if traits.has(Traits::FOREIGN_CMYK)
                && self.drawing.settings.options.cmyk != Cmyk::Reseparate
            {
                self.warn(Concern::ProfileIgnored);
            }
        }
        self.drawing
            .planner
            .reading(space, colors, usage.manner, !usage.in_mask)
    }

    pub(super) fn add_paint(&mut self, usage: &Usage, reading: &Reading, values: Values) -> usize {
        let place = self.push_paint(self.blank_paint());
        self.set_paint(place, usage, reading, values);
        place
    }

    pub(super) fn set_paint(
        &mut self,
        place: usize,
        usage: &Usage,
        reading: &Reading,
        values: Values,
    ) {
        let named: Vec<Channel> = reading
            .named
            .iter()
            .map(|&channel| self.on_page(channel))
            .collect();
        let overprints = usage.manner.overprint && !named.contains(&Channel::All);
        let paint = Paint {
            values,
            model: reading.model.clone(),
            inker: reading.inker.clone(),
            overprints,
            spared: reading.painted.map(|is_painted| overprints && !is_painted),
            named,
            is_transferred: usage.transfer.is_some(),
            ..self.blank_paint()
        };
        if let Some(model) = reading.model.as_ref().filter(|_| !usage.in_mask) {
            let group = usage
                .home
                .map(|home| self.scene.models[home as usize].clone());
            let manner = Manner {
                intent: usage.manner.intent,
                compensation: usage.manner.compensation,
                // A colour that names the press's other inks is the designer's own separation.
                held: paint
                    .named
                    .iter()
                    .any(|channel| matches!(channel, Channel::Ink(_))),
                ..Manner::default()
            };
            self.homes[place] = Some((group.or_else(|| model.whole()), manner));
        }
        self.scene.paints[place] = paint;
    }

    /// A kept spot gets one of the page's plates when it is first painted there.
    fn on_page(&mut self, channel: Channel) -> Channel {
        let Channel::Spot(spot) = channel else {
            return channel;
        };
        let place = self.spots.iter().position(|&known| known == spot);
        Channel::Spot(place.unwrap_or_else(|| {
            let found = self.drawing.planner.spots.get(spot);
            self.scene.spots.push(SpotPlate {
                name: found.name.clone(),
                color: found.color,
                is_technical: found.fate == Fate::Technical,
            });
            self.spots.push(spot);
            self.spots.len() - 1
        }))
    }
}
