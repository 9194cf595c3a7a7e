//! Which parts of a page are covered. It keeps the work linear in the number of objects.

use kurbo::Rect;

/// The cells along each side: under 0.6 mm on an A4 page.
const CELLS: usize = 512;
const WORDS: usize = CELLS / 64;

pub(super) struct Grid {
    area: Rect,
    rows: Vec<[u64; WORDS]>,
}

impl Grid {
    pub(super) fn over(area: Rect) -> Self {
        Self {
            area,
            rows: vec![[0; WORDS]; CELLS],
        }
    }

    pub(super) fn add(&mut self, rect: Rect) {
        let (rows, columns) = self.cells(rect);
        for row in &mut self.rows[rows] {
            row.iter_mut()
                .zip(columns)
                .for_each(|(word, bits)| *word |= bits);
        }
    }

    pub(super) fn touches(&self, rect: Rect) -> bool {
        let (rows, columns) = self.cells(rect);
        let touches =
            |row: &[u64; WORDS]| row.iter().zip(columns).any(|(word, bits)| word & bits != 0);
        self.rows[rows].iter().any(touches)
    }

    /// The rows that `rect` touches, and its columns as bits.
    fn cells(&self, rect: Rect) -> (std::ops::Range<usize>, [u64; WORDS]) {
        let area = self.area;
        if !rect.overlaps(area) {
            return (0..0, [0; WORDS]);
        }
        let cell = |share: f64| ((share * CELLS as f64) as usize).min(CELLS - 1);
        let [left, right] = [rect.x0, rect.x1].map(|x| cell((x - area.x0) / area.width()));
        let [first, last] = [rect.y0, rect.y1].map(|y| cell((y - area.y0) / area.height()));
        let before =
            |column: usize, word: usize| (1u128 << column.saturating_sub(64 * word).min(64)) - 1;
        let columns =
            std::array::from_fn(|word| (before(right + 1, word) & !before(left, word)) as u64);
        (first..last.max(first) + 1, columns)
    }
}
