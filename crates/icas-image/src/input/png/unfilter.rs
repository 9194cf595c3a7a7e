//! Undoes PNG's filters on four rows at once.
//!
//! A pixel is predicted from its neighbours to the left, above, and above left, so a row cannot be
//! split. But a row can start as soon as the row above is one pixel ahead of it. So each quarter of
//! a vector holds a pixel of another row, and the four move along together as a staircase:
//!
//! ```text
//! row 0   . . . . X
//! row 1   . . . X
//! row 2   . . X
//! row 3   . X
//! ```

use std::array::from_fn;

use bytemuck::cast;
use wide::{u8x16, u16x8};

use crate::png_filter::{AVERAGE, PAETH, SUB, UP};

pub(super) const ROWS: usize = 4;

/// A pixel of three or four bytes, in memory's order. The fourth byte of three means nothing.
type Pixel = u32;

/// Restores [`ROWS`] rows of pixels of `N` bytes, which is 3 or 4. `None` if a filter is unknown.
///
/// Each row of `filtered` is its filter and then as many bytes as `above` has.
pub(super) fn restore<const N: usize>(filtered: &[u8], above: &[u8], out: &mut [u8]) -> Option<()> {
    let row_bytes = above.len();
    let width = row_bytes / N;
    let mut stairs = Stairs::new(from_fn(|row| filtered[row * (row_bytes + 1)]))?;
    let from: [&[u8]; ROWS] = from_fn(|row| &filtered[row * (row_bytes + 1) + 1..][..row_bytes]);
    let mut rows = out.chunks_exact_mut(row_bytes);
    let mut to: [&mut [u8]; ROWS] = from_fn(|_| rows.next().unwrap_or_default());

    // In the middle every row has a pixel, and another after it, so whole words can be moved.
    let middle = (ROWS - 1).min(width)..width.saturating_sub(1).max((ROWS - 1).min(width));
    for x in 0..middle.start {
        stairs.step_at_edge::<N>(x, &from, above, &mut to);
    }
    let word = |bytes: &[u8], x: usize| bytemuck::pod_read_unaligned(&bytes[x * N..x * N + 4]);
    for x in middle.clone() {
        let pixels = stairs.step(from_fn(|row| word(from[row], x - row)), word(above, x));
        for row in 0..ROWS {
            let at = (x - row) * N;
            to[row][at..at + 4].copy_from_slice(&pixels[row].to_ne_bytes());
        }
    }
    for x in middle.end..width + ROWS - 1 {
        stairs.step_at_edge::<N>(x, &from, above, &mut to);
    }
    Some(())
}

struct Stairs {
    /// All ones in the rows whose filter uses each neighbour. With the others taken as zero,
    /// Paeth's prediction is also that of Sub, of Up and of no filter.
    uses_left: u8x16,
    uses_above: u8x16,
    uses_corner: u8x16,
    is_average: u8x16,
    /// The pixels of the last step, and those that were above them.
    left: u8x16,
    corner: u8x16,
}

impl Stairs {
    fn new(filters: [u8; ROWS]) -> Option<Self> {
        let rows_with = |wanted: &[u8]| {
            cast(filters.map(|filter| Pixel::MAX * Pixel::from(wanted.contains(&filter))))
        };
        filters.iter().all(|&filter| filter <= PAETH).then(|| Self {
            uses_left: rows_with(&[SUB, PAETH]),
            uses_above: rows_with(&[UP, PAETH]),
            uses_corner: rows_with(&[PAETH]),
            is_average: rows_with(&[AVERAGE]),
            left: u8x16::ZERO,
            corner: u8x16::ZERO,
        })
    }

    /// The next pixel of each row. `top` is the pixel above the first row's.
    #[inline(always)]
    fn step(&mut self, filtered: [Pixel; ROWS], top: Pixel) -> [Pixel; ROWS] {
        let [first, second, third, _]: [Pixel; ROWS] = cast(self.left);
        let above: u8x16 = cast([top, first, second, third]);
        let nearest = paeth(
            self.left & self.uses_left,
            above & self.uses_above,
            self.corner & self.uses_corner,
        );
        let mean = average(self.left, above) & self.is_average;
        self.left = cast::<_, u8x16>(filtered) + mean + nearest;
        self.corner = above;
        cast(self.left)
    }

