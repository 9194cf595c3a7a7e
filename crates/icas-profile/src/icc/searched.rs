//! The tables of a profile or link for a press that the table engine serves.

use icas_core::{Lab, Xyz};
use lcms2_sys::TagSignature;
use rayon::prelude::*;

use super::lab_grid::LabGrid;
use super::lut::{self, Lut};
use super::output::{gamut, perceptual_black, write_forward_tables};
use super::write::Writer;
use super::{Version, is_gray};
use crate::ink_table::{self, Mapping};
use crate::inverse::{Aim, Priority};
use crate::options::Inking;
use crate::press::Areas;
use crate::table::Grid;
use crate::{Error, Options, Press, Source, Space};

/// Writes the forward tables, each intent's and the gamut's.
pub(super) fn write_tables(
    writer: &mut Writer,
    press: &Press,
    options: &Options,
    version: Version,
    size: usize,
) -> Result<(), Error> {
    let inking = options.inking(press)?;
    let relative = Mapping::new(press, inking, Aim::Relative, Priority::Gradients, 0.0);
    let darkest = relative.black_lightness();
    write_forward_tables(writer, press, version, Lab::new(darkest, 0.0, 0.0))?;
    let solve = |mapping: &Mapping, grid: &LabGrid| {
        let node = |node: usize| mapping.areas(grid.color(node).to_xyz());
        let mut nodes: Vec<Areas> = (0..size.pow(3)).into_par_iter().map(node).collect();
        let grays = grid.grays();
        let black = kept_black(press, options).unwrap_or(nodes[grays[0]]);
        grays[..=grid.black_plane]
            .iter()
            .for_each(|&gray| nodes[gray] = black);
        nodes[grays[size - 1]] = Areas::default();
        nodes
    };
    let table = |grid: &LabGrid, nodes: &[Areas]| {
        inks_lut(grid.curves(), size, nodes, press, inking, options)
    };

    let grid = LabGrid::around_black(size, darkest, version);
    let nodes = solve(&relative, &grid);
    writer.lut(TagSignature::BToA1Tag, &table(&grid, &nodes))?;
    let printed = |node: usize| press.predict(&nodes[node]);
    writer.lut(TagSignature::GamutTag, &gamut(&grid, printed))?;

    let source_black = perceptual_black(version);
    let grid = LabGrid::above_black(size, Xyz::new(0.0, source_black, 0.0).to_lab().l, version);
    for (tag, aim) in [
        (TagSignature::BToA0Tag, Aim::Perceptual),
        (TagSignature::BToA2Tag, Aim::Saturation),
    ] {
        let mapping = Mapping::new(press, inking, aim, Priority::Gradients, source_black);
        writer.lut(tag, &table(&grid, &solve(&mapping, &grid)))?;
    }
    Ok(())
}

/// The separator's own nodes, for a link.
pub(super) fn link_lut(press: &Press, source: &Source, options: &Options) -> Result<Lut, Error> {
    let grid = Grid::for_source(source)?;
    let mut nodes = ink_table::nodes(press, source, &grid, options)?;
    if grid.space == Space::Cmyk {
        nodes = lut::with_black_fastest(&nodes, grid.size);
    } else if let Some(black) = kept_black(press, options) {
        nodes[0] = black;
    }
    let before = lut::source_curves(&grid);
    let inking = options.inking(press)?;
    Ok(inks_lut(before, grid.size, &nodes, press, inking, options))
}

/// Solid black alone, if the options ask for that and the press has it.
fn kept_black(press: &Press, options: &Options) -> Option<Areas> {
    let black = press.black_ink().filter(|_| options.keep_black)?;
    Some(std::array::from_fn(|ink| f64::from(ink == black)))
}

fn inks_lut(
    before: Vec<Vec<u16>>,
    size: usize,
    nodes: &[Areas],
    press: &Press,
    inking: Inking,
    options: &Options,
) -> Lut {
    let inks = press.inks().len();
    let node = |areas: &Areas| {
        let total: f64 = areas.iter().map(|area| area.clamp(0.0, 1.0)).sum();
        let kept = (inking.limit / total).min(1.0);
        lut::ink_codes(areas.map(|area| area * kept), inks)
    };
    let clip = |plate: usize| {
        let is_black = Some(plate) == press.black_ink();
        let most = if is_black { inking.max_black } else { 1.0 };
        let curve = lut::ink_curve(options.min_dot.area(), most);
        match is_gray(press) {
            true => curve.into_iter().map(|code| u16::MAX - code).collect(),
            false => curve,
        }
    };
    Lut {
        before,
        size,
        values: nodes.iter().flat_map(node).collect(),
        after: (0..inks).map(clip).collect(),
    }
}
