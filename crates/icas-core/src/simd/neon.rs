//! The NEON back end: eight lanes, in pairs of registers. A pair shares its loop's counting, its
//! constants and its load and store instructions.

use std::arch::aarch64::*;
use std::hint::black_box;

use bytemuck::cast;

use super::{CLOSE_GAP, Lookup, Octaves, ROW, Simd, Task, methods, register_methods};

/// Every 64-bit ARM processor that this is compiled for has NEON.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Neon;

#[derive(Clone, Copy)]
pub(super) struct Floats([float32x4_t; 2]);

#[derive(Clone, Copy)]
pub(super) struct Ints([int32x4_t; 2]);

/// Applies an intrinsic to the first registers of its arguments, and then to the second.
macro_rules! both {
    ($intrinsic:ident($($pair:expr),*)) => { [$intrinsic($($pair[0]),*), $intrinsic($($pair[1]),*)] };
}

/// Implements operators on a pair's wrapper, each by one intrinsic.
macro_rules! operators {
    ($type:ident: $($trait:ident $method:ident $intrinsic:ident),*) => {$(
        impl std::ops::$trait for $type {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                // SAFETY: this file is compiled only for processors with NEON.
                Self(unsafe { both!($intrinsic(self.0, other.0)) })
            }
        }
    )*};
}

operators!(Floats: Add add vaddq_f32, Sub sub vsubq_f32, Mul mul vmulq_f32, Div div vdivq_f32);
operators!(Ints: Add add vaddq_s32, Sub sub vsubq_s32, Mul mul vmulq_s32);
operators!(Ints: BitAnd bitand vandq_s32, BitOr bitor vorrq_s32, BitXor bitxor veorq_s32);

impl Neon {
    /// Inlined into the choice of back end, a task's stack frame would lie under the others' too.
    #[inline(never)]
    pub(super) fn run<T: Task>(self, task: T) -> T::Output {
        task.run(self)
    }

    register_methods! {
        // The entries of eight floats that the bytes of `index` pick.
        fn pick(table: &[f32; 8], index: Ints) -> Floats {
            let [low, high] = cast(*table);
            let index: [uint8x16_t; 2] = cast(index.0);
            Floats(cast(both!(vqtbl2q_u8([uint8x16x2_t(low, high); 2], index))))
        }
        // Eight 8-bit samples as codes from 0 to 65535.
        fn widen_8(samples: uint8x8_t) -> Ints {
            let samples = vcombine_u8(samples, samples);
            Neon.widen_16(cast(vzip1q_u8(samples, samples)))
        }
        fn widen_16(samples: uint16x8_t) -> Ints {
            Ints(cast([vmovl_u16(vget_low_u16(samples)), vmovl_high_u16(samples)]))
        }
        // `dot_pairs` for four lanes.
        fn dot(a: int32x4_t, b: int32x4_t, c: int32x4_t, d: int32x4_t) -> int32x4_t {
            let [a, b, c, d]: [int16x8_t; 4] = cast([a, b, c, d]);
            let low = vmlal_s16(vmull_s16(vget_low_s16(a), vget_low_s16(b)), vget_low_s16(c), vget_low_s16(d));
            vpaddq_s32(low, vmlal_high_s16(vmull_high_s16(a, b), c, d))
        }
        fn transpose(rows: [int32x4_t; 4]) -> [int32x4_t; 4] {
            let [a, b, c, d] = rows;
            let even: [int64x2_t; 2] = cast([vtrn1q_s32(a, b), vtrn1q_s32(c, d)]);
            let odd: [int64x2_t; 2] = cast([vtrn2q_s32(a, b), vtrn2q_s32(c, d)]);
            cast([
                vzip1q_s64(even[0], even[1]),
                vzip1q_s64(odd[0], odd[1]),
                vzip2q_s64(even[0], even[1]),
                vzip2q_s64(odd[0], odd[1]),
            ])
        }
    }
}

impl Simd for Neon {
    const LANES: usize = 8;
    const PAIRED: bool = true;
    type Floats = Floats;
    type Ints = Ints;
    type Mask = [uint32x4_t; 2];
    type Held<'a> = &'a Lookup;

