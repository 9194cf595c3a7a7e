//! The limit on black ink.
//!
//! Every earlier stage works as if black could be solid. A limit that they knew of would lighten
//! the press's black, and tone mapping and gamut mapping would then lighten every dark colour with
//! it, even a navy that takes next to no black.
//!
//! **Contract.** Amounts within the limit stay as they are. In the others black stops at the limit,
//! and the grey component makes up for it as far as it can, in the black modes that have one.

use icas_core::Mix;

use super::appearance::Appearance;
use super::exact::{Cube, Exact};
use super::gcr::{Amounts, Gcr, Stage};
use super::{Inverse, NEUTRAL_WEIGHTS};
use crate::{Black, Press};

/// The colours that the press prints with black at its limit.
pub(super) struct MakeUp {
    gcr: Gcr,
    exact: Exact,
}

impl MakeUp {
    /// `None` if black may be solid, or no other ink may take its place.
    pub(super) fn new(press: &Press, gcr: &Gcr) -> Option<Self> {
        (gcr.inking.max_black < 1.0 && gcr.inking.black != Black::MinInk).then(|| {
            let gcr = gcr.up_to_max_black();
            Self {
                exact: Exact::new(press, &gcr),
                gcr,
            }
        })
    }
}

impl Inverse<'_> {
    /// The amounts within the limit on black. Other inks make up for `share` of what that takes away.
    pub(super) fn within_max_black(&self, amounts: Amounts, share: f64) -> Amounts {
        let most = self.gcr.inking.max_black;
        if amounts.mix.black.min(1.0) <= most {
            return amounts;
        }
        let cut = Amounts {
            mix: Mix {
                black: most,
                ..amounts.mix
            },
            ..amounts
        };
        let Some(MakeUp { gcr, exact }) = self.make_up.as_ref().filter(|_| share > 0.0) else {
            return cut;
        };
        let Amounts { mix, gray } = self.gcr.held(amounts);
        let cube = Cube {
            sector: mix.sector,
            stage: Stage::Deep,
        };
        let found = exact.nearest_from(
            Appearance::of_lab(self.printed(amounts)),
            NEUTRAL_WEIGHTS,
            cube,
            [mix.areas[0], mix.areas[1], gray],
        );
        let made_up = gcr.held(found.amounts(gcr));
        if share < 1.0 {
            gcr.held(self.points().blend(cut, made_up, share))
        } else {
            made_up
        }
    }
}
