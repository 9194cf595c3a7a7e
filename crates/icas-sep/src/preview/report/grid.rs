//! An image cut into square cells, each of which becomes one pixel of a map or one sample.

use std::ops::Range;

/// The most cells along a side, however thin the image.
const LONGEST_SIDE: u32 = 4096;

#[derive(Clone, Copy)]
pub(super) struct Grid {
    image: [u32; 2],
    /// The pixels along a cell's side. Cells at the right and bottom edges may have fewer.
    pub(super) step: u32,
}

impl Grid {
    /// The finest grid of at most `most` cells.
    pub(super) fn new(image: [u32; 2], most: usize) -> Self {
        let step = image[0].max(image[1]).div_ceil(LONGEST_SIDE).max(1);
        let mut grid = Self { image, step };
        while grid.cells() > most {
            grid.step += 1;
        }
        grid
    }

    /// Columns and rows.
    pub(super) fn size(self) -> [u32; 2] {
        self.image.map(|side| side.div_ceil(self.step))
    }

    pub(super) fn cells(self) -> usize {
        self.size().map(|side| side as usize).iter().product()
    }

    /// The pixels of the whole image.
    pub(super) fn pixels(self) -> f64 {
        f64::from(self.image[0]) * f64::from(self.image[1])
    }

    /// The cells that these rows of the image touch.
    pub(super) fn cells_of(self, rows: &Range<u32>) -> Range<usize> {
        let columns = self.size()[0] as usize;
        (rows.start / self.step) as usize * columns..rows.end.div_ceil(self.step) as usize * columns
    }

    /// A cell's columns and rows of pixels.
    fn span(self, cell: usize) -> [Range<u32>; 2] {
        let columns = self.size()[0] as usize;
        let place = [cell % columns, cell / columns];
        [0, 1].map(|axis| {
            let start = place[axis] as u32 * self.step;
            start..start.saturating_add(self.step).min(self.image[axis])
        })
    }

    /// The pixels in a cell.
    pub(super) fn area(self, cell: usize) -> f64 {
        self.span(cell)
            .iter()
            .map(|span| span.len() as f64)
            .product()
    }

    /// The pixel that stands for a cell. It is the same on every run, but follows no pattern with
    /// which stripes or a halftone in the image could keep step.
    pub(super) fn sample(self, cell: usize) -> [u32; 2] {
        // SplitMix64.
        let mut bits = (cell as u64 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        bits = (bits ^ bits >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        bits = (bits ^ bits >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        bits ^= bits >> 31;
        let [x, y] = self.span(cell);
        [(x, bits as u32), (y, (bits >> 32) as u32)]
            .map(|(span, bits)| span.start + bits % span.len() as u32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_are_bounded_and_cover_the_image_once() {
        for image in [
            [1, 1],
            [768, 512],
            [1, 300_000],
            [300_000, 3],
            [100_001, 99_999],
        ] {
            let grid = Grid::new(image, 5000);
            assert!(grid.cells() <= 5000);
            let area: f64 = (0..grid.cells()).map(|cell| grid.area(cell)).sum();
            assert_eq!(area, f64::from(image[0]) * f64::from(image[1]));
        }
    }

    #[test]
    fn samples_do_not_keep_step_with_stripes() {
        let grid = Grid::new([800, 800], 10_000);
        for axis in 0..2 {
            let on_stripe = |&cell: &usize| grid.sample(cell)[axis].is_multiple_of(grid.step);
            let share = (0..grid.cells()).filter(on_stripe).count() as f64 / grid.cells() as f64;
            assert!((share * f64::from(grid.step) - 1.0).abs() < 0.1, "{share}");
        }
    }
}
