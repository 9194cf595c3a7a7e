//! What a rendered page looks like, spots and all.

use crate::pdf::{Page, PdfError};
use crate::preview::html::picture::photograph;
use crate::preview::proof::spots::overprint;
use crate::preview::proof::{Display, Predictor};

/// Each pixel's inks side by side, in 16 bits.
pub(super) fn chunky(planes: &[Vec<u8>]) -> Vec<u16> {
    let pixel = |at: usize| planes.iter().map(move |plane| u16::from(plane[at]) * 257);
    (0..planes[0].len()).flat_map(pixel).collect()
}

/// A plane in 16 bits. A byte that is repeated is the same dot area in either byte order.
pub(super) fn widened(plane: &[u8]) -> Vec<u8> {
    plane.iter().flat_map(|&area| [area; 2]).collect()
}

/// The page as a `data:` address, with at most `side` pixels along either side.
pub(super) fn small(
    page: &Page,
    side: u32,
    predictor: &Predictor<'_>,
    display: &Display,
) -> Result<String, PdfError> {
    let [width, height] = page.size();
    let step = width.max(height).div_ceil(side);
    let mut pixels = Vec::new();
    for top in (0..height).step_by(step as usize) {
        let planes = page.planes(top..height.min(top + step))?;
        let planes: Vec<Vec<u8>> = planes
            .iter()
            .map(|plane| averaged(plane, width as usize, step as usize))
            .collect();
        let (inks, spots) = planes.split_at(planes.len() - page.spots.len());
        let mut colors = predictor.colors(&chunky(inks));
        for (spot, plane) in page.spots.iter().zip(spots) {
            overprint(&spot.channel, &widened(plane), &mut colors);
        }
        pixels.extend(display.show(&colors));
    }
    Ok(photograph(
        [width.div_ceil(step), height.div_ceil(step)],
        &pixels,
    )?)
}

/// One row, of the means of `step` columns of all of `rows`.
fn averaged(rows: &[u8], width: usize, step: usize) -> Vec<u8> {
    let mut cells = vec![(0usize, 0usize); width.div_ceil(step)];
    for row in rows.chunks_exact(width) {
        for ((sum, count), areas) in cells.iter_mut().zip(row.chunks(step)) {
            *sum += areas.iter().map(|&area| usize::from(area)).sum::<usize>();
            *count += areas.len();
        }
    }
    cells
        .into_iter()
        .map(|(sum, count)| ((sum + count / 2) / count) as u8)
        .collect()
}
