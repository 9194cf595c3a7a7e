//! Output profiles.

use std::sync::Arc;

use icas_core::{Lab, Xyz};
use lcms2_sys::{ColorSpaceSignature, ProfileClassSignature, TagSignature};
use rayon::prelude::*;

use super::lab_grid::LabGrid;
use super::lut::{self, Lut};
use super::write::Writer;
use super::{Version, credit, describe, ink_space, is_gray, searched};
use crate::inverse::{Aim, Amounts, Inverse, Lattice, Rendering, SourceGamut};
use crate::{Error, Ink, Model, Options, Press, ink_table};

/// The luminance of black in version 4's perceptual tables.
const PERCEPTUAL_BLACK: f64 = 0.003_473_1;

/// `size` is the number of nodes along each axis of the inverse tables, and is odd.
pub(super) fn build(
    press: &Press,
    options: &Options,
    version: Version,
    size: usize,
) -> Result<Vec<u8>, Error> {
    let inking = options.inking(press)?;
    let mut writer = Writer::new(
        version,
        ProfileClassSignature::OutputClass,
        [ink_space(press), ColorSpaceSignature::LabData],
    )?;
    let target = press
        .registered_name()
        .map(|name| format!("ICCHDAT {name}"));
    writer.texts(&describe(press, inking), &credit(press), target.as_deref())?;
    writer.white_point(press.paper().to_xyz())?;
    writer.colorants(press.inks(), false)?;
    if is_gray(press) {
        // With Lab as the connection space, the curve gives L*.
        writer.gray_curve(&lut::curve(256, |light| {
            press.predict(&[1.0 - light]).l / 100.0
        }))?;
    }

    match ink_table::serves(press, options) {
        true => searched::write_tables(&mut writer, press, options, version, size)?,
        false => write_solved_tables(&mut writer, press, options, version, size)?,
    }
    writer.finish()
}

/// Writes the tables from inks to colours, for a press whose darkest grey is `darkest`.
pub(super) fn write_forward_tables(
    writer: &mut Writer,
    press: &Press,
    version: Version,
    darkest: Lab,
) -> Result<(), Error> {
    // Forward grids grow with a power of the ink count.
    let fine = [255, 65, 33, 17, 11, 9, 7, 5, 4][press.inks().len() - 1];
    let coarse = [255, 65, 33, 17, 9, 7, 5, 4, 3][press.inks().len() - 1];
    writer.lut(
        TagSignature::AToB1Tag,
        &forward(press, version, fine, |color| color),
    )?;
    if version == Version::V2 {
        writer.link(TagSignature::AToB0Tag, TagSignature::AToB1Tag)?;
    } else {
        let gain = (1.0 - PERCEPTUAL_BLACK) / (1.0 - darkest.to_xyz().y).max(0.1);
        let white = <[f64; 3]>::from(Xyz::D50);
        let stretch = |color: Lab| {
            let color = <[f64; 3]>::from(color.to_xyz());
            Xyz::from([0, 1, 2].map(|n| white[n] - (white[n] - color[n]) * gain)).to_lab()
        };
        writer.lut(
            TagSignature::AToB0Tag,
            &forward(press, version, coarse, stretch),
        )?;
    }
    writer.link(TagSignature::AToB2Tag, TagSignature::AToB0Tag)?;

    Ok(())
}

/// The luminance of the source's black in the perceptual and saturation tables.
pub(super) fn perceptual_black(version: Version) -> f64 {
    if version == Version::V2 {
        0.0
    } else {
        PERCEPTUAL_BLACK
    }
}

