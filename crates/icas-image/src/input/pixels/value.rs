//! Arithmetic on samples of each size.

/// A sample at any alignment.
pub(super) trait Value: bytemuck::Pod + PartialOrd {
    const ZERO: Self;
    const FULL: Self;
    const LAB_WHITE: [Self; 3];

    #[inline(always)]
    fn read(bytes: &[u8]) -> Self {
        bytemuck::pod_read_unaligned(&bytes[..size_of::<Self>()])
    }

    #[inline(always)]
    fn write(self, bytes: &mut [u8]) {
        bytes[..size_of::<Self>()].copy_from_slice(bytemuck::bytes_of(&self));
    }

    /// `self * alpha + paper * (1 - alpha)`
    fn mix(self, paper: Self, alpha: Self) -> Self;

    /// `self + paper * (1 - alpha)`, and no lighter than paper.
    fn lift(self, paper: Self, alpha: Self) -> Self;

    /// The value that [`mix`](Self::mix) with `matte` turns into this one. `alpha` must not be 0.
    fn unmix(self, matte: Self, alpha: Self) -> Self;

    /// The same fraction of [`FULL`](Self::FULL), in 16 bits.
    fn to_u16(self) -> u16;
}

macro_rules! integer_value {
    ($type:ty, neutral: $neutral:expr) => {
        impl Value for $type {
            const ZERO: Self = 0;
            const FULL: Self = Self::MAX;
            const LAB_WHITE: [Self; 3] = [Self::MAX, $neutral, $neutral];

            #[inline(always)]
            fn mix(self, paper: Self, alpha: Self) -> Self {
                let (full, alpha) = (u32::from(Self::MAX), u32::from(alpha));
                let sum = u32::from(self) * alpha + u32::from(paper) * (full - alpha);
                ((sum + full / 2) / full) as Self
            }

            #[inline(always)]
            fn lift(self, paper: Self, alpha: Self) -> Self {
                self.saturating_add(Self::ZERO.mix(paper, alpha))
            }

            fn unmix(self, matte: Self, alpha: Self) -> Self {
                let alpha = f32::from(alpha) / f32::from(Self::MAX);
                (f32::from(self).unmix(matte.into(), alpha) + 0.5) as Self
            }

            #[inline(always)]
            fn to_u16(self) -> u16 {
                u16::from(self) * (u16::MAX / u16::from(Self::MAX))
            }
        }
    };
}
integer_value!(u8, neutral: 0x80);
integer_value!(u16, neutral: 0x8080);

impl Value for f32 {
    const ZERO: Self = 0.0;
    const FULL: Self = 1.0;
    const LAB_WHITE: [Self; 3] = [100.0, 0.0, 0.0];

    fn mix(self, paper: Self, alpha: Self) -> Self {
        paper + (self - paper) * alpha
    }

    fn lift(self, paper: Self, alpha: Self) -> Self {
        (self + paper * (1.0 - alpha)).min(paper)
    }

    fn unmix(self, matte: Self, alpha: Self) -> Self {
        matte + (self - matte) / alpha
    }

    fn to_u16(self) -> u16 {
        (self * 65535.0 + 0.5) as u16
    }
}

/// Brings samples of `size` bytes into native byte order.
pub(in crate::input) fn to_native_order(bytes: &mut [u8], size: usize, big_endian: bool) {
    if big_endian == cfg!(target_endian = "big") {
        return;
    }
    if size == 2 {
        for pair in bytes.as_chunks_mut::<2>().0 {
            *pair = u16::from_ne_bytes(*pair).swap_bytes().to_ne_bytes();
        }
    } else if size > 2 {
        bytes.chunks_exact_mut(size).for_each(<[u8]>::reverse);
    }
}
