//! Device links.

use icas_core::kernel::Spacing;
use lcms2_sys::{ColorSpaceSignature, ProfileClassSignature, TagSignature};

use super::write::Writer;
use super::{Version, credit, describe, ink_space, lut};
use crate::inverse::{Aim, Amounts, Inverse};
use crate::table::bake::{Grid, bake};
use crate::{Error, Options, Press, Source, Space};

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
    let (inking, aim) = (options.inking(press)?, Aim::of(options));
    let inverse = Inverse::new(press, inking)?;
    let grid = Grid::for_source(source)?;
    let mut nodes = bake(&inverse, source, &grid, aim)?;
    if grid.space == Space::Cmyk {
        // The grid's black runs slowest, and a profile's last channel fastest.
        nodes = (0..nodes.len())
            .map(|node| nodes[node % grid.size * grid.size.pow(3) + node / grid.size])
            .collect();
    } else if options.keep_black {
        nodes[0] = Amounts::black_only(inking.max_black);
    }
    let before = if grid.spacing == Spacing::SquareRoot {
        vec![lut::curve(4096, f64::sqrt); 3]
    } else {
        lut::straight(grid.space.channels())
    };

    let mut writer = Writer::new(
        version,
        ProfileClassSignature::LinkClass,
        [space, ink_space(press)],
    )?;
    writer.intent(match aim {
        Aim::Absolute => lcms2::Intent::AbsoluteColorimetric,
        Aim::Relative | Aim::Compensated => lcms2::Intent::RelativeColorimetric,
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
    writer.lut(
        TagSignature::AToB0Tag,
        &lut::ink_lut(
            before,
            grid.size,
            &nodes,
            &inverse.recipe,
            options.min_dot.area(),
        ),
    )?;
    writer.finish()
}
