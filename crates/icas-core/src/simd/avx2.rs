//! The AVX2 and FMA back end: eight lanes.

use std::arch::x86_64::*;

use super::{
    CLOSE_GAP, Lookup, Octaves, ROW, Simd, Task, operators, pick_channels, register_methods,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Avx2(());

#[derive(Clone, Copy)]
pub(super) struct Floats(__m256);

#[derive(Clone, Copy)]
pub(super) struct Ints(__m256i);

operators!(Floats: Add add _mm256_add_ps, Sub sub _mm256_sub_ps, Mul mul _mm256_mul_ps, Div div _mm256_div_ps);
operators!(Ints: Add add _mm256_add_epi32, Sub sub _mm256_sub_epi32, Mul mul _mm256_mullo_epi32);
operators!(Ints: BitAnd bitand _mm256_and_si256, BitOr bitor _mm256_or_si256, BitXor bitxor _mm256_xor_si256);

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Self(()))
    }

    pub(super) fn run<T: Task>(self, task: T) -> T::Output {
        #[target_feature(enable = "avx2,fma")]
        fn enabled<T: Task>(simd: Avx2, task: T) -> T::Output {
            task.run(simd)
        }
        // SAFETY: `self` exists only where `detect` found these features.
        unsafe { enabled(self, task) }
    }

    /// Those samples of eight pixels that lie within 16 bytes from `SKIP` bytes into each four.
    #[inline(always)]
    fn pick<const BYTES: usize, const SKIP: usize>(self, from: &[u8]) -> [Ints; 3] {
        let (low, high) = (&from[SKIP..][..16], &from[SKIP + 12 * BYTES..][..16]);
        // SAFETY: both slices are 16 bytes long, and `self` proves that the CPU has the instructions.
        unsafe {
            let mut channels = [Ints(_mm256_loadu2_m128i(
                high.as_ptr().cast(),
                low.as_ptr().cast(),
            )); 3];
            for (channel, shuffle) in channels
                .iter_mut()
                .zip(const { pick_channels(BYTES, SKIP) })
            {
                channel.0 = _mm256_shuffle_epi8(channel.0, bytemuck::cast([shuffle; 2]));
            }
            channels
        }
    }

    /// Transposes the 4×4 block of words in each 128-bit part.
    #[inline(always)]
    fn transpose(self, [a, b, c, d]: [__m256i; 4]) -> [__m256i; 4] {
        // SAFETY: `self` proves that the CPU has these instructions.
        unsafe {
            let low = (_mm256_unpacklo_epi32(a, b), _mm256_unpacklo_epi32(c, d));
            let high = (_mm256_unpackhi_epi32(a, b), _mm256_unpackhi_epi32(c, d));
            [
                _mm256_unpacklo_epi64(low.0, low.1),
                _mm256_unpackhi_epi64(low.0, low.1),
                _mm256_unpacklo_epi64(high.0, high.1),
                _mm256_unpackhi_epi64(high.0, high.1),
            ]
        }
    }
}

impl Simd for Avx2 {
    const LANES: usize = 8;
    type Floats = Floats;
    type Ints = Ints;
    type Mask = __m256;
    type Held<'a> = &'a Lookup;

