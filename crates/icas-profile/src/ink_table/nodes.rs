//! The dot areas at every node of a grid over a source's values.

use rayon::prelude::*;

use super::{Mapping, shared};
use crate::inverse::{Aim, Priority};
use crate::press::Areas;
use crate::table::Grid;
use crate::{Error, Options, Press, Source, Space};

/// For an RGB, Lab or CMYK grid. Nodes just outside the gamut may lie outside 0..1.
pub(crate) fn nodes(
    press: &Press,
    source: &Source,
    grid: &Grid,
    options: &Options,
) -> Result<Vec<Areas>, Error> {
    let inking = options.inking(press)?;
    let aim = Aim::of(options);
    let colorimetry = source.colorimetry(aim == Aim::Absolute)?;
    // As for the closed form, the spaces that carry measured colours are matched exactly.
    let priority = match grid.space == Space::Lab || grid.is_very_wide() {
        true => Priority::Match,
        false => Priority::Gradients,
    };
    let black = if aim.scales_black() {
        colorimetry.black_point()?
    } else {
        0.0
    };
    let mapping = Mapping::new(press, inking, aim, priority, black);
    let colors = grid.colors(&colorimetry);
    let mut nodes: Vec<Areas> = colors
        .par_iter()
        .map(|&color| mapping.node(color))
        .collect();
    if grid.space == Space::Cmyk {
        let by_name = inking.keep_pure || aim == Aim::Saturation;
        shared::keep(press, grid, &colors, by_name, &mut nodes);
    } else if aim != Aim::Absolute {
        let grays = grid.grays();
        nodes[grays[grid.size - 1]] = Areas::default();
        if aim.scales_black() {
            nodes[grays[0]] = mapping.darkest();
        }
    }
    Ok(nodes)
}
