//! Objects too fine to stand plates out of register. Black ones may overprint, and others may print
//! in fewer inks. Converting and drawing both ask here, so that they agree.

use std::sync::Arc;

use super::recipes::{Rules, inks_in};
use super::{Colorant, Manner, Planner, Space};
use crate::FineColor;
use crate::error::Result;

/// From this dot area black counts as solid, and below the second any ink as none. Both allow for
/// the rounding in a separator's table.
const SOLID: f64 = 0.995;
const NO_INK: f64 = 0.001;

/// How a flat colour is painted, in place of how the document says.
pub(crate) struct Restyled {
    /// The press's inks that it has, with their dot areas. Paper has none.
    pub(crate) inks: Vec<(usize, f32)>,
    pub(crate) overprints: bool,
}

impl Planner<'_> {
    /// `manner`, for an object that is as fine as type of `size` points, if it is fine at all.
    pub(crate) fn sized(&self, manner: Manner, size: Option<f64>) -> Manner {
        let is_within = |most: Option<f64>| {
            size.zip(most)
                .is_some_and(|(size, most)| size <= most * 1.001)
        };
        Manner {
            may_overprint: is_within(self.settings.overprint_black),
            is_fine: is_within(self.settings.fine_inks.map(|(_, size)| size)),
            ..manner
        }
    }

    /// What becomes of a flat colour, if the settings change it.
    pub(crate) fn restyle(
        &mut self,
        space: &Arc<Space>,
        values: &[f32],
        manner: Manner,
    ) -> Result<Option<Restyled>> {
        let may_vanish = manner.overprint && self.settings.overprint_black.is_some();
        if !manner.may_overprint && !manner.is_fine && !may_vanish {
            return Ok(None);
        }
        let knocking_out = Manner {
            overprint: false,
            ..manner
        };
        let Some(areas) = self.press_inks(space, values, knocking_out)? else {
            return Ok(None);
        };
        let is_black = self
            .press
            .black_ink()
            .is_some_and(|black| areas[black] >= SOLID);
        let (areas, overprints) = match inks_in(&areas) {
            0 if may_vanish => (areas, false),
            1 if is_black && manner.may_overprint => (areas, true),
            _ if manner.is_fine && !manner.overprint => match self.in_fewer_inks(areas) {
                Some(areas) => {
                    let black = self
                        .press
                        .black_ink()
                        .filter(|&black| areas[black] >= SOLID);
                    let overprints =
                        manner.may_overprint && black.is_some() && inks_in(&areas) == 1;
                    (areas, overprints)
                }
                None => return Ok(None),
            },
            _ => return Ok(None),
        };
        let inks = areas.iter().enumerate().filter(|(_, area)| **area > 0.0);
        Ok(Some(Restyled {
            inks: inks.map(|(plate, &area)| (plate, area as f32)).collect(),
            overprints,
        }))
    }

    /// The dot area of each of the press's inks, unless the colour prints on other plates or on all.
    fn press_inks(
        &mut self,
        space: &Arc<Space>,
        values: &[f32],
        manner: Manner,
    ) -> Result<Option<Vec<f64>>> {
        let (space, values) = space.look_up(values.to_vec());
        let other = self.other_black(&space, &values, manner)?;
        let (space, values) = other.unwrap_or((space, values));
        let mapping = self.plan(&space, Some(&values), manner)?;
        let mut areas = vec![0.0; self.plates.count()];
        for (colorant, area) in mapping.colorants.iter().zip(mapping.apply(&values)?) {
            match *colorant {
                _ if f64::from(area) < NO_INK => {}
                Colorant::Plate(plate) => areas[plate] = area.into(),
                Colorant::Spot(_) => return Ok(None),
            }
        }
        Ok((!mapping.colorants.is_empty()).then_some(areas))
    }

    /// The nearest recipe in as few inks as fine objects may have, unless this is one. Its cost is noted.
    fn in_fewer_inks(&mut self, before: Vec<f64>) -> Option<Vec<f64>> {
        let (most, _) = self
            .settings
            .fine_inks
            .filter(|&(most, _)| inks_in(&before) > most)?;
        if let Some(known) = self.fine_colors.iter().find(|known| known.before == before) {
            return Some(known.after.clone());
        }
        let aim = self.press.predict(&before);
        let after = Rules::new(self.press, self.settings, Some(most)).mend(&before, aim)?;
        self.fine_colors.push(FineColor {
            delta_e: self.press.predict(&after).delta_e(aim),
            after: after.clone(),
            before,
        });
        Some(after)
    }
}
