//! The AVX-512 back end: sixteen lanes.

use std::arch::x86_64::*;

use super::{
    CLOSE_GAP, Lookup, Octaves, ROW, Simd, Task, operators, pick_channels, register_methods,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Avx512(());

#[derive(Clone, Copy)]
pub(super) struct Floats(__m512);

#[derive(Clone, Copy)]
pub(super) struct Ints(__m512i);

operators!(Floats: Add add _mm512_add_ps, Sub sub _mm512_sub_ps, Mul mul _mm512_mul_ps, Div div _mm512_div_ps);
operators!(Ints: Add add _mm512_add_epi32, Sub sub _mm512_sub_epi32, Mul mul _mm512_mullo_epi32);
operators!(Ints: BitAnd bitand _mm512_and_si512, BitOr bitor _mm512_or_si512, BitXor bitxor _mm512_xor_si512);

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl"))
        .then_some(Self(()))
    }

    pub(super) fn run<T: Task>(self, task: T) -> T::Output {
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl")]
        fn enabled<T: Task>(simd: Avx512, task: T) -> T::Output {
            task.run(simd)
        }
        // SAFETY: `self` exists only where `detect` found these features.
        unsafe { enabled(self, task) }
    }

    /// Transposes the 4×4 block of words in each 128-bit part.
    #[inline(always)]
    fn transpose(self, [a, b, c, d]: [__m512i; 4]) -> [__m512i; 4] {
        // SAFETY: `self` proves that the CPU has these instructions.
        unsafe {
            let low = (_mm512_unpacklo_epi32(a, b), _mm512_unpacklo_epi32(c, d));
            let high = (_mm512_unpackhi_epi32(a, b), _mm512_unpackhi_epi32(c, d));
            [
                _mm512_unpacklo_epi64(low.0, low.1),
                _mm512_unpackhi_epi64(low.0, low.1),
                _mm512_unpacklo_epi64(high.0, high.1),
                _mm512_unpackhi_epi64(high.0, high.1),
            ]
        }
    }
}

impl Simd for Avx512 {
    const LANES: usize = 16;
    type Floats = Floats;
    type Ints = Ints;
    type Mask = __mmask16;
    type Held<'a> = [__m512; 4];

