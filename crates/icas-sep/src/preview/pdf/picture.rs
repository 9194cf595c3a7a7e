//! The planes of a rendered page, as a proof takes them.

/// Each pixel's inks side by side, in 16 bits.
pub(super) fn chunky(planes: &[Vec<u8>]) -> Vec<u16> {
    let pixel = |at: usize| planes.iter().map(move |plane| u16::from(plane[at]) * 257);
    (0..planes[0].len()).flat_map(pixel).collect()
}

/// A plane in 16 bits. A byte that is repeated is the same dot area in either byte order.
pub(super) fn widened(plane: &[u8]) -> Vec<u8> {
    plane.iter().flat_map(|&area| [area; 2]).collect()
}
