//! The inverse cosine transform, with dequantisation.
//!
//! Most coefficients are zero, so the pass along the rows is done one coefficient at a time, as
//! each is decoded: it adds a wave of eight samples to its row. The pass down the columns then
//! works on whole rows. Neither needs a transposition, so both become vector instructions.

use std::array::from_fn;
use std::f32::consts::SQRT_2;
use std::f64::consts::PI;
use std::sync::LazyLock;

type Row = [f32; 8];

/// For each place in zigzag order, the index `8 * vertical + horizontal` of its frequencies.
const FREQUENCIES: [u8; 64] = [
    0, 1, 8, 16, 9, 2, 3, 10, 17, 24, 32, 25, 18, 11, 4, 5, 12, 19, 26, 33, 40, 48, 41, 34, 27, 20,
    13, 6, 7, 14, 21, 28, 35, 42, 49, 56, 57, 50, 43, 36, 29, 22, 15, 23, 30, 37, 44, 51, 58, 59,
    52, 45, 38, 31, 39, 46, 53, 60, 61, 54, 47, 55, 62, 63,
];

/// Samples are coded less 128. The trifle more rounds exact halves up, as libjpeg does.
const LEVEL_SHIFT: f32 = 128.0 + 1.0 / 1024.0;

/// The wave of each place, times the factor that the pass down the columns expects of its row.
static UNIT_WAVES: LazyLock<[Row; 64]> = LazyLock::new(|| {
    let cosine = |frequency: u8, odd: usize| match frequency {
        0 => 1.0,
        _ => 2_f64.sqrt() * (f64::from(frequency) * odd as f64 * PI / 16.0).cos(),
    };
    FREQUENCIES
        .map(|both| from_fn(|x| (cosine(both % 8, 2 * x + 1) * cosine(both / 8, 1) / 8.0) as f32))
});

/// What a coefficient of 1 at each place adds to its row, for one quantisation table.
#[repr(align(32))]
pub(crate) struct Waves([Row; 64]);

impl Waves {
    pub(crate) fn new(quantization: &[u16; 64]) -> Box<Self> {
        let wave = |place: usize| scaled(UNIT_WAVES[place], quantization[place].into());
        Box::new(Self(from_fn(wave)))
    }
}

/// A block that is transformed along its rows, but not yet down its columns.
#[repr(align(32))]
pub(crate) struct Sums([Row; 8]);

impl Sums {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        let mut rows = [[0.0; 8]; 8];
        rows[0] = [LEVEL_SHIFT; 8];
        Self(rows)
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, waves: &Waves, place: usize, coefficient: i32) {
        let row = &mut self.0[usize::from(FREQUENCIES[place] / 8 % 8)];
        let wave = scaled(waves.0[place], coefficient as f32);
        *row = from_fn(|x| row[x] + wave[x]);
    }

    /// Finishes the transform, and writes eight rows of eight samples that are `stride` apart.
    #[inline(always)]
    pub(crate) fn write(&self, out: &mut [u8], stride: usize) {
        // Without this the compiler splits the sums into scalars, and vectorises them badly.
        let rows = &std::hint::black_box(self).0;
        /// Floats near 1.5 × 2²³ are one apart, so adding it rounds, and their bits count in ones.
        const ROUNDER: f32 = (3 << 22) as f32;
        let mut wholes = [[0; 8]; 8];
        for x in 0..8 {
            let column = down_a_column(from_fn(|y| rows[y][x]));
            for (row, value) in wholes.iter_mut().zip(column) {
                row[x] = (value + ROUNDER).to_bits().wrapping_sub(ROUNDER.to_bits());
            }
        }
        let mut samples = [0; 64];
        for (sample, whole) in samples.iter_mut().zip(wholes.as_flattened()) {
            *sample = whole.cast_signed().clamp(0, 255) as u8;
        }
        for (index, row) in samples.as_chunks::<8>().0.iter().enumerate() {
            out[index * stride..][..8].copy_from_slice(row);
        }
    }
}

/// The scaled transform of Arai, Agui and Nakajima (1988), which takes five multiplications.
#[inline(always)]
fn down_a_column(column: [f32; 8]) -> [f32; 8] {
    /// 2 cos(π/8), and the same less and plus 2 cos(3π/8).
    const ROTATION: f32 = 1.847_759;
    const ROTATION_LESS: f32 = 1.082_392_2;
    const ROTATION_MORE: f32 = 2.613_126;
    let butterfly = |a: f32, b: f32| (a + b, a - b);

    let (sum_04, gap_04) = butterfly(column[0], column[4]);
    let (sum_26, gap_26) = butterfly(column[2], column[6]);
    let (even_0, even_3) = butterfly(sum_04, sum_26);
    let (even_1, even_2) = butterfly(gap_04, gap_26 * SQRT_2 - sum_26);

    let (sum_53, gap_53) = butterfly(column[5], column[3]);
    let (sum_17, gap_17) = butterfly(column[1], column[7]);
    let (odd_0, gap_of_sums) = butterfly(sum_17, sum_53);
    let rotated = (gap_53 + gap_17) * ROTATION;
    let odd_1 = rotated - gap_53 * ROTATION_MORE - odd_0;
    let odd_2 = gap_of_sums * SQRT_2 - odd_1;
    let odd_3 = rotated - gap_17 * ROTATION_LESS - odd_2;

    let (row_0, row_7) = butterfly(even_0, odd_0);
    let (row_1, row_6) = butterfly(even_1, odd_1);
    let (row_2, row_5) = butterfly(even_2, odd_2);
    let (row_3, row_4) = butterfly(even_3, odd_3);
    [row_0, row_1, row_2, row_3, row_4, row_5, row_6, row_7]
}

#[inline(always)]
fn scaled(row: Row, factor: f32) -> Row {
    from_fn(|x| row[x] * factor)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_frequency_agrees_with_the_definition() {
        let waves = Waves::new(&[3; 64]);
        for (place, both) in FREQUENCIES.into_iter().enumerate() {
            let mut sums = Sums::new();
            sums.add(&waves, place, -200);
            let mut samples = [0; 64];
            sums.write(&mut samples, 8);
            let basis = |frequency: u8, at: usize| match frequency {
                0 => 0.125_f64.sqrt(),
                _ => 0.5 * ((2 * at + 1) as f64 * f64::from(frequency) * PI / 16.0).cos(),
            };
            for (at, sample) in samples.into_iter().enumerate() {
                let exact = 128.0 - 600.0 * basis(both % 8, at % 8) * basis(both / 8, at / 8);
                assert!((f64::from(sample) - exact.clamp(0.0, 255.0)).abs() < 0.502);
            }
        }
    }
}
