//! The portable back end: eight lanes of `wide`, which is SSE2 on x86-64 and NEON on ARM.

use bytemuck::cast;
use wide::{f32x4, f32x8, i16x16, i32x8, u32x8};

use super::{Lookup, Octaves, ROW, Simd, Task, methods};

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Portable {
    /// Inlined into the choice of back end, a task's stack frame would lie under the others' too.
    #[inline(never)]
    pub(super) fn run<T: Task>(self, task: T) -> T::Output {
        task.run(self)
    }
}

/// Eight rows of four words become four vectors.
#[inline(always)]
fn columns(rows: [f32x4; 8]) -> [f32x8; 4] {
    let [low, high]: [[f32x4; 4]; 2] = cast(rows);
    let (low, high) = (f32x4::transpose(low), f32x4::transpose(high));
    cast([
        low[0], high[0], low[1], high[1], low[2], high[2], low[3], high[3],
    ])
}

/// Takes each lane as two `i16`, and returns `a.low·b.low + a.high·b.high`.
#[inline(always)]
fn dot(a: i32x8, b: i32x8) -> i32x8 {
    cast::<_, i16x16>(a).dot(cast(b))
}

impl Simd for Portable {
    const LANES: usize = 8;
    const PAIRED: bool = true;
    type Floats = f32x8;
    type Ints = i32x8;
    type Mask = f32x8;
    type Held<'a> = &'a Lookup;

    methods! {
        fn splat(value: f32) -> f32x8 { f32x8::splat(value) }
        fn mul_add(a: f32x8, b: f32x8, c: f32x8) -> f32x8 { a.mul_add(b, c) }
        fn neg_mul_add(a: f32x8, b: f32x8, c: f32x8) -> f32x8 { a.mul_neg_add(b, c) }
        // The fast forms treat NaN as the trait asks only on x86.
        fn min(a: f32x8, b: f32x8) -> f32x8 { if cfg!(target_feature = "sse2") { a.fast_min(b) } else { a.min(b) } }
        fn max(a: f32x8, b: f32x8) -> f32x8 { if cfg!(target_feature = "sse2") { a.fast_max(b) } else { a.max(b) } }
        fn sqrt(a: f32x8) -> f32x8 { a.sqrt() }
        fn at_least(a: f32x8, b: f32x8) -> f32x8 { a.simd_ge(b) }
        fn but_not(a: f32x8, b: f32x8) -> f32x8 { a & !b }
        fn select(mask: f32x8, yes: f32x8, no: f32x8) -> f32x8 { mask.bitselect(yes, no) }
        fn round(a: f32x8) -> i32x8 { a.fast_round_int() }
        fn to_floats(a: i32x8) -> f32x8 { a.round_float() }
        fn to_bits(a: f32x8) -> i32x8 { cast(a) }
        fn as_floats(bits: i32x8) -> f32x8 { cast(bits) }
        fn min_int(a: i32x8, b: i32x8) -> i32x8 { a.min(b) }
        fn max_int(a: i32x8, b: i32x8) -> i32x8 { a.max(b) }
        fn shift_left(a: i32x8, bits: u32) -> i32x8 { a << bits }
        fn shift_right(a: i32x8, bits: u32) -> i32x8 { cast(cast::<_, u32x8>(a) >> bits) }
        fn high_half_times(a: i32x8, factor: u16) -> i32x8 { dot(a, i32x8::splat(i32::from(factor) << 16)) }
        fn dot_pairs(a: [i32x8; 2], b: [i32x8; 2]) -> i32x8 { dot(a[0], b[0]) + dot(a[1], b[1]) }
        fn load(from: &[f32]) -> f32x8 { bytemuck::pod_read_unaligned(bytemuck::cast_slice(&from[..8])) }
        fn load_bytes(from: &[u8]) -> i32x8 { bytemuck::pod_read_unaligned(&from[..32]) }
    }

    #[inline(always)]
    fn store(self, value: f32x8, to: &mut [f32]) {
        to[..8].copy_from_slice(&value.to_array());
    }

    #[inline(always)]
    fn store_bytes(self, value: i32x8, to: &mut [u8]) {
        to[..32].copy_from_slice(bytemuck::bytes_of(&value));
    }

    #[inline(always)]
    fn lookup(self, table: &Lookup, index: i32x8) -> [f32x8; 4] {
        let mut rows = [f32x4::ZERO; 8];
        for (row, index) in rows.iter_mut().zip(index.to_array()) {
            *row = table.rows[index as usize & 7].into();
        }
        columns(rows)
    }

    #[inline(always)]
    fn octave(self, table: &Octaves, bits: i32x8) -> f32x8 {
        let exponents: i32x8 = bits.max(i32x8::splat(Octaves::SMALLEST as i32)) >> 23;
        let mut powers = [0.0; 8];
        for (power, exponent) in powers.iter_mut().zip(exponents.to_array()) {
            *power = table.powers[exponent as usize % 32];
        }
        powers.into()
    }

    #[inline(always)]
    fn rotate_triples(self, a: f32x8) -> f32x8 {
        let a = a.to_array();
        [a[1], a[2], a[0], a[4], a[5], a[3], a[6], a[7]].into()
    }

    #[inline(always)]
    fn hold(self, table: &Lookup) -> &Lookup {
        table
    }

    #[inline(always)]
    fn load_triples_8(self, from: &[u8]) -> [i32x8; 3] {
        let (from, mut words) = (&from[..32], [0; 8]);
        for (lane, word) in words.iter_mut().enumerate() {
            *word = i32::from_le_bytes(bytemuck::pod_read_unaligned(&from[3 * lane..][..4]));
        }
        let (words, byte) = (i32x8::from(words), i32x8::splat(255));
        let (a, b, c): (i32x8, i32x8, i32x8) =
            (words & byte, words >> 8 & byte, words >> 16 & byte);
        [a | a << 8, b | b << 8, c | c << 8]
    }

    #[inline(always)]
    fn load_triples_16(self, from: &[u8]) -> [i32x8; 3] {
        let mut channels = [[0; 8]; 3];
        for (index, &sample) in from[..48].as_chunks().0.iter().enumerate() {
            channels[index % 3][index / 3] = i32::from(u16::from_ne_bytes(sample));
        }
        cast(channels)
    }

    #[inline(always)]
    unsafe fn load_rows(self, base: *const u8, offsets: &[u32]) -> [i32x8; 4] {
        let mut rows = [f32x4::ZERO; 8];
        for (row, &offset) in rows.iter_mut().zip(&offsets[..8]) {
            // SAFETY: the caller vouches for the address.
            *row = unsafe { base.add(offset as usize).cast::<f32x4>().read_unaligned() };
        }
        cast(columns(rows))
    }

    #[inline(always)]
    fn store_rows(self, words: [i32x8; 4], to: &mut [u8], stride: usize) {
        let [a, b, c, d]: [[f32x4; 2]; 4] = cast(words);
        let low = f32x4::transpose([a[0], b[0], c[0], d[0]]);
        let high = f32x4::transpose([a[1], b[1], c[1], d[1]]);
        let rows: [[[u8; ROW]; 1]; 8] = cast([low, high]);
        super::store_in_order(&rows, to, stride);
    }
}