    /// [`step`](Self::step) where some rows have not started or have ended. Outside a row all is
    /// zero, as PNG defines it.
    fn step_at_edge<const N: usize>(
        &mut self,
        x: usize,
        from: &[&[u8]; ROWS],
        above: &[u8],
        to: &mut [&mut [u8]; ROWS],
    ) {
        let place = |row: usize| {
            let start = x.checked_sub(row)? * N;
            (start < above.len()).then_some(start..start + N)
        };
        let read = |bytes: &[u8], row: usize| {
            let mut word = [0; 4];
            if let Some(place) = place(row) {
                word[..N].copy_from_slice(&bytes[place]);
            }
            Pixel::from_ne_bytes(word)
        };
        let pixels = self.step(from_fn(|row| read(from[row], row)), read(above, 0));
        for (row, pixel) in pixels.into_iter().enumerate() {
            if let Some(place) = place(row) {
                to[row][place].copy_from_slice(&pixel.to_ne_bytes()[..N]);
            }
        }
    }
}

/// Whichever neighbour is nearest to `left + above - corner`, without leaving eight bits.
///
/// That value is as far from the lower of `left` and `above` as `corner` is from the higher. So the
/// higher wins if `corner` is in the lowest third between them, and the lower if it is in the highest.
#[inline(always)]
fn paeth(left: u8x16, above: u8x16, corner: u8x16) -> u8x16 {
    let low = left.min(above);
    let high = left.max(above);
    let from_low = corner.saturating_sub(low);
    let from_high = high.saturating_sub(corner);
    let is_at_most_half = |a: u8x16, b: u8x16| a.min(b.saturating_sub(a)).simd_eq(a);
    let low_or_corner = is_at_most_half(from_high, from_low).select(low, corner);
    is_at_most_half(from_low, from_high).select(high, low_or_corner)
}

/// The mean, rounded down.
#[inline(always)]
fn average(a: u8x16, b: u8x16) -> u8x16 {
    let halved: u8x16 = cast(cast::<_, u16x8>((a ^ b) & u8x16::splat(0xFE)) >> 1);
    (a & b) + halved
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One byte at a time, as the specification words it.
    fn by_definition(filtered: &[u8], above: &[u8], size: usize) -> Vec<u8> {
        let mut rows = vec![above.to_vec()];
        for line in filtered.chunks(above.len() + 1) {
            let above = &rows[rows.len() - 1];
            let mut row = line[1..].to_vec();
            crate::png_filter::undo(line[0], &mut row, above, size).unwrap();
            rows.push(row);
        }
        rows[1..].concat()
    }

    #[test]
    fn every_mix_of_filters_agrees_with_the_definition() {
        let mut rng = fastrand::Rng::with_seed(1);
        for case in 0..2000 {
            let size = 3 + case % 2;
            let row_bytes = size * rng.usize(1..12);
            // Small values make ties.
            let most = rng.choice([2, 255]).unwrap();
            let above: Vec<u8> = (0..row_bytes).map(|_| rng.u8(..=most)).collect();
            let byte = |at: usize| {
                rng.u8(..=if at.is_multiple_of(row_bytes + 1) {
                    PAETH
                } else {
                    most
                })
            };
            let filtered: Vec<u8> = (0..ROWS * (row_bytes + 1)).map(byte).collect();
            let mut out = vec![0xA5; ROWS * row_bytes];
            let restore = if size == 3 {
                restore::<3>
            } else {
                restore::<4>
            };
            restore(&filtered, &above, &mut out).unwrap();
            assert_eq!(out, by_definition(&filtered, &above, size));
        }
        assert_eq!(restore::<3>(&[5; 16], &[0; 3], &mut [0; 12]), None);
    }
}
