//! Renders every node of a grid over a source's values.

use std::sync::Arc;

use icas_core::Xyz;
use icas_core::kernel::Spacing;

use super::{Grid, cmyk};
use crate::inverse::{Aim, Amounts, Inverse, Lattice, Priority, Rendering, SourceGamut};
use crate::source::Colorimetry;
use crate::{Error, Source, Space};

/// The amounts at every node of an RGB, Lab or CMYK grid.
pub(crate) fn bake(
    inverse: &Arc<Inverse>,
    source: &Source,
    grid: &Grid,
    aim: Aim,
) -> Result<Vec<Amounts>, Error> {
    let press = inverse.press;
    let is_cmyk = grid.space == Space::Cmyk;
    let same_press = is_cmyk && cmyk::is_same_press(press, source, aim)?;
    let keep_pure = inverse.gcr.inking.keep_pure || aim == Aim::Saturation;
    let aim = match aim {
        // Colours that were made for this press need no mapping, and should come back as they were.
        _ if same_press && aim.scales_black() && press.inks().len() == 4 => Aim::Relative,
        // CMYK has solids of its own, so for graphics it is enough to keep those pure.
        Aim::Saturation if is_cmyk => Aim::Compensated,
        aim => aim,
    };
    // The press's own model says best what such colours would have printed.
    let own = same_press.then(|| Source::cmyk_of(press)).transpose()?;
    let colorimetry = own
        .as_ref()
        .unwrap_or(source)
        .colorimetry(aim == Aim::Absolute)?;
    let rendering = Rendering::new(
        Arc::clone(inverse),
        aim,
        &source_gamut(&colorimetry, grid, aim)?,
    )?;
    let colors = grid.colors(&colorimetry);
    let grays = grid.grays();
    let pins = if is_cmyk {
        cmyk::pins(inverse, grid, &colors, same_press, keep_pure)
    } else {
        gray_pins(&rendering, grid, &colors, aim)
    };
    let lattice = Lattice {
        size: grid.size,
        codes: grid.codes(),
        pins: &pins,
        grays: &grays,
    };
    Ok(rendering.table(&colors, &lattice))
}

fn source_gamut(colorimetry: &Colorimetry, grid: &Grid, aim: Aim) -> Result<SourceGamut, Error> {
    let space = grid.space;
    let priority = if space == Space::Rgb && !grid.is_very_wide() {
        Priority::Gradients
    } else {
        Priority::Match
    };
    let black = if aim.scales_black() {
        colorimetry.black_point()?
    } else {
        0.0
    };
    if space == Space::Lab {
        return Ok(SourceGamut::typical(black));
    }
    // Some hundreds of colours, about 8 ΔE00 apart.
    let size = if space == Space::Cmyk { 5 } else { 9 };
    let grid = Grid {
        space,
        size,
        spacing: Spacing::Even,
    };
    let is_outer = |&(node, _): &(usize, Xyz)| {
        let values = grid.values(node);
        values[..space.channels()]
            .iter()
            .any(|&value| value == 0.0 || value == 1.0)
    };
    let colors = grid.colors(colorimetry).into_iter().enumerate();
    Ok(SourceGamut {
        black,
        priority,
        surface: colors.filter(is_outer).map(|(_, color)| color).collect(),
    })
}

/// The nodes of an RGB or Lab grid that smoothing must leave: white, black, and for the saturation
/// intent the tints of the primaries and secondaries.
fn gray_pins(
    rendering: &Rendering,
    grid: &Grid,
    colors: &[Xyz],
    aim: Aim,
) -> Vec<(usize, Amounts)> {
    let inverse = &rendering.inverse;
    let grays = grid.grays();
    let black = grays[0];
    let white = grays[grid.size - 1];
    let mut pins = Vec::new();
    if aim == Aim::Saturation && grid.space == Space::Rgb {
        let is_tint = |&node: &usize| {
            let values = &grid.values(node)[..3];
            let least = values.iter().copied().fold(1.0, f64::min);
            values.contains(&1.0) && values.iter().all(|&value| value == 1.0 || value == least)
        };
        pins.extend(
            (0..colors.len())
                .filter(is_tint)
                .map(|node| (node, rendering.unlimited(colors[node]))),
        );
    }
    if aim != Aim::Absolute {
        pins.push((white, Amounts::default()));
    }
    if aim.scales_black() || colors[black].to_lab().l < inverse.printed(inverse.black()).l {
        pins.push((black, inverse.black()));
    }
    pins
}
