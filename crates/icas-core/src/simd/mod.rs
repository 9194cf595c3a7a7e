//! The vector operations that the kernels are written over, and the choice of instruction set.
//!
//! A kernel is a [`Task`], generic over [`Simd`]. Everything it calls is `#[inline(always)]`, so
//! that it is compiled into the back end's `run`, where the instructions are enabled. Closures and
//! iterator adaptors around vector operations can break that chain: kernels use plain loops.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod backend;
#[cfg(all(
    target_arch = "aarch64",
    target_feature = "neon",
    target_endian = "little"
))]
mod neon;
mod portable;
mod tables;

use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Sub};

pub use backend::Backend;
pub(crate) use tables::{Lookup, Octaves};

/// The most lanes that any back end has.
pub(crate) const MAX_LANES: usize = 16;

/// Bytes in a row of [`Simd::load_rows`] and [`Simd::store_rows`]. A buffer of smaller pixels
/// needs this much slack at its end.
pub(crate) const ROW: usize = 16;

/// Work that runs on any back end.
pub(crate) trait Task {
    type Output;
    fn run<S: Simd>(self, simd: S) -> Self::Output;
}

/// An instruction set. Holding a value proves that the CPU supports it.
pub(crate) trait Simd: Copy {
    const LANES: usize;
    /// Whether a vector is two registers, whose chains of instructions overlap without help.
    const PAIRED: bool = false;
    type Floats: Copy
        + Add<Output = Self::Floats>
        + Sub<Output = Self::Floats>
        + Mul<Output = Self::Floats>
        + Div<Output = Self::Floats>;
    /// 32-bit integers, whose arithmetic wraps.
    type Ints: Copy
        + Add<Output = Self::Ints>
        + Sub<Output = Self::Ints>
        + Mul<Output = Self::Ints>
        + BitAnd<Output = Self::Ints>
        + BitOr<Output = Self::Ints>
        + BitXor<Output = Self::Ints>;
    type Mask: Copy;
    /// A [`Lookup`], in registers if there are enough.
    type Held<'a>: Copy;

    fn splat(self, value: f32) -> Self::Floats;
    /// The first `LANES` values. Panics if there are fewer, as the other safe loads and stores do.
    fn load(self, from: &[f32]) -> Self::Floats;
    fn store(self, value: Self::Floats, to: &mut [f32]);
    /// `a·b + c`.
    fn mul_add(self, a: Self::Floats, b: Self::Floats, c: Self::Floats) -> Self::Floats;
    /// `c − a·b`.
    fn neg_mul_add(self, a: Self::Floats, b: Self::Floats, c: Self::Floats) -> Self::Floats;
    /// The smaller; `b` where `a` is NaN.
    fn min(self, a: Self::Floats, b: Self::Floats) -> Self::Floats;
    /// The larger; `b` where `a` is NaN.
    fn max(self, a: Self::Floats, b: Self::Floats) -> Self::Floats;
    fn sqrt(self, a: Self::Floats) -> Self::Floats;
    /// `a/b` within a part in 16,000, and exactly where `b` is 1.
    #[inline(always)]
    fn quick_divide(self, a: Self::Floats, b: Self::Floats) -> Self::Floats {
        a / b
    }
    /// `√a + b`, with the root as close. `a` must be positive.
    #[inline(always)]
    fn quick_sqrt_add(self, a: Self::Floats, b: Self::Floats) -> Self::Floats {
        self.sqrt(a) + b
    }
    /// `a ≥ b`; false for NaN.
    fn at_least(self, a: Self::Floats, b: Self::Floats) -> Self::Mask;
    /// `a` and not `b`.
    fn but_not(self, a: Self::Mask, b: Self::Mask) -> Self::Mask;
    fn select(self, mask: Self::Mask, yes: Self::Floats, no: Self::Floats) -> Self::Floats;

    /// The nearest integers.
    fn round(self, a: Self::Floats) -> Self::Ints;
    /// The same, with 0 for negative numbers.
    #[inline(always)]
    fn round_positive(self, a: Self::Floats) -> Self::Ints {
        self.round(self.max(a, self.splat(0.0)))
    }
    fn to_floats(self, a: Self::Ints) -> Self::Floats;
    fn to_bits(self, a: Self::Floats) -> Self::Ints;
    fn as_floats(self, bits: Self::Ints) -> Self::Floats;
    fn min_int(self, a: Self::Ints, b: Self::Ints) -> Self::Ints;
    fn max_int(self, a: Self::Ints, b: Self::Ints) -> Self::Ints;
    fn shift_left(self, a: Self::Ints, bits: u32) -> Self::Ints;
    /// Shifts zeros in.
    fn shift_right(self, a: Self::Ints, bits: u32) -> Self::Ints;
    /// `low | high << 16`, for values below 2¹⁶.
    #[inline(always)]
    fn join_halves(self, low: Self::Ints, high: Self::Ints) -> Self::Ints {
        low | self.shift_left(high, 16)
    }
    /// `(a >> 16)·factor`, for `a` below 2³¹ and a factor below 2¹⁵.
    fn high_half_times(self, a: Self::Ints, factor: u16) -> Self::Ints;
    /// Takes each lane of two vectors as four `i16`, and returns their dot product.
    fn dot_pairs(self, a: [Self::Ints; 2], b: [Self::Ints; 2]) -> Self::Ints;

