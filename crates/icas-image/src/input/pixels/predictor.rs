//! Undoes the differencing that precedes LZW and Deflate, and the file's byte order.

use super::unpack::Depth;
use super::value::to_native_order;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::input) enum Predictor {
    None,
    Horizontal,
    FloatingPoint,
}

/// How rows of whole-byte samples were coded before they were compressed.
#[derive(Clone, Copy)]
pub(in crate::input) struct RowCoding {
    pub(in crate::input) predictor: Predictor,
    pub(in crate::input) depth: Depth,
    pub(in crate::input) big_endian: bool,
    /// The samples of one pixel that lie together.
    pub(in crate::input) stride: usize,
    pub(in crate::input) row_bytes: usize,
}

/// Turns decompressed rows into plain samples in native byte order.
pub(in crate::input) fn restore(coding: RowCoding, rows: &mut [u8]) {
    let size = coding.depth.bits() / 8;
    let stride = coding.stride;
    if coding.predictor != Predictor::FloatingPoint {
        to_native_order(rows, size, coding.big_endian);
    }
    if coding.predictor == Predictor::None {
        return;
    }
    let mut planes = Vec::new();
    for row in rows.chunks_exact_mut(coding.row_bytes) {
        macro_rules! accumulate_as {
            ($type:ty) => {
                accumulate(row, stride, |a, b| {
                    let sum = <$type>::from_ne_bytes(a).wrapping_add(<$type>::from_ne_bytes(b));
                    sum.to_ne_bytes()
                })
            };
        }
        match (coding.predictor, size) {
            (Predictor::FloatingPoint, _) => {
                // The row holds every sample's highest byte, then every next byte, and so on.
                accumulate_as!(u8);
                row.clone_into(&mut planes);
                for (byte, plane) in planes.chunks_exact(row.len() / size).enumerate() {
                    for (sample, &value) in row.chunks_exact_mut(size).zip(plane) {
                        sample[byte] = value;
                    }
                }
                to_native_order(row, size, true);
            }
            (_, 1) => accumulate_as!(u8),
            (_, 2) => accumulate_as!(u16),
            (_, 4) => accumulate_as!(u32),
            _ => accumulate_as!(u64),
        }
    }
}

/// Adds to each sample of `N` bytes the one that lies `stride` samples before it.
fn accumulate<const N: usize>(
    row: &mut [u8],
    stride: usize,
    add: impl Fn([u8; N], [u8; N]) -> [u8; N],
) {
    /// With a constant stride, the running sums stay in registers.
    fn by_pixel<const N: usize, const STRIDE: usize>(
        samples: &mut [[u8; N]],
        add: impl Fn([u8; N], [u8; N]) -> [u8; N],
    ) {
        let mut sums = [[0; N]; STRIDE];
        for pixel in samples.as_chunks_mut::<STRIDE>().0 {
            for (sum, sample) in sums.iter_mut().zip(pixel) {
                *sum = add(*sum, *sample);
                *sample = *sum;
            }
        }
    }
    let samples = row.as_chunks_mut::<N>().0;
    match stride {
        1 => by_pixel::<N, 1>(samples, add),
        3 => by_pixel::<N, 3>(samples, add),
        4 => by_pixel::<N, 4>(samples, add),
        _ => {
            for index in stride..samples.len() {
                samples[index] = add(samples[index], samples[index - stride]);
            }
        }
    }
}
