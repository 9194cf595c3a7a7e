//! Device links.

use std::sync::Arc;

use lcms2_sys::{ColorSpaceSignature, ProfileClassSignature, TagSignature};

use super::lut::{self, Lut};
use super::write::Writer;
use super::{Version, credit, describe, ink_space, searched};
use crate::inverse::{Aim, Amounts, Inverse};
use crate::table::{Direct, Grid, bake};
use crate::{Error, Options, Press, Source, Space, ink_table};

pub(super) fn build(
    press: &Press,
    source: &Source,
    options: &Options,
    version: Version,
) -> Result<Vec<u8>, Error> {
    let space = match source.space() {
        Space::Rgb => ColorSpaceSignature::RgbData,
        Space::Cmyk => ColorSpaceSignature::CmykData,
        other => {
            return Err(Error::Profile(format!(
                "this profile is for {}, but a device link starts from RGB or CMYK",
                other.name()
            )));
        }
    };
    let inking = options.inking(press)?;
    let aim = Aim::of(options);
    let table = if ink_table::serves_source(press, source, options) {
        searched::link_lut(press, source, options)?
    } else if let Some(direct) = Direct::new(press, source, options)? {
        direct_lut(&direct, press.inks().len())
    } else {
        solved_lut(press, source, options)?
    };

    let mut writer = Writer::new(
        version,
        ProfileClassSignature::LinkClass,
        [space, ink_space(press)],
    )?;
    writer.intent(match aim {
        Aim::Absolute => lcms2::Intent::AbsoluteColorimetric,
        Aim::Relative | Aim::Compensated => lcms2::Intent::RelativeColorimetric,
        Aim::Saturation => lcms2::Intent::Saturation,
        Aim::Perceptual => lcms2::Intent::Perceptual,
    });
    let description = describe(press, inking);
    writer.texts(
        &format!("{} to {description}", source.name()),
        &credit(press),
        None,
    )?;
    writer.sequence([source.name(), &description])?;
    if !press.is_cmyk() {
        writer.colorants(press.inks(), true)?;
    }
    writer.lut(TagSignature::AToB0Tag, &table)?;
    writer.finish()
}

/// The separator's own nodes, as inks.
fn solved_lut(press: &Press, source: &Source, options: &Options) -> Result<Lut, Error> {
    let inking = options.inking(press)?;
    let inverse = Arc::new(Inverse::new(press, inking)?);
    let grid = Grid::for_source(source)?;
    let mut nodes = bake(&inverse, source, &grid, Aim::of(options))?;
    if grid.space == Space::Cmyk {
        nodes = lut::with_black_fastest(&nodes, grid.size);
    } else if options.keep_black {
        nodes[0] = Amounts::black_only(inking.max_black);
    }
    Ok(lut::ink_lut(
        lut::source_curves(&grid),
        grid.size,
        &nodes,
        &inverse.gcr,
        options.min_dot.area(),
    ))
}

/// What the separator does with CMYK that it does not solve, at a node for every 6.25% of ink.
fn direct_lut(direct: &Direct, inks: usize) -> Lut {
    const SIZE: usize = 17;
    let node = |node: usize| {
        let cmyk =
            [3, 2, 1, 0].map(|axis| (node / SIZE.pow(axis) % SIZE) as f32 / (SIZE - 1) as f32);
        let areas = direct.inks(cmyk).map(f64::from);
        let kept = (direct.limit / areas.iter().sum::<f64>()).min(1.0);
        areas
            .into_iter()
            .take(inks)
            .map(move |area| lut::code(area * kept))
    };
    Lut {
        before: lut::straight(4),
        size: SIZE,
        values: (0..SIZE.pow(4)).flat_map(node).collect(),
        after: lut::straight(inks),
    }
}
