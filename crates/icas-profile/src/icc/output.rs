//! Output profiles.

use icas_core::kernel::Spacing;
use icas_core::{Lab, Xyz};
use lcms2_sys::{ColorSpaceSignature, ProfileClassSignature, TagSignature};
use rayon::prelude::*;

use super::lut::{self, Lut};
use super::write::Writer;
use super::{Version, credit, describe, ink_space};
use crate::inverse::{Aim, Amounts, Inverse, Lattice, Rendering};
use crate::table::bake::Grid;
use crate::{Error, Model, Options, Press, Space};

/// The luminance of black in version 4's perceptual tables.
const PERCEPTUAL_BLACK: f64 = 0.003_473_1;

/// `size` is the number of nodes along each axis of the inverse tables, and is odd.
pub(super) fn build(
    press: &Press,
    options: &Options,
    version: Version,
    size: usize,
) -> Result<Vec<u8>, Error> {
    let inverse = Inverse::new(press, options.inking(press)?)?;
    let darkest = inverse.darkest();
    let mut writer = Writer::new(
        version,
        ProfileClassSignature::OutputClass,
        [ink_space(press), ColorSpaceSignature::LabData],
    )?;
    let target = press
        .registered_name()
        .map(|name| format!("ICCHDAT {name}"));
    writer.texts(
        &describe(press, inverse.recipe.inking),
        &credit(press),
        target.as_deref(),
    )?;
    writer.white_point(press.paper().to_xyz())?;
    writer.colorants(press.inks(), false)?;

    // Forward grids grow with a power of the ink count.
    let [fine, coarse] =
        [[17, 17], [11, 9], [9, 7], [7, 5], [5, 4], [4, 3]][press.inks().len() - 4];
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

    let black = if options.keep_black {
        Amounts::black_only(inverse.recipe.inking.max_black)
    } else {
        inverse.black()
    };
    let solve = |grid: &LabGrid, aim: Aim, source_black: f64| {
        let rendering = Rendering::new(&inverse, aim, source_black);
        let targets: Vec<_> = (0..size.pow(3))
            .into_par_iter()
            .map(|node| rendering.target(grid.color(node).to_xyz()))
            .collect();
        let grays = Grid {
            space: Space::Lab,
            size,
            spacing: Spacing::Lab,
        }
        .grays();
        let pins = [(grays[0], black), (grays[size - 1], Amounts::default())];
        inverse.grid(
            &targets,
            &Lattice {
                size,
                coarseness: 100.0 / size as f32,
                aim,
                pins: &pins,
                grays: &grays,
            },
        )
    };
    let table = |grid: &LabGrid, nodes: &[Amounts]| {
        lut::ink_lut(
            grid.curves(),
            size,
            nodes,
            &inverse.recipe,
            options.min_dot.area(),
        )
    };

    let grid = LabGrid::new(size, darkest.l - 6.0, version);
    let nodes = solve(&grid, Aim::Relative, 0.0);
    writer.lut(TagSignature::BToA1Tag, &table(&grid, &nodes))?;
    writer.lut(TagSignature::GamutTag, &gamut(&inverse, &grid, &nodes))?;
    if options.model == Model::Analytic {
        writer.link(TagSignature::BToA0Tag, TagSignature::BToA1Tag)?;
        writer.link(TagSignature::BToA2Tag, TagSignature::BToA1Tag)?;
    } else {
        let source_black = if version == Version::V2 {
            0.0
        } else {
            PERCEPTUAL_BLACK
        };
        let grid = LabGrid::new(size, 0.0, version);
        writer.lut(
            TagSignature::BToA0Tag,
            &table(&grid, &solve(&grid, Aim::Perceptual, source_black)),
        )?;
        writer.link(TagSignature::BToA2Tag, TagSignature::BToA0Tag)?;
    }
    writer.finish()
}

fn forward(
    press: &Press,
    version: Version,
    size: usize,
    adjust: impl Fn(Lab) -> Lab + Sync,
) -> Lut {
    let values = press
        .predict_grid(size, |color| lut::encode_lab(adjust(color), version))
        .into_flattened();
    Lut {
        before: lut::straight(press.inks().len()),
        size,
        values,
        after: lut::straight(3),
    }
}

/// Zero in gamut, and beyond it the distance in ΔE76. Distances of up to half a cell cannot be told
/// from the grid's own blur, and count as zero.
fn gamut(inverse: &Inverse, grid: &LabGrid, nodes: &[Amounts]) -> Lut {
    const RANGE: f64 = 255.0;
    let distance = |(node, &amounts): (usize, &Amounts)| {
        let (found, wanted) = (
            inverse
                .press
                .predict(&inverse.recipe.areas(inverse.recipe.held(amounts))),
            grid.color(node),
        );
        lut::code(
            Lab::new(0.0, found.a - wanted.a, found.b - wanted.b)
                .chroma()
                .hypot(found.l - wanted.l)
                / RANGE,
        )
    };
    let after = vec![lut::curve(256, |x| if x * RANGE < 3.5 { 0.0 } else { x })];
    Lut {
        before: grid.curves(),
        size: grid.size,
        values: nodes.par_iter().enumerate().map(distance).collect(),
        after,
    }
}

/// A grid over Lab that spends its nodes where the press can print: close to grey, where the sectors
/// meet, and above the press's black.
struct LabGrid {
    size: usize,
    /// The L* of the second plane of nodes. The first is at 0.
    floor: f64,
    version: Version,
}

/// How much closer nodes are at grey than at the most vivid colours.
const CROWDING: f64 = 2.0;

impl LabGrid {
    fn new(size: usize, floor: f64, version: Version) -> Self {
        // The curve's corner must fall on one of its entries.
        let step = 100.0 / version.lab_range() / (Self::entries(version) - 1) as f64;
        Self {
            size,
            floor: (floor.clamp(100.0 / (size - 1) as f64, 60.0) / step).round() * step,
            version,
        }
    }

    /// With this many, L* 100 falls on an entry, and a* = 0 on one or midway between two.
    fn entries(version: Version) -> usize {
        if version == Version::V2 { 258 } else { 256 }
    }

    fn color(&self, node: usize) -> Lab {
        let [l, a, b] =
            [self.size * self.size, self.size, 1].map(|stride| (node / stride % self.size) as f64);
        let cells = (self.size - 1) as f64;
        let opponent =
            |place: f64| 128.0 * (CROWDING * (2.0 * place / cells - 1.0)).sinh() / CROWDING.sinh();
        let lightness = if l == 0.0 {
            0.0
        } else {
            self.floor + (100.0 - self.floor) * (l - 1.0) / (cells - 1.0)
        };
        Lab::new(lightness, opponent(a), opponent(b))
    }

    /// From encoded Lab to places on the grid: the reverse of [`LabGrid::color`].
    fn curves(&self) -> Vec<Vec<u16>> {
        let (entries, range, cells) = (
            Self::entries(self.version),
            self.version.lab_range(),
            (self.size - 1) as f64,
        );
        let lightness = |x: f64| {
            let l = 100.0 * x / range;
            (if l < self.floor {
                l / self.floor
            } else {
                1.0 + (l - self.floor) / (100.0 - self.floor) * (cells - 1.0)
            }) / cells
        };
        let opponent = |x: f64| {
            0.5 + 0.5 * ((255.0 * x / range - 128.0) / 128.0 * CROWDING.sinh()).asinh() / CROWDING
        };
        vec![
            lut::curve(entries, lightness),
            lut::curve(entries, opponent),
            lut::curve(entries, opponent),
        ]
    }
}
