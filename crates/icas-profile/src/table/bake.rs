//! Bakes the inverse of a press into a grid over a source's values.

use icas_core::kernel::Spacing;
use icas_core::{Mix, Xyz};
use rayon::prelude::*;

use super::gray::BlackRamp;
use crate::inverse::{Aim, Amounts, Inverse, Lattice, Rendering};
use crate::source::Colorimetry;
use crate::{Black, Error, Model, Press, Source, Space};

/// Where a grid's nodes lie among a source's values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grid {
    pub(crate) space: Space,
    /// Nodes along each axis.
    pub(crate) size: usize,
    pub(crate) spacing: Spacing,
}

impl Grid {
    /// A grid that is about as fine in colour as 33³ is over sRGB.
    pub(crate) fn for_source(source: &Source) -> Result<Self, Error> {
        let (space, colorimetry) = (source.space(), source.colorimetry(false)?);

        let (size, spacing) = match space {
            Space::Cmyk => (17, Spacing::Even),
            Space::Lab => (65, Spacing::Lab),
            Space::Gray => (256, Spacing::Even),
            Space::Rgb => {
                // The chroma of the primaries and their mixes adds up to 610 in sRGB, 730 in Adobe RGB.
                let corners = [
                    [1.0, 0.0, 0.0],
                    [0.0, 1.0, 0.0],
                    [0.0, 0.0, 1.0],
                    [0.0, 1.0, 1.0],
                    [1.0, 0.0, 1.0],
                    [1.0, 1.0, 0.0],
                ];
                let width: f64 = corners
                    .iter()
                    .map(|rgb| colorimetry.color(rgb).to_lab().chroma())
                    .sum();
                (
                    if width < 640.0 {
                        33
                    } else if width < 850.0 {
                        49
                    } else {
                        65
                    },
                    if colorimetry.color(&[0.5; 3]).y > 0.36 {
                        Spacing::SquareRoot
                    } else {
                        Spacing::Even
                    },
                )
            }
        };
        Ok(Self {
            space,
            size,
            spacing,
        })
    }

    /// The source values of a node. The third channel runs fastest, and black slowest.
    pub(crate) fn values(&self, index: usize) -> [f64; 4] {
        let size = self.size;
        let [x, y, z, k] = [size * size, size, 1, size.pow(3)]
            .map(|stride| (index / stride % size) as f64 / (size - 1) as f64);
        match self.spacing {
            Spacing::Lab => [100.0 * x, 256.0 * y - 128.0, 256.0 * z - 128.0, 0.0],
            Spacing::SquareRoot => [x * x, y * y, z * z, 0.0],
            Spacing::Even => [x, y, z, k],
        }
    }

    /// How far apart the nodes' colours are, with 1 for 33³ nodes over sRGB.
    pub(crate) fn coarseness(&self) -> f32 {
        if self.space == Space::Rgb && self.size < 65 {
            1.0
        } else {
            2.0
        }
    }

    /// The nodes of the grey axis, from black to white. CMYK has none.
    pub(crate) fn grays(&self) -> Vec<usize> {
        let size = self.size;
        match self.space {
            Space::Rgb => (0..size).map(|n| n * (size * size + size + 1)).collect(),
            Space::Lab => (0..size)
                .map(|n| n * size * size + size / 2 * (size + 1))
                .collect(),
            Space::Gray | Space::Cmyk => Vec::new(),
        }
    }

    fn colors(&self, colorimetry: &Colorimetry) -> Vec<Xyz> {
        let (channels, plane) = (self.space.channels(), self.size * self.size);
        let colors = |first: usize| {
            let values = (first * plane..(first + 1) * plane)
                .flat_map(|index| self.values(index).into_iter().take(channels));
            colorimetry.colors(&values.collect::<Vec<_>>())
        };
        (0..self.size.pow(channels as u32 - 2))
            .into_par_iter()
            .flat_map_iter(colors)
            .collect()
    }
}

