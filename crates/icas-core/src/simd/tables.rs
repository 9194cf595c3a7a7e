//! Small tables that vectors can look up in.

/// Eight entries of four 32-bit values, for [`Simd::lookup`]. It is kept both ways round: back ends
/// that can permute lanes read columns, and the portable one reads rows.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(32))]
pub(crate) struct Lookup {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    pub(super) columns: [[f32; 8]; 4],
    pub(super) rows: [[f32; 4]; 8],
}

impl Lookup {
    pub(crate) fn from_fn(entry: impl FnMut(usize) -> [f32; 4]) -> Self {
        let rows: [[f32; 4]; 8] = std::array::from_fn(entry);
        Self {
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            columns: std::array::from_fn(|column| rows.map(|row| row[column])),
            rows,
        }
    }
}

/// `2^(e·power)` for the exponent `e` of a float below 32, and zero for one that is next to zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Octaves {
    /// By the exponent's low five bits, from [`Octaves::SMALLEST`] up.
    pub(super) powers: [f32; 32],
    /// The same as a product: by the exponent's low three bits, and by the next three.
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    pub(super) factors: [[f32; 8]; 2],
}

impl Octaves {
    /// The bits of 2^−27. Its octave counts as zero.
    pub(super) const SMALLEST: u32 = 100 << 23;
    /// The same for the factors, whose lowest eight octaves count as zero.
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    pub(super) const SMALLEST_FACTORED: u32 = 88 << 23;

    pub(crate) fn new(power: f64) -> Self {
        let of = |exponent: usize| 2f64.powf((exponent as f64 - 127.0) * power) as f32;
        Self {
            powers: std::array::from_fn(|bits| {
                if bits == 100 % 32 {
                    0.0
                } else {
                    of(100 + (bits + 28) % 32)
                }
            }),
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            factors: [
                std::array::from_fn(|bits| of(127 + bits)),
                std::array::from_fn(|bits| {
                    if bits == 11 % 8 {
                        0.0
                    } else {
                        of(8 * (11 + (bits + 5) % 8))
                    }
                }),
            ],
        }
    }
}