/// Writes the forward tables, and by the closed form each intent's and the gamut's.
fn write_solved_tables(
    writer: &mut Writer,
    press: &Press,
    options: &Options,
    version: Version,
    size: usize,
) -> Result<(), Error> {
    let inking = options.inking(press)?;
    let inverse = Arc::new(Inverse::new(press, inking)?);
    let black = if options.keep_black {
        Amounts::black_only(1.0)
    } else {
        inverse.black()
    };
    let darkest = inverse.printed(inverse.black());
    write_forward_tables(writer, press, version, darkest)?;

    let inks = |grid: &LabGrid, nodes: &[Amounts]| {
        lut::ink_lut(
            grid.curves(),
            size,
            nodes,
            &inverse.gcr,
            options.min_dot.area(),
        )
    };

    // A colour engine that compensates for the black point asks the perceptual table for black, and
    // then sends the source's black to the neutral grey of that L*.
    let grid = LabGrid::around_black(size, inverse.printed(black).l, version);
    let nodes = solve(&inverse, &grid, Aim::Relative, black)?;
    writer.lut(TagSignature::BToA1Tag, &inks(&grid, &nodes))?;
    let printed = |node: usize| inverse.printed(nodes[node]);
    writer.lut(TagSignature::GamutTag, &gamut(&grid, printed))?;

    let source_black = perceptual_black(version);
    let grid = LabGrid::above_black(size, Xyz::new(0.0, source_black, 0.0).to_lab().l, version);
    // Version 2 does not say where its perceptual black lies, so a colour engine that compensates
    // follows the greys down to find it. They must end at a kept black, and not pass below it.
    let inverse = if version == Version::V2 && inverse.printed(black) != darkest {
        Arc::new(Inverse::down_to_solid_black(press, inking)?)
    } else {
        Arc::clone(&inverse)
    };
    let tables = [
        (TagSignature::BToA0Tag, Aim::Perceptual),
        (TagSignature::BToA2Tag, Aim::Saturation),
    ];
    for (tag, aim) in tables {
        if options.model == Model::Analytic {
            writer.link(tag, TagSignature::BToA1Tag)?;
        } else {
            writer.lut(tag, &inks(&grid, &solve(&inverse, &grid, aim, black)?))?;
        }
    }
    Ok(())
}

/// The nodes of one intent's table. The source's black, and all greys below it, print as `black`.
fn solve(
    inverse: &Arc<Inverse>,
    grid: &LabGrid,
    aim: Aim,
    black: Amounts,
) -> Result<Vec<Amounts>, Error> {
    let grays = grid.grays();
    let source_black = grid.color(grays[grid.black_plane]).to_xyz().y;
    let source = SourceGamut::typical(if aim.scales_black() {
        source_black
    } else {
        0.0
    });
    let rendering = Rendering::new(Arc::clone(inverse), aim, &source)?;
    let colors: Vec<Xyz> = (0..grid.size.pow(3))
        .map(|node| grid.color(node).to_xyz())
        .collect();
    let mut pins: Vec<_> = grays[..=grid.black_plane]
        .iter()
        .map(|&gray| (gray, black))
        .collect();
    pins.push((grays[grid.size - 1], Amounts::default()));
    let lattice = Lattice {
        size: grid.size,
        codes: grid.codes(),
        pins: &pins,
        grays: &grays,
    };
    Ok(rendering.table(&colors, &lattice))
}

fn forward(
    press: &Press,
    version: Version,
    size: usize,
    adjust: impl Fn(Lab) -> Lab + Sync,
) -> Lut {
    let mut nodes = press.predict_grid(size, |color| lut::encode_lab(adjust(color), version));
    if is_gray(press) {
        nodes.reverse();
    }
    let evening = |ink: &Ink| match is_gray(press) {
        true => lut::curve(256, |light| 1.0 - ink.curve.evened(1.0 - light)),
        false => lut::curve(256, |area| ink.curve.evened(area)),
    };
    Lut {
        before: press.inks().iter().map(evening).collect(),
        size,
        values: nodes.into_flattened(),
        after: lut::straight(3),
    }
}

/// Zero in gamut, and beyond it the distance in ΔE76. Distances of up to half a cell cannot be told
/// from the grid's own blur, and count as zero.
pub(super) fn gamut(grid: &LabGrid, printed: impl Fn(usize) -> Lab + Sync) -> Lut {
    const RANGE: f64 = 255.0;
    let distance = |node: usize| {
        let found = printed(node);
        let wanted = grid.color(node);
        lut::code(
            libm::hypot(
                Lab::new(0.0, found.a - wanted.a, found.b - wanted.b).chroma(),
                found.l - wanted.l,
            ) / RANGE,
        )
    };
    let after = vec![lut::curve(256, |x| if x * RANGE < 3.5 { 0.0 } else { x })];
    Lut {
        before: grid.curves(),
        size: grid.size,
        values: (0..grid.size.pow(3))
            .into_par_iter()
            .map(distance)
            .collect(),
        after,
    }
}
