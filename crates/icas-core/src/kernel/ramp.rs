//! The front for grey pixels.

use super::block::{Mixes, Plane, vectors};
use super::unpack::FULL;
use crate::simd::{ROW, Simd};

/// The dot area of one ink at evenly spaced greys, from black to white.
#[derive(Clone, Debug)]
pub struct Ramp {
    /// Each level's dot area and the step to the next.
    rows: Box<[[f32; 4]; Self::LEVELS]>,
}

impl Ramp {
    /// Every 8-bit grey is a level, and so are three between each two.
    pub const LEVELS: usize = 4 * 255 + 1;

    /// A ramp through `black` of each level's number.
    pub fn new(black: impl Fn(usize) -> f32) -> Self {
        let row = |n: usize| {
            [
                black(n),
                black((n + 1).min(Self::LEVELS - 1)) - black(n),
                0.0,
                0.0,
            ]
        };
        Self {
            rows: Box::new(std::array::from_fn(row)),
        }
    }

    /// The greys in black alone, as the solver would give them.
    #[inline(always)]
    pub(super) fn run<S: Simd>(&self, simd: S, pixels: usize, gray: &Plane, mixes: &mut Mixes) {
        self.areas(simd, pixels, gray, &mut mixes.black);
        for at in vectors::<S>(pixels) {
            mixes.sector.set_ints(simd, at, simd.index(simd.int(0)));
            for plane in [&mut mixes.first, &mut mixes.second, &mut mixes.gray] {
                plane.set(simd, at, simd.splat(0.0));
            }
        }
    }

    /// The dot area for each grey's code.
    #[inline(always)]
    pub(super) fn areas<S: Simd>(&self, simd: S, pixels: usize, gray: &Plane, to: &mut Plane) {
        let last = simd.splat((Self::LEVELS - 1) as f32);
        for at in vectors::<S>(pixels) {
            let place = simd.clamp(
                simd.to_floats(gray.get_ints(simd, at)) * simd.splat(1.0 / FULL) * last,
                last,
            );
            let level = simd.round(place - simd.splat(0.499));
            to.set_ints(simd, at, level * simd.int(ROW as u32));
            let offsets = &to.ints()[at.pixel::<S>()..];
            // SAFETY: the level is clamped to the rows, each of which is `ROW` bytes.
            let [area, step, ..] = unsafe { simd.load_rows(self.rows.as_ptr().cast(), offsets) };
            let area = simd.mul_add(
                simd.as_floats(step),
                place - simd.to_floats(level),
                simd.as_floats(area),
            );
            to.set(simd, at, simd.clamp(area, simd.splat(1.0)));
        }
    }
}
