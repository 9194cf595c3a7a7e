//! The blacks that do not print as their values say: composite black and grey line art, which
//! prints in black alone, and large black fills, which may take the pictures' rich black.

use std::sync::Arc;

use icas_profile::{Cmyk, Lab};

use super::{Kind, Manner, Planner, Space};
use crate::error::Result;

/// A mix counts as grey up to this chroma, which the usual 50/40/40 stays under on coated paper.
const GRAY_CHROMA: f64 = 3.0;
/// A mix that is as dark as solid black counts as black up to this chroma: a cast shows less there,
/// and 400% ink has about 6. Between there and [`DARK_LIGHTNESS`] above it, the bound falls to grey's.
const BLACK_CHROMA: f64 = 10.0;
const DARK_LIGHTNESS: f64 = 25.0;
/// What is no lighter than solid black by this much prints as the solid, and not as a ragged tint.
const BLACK_LIGHTNESS: f64 = 3.0;
/// The L* of solid black on coated paper. It is what #231f20, a screen's picture of it, stands for.
const SOLID_IN_RGB: f64 = 16.0;
/// RGB whose values are further apart than this has more chroma than any black may have.
const RGB_SPREAD: f32 = 0.1;
/// The tints of black that are compared, from 1% to solid.
const TINTS: usize = 100;
/// The planner does not take this RGB for a grey, so it gets the pictures' table, which clamps it to
/// black.
const PICTURES_BLACK: [f32; 3] = [0.0, 0.0, -0.0021];

impl Planner<'_> {
    /// The colour that should stand for a flat one, if it is such a black.
    pub(crate) fn other_black(
        &mut self,
        space: &Arc<Space>,
        values: &[f32],
        manner: Manner,
    ) -> Result<Option<(Arc<Space>, Vec<f32>)>> {
        let may_change = self.settings.options.cmyk == Cmyk::Reseparate || space.channels() == 3;
        if !may_change || manner.overprint {
            return Ok(None);
        }
        if manner.is_panel && is_black(space, values) {
            return Ok(Some((self.spaces.srgb_space(), PICTURES_BLACK.into())));
        }
        let black = match (&space.kind, values) {
            (Kind::Profiled { .. }, &[_, _, _, _]) if manner.is_line_art => {
                plain_cmyk(space, values)?
            }
            (Kind::Profiled { .. }, &[_, _, _]) if manner.is_line_art => plain_rgb(space, values)?,
            _ => None,
        };
        Ok(black.map(|values| (space.clone(), values)))
    }
}

fn is_black(space: &Space, values: &[f32]) -> bool {
    match (&space.kind, values) {
        (Kind::BlackInk(_) | Kind::Profiled { .. }, [0.0] | [0.0, 0.0, 0.0]) => true,
        (Kind::Profiled { .. }, cmyk) => cmyk == [0.0, 0.0, 0.0, 1.0],
        _ => false,
    }
}

/// Whether a colour is near enough to grey, where solid black has this lightness.
fn is_gray(color: Lab, solid: f64) -> bool {
    let lightness = ((color.l - solid - BLACK_LIGHTNESS) / DARK_LIGHTNESS).clamp(0.0, 1.0);
    color.chroma() < BLACK_CHROMA + lightness * (GRAY_CHROMA - BLACK_CHROMA)
}

fn plain_cmyk(space: &Space, values: &[f32]) -> Result<Option<Vec<f32>>> {
    if values.iter().filter(|&&tint| tint > 0.0).count() < 2 {
        return Ok(None);
    }
    let black = |tint: usize| [0.0, 0.0, 0.0, tint as f32 / TINTS as f32];
    let [color, solid] = space.to_lab(&[values, &black(TINTS)].concat())?[..] else {
        return Ok(None);
    };
    if !is_gray(color, solid.l) {
        return Ok(None);
    }
    if color.l < solid.l + BLACK_LIGHTNESS {
        return Ok(Some(black(TINTS).into()));
    }
    // A pale tint of a colour has little chroma too, but only a mix of all three inks is meant as grey.
    if values[..3].contains(&0.0) {
        return Ok(None);
    }
    let ramp = space.to_lab(&Vec::from_iter((1..=TINTS).flat_map(black)))?;
    let lighter = ramp.iter().take_while(|tint| tint.l > color.l).count();
    Ok(Some(black(lighter.max(1)).into()))
}

fn plain_rgb(space: &Space, values: &[f32]) -> Result<Option<Vec<f32>>> {
    let lightest = values.iter().copied().fold(0.0, f32::max);
    let darkest = values.iter().copied().fold(1.0, f32::min);
    if lightest - darkest > RGB_SPREAD || lightest == 0.0 {
        return Ok(None);
    }
    let [color] = space.to_lab(values)?[..] else {
        return Ok(None);
    };
    let gray = match color.l < SOLID_IN_RGB + BLACK_LIGHTNESS {
        true => 0.0,
        false => (values[0] + 2.0 * values[1] + values[2]) / 4.0,
    };
    Ok(is_gray(color, SOLID_IN_RGB).then(|| vec![gray; 3]))
}
