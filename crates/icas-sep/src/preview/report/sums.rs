//! The report's loops over many pixels. Each is compiled for its number of channels, since a loop
//! over three or four values costs more than the values themselves.

use icas_profile::MAX_INKS;

/// Each ink's sum over these rows, and the highest total ink in each column.
pub(super) fn totals<const INKS: usize>(rows: &[u16], width: usize) -> ([u64; MAX_INKS], Vec<u32>) {
    /// So many 16-bit values fit into a 32-bit sum.
    const RUN: usize = 1 << 16;
    let pixels: &[[u16; INKS]] = rows.as_chunks().0;
    let mut totals = [0; MAX_INKS];
    let mut highest = vec![0; width];
    for row in pixels.chunks_exact(width) {
        for (run, highest) in row.chunks(RUN).zip(highest.chunks_mut(RUN)) {
            let mut sums = [0u32; INKS];
            for (pixel, most) in run.iter().zip(highest) {
                let mut total = 0;
                for (sum, &ink) in sums.iter_mut().zip(pixel) {
                    *sum += u32::from(ink);
                    total += u32::from(ink);
                }
                *most = total.max(*most);
            }
            for (all, sum) in totals.iter_mut().zip(sums) {
                *all += u64::from(sum);
            }
        }
    }
    (totals, highest)
}

/// The pixels with these numbers, each of which has `size` values.
pub(super) fn gathered<T: Copy + Default>(values: &[T], size: usize, pixels: &[usize]) -> Vec<T> {
    let mut picked = vec![T::default(); size * pixels.len()];
    with_usual_sizes(
        size,
        #[inline(always)]
        |size| {
            for (to, &pixel) in picked.chunks_exact_mut(size).zip(pixels) {
                to.copy_from_slice(&values[pixel * size..][..size]);
            }
        },
    );
    picked
}

/// Adds each pixel of `values` to the sums of its cell.
pub(super) fn add_to_cells(sums: &mut [u32], cells: &[usize], values: &[u16]) {
    let Some(size) = values.len().checked_div(cells.len()) else {
        return;
    };
    with_usual_sizes(
        size,
        #[inline(always)]
        |size| {
            for (pixel, &cell) in values.chunks_exact(size).zip(cells) {
                for (sum, &value) in sums[cell * size..][..size].iter_mut().zip(pixel) {
                    *sum += u32::from(value);
                }
            }
        },
    );
}

/// Calls `work(size)`, with a constant where the size is that of RGB or of CMYK.
#[inline(always)]
fn with_usual_sizes(size: usize, mut work: impl FnMut(usize)) {
    match size {
        3 => work(3),
        4 => work(4),
        _ => work(size),
    }
}