/// The amounts at every node of an RGB, Lab or CMYK grid.
pub(crate) fn bake(
    inverse: &Inverse,
    source: &Source,
    grid: &Grid,
    aim: Aim,
) -> Result<Vec<Amounts>, Error> {
    let unchanged = grid.space == Space::Cmyk && is_same_press(inverse.press, source, aim)?;
    // Colours that were made for this press need no mapping, and should come back as they were.
    let aim = if unchanged && aim.scales_black() && inverse.press.inks().len() == 4 {
        Aim::Relative
    } else {
        aim
    };
    // The press's own model then says best what they would have printed.
    let own = unchanged
        .then(|| Source::cmyk_of(inverse.press))
        .transpose()?;
    let colorimetry = own
        .as_ref()
        .unwrap_or(source)
        .colorimetry(aim == Aim::Absolute)?;
    let rendering = Rendering::new(
        inverse,
        aim,
        if aim.scales_black() {
            colorimetry.black_point()?
        } else {
            0.0
        },
    );
    let colors = grid.colors(&colorimetry);
    let targets: Vec<_> = colors
        .par_iter()
        .map(|&color| rendering.target(color))
        .collect();

    let grays = grid.grays();
    let mut pins = Vec::new();
    if let [black, .., white] = *grays {
        if aim != Aim::Absolute {
            pins.push((white, Amounts::default()));
        }
        if aim.scales_black() || colors[black].to_lab().l < inverse.darkest().l {
            pins.push((black, inverse.black()));
        }
    } else {
        pins = cmyk_pins(inverse, grid, &colors, unchanged);
    }

    Ok(inverse.grid(
        &targets,
        &Lattice {
            size: grid.size,
            coarseness: grid.coarseness(),
            aim,
            pins: &pins,
            grays: &grays,
        },
    ))
}

/// Whether CMYK in this source's space prints the same colours on the press, within what two
/// profiles of one printing condition differ by.
fn is_same_press(press: &Press, source: &Source, aim: Aim) -> Result<bool, Error> {
    let Ok(own) = Source::cmyk_of(press) else {
        return Ok(false);
    };
    let probe = Grid {
        space: Space::Cmyk,
        size: 4,
        spacing: Spacing::Even,
    };
    let printable = (0..256)
        .map(|index| probe.values(index))
        .filter(|cmyk| cmyk.iter().sum::<f64>() < 2.5);
    let values: Vec<f64> = printable.flatten().collect();
    let absolute = aim == Aim::Absolute;
    let (theirs, ours) = (
        source.colorimetry(absolute)?.colors(&values),
        own.colorimetry(absolute)?.colors(&values),
    );
    let difference: f64 = theirs
        .iter()
        .zip(&ours)
        .map(|(a, b)| a.to_lab().delta_e(b.to_lab()))
        .sum();
    Ok(difference / (ours.len() as f64) < 0.6)
}

/// The nodes of a CMYK grid whose inks are decided without a search. Interpolation along the grid's
/// edges and faces uses only the nodes on them, so what holds for these holds between them too.
fn cmyk_pins(
    inverse: &Inverse,
    grid: &Grid,
    colors: &[Xyz],
    unchanged: bool,
) -> Vec<(usize, Amounts)> {
    let (press, recipe) = (inverse.press, &inverse.recipe);
    let ramp = BlackRamp::new(press, Model::Measured, 1.0);
    let (paper, solid) = (colors[0].y, colors[(grid.size - 1) * grid.size.pow(3)].y);
    let plates = press.process_plates().filter(|_| unchanged);
    let pin = |index: usize| {
        let [c, m, y, black] = grid.values(index);
        if c + m + y == 0.0 {
            let share = (colors[index].y - solid) / (paper - solid).max(1e-6);
            let tone = if unchanged || black == 0.0 || black == 1.0 {
                black
            } else {
                ramp.black_for_scaled(share)
            };
            return Some(Amounts::black_only(tone));
        }
        // On the same press, inks that the recipe could have chosen itself stay as they are.
        let areas = plates?
            .into_iter()
            .zip([c, m, y])
            .filter(|&(_, area)| area > 0.0);
        let sector = recipe
            .sectors
            .iter()
            .position(|pair| areas.clone().all(|(plate, _)| pair.contains(&plate)))?;
        let areas = recipe.sectors[sector].map(|plate| {
            areas
                .clone()
                .find(|ink| ink.0 == plate)
                .map_or(0.0, |ink| ink.1)
        });
        let suits_mode =
            black == 0.0 || matches!(recipe.inking.black, Black::MinInk | Black::Heavy);
        let within_limits =
            c + m + y + black <= recipe.inking.limit && black <= recipe.inking.max_black;
        (suits_mode && within_limits).then_some(Amounts {
            mix: Mix {
                sector,
                areas,
                black,
            },
            gray: 0.0,
        })
    };
    (0..colors.len())
        .filter_map(|index| Some((index, pin(index)?)))
        .collect()
}
