//! The grid of nodes over a source's values.

use icas_core::Xyz;
use icas_core::kernel::Spacing;
use rayon::prelude::*;

use crate::source::Colorimetry;
use crate::{Error, Source, Space};

/// The sum of the chroma of an RGB space's primaries and secondaries up to which 33 nodes an axis
/// are enough, and 49. It is 610 for sRGB and 730 for Adobe RGB.
const WIDTHS: [f64; 2] = [640.0, 850.0];
/// An RGB space whose middle value is brighter than this luminance is in linear light or near it.
/// With a gamma of 1.8 that value is 0.29, and with a gamma of 1 it is 0.5.
const LINEAR_MIDDLE: f64 = 0.36;
/// Near grey, this many 8-bit codes of sRGB span one unit of L*, and one of a* or b*. The second is
/// twice the true figure, since no gradient runs at full speed along both of those axes at once.
pub(crate) const CODES_PER_LAB: [f32; 3] = [2.55, 2.0, 2.0];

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
        let space = source.space();
        let colorimetry = source.colorimetry(false)?;
        let (size, spacing) = match space {
            Space::Cmyk => (17, Spacing::Even),
            Space::Lab => (65, Spacing::Lab),
            Space::Gray => (256, Spacing::Even),
            Space::Rgb => {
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
                    if width < WIDTHS[0] {
                        33
                    } else if width < WIDTHS[1] {
                        49
                    } else {
                        65
                    },
                    if colorimetry.color(&[0.5; 3]).y > LINEAR_MIDDLE {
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

    /// Whether this is an RGB space like ProPhoto, which is far wider than any display.
    pub(crate) fn is_very_wide(&self) -> bool {
        self.space == Space::Rgb && self.size == 65
    }

    /// For each axis and each cell along it, how many 8-bit codes of sRGB would span as much colour.
    pub(super) fn codes(&self) -> [Vec<f32>; 3] {
        let cells = self.size - 1;
        let codes = match self.space {
            Space::Lab => {
                let ranges = [100.0, 256.0, 256.0];
                [0, 1, 2].map(|axis| CODES_PER_LAB[axis] * ranges[axis] / cells as f32)
            }
            // ProPhoto's axes are so long that its cells are twice as wide as sRGB's, though it has more.
            Space::Rgb if self.is_very_wide() => [16.0; 3],
            Space::Rgb => [8.0; 3],
            Space::Gray | Space::Cmyk => [256.0 / cells as f32; 3],
        };
        codes.map(|codes| vec![codes; cells])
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

    /// The colour of every node.
    pub(crate) fn colors(&self, colorimetry: &Colorimetry) -> Vec<Xyz> {
        let channels = self.space.channels();
        let plane = self.size * self.size;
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