    register_methods! {
        fn splat(value: f32) -> Floats { Floats([vdupq_n_f32(value); 2]) }
        fn mul_add(a: Floats, b: Floats, c: Floats) -> Floats { Floats(both!(vfmaq_f32(c.0, a.0, b.0))) }
        fn neg_mul_add(a: Floats, b: Floats, c: Floats) -> Floats { Floats(both!(vfmsq_f32(c.0, a.0, b.0))) }
        fn min(a: Floats, b: Floats) -> Floats { Floats(both!(vminnmq_f32(a.0, b.0))) }
        fn max(a: Floats, b: Floats) -> Floats { Floats(both!(vmaxnmq_f32(a.0, b.0))) }
        fn sqrt(a: Floats) -> Floats { Floats(both!(vsqrtq_f32(a.0))) }
        fn round(a: Floats) -> Ints { Ints(both!(vcvtnq_s32_f32(a.0))) }
        fn round_positive(a: Floats) -> Ints { Ints(cast(both!(vcvtnq_u32_f32(a.0)))) }
        fn to_floats(a: Ints) -> Floats { Floats(both!(vcvtq_f32_s32(a.0))) }
        fn to_bits(a: Floats) -> Ints { Ints(both!(vreinterpretq_s32_f32(a.0))) }
        fn as_floats(bits: Ints) -> Floats { Floats(both!(vreinterpretq_f32_s32(bits.0))) }
        fn min_int(a: Ints, b: Ints) -> Ints { Ints(both!(vminq_s32(a.0, b.0))) }
        fn max_int(a: Ints, b: Ints) -> Ints { Ints(both!(vmaxq_s32(a.0, b.0))) }
        fn shift_left(a: Ints, bits: u32) -> Ints { Ints(both!(vshlq_s32(a.0, [vdupq_n_s32(bits as i32); 2]))) }
        fn shift_right(a: Ints, bits: u32) -> Ints {
            let unsigned: [uint32x4_t; 2] = cast(a.0);
            Ints(cast(both!(vshlq_u32(unsigned, [vdupq_n_s32(-(bits as i32)); 2]))))
        }
        fn join_halves(low: Ints, high: Ints) -> Ints {
            let [low, high]: [[int16x8_t; 2]; 2] = cast([low.0, high.0]);
            Ints(cast(both!(vtrn1q_s16(low, high))))
        }
        fn at_least(a: Floats, b: Floats) -> [uint32x4_t; 2] { both!(vcgeq_f32(a.0, b.0)) }
        fn but_not(a: [uint32x4_t; 2], b: [uint32x4_t; 2]) -> [uint32x4_t; 2] { both!(vbicq_u32(a, b)) }
        fn select(mask: [uint32x4_t; 2], yes: Floats, no: Floats) -> Floats { Floats(both!(vbslq_f32(mask, yes.0, no.0))) }
    }

    methods! {
        fn load(from: &[f32]) -> Floats { Floats(bytemuck::pod_read_unaligned(bytemuck::cast_slice(&from[..8]))) }
        fn store(value: Floats, to: &mut [f32]) -> () { to[..8].copy_from_slice(&cast::<_, [f32; 8]>(value.0)) }
        fn load_bytes(from: &[u8]) -> Ints { Ints(bytemuck::pod_read_unaligned(&from[..32])) }
        fn store_bytes(value: Ints, to: &mut [u8]) -> () { to[..32].copy_from_slice(bytemuck::bytes_of(&value.0)) }
    }

    #[inline(always)]
    fn high_half_times(self, a: Ints, factor: u16) -> Ints {
        self.shift_right(a, 16) * self.int(factor.into())
    }

    #[inline(always)]
    fn dot_pairs(self, [a, c]: [Ints; 2], [b, d]: [Ints; 2]) -> Ints {
        Ints([
            self.dot(a.0[0], b.0[0], c.0[0], d.0[0]),
            self.dot(a.0[1], b.0[1], c.0[1], d.0[1]),
        ])
    }

