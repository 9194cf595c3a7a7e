//! The working memory of the pixel loop.

use bytemuck::TransparentWrapper;

use crate::simd::Simd;

/// Pixels in a block: a multiple of every back end's lanes.
pub(super) const BLOCK: usize = 256;

/// One 32-bit value for each pixel of a block.
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Plane([f32; BLOCK]);

// SAFETY: a plane is only floats, and its size is a multiple of its alignment, so it has no padding.
unsafe impl bytemuck::Zeroable for Plane {}
// SAFETY: as above.
unsafe impl bytemuck::Pod for Plane {}

/// The place of one vector in a plane.
#[derive(Clone, Copy)]
pub(super) struct At(usize);

impl At {
    pub(super) const FIRST: Self = Self(0);

    /// The vector after this one. After a block's last comes its first.
    #[inline(always)]
    pub(super) fn next(self) -> Self {
        Self(self.0 + 1)
    }

    /// The index of the vector's first pixel.
    #[inline(always)]
    pub(super) fn pixel<S: Simd>(self) -> usize {
        // The remainder changes nothing, but shows the compiler that the vector is in bounds.
        self.0 % (BLOCK / S::LANES) * S::LANES
    }
}

/// The vectors that cover `pixels` pixels.
#[inline(always)]
pub(super) fn vectors<S: Simd>(pixels: usize) -> impl Iterator<Item = At> {
    (0..pixels.div_ceil(S::LANES).min(BLOCK / S::LANES)).map(At)
}

/// The block after next, of pixels of `size` bytes.
#[inline(always)]
pub(super) fn ahead(bytes: &[u8], size: usize) -> &[u8] {
    bytes
        .get(2 * BLOCK * size..3 * BLOCK * size)
        .unwrap_or_default()
}

impl Plane {
    pub(super) const ZERO: Self = Self([0.0; BLOCK]);

    #[inline(always)]
    pub(super) fn get<S: Simd>(&self, simd: S, at: At) -> S::Floats {
        simd.load(&self.0[at.pixel::<S>()..])
    }

    #[inline(always)]
    pub(super) fn set<S: Simd>(&mut self, simd: S, at: At, value: S::Floats) {
        simd.store(value, &mut self.0[at.pixel::<S>()..]);
    }

    #[inline(always)]
    pub(super) fn get_ints<S: Simd>(&self, simd: S, at: At) -> S::Ints {
        simd.to_bits(self.get(simd, at))
    }

    #[inline(always)]
    pub(super) fn set_ints<S: Simd>(&mut self, simd: S, at: At, value: S::Ints) {
        self.set(simd, at, simd.as_floats(value));
    }

    #[inline(always)]
    pub(super) fn ints(&self) -> &[u32] {
        bytemuck::cast_slice(&self.0)
    }
}

/// Four values for each pixel of a block, with a vector's four side by side. Unlike four planes,
/// they are within reach of one address, so ARM loads and stores them in pairs.
#[repr(transparent)]
pub(super) struct Quads([f32; 4 * BLOCK]);

// SAFETY: it is a transparent wrapper.
unsafe impl TransparentWrapper<[f32; 4 * BLOCK]> for Quads {}

impl Quads {
    /// Borrows the memory of four planes.
    #[inline(always)]
    pub(super) fn within(planes: &mut [Plane; 4]) -> &mut Self {
        Self::wrap_mut(bytemuck::cast_mut(planes))
    }

    #[inline(always)]
    fn start<S: Simd>(at: At, value: usize) -> usize {
        4 * at.pixel::<S>() + value * S::LANES
    }

    #[inline(always)]
    pub(super) fn get<S: Simd>(&self, simd: S, at: At, value: usize) -> S::Floats {
        simd.load(&self.0[Self::start::<S>(at, value)..])
    }

    #[inline(always)]
    pub(super) fn set<S: Simd>(&mut self, simd: S, at: At, value: usize, vector: S::Floats) {
        simd.store(vector, &mut self.0[Self::start::<S>(at, value)..]);
    }

    #[inline(always)]
    pub(super) fn get_ints<S: Simd>(&self, simd: S, at: At, value: usize) -> S::Ints {
        simd.to_bits(self.get(simd, at, value))
    }

    #[inline(always)]
    pub(super) fn set_ints<S: Simd>(&mut self, simd: S, at: At, value: usize, vector: S::Ints) {
        self.set(simd, at, value, simd.as_floats(vector));
    }

    /// A vector's lanes, and whatever follows them.
    #[inline(always)]
    pub(super) fn ints<S: Simd>(&self, at: At, value: usize) -> &[u32] {
        bytemuck::cast_slice(&self.0[Self::start::<S>(at, value)..])
    }
}

/// What the solver and the stages after it know of each pixel. Dot areas run from 0 to 1.
pub(super) struct Mixes {
    /// The sector's number, as a [`Simd::index`].
    pub(super) sector: Plane,
    /// The sector's two inks.
    pub(super) first: Plane,
    pub(super) second: Plane,
    pub(super) black: Plane,
    /// The grey that chromatic inks add under the richer black modes.
    pub(super) gray: Plane,
}

impl Mixes {
    pub(super) const ZERO: Self = Self {
        sector: Plane::ZERO,
        first: Plane::ZERO,
        second: Plane::ZERO,
        black: Plane::ZERO,
        gray: Plane::ZERO,
    };
}