    /// Loads a table, to be kept through a loop.
    fn hold(self, table: &Lookup) -> Self::Held<'_>;
    /// The form that [`Simd::lookup`] wants of the entry numbers in each lane's low three bits.
    #[inline(always)]
    fn index(self, numbers: Self::Ints) -> Self::Ints {
        numbers
    }
    /// The entry that each lane of a [`Simd::index`] picks.
    fn lookup(self, table: Self::Held<'_>, index: Self::Ints) -> [Self::Floats; 4];
    /// The entries for the floats with these bits. A negative float counts as zero.
    fn octave(self, table: &Octaves, bits: Self::Ints) -> Self::Floats;
    /// Takes the lanes in threes, and turns each `x y z` into `y z x`. Lanes left over are junk.
    fn rotate_triples(self, a: Self::Floats) -> Self::Floats;

    /// Splits pixels of three 8-bit samples into codes from 0 to 65535. Needs `4·LANES` bytes.
    fn load_triples_8(self, from: &[u8]) -> [Self::Ints; 3];
    /// The same for 16-bit samples. Needs `6·LANES` bytes.
    fn load_triples_16(self, from: &[u8]) -> [Self::Ints; 3];
    /// Reads [`ROW`] bytes for each lane, and returns their four words. Plain loads and a transpose
    /// beat gather instructions, by far on AMD.
    ///
    /// # Safety
    /// `base + offsets[lane]` must be valid for reading [`ROW`] bytes, for each of `LANES` lanes.
    unsafe fn load_rows(self, base: *const u8, offsets: &[u32]) -> [Self::Ints; 4];
    /// Writes each lane's four words at `lane·stride`, first lane first, so rows may overlap.
    fn store_rows(self, words: [Self::Ints; 4], to: &mut [u8], stride: usize);
    /// [`Simd::store_rows`] for two words and a stride of 5 to 8. It needs the same slack.
    #[inline(always)]
    fn store_short_rows(self, [a, b]: [Self::Ints; 2], to: &mut [u8], stride: usize) {
        self.store_rows([a, b, a, b], to, stride);
    }
    /// The same for a stride of 8.
    #[inline(always)]
    fn store_pairs(self, words: [Self::Ints; 2], to: &mut [u8]) {
        self.store_short_rows(words, to, 8);
    }
    fn load_bytes(self, from: &[u8]) -> Self::Ints;
    fn store_bytes(self, value: Self::Ints, to: &mut [u8]);

    #[inline(always)]
    fn int(self, value: u32) -> Self::Ints {
        self.to_bits(self.splat(f32::from_bits(value)))
    }

    /// Holds `a` to `0..=top`, with NaN as 0.
    #[inline(always)]
    fn clamp(self, a: Self::Floats, top: Self::Floats) -> Self::Floats {
        self.min(self.max(a, self.splat(0.0)), top)
    }
}

/// Asks for memory that will soon be needed, so that waiting for it overlaps with computing.
#[inline(always)]
pub(crate) fn prefetch(bytes: &[u8]) {
    #[cfg(target_arch = "x86_64")]
    for lines in bytes.as_chunks::<256>().0 {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        for line in lines.as_chunks::<64>().0 {
            // SAFETY: every x86-64 CPU has SSE, and a prefetch changes nothing.
            unsafe { _mm_prefetch::<_MM_HINT_T0>(line.as_ptr().cast()) };
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = bytes;
}

/// Writes `rows[i][part]` as row number `part·N + i`, in rising order.
#[inline(always)]
fn store_in_order<const N: usize, const PARTS: usize>(
    rows: &[[[u8; ROW]; PARTS]; N],
    to: &mut [u8],
    stride: usize,
) {
    assert!(stride <= 64 && to.len() >= (N * PARTS - 1) * stride + ROW);
    for row in 0..N * PARTS {
        // SAFETY: the assertion covers the last row, and arrays of bytes need no alignment.
        unsafe { *to.as_mut_ptr().add(row * stride).cast() = rows[row % N][row / N] };
    }
}

/// Byte shuffles that pick one channel of four pixels from 16 bytes that start `skip` bytes into
/// them, and widen it to 16 bits. Samples that are not among those bytes become zero.
#[cfg(target_arch = "x86_64")]
const fn pick_channels(bytes: usize, skip: usize) -> [[u8; 16]; 3] {
    let mut shuffles = [[0x80; 16]; 3];
    let mut sample = 0;
    while sample < 12 {
        let (at, to) = ((sample * bytes).wrapping_sub(skip), sample / 3 * 4);
        if at < 16 {
            shuffles[sample % 3][to] = at as u8;
            shuffles[sample % 3][to + 1] = (at + bytes - 1) as u8;
        }
        sample += 1;
    }
    shuffles
}

/// For a stride of 0 to 8, the byte shuffle that closes the gap between two eight-byte rows.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
const CLOSE_GAP: [[u8; 16]; 9] = {
    let mut shuffles = [[0; 16]; 9];
    let mut at = 0;
    while at < 9 * 16 {
        let (stride, byte) = (at / 16, at % 16);
        let from = if byte < stride {
            byte
        } else {
            byte - stride + 8
        };
        shuffles[stride][byte] = from as u8 & 15;
        at += 1;
    }
    shuffles
};

/// Implements operators on a register's wrapper, each by one intrinsic.
#[cfg(target_arch = "x86_64")]
macro_rules! operators {
    ($type:ident: $($trait:ident $method:ident $intrinsic:ident),*) => {$(
        impl std::ops::$trait for $type {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                // SAFETY: only the back end makes this type, so the CPU has the instruction.
                Self(unsafe { $intrinsic(self.0, other.0) })
            }
        }
    )*};
}

/// Implements methods of [`Simd`] whose bodies touch registers only.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! register_methods {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $result {
            // SAFETY: `self` proves that the CPU has these instructions, and they touch no memory.
            unsafe { $body }
        }
    )*};
}

/// Implements short, safe methods of [`Simd`].
macro_rules! methods {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty $body:block)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: $type),*) -> $result $body
    )*};
}

use methods;
#[cfg(target_arch = "x86_64")]
use operators;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use register_methods;
