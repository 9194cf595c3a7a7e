//! The report's loops over many pixels. The sum is compiled for each number of inks, since a loop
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
pub(super) fn gathered<T: Copy>(values: &[T], size: usize, pixels: &[usize]) -> Vec<T> {
    let picked = pixels
        .iter()
        .flat_map(|&pixel| &values[pixel * size..][..size]);
    picked.copied().collect()
}