    #[inline(always)]
    fn hold(self, table: &Lookup) -> &Lookup {
        // Once the compiler cannot see where the table lies, it gives the address a register, and
        // can then load each column with one instruction.
        black_box(table)
    }

    /// `tbl` picks bytes, so an index holds the numbers of its entry's four bytes.
    #[inline(always)]
    fn index(self, numbers: Ints) -> Ints {
        (numbers & self.int(7)) * self.int(0x0404_0404) + self.int(0x0302_0100)
    }

    #[inline(always)]
    fn lookup(self, table: &Lookup, index: Ints) -> [Floats; 4] {
        let [a, b, c, d] = &table.columns;
        [
            self.pick(a, index),
            self.pick(b, index),
            self.pick(c, index),
            self.pick(d, index),
        ]
    }

    #[inline(always)]
    fn rotate_triples(self, a: Floats) -> Floats {
        let order = Ints(cast([1, 2, 0, 4, 5, 3, 6, 7]));
        self.pick(&cast(a.0), self.index(order))
    }

    #[inline(always)]
    fn octave(self, table: &Octaves, bits: Ints) -> Floats {
        let bits = self.max_int(bits, self.int(Octaves::SMALLEST_FACTORED));
        let low = self.index(self.shift_right(bits, 23));
        let high = self.index(self.shift_right(bits, 26));
        self.pick(&table.factors[0], low) * self.pick(&table.factors[1], high)
    }

    #[inline(always)]
    fn load_triples_8(self, from: &[u8]) -> [Ints; 3] {
        // SAFETY: the slice has the 24 bytes that are read.
        let uint8x8x3_t(a, b, c) = unsafe { vld3_u8(from[..24].as_ptr()) };
        [self.widen_8(a), self.widen_8(b), self.widen_8(c)]
    }

    #[inline(always)]
    fn load_triples_16(self, from: &[u8]) -> [Ints; 3] {
        // SAFETY: the slice has the 48 bytes that are read, and `ld3` needs no alignment.
        let uint16x8x3_t(a, b, c) = unsafe { vld3q_u16(from[..48].as_ptr().cast()) };
        [self.widen_16(a), self.widen_16(b), self.widen_16(c)]
    }

    #[inline(always)]
    unsafe fn load_rows(self, base: *const u8, offsets: &[u32]) -> [Ints; 4] {
        let mut rows = [[0u8; ROW]; 8];
        for (row, &offset) in rows.iter_mut().zip(&offsets[..8]) {
            // SAFETY: the caller vouches for the address, and arrays of bytes need no alignment.
            *row = unsafe { *base.add(offset as usize).cast() };
        }
        let [low, high] = cast(rows);
        let [a, b, c, d] = self.transpose(low);
        let [e, f, g, h] = self.transpose(high);
        [Ints([a, e]), Ints([b, f]), Ints([c, g]), Ints([d, h])]
    }

    #[inline(always)]
    fn store_rows(self, [a, b, c, d]: [Ints; 4], to: &mut [u8], stride: usize) {
        let low = self.transpose([a.0[0], b.0[0], c.0[0], d.0[0]]);
        let high = self.transpose([a.0[1], b.0[1], c.0[1], d.0[1]]);
        let rows: [[[u8; ROW]; 1]; 8] = cast([low, high]);
        super::store_in_order(&rows, to, stride);
    }

    #[inline(always)]
    fn store_short_rows(self, [a, b]: [Ints; 2], to: &mut [u8], stride: usize) {
        let shuffle = [cast(CLOSE_GAP[stride]); 2];
        // SAFETY: this file is compiled only for processors with NEON.
        let [[first, third], [second, fourth]] = unsafe {
            let low: [uint8x16_t; 2] = cast(both!(vzip1q_s32(a.0, b.0)));
            let high: [uint8x16_t; 2] = cast(both!(vzip2q_s32(a.0, b.0)));
            [
                both!(vqtbl1q_u8(low, shuffle)),
                both!(vqtbl1q_u8(high, shuffle)),
            ]
        };
        let pairs: [[[u8; ROW]; 1]; 4] = cast([first, second, third, fourth]);
        super::store_in_order(&pairs, to, 2 * stride);
    }
}