    register_methods! {
        fn splat(value: f32) -> Floats { Floats(_mm512_set1_ps(value)) }
        fn mul_add(a: Floats, b: Floats, c: Floats) -> Floats { Floats(_mm512_fmadd_ps(a.0, b.0, c.0)) }
        fn neg_mul_add(a: Floats, b: Floats, c: Floats) -> Floats { Floats(_mm512_fnmadd_ps(a.0, b.0, c.0)) }
        fn min(a: Floats, b: Floats) -> Floats { Floats(_mm512_min_ps(a.0, b.0)) }
        fn max(a: Floats, b: Floats) -> Floats { Floats(_mm512_max_ps(a.0, b.0)) }
        fn sqrt(a: Floats) -> Floats { Floats(_mm512_sqrt_ps(a.0)) }
        fn round(a: Floats) -> Ints { Ints(_mm512_cvtps_epi32(a.0)) }
        fn to_floats(a: Ints) -> Floats { Floats(_mm512_cvtepi32_ps(a.0)) }
        fn to_bits(a: Floats) -> Ints { Ints(_mm512_castps_si512(a.0)) }
        fn as_floats(bits: Ints) -> Floats { Floats(_mm512_castsi512_ps(bits.0)) }
        fn min_int(a: Ints, b: Ints) -> Ints { Ints(_mm512_min_epi32(a.0, b.0)) }
        fn max_int(a: Ints, b: Ints) -> Ints { Ints(_mm512_max_epi32(a.0, b.0)) }
        fn shift_left(a: Ints, bits: u32) -> Ints { Ints(_mm512_sllv_epi32(a.0, _mm512_set1_epi32(bits as i32))) }
        fn shift_right(a: Ints, bits: u32) -> Ints { Ints(_mm512_srlv_epi32(a.0, _mm512_set1_epi32(bits as i32))) }
        fn high_half_times(a: Ints, factor: u16) -> Ints { Ints(_mm512_madd_epi16(a.0, _mm512_set1_epi32(i32::from(factor) << 16))) }
        fn dot_pairs(a: [Ints; 2], b: [Ints; 2]) -> Ints { Ints(_mm512_madd_epi16(a[0].0, b[0].0)) + Ints(_mm512_madd_epi16(a[1].0, b[1].0)) }
        fn at_least(a: Floats, b: Floats) -> __mmask16 { _mm512_cmp_ps_mask::<_CMP_GE_OQ>(a.0, b.0) }
        fn but_not(a: __mmask16, b: __mmask16) -> __mmask16 { _kandn_mask16(b, a) }
        fn select(mask: __mmask16, yes: Floats, no: Floats) -> Floats { Floats(_mm512_mask_blend_ps(mask, no.0, yes.0)) }
        fn rotate_triples(a: Floats) -> Floats {
            let order = _mm512_setr_epi32(1, 2, 0, 4, 5, 3, 7, 8, 6, 10, 11, 9, 13, 14, 12, 15);
            Floats(_mm512_permutexvar_ps(order, a.0))
        }
        fn quick_divide(a: Floats, b: Floats) -> Floats { a * Floats(_mm512_rcp14_ps(b.0)) }
        fn quick_sqrt_add(a: Floats, b: Floats) -> Floats { Floats(_mm512_fmadd_ps(a.0, _mm512_rsqrt14_ps(a.0), b.0)) }
        fn hold(table: &Lookup) -> [__m512; 4] {
            // Each column fills the register twice, so an index's fourth bit does not matter.
            let [a, b, c, d]: [__m256; 4] = bytemuck::cast(table.columns);
            [_mm512_broadcast_f32x8(a), _mm512_broadcast_f32x8(b), _mm512_broadcast_f32x8(c), _mm512_broadcast_f32x8(d)]
        }
        fn octave(table: &Octaves, bits: Ints) -> Floats {
            let [low, high]: [__m512; 2] = bytemuck::cast(table.powers);
            let bits = _mm512_max_epi32(bits.0, _mm512_set1_epi32(Octaves::SMALLEST as i32));
            Floats(_mm512_permutex2var_ps(low, _mm512_srli_epi32::<23>(bits), high))
        }
        fn lookup(table: [__m512; 4], index: Ints) -> [Floats; 4] {
            [
                Floats(_mm512_permutexvar_ps(index.0, table[0])),
                Floats(_mm512_permutexvar_ps(index.0, table[1])),
                Floats(_mm512_permutexvar_ps(index.0, table[2])),
                Floats(_mm512_permutexvar_ps(index.0, table[3])),
            ]
        }
    }

    #[inline(always)]
    fn load(self, from: &[f32]) -> Floats {
        Floats(bytemuck::pod_read_unaligned(bytemuck::cast_slice(
            &from[..16],
        )))
    }

    #[inline(always)]
    fn store(self, value: Floats, to: &mut [f32]) {
        to[..16].copy_from_slice(&bytemuck::cast::<_, [f32; 16]>(value.0));
    }

    #[inline(always)]
    fn load_bytes(self, from: &[u8]) -> Ints {
        Ints(bytemuck::pod_read_unaligned(&from[..64]))
    }

    #[inline(always)]
    fn store_bytes(self, value: Ints, to: &mut [u8]) {
        to[..64].copy_from_slice(bytemuck::bytes_of(&value.0));
    }

