//! Finds text and lines that are black or grey in four inks, as RGB black is after a conversion.

use icas_profile::Cmyk;

use super::{Kind, Manner, Planner, Space};
use crate::error::Result;

/// A mix counts as grey up to this chroma, which the usual 50/40/40 stays under on coated paper.
const GRAY_CHROMA: f64 = 3.0;
/// A mix that is as dark as solid black, give or take [`BLACK_LIGHTNESS`], counts as black up to this
/// chroma: a cast shows less there, and 400% ink has about 6.
const BLACK_CHROMA: f64 = 10.0;
const BLACK_LIGHTNESS: f64 = 3.0;
/// The tints of black that are compared, from 1% to solid.
const TINTS: usize = 100;

impl Planner<'_> {
    /// The black ink that should stand for a CMYK colour, if that is neutral line art.
    pub(crate) fn plain_black(
        &self,
        space: &Space,
        values: &[f32],
        manner: Manner,
    ) -> Result<Option<Vec<f32>>> {
        let may_change = manner.is_line_art
            && !manner.held
            && !manner.overprint
            && self.settings.options.cmyk == Cmyk::Reseparate;
        let is_mixed = values.len() == 4 && values.iter().filter(|&&tint| tint > 0.0).count() > 1;
        if !may_change || !is_mixed || !matches!(space.kind, Kind::Profiled { .. }) {
            return Ok(None);
        }
        let black = |tint: usize| [0.0, 0.0, 0.0, tint as f32 / TINTS as f32];
        let [color, solid] = space.to_lab(&[values, &black(TINTS)].concat())?[..] else {
            return Ok(None);
        };
        if color.l < solid.l + BLACK_LIGHTNESS && color.chroma() < BLACK_CHROMA {
            return Ok(Some(black(TINTS).into()));
        }
        // A pale tint of a colour has little chroma too, but only a mix of all three inks is meant as grey.
        if color.chroma() >= GRAY_CHROMA || values[..3].contains(&0.0) {
            return Ok(None);
        }
        let ramp = space.to_lab(&Vec::from_iter((1..=TINTS).flat_map(black)))?;
        let lighter = ramp.iter().take_while(|tint| tint.l > color.l).count();
        Ok(Some(black(lighter.max(1)).into()))
    }
}
