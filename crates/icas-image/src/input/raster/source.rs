//! What every source of rows offers.

use std::ops::Range;

use crate::input::Result;

/// A source of rows of chunky pixels in native byte order.
/// Ranges are never empty.
pub(in crate::input) trait Raster: Send + Sync {
    /// Does the work on the next band that cannot be left to [`rows`](Self::rows).
    fn load(&mut self, rows: Range<usize>) -> Result<()>;

    /// Rows within the band that was loaded last.
    fn rows<'a>(&'a self, rows: Range<usize>, scratch: &'a mut Vec<u8>) -> Result<&'a [u8]>;
}

/// Splits `rows` at every multiple of `step`.
pub(in crate::input) fn split_at_multiples(
    rows: Range<usize>,
    step: usize,
) -> impl Iterator<Item = Range<usize>> {
    (rows.start / step..rows.end.div_ceil(step))
        .map(move |index| (index * step).max(rows.start)..((index + 1) * step).min(rows.end))
}