    register_methods! {
        fn splat(value: f32) -> Floats { Floats(_mm256_set1_ps(value)) }
        fn mul_add(a: Floats, b: Floats, c: Floats) -> Floats { Floats(_mm256_fmadd_ps(a.0, b.0, c.0)) }
        fn neg_mul_add(a: Floats, b: Floats, c: Floats) -> Floats { Floats(_mm256_fnmadd_ps(a.0, b.0, c.0)) }
        fn min(a: Floats, b: Floats) -> Floats { Floats(_mm256_min_ps(a.0, b.0)) }
        fn max(a: Floats, b: Floats) -> Floats { Floats(_mm256_max_ps(a.0, b.0)) }
        fn sqrt(a: Floats) -> Floats { Floats(_mm256_sqrt_ps(a.0)) }
        fn round(a: Floats) -> Ints { Ints(_mm256_cvtps_epi32(a.0)) }
        fn to_floats(a: Ints) -> Floats { Floats(_mm256_cvtepi32_ps(a.0)) }
        fn to_bits(a: Floats) -> Ints { Ints(_mm256_castps_si256(a.0)) }
        fn as_floats(bits: Ints) -> Floats { Floats(_mm256_castsi256_ps(bits.0)) }
        fn min_int(a: Ints, b: Ints) -> Ints { Ints(_mm256_min_epi32(a.0, b.0)) }
        fn max_int(a: Ints, b: Ints) -> Ints { Ints(_mm256_max_epi32(a.0, b.0)) }
        fn shift_left(a: Ints, bits: u32) -> Ints { Ints(_mm256_sllv_epi32(a.0, _mm256_set1_epi32(bits as i32))) }
        fn shift_right(a: Ints, bits: u32) -> Ints { Ints(_mm256_srlv_epi32(a.0, _mm256_set1_epi32(bits as i32))) }
        fn high_half_times(a: Ints, factor: u16) -> Ints { Ints(_mm256_madd_epi16(a.0, _mm256_set1_epi32(i32::from(factor) << 16))) }
        fn dot_pairs(a: [Ints; 2], b: [Ints; 2]) -> Ints { Ints(_mm256_madd_epi16(a[0].0, b[0].0)) + Ints(_mm256_madd_epi16(a[1].0, b[1].0)) }
        fn at_least(a: Floats, b: Floats) -> __m256 { _mm256_cmp_ps::<_CMP_GE_OQ>(a.0, b.0) }
        fn but_not(a: __m256, b: __m256) -> __m256 { _mm256_andnot_ps(b, a) }
        fn select(mask: __m256, yes: Floats, no: Floats) -> Floats { Floats(_mm256_blendv_ps(no.0, yes.0, mask)) }
        fn rotate_triples(a: Floats) -> Floats {
            Floats(_mm256_permutevar8x32_ps(a.0, _mm256_setr_epi32(1, 2, 0, 4, 5, 3, 6, 7)))
        }
        fn octave(table: &Octaves, bits: Ints) -> Floats {
            let [low, high]: [__m256; 2] = bytemuck::cast(table.factors);
            let bits = _mm256_max_epi32(bits.0, _mm256_set1_epi32(Octaves::SMALLEST_FACTORED as i32));
            let low = _mm256_permutevar8x32_ps(low, _mm256_srli_epi32::<23>(bits));
            Floats(_mm256_mul_ps(low, _mm256_permutevar8x32_ps(high, _mm256_srli_epi32::<26>(bits))))
        }
        fn lookup(table: &Lookup, index: Ints) -> [Floats; 4] {
            let [a, b, c, d]: [__m256; 4] = bytemuck::cast(table.columns);
            [
                Floats(_mm256_permutevar8x32_ps(a, index.0)),
                Floats(_mm256_permutevar8x32_ps(b, index.0)),
                Floats(_mm256_permutevar8x32_ps(c, index.0)),
                Floats(_mm256_permutevar8x32_ps(d, index.0)),
            ]
        }
    }

    #[inline(always)]
    fn load(self, from: &[f32]) -> Floats {
        Floats(bytemuck::pod_read_unaligned(bytemuck::cast_slice(
            &from[..8],
        )))
    }

    #[inline(always)]
    fn store(self, value: Floats, to: &mut [f32]) {
        to[..8].copy_from_slice(&bytemuck::cast::<_, [f32; 8]>(value.0));
    }

    #[inline(always)]
    fn load_bytes(self, from: &[u8]) -> Ints {
        Ints(bytemuck::pod_read_unaligned(&from[..32]))
    }

    #[inline(always)]
    fn store_bytes(self, value: Ints, to: &mut [u8]) {
        to[..32].copy_from_slice(bytemuck::bytes_of(&value.0));
    }

    #[inline(always)]
    fn hold(self, table: &Lookup) -> &Lookup {
        table
    }

    #[inline(always)]
    fn load_triples_8(self, from: &[u8]) -> [Ints; 3] {
        self.pick::<1, 0>(from)
    }

    #[inline(always)]
    fn load_triples_16(self, from: &[u8]) -> [Ints; 3] {
        let (early, late) = (self.pick::<2, 0>(from), self.pick::<2, 8>(from));
        [early[0] | late[0], early[1] | late[1], early[2] | late[2]]
    }

    #[inline(always)]
    unsafe fn load_rows(self, base: *const u8, offsets: &[u32]) -> [Ints; 4] {
        let offsets = &offsets[..8];
        // SAFETY: the caller vouches for the addresses, and `self` for the instructions.
        unsafe {
            let mut rows = [_mm256_setzero_si256(); 4];
            for (lane, row) in rows.iter_mut().enumerate() {
                let low = base.add(offsets[lane] as usize);
                let high = base.add(offsets[lane + 4] as usize);
                *row = _mm256_loadu2_m128i(high.cast(), low.cast());
            }
            let [a, b, c, d] = self.transpose(rows);
            [Ints(a), Ints(b), Ints(c), Ints(d)]
        }
    }

    #[inline(always)]
    fn store_rows(self, [a, b, c, d]: [Ints; 4], to: &mut [u8], stride: usize) {
        let rows: [[[u8; ROW]; 2]; 4] = bytemuck::cast(self.transpose([a.0, b.0, c.0, d.0]));
        super::store_in_order(&rows, to, stride);
    }

    #[inline(always)]
    fn store_short_rows(self, [a, b]: [Ints; 2], to: &mut [u8], stride: usize) {
        let shuffle = bytemuck::cast([CLOSE_GAP[stride]; 2]);
        // SAFETY: `self` proves that the CPU has these instructions.
        let pairs: [[[u8; ROW]; 2]; 2] = bytemuck::cast(unsafe {
            [
                _mm256_shuffle_epi8(_mm256_unpacklo_epi32(a.0, b.0), shuffle),
                _mm256_shuffle_epi8(_mm256_unpackhi_epi32(a.0, b.0), shuffle),
            ]
        });
        super::store_in_order(&pairs, to, 2 * stride);
    }
}