    #[inline(always)]
    fn load_triples_8(self, from: &[u8]) -> [Ints; 3] {
        let mut channels = [self.load_bytes(from); 3];
        for (channel, shuffle) in channels.iter_mut().zip(const { pick_channels(1, 0) }) {
            // SAFETY: `self` proves that the CPU has these instructions.
            channel.0 = unsafe {
                let order = _mm512_setr_epi32(0, 1, 2, 3, 3, 4, 5, 6, 6, 7, 8, 9, 9, 10, 11, 12);
                _mm512_shuffle_epi8(
                    _mm512_permutexvar_epi32(order, channel.0),
                    bytemuck::cast([shuffle; 4]),
                )
            };
        }
        channels
    }

    #[inline(always)]
    fn load_triples_16(self, from: &[u8]) -> [Ints; 3] {
        let (first, rest) = (
            self.load_bytes(from),
            bytemuck::pod_read_unaligned(&from[64..96]),
        );
        let mut channels = [first; 3];
        for (index, channel) in channels.iter_mut().enumerate() {
            // SAFETY: `self` proves that the CPU has these instructions.
            channel.0 = unsafe {
                let pixels =
                    _mm512_setr_epi32(0, 3, 6, 9, 12, 15, 18, 21, 24, 27, 30, 33, 36, 39, 42, 45);
                let samples = _mm512_add_epi32(pixels, _mm512_set1_epi32(index as i32));
                _mm512_maskz_permutex2var_epi16(
                    0x5555_5555,
                    first.0,
                    samples,
                    _mm512_castsi256_si512(rest),
                )
            };
        }
        channels
    }

    #[inline(always)]
    unsafe fn load_rows(self, base: *const u8, offsets: &[u32]) -> [Ints; 4] {
        let offsets = &offsets[..16];
        // SAFETY: the caller vouches for the addresses, and `self` for the instructions.
        unsafe {
            let mut rows = [_mm512_setzero_si512(); 4];
            for (lane, row) in rows.iter_mut().enumerate() {
                let mut halves = [_mm256_setzero_si256(); 2];
                for (index, half) in halves.iter_mut().enumerate() {
                    let low = base.add(offsets[lane + 8 * index] as usize);
                    let high = base.add(offsets[lane + 8 * index + 4] as usize);
                    *half = _mm256_loadu2_m128i(high.cast(), low.cast());
                }
                *row = _mm512_inserti64x4::<1>(_mm512_castsi256_si512(halves[0]), halves[1]);
            }
            let [a, b, c, d] = self.transpose(rows);
            [Ints(a), Ints(b), Ints(c), Ints(d)]
        }
    }

    #[inline(always)]
    fn store_rows(self, [a, b, c, d]: [Ints; 4], to: &mut [u8], stride: usize) {
        let rows: [[[u8; ROW]; 4]; 4] = bytemuck::cast(self.transpose([a.0, b.0, c.0, d.0]));
        super::store_in_order(&rows, to, stride);
    }

    #[inline(always)]
    fn store_pairs(self, [a, b]: [Ints; 2], to: &mut [u8]) {
        // SAFETY: `self` proves that the CPU has these instructions.
        let (low, high) = unsafe {
            let low = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
            let high = _mm512_add_epi32(low, _mm512_set1_epi32(8));
            (
                _mm512_permutex2var_epi32(a.0, low, b.0),
                _mm512_permutex2var_epi32(a.0, high, b.0),
            )
        };
        self.store_bytes(Ints(low), to);
        self.store_bytes(Ints(high), &mut to[64..]);
    }

    #[inline(always)]
    fn store_short_rows(self, [a, b]: [Ints; 2], to: &mut [u8], stride: usize) {
        let shuffle = bytemuck::cast([CLOSE_GAP[stride]; 4]);
        // SAFETY: `self` proves that the CPU has these instructions.
        let pairs: [[[u8; ROW]; 4]; 2] = bytemuck::cast(unsafe {
            [
                _mm512_shuffle_epi8(_mm512_unpacklo_epi32(a.0, b.0), shuffle),
                _mm512_shuffle_epi8(_mm512_unpackhi_epi32(a.0, b.0), shuffle),
            ]
        });
        super::store_in_order(&pairs, to, 2 * stride);
    }
}
