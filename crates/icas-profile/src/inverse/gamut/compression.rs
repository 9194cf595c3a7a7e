//! The perceptual intent's compression, which keeps detail in colours that clipping would flatten.
//!
//! Colours just inside the gamut give up a little ink, and those outside share the room that this
//! makes, with the source's most vivid still reaching the solids.
//!
//! **Contract.** Where the source has no colours beyond the press's, nothing changes. Only the two
//! chromatic inks are lessened, so a clean colour never takes black.

use crate::inverse::appearance::{Appearance, distance};
use crate::inverse::exact::{Exact, Printable};

/// An excess counts up to this many ΔE00, which is about sRGB's greatest on coated paper. A space
/// like ProPhoto goes far beyond it, but its pictures do not.
const MOST_EXCESS: f64 = 15.0;
/// An excess of less than this many ΔE00 cannot be seen, and is only clipped.
const LEAST_EXCESS: f64 = 1.0;
/// An excess makes room within this many ΔE00 of where it lands: three times the distance between
/// the source's samples, so that they merge.
const REACH: f64 = 25.0;
/// Dot areas up to this are never lessened.
const KNEE: f64 = 0.5;
/// The most that a solid is lessened, as a dot area. Tuned.
const MOST_ROOM: f64 = 0.07;
/// The excess in ΔE00 that gets half of that. Tuned.
const HALF_ROOM_EXCESS: f64 = 4.0;
/// The share of the lost darkness that is given back. Tuned.
const DARKNESS_RETURNED: f64 = 0.55;
/// Within this much L* of black it fades out, so that dark colours keep some chroma.
const BLACK_MARGIN: f64 = 3.0;

/// How far a source exceeds a press, from place to place on the gamut's surface.
pub(in crate::inverse) struct Compression {
    /// Where some of the source's colours land, in the uniform space, and from how many ΔE00 outside.
    overflows: Vec<([f64; 3], f64)>,
    /// The press's darkest grey.
    black: Appearance,
}

impl Compression {
    /// From what gamut mapping made of colours all over the source's surface.
    pub(in crate::inverse) fn new(
        mapped: impl Iterator<Item = (Printable, f64)>,
        black: Appearance,
    ) -> Self {
        let overflow = |(found, excess): (Printable, f64)| {
            let excess = excess.min(MOST_EXCESS) - LEAST_EXCESS;
            (excess > 0.0).then(|| (found.color().uniform(), excess))
        };
        Self {
            overflows: mapped.filter_map(overflow).collect(),
            black,
        }
    }

    /// The most ΔE00 by which the source exceeds the press near a printable colour.
    fn overflow(&self, color: [f64; 3]) -> f64 {
        let nearby = |&(other, excess): &([f64; 3], f64)| {
            excess * (1.0 - (distance(other, color) / REACH).powi(2))
        };
        self.overflows.iter().map(nearby).fold(0.0, f64::max)
    }

    /// What becomes of a colour that gamut mapping brought to `found` from `excess` ΔE00 outside.
    pub(in crate::inverse) fn apply(
        &self,
        exact: &Exact,
        aim: Appearance,
        found: Printable,
        excess: f64,
    ) -> Printable {
        self.lessened(exact, self.deepened(exact, aim, found), excess)
    }

    /// Gamut mapping buys chroma for a dark, vivid colour with lightness, so that a whole range of
    /// blues would print near the solid. This gives some of the darkness back.
    fn deepened(&self, exact: &Exact, aim: Appearance, found: Printable) -> Printable {
        let color = found.color();
        let lightened = color.lightness() - aim.lightness();
        if lightened <= 0.0 {
            return found;
        }
        let share = DARKNESS_RETURNED * lightened
            / (color.lightness() - self.black.lightness()).max(lightened + BLACK_MARGIN);
        let target = color.toward(self.black, share);
        exact.nearest_from(target, target.weights(), found.cube, found.place())
    }

    fn lessened(&self, exact: &Exact, found: Printable, excess: f64) -> Printable {
        let [first, second, darkness] = found.place();
        let knee = KNEE;
        let fullness = (first.max(second) - knee) / (1.0 - knee);
        if fullness <= 0.0 {
            return found;
        }
        let overflow = self.overflow(found.color().uniform());
        if excess >= overflow {
            return found;
        }
        let room = MOST_ROOM * overflow / (overflow + HALF_ROOM_EXCESS);
        let kept = 1.0 - room * fullness * fullness * (1.0 - excess / overflow);
        exact.at(found.cube, [kept * first, kept * second, darkness])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::inverse::testing::{inverse, mapped, presses};
    use crate::{Black, Lab};

    #[test]
    fn room_is_made_only_where_the_source_exceeds_the_press() {
        let press = &presses()[0];
        let inverse = inverse(press, Black::MinInk);
        let exact = &inverse.gamut.as_ref().unwrap().exact;
        let vivid_red = mapped(&inverse, Lab::new(52.0, 85.0, 70.0));
        let compression = Compression::new([vivid_red].into_iter(), Appearance([17.0, 0.0, 0.0]));
        let compressed = |inks: [f64; 4]| {
            let (found, excess) = mapped(&inverse, press.predict(&inks));
            inverse.gcr.areas(
                compression
                    .apply(exact, found.color(), found, excess)
                    .amounts(&inverse.gcr),
            )
        };
        let red = compressed([0.0, 0.95, 0.95, 0.0]);
        assert!((0.88..0.94).contains(&red[1]) && red[3] < 0.002, "{red:?}");
        assert!((compressed([0.95, 0.0, 0.3, 0.0])[0] - 0.95).abs() < 0.002);
        let kept = compression.apply(exact, vivid_red.0.color(), vivid_red.0, vivid_red.1);
        assert_eq!(kept.place(), vivid_red.0.place());
    }
}
