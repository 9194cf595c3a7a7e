//! What the press and the plates can hold, enforced for every pixel.

use super::block::{Mixes, Plane, vectors};
use super::pack::Inks;
use super::unpack::{Codes, Sample};
use crate::simd::Simd;
use crate::solver::TINY;

/// Limits on dot areas, where 1 is one solid.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limits {
    /// The most that all inks may add up to. At least 1.
    pub total: f64,
    /// The most black.
    pub black: f64,
    /// Smaller dots than this are removed.
    pub min_dot: f64,
    /// Pure RGB black prints in black alone.
    pub keep_black: bool,
}

/// [`Limits`], drawn in so far that they still hold after rounding to one kind of sample.
pub(super) struct RoundedLimits {
    total: f32,
    black: f32,
    /// Dots below this would round to less than the smallest.
    pub(super) min_dot: f32,
    /// Whether a pixel can break a limit at all.
    pub(super) bind: bool,
}

impl Limits {
    pub(super) const NONE: Self = Self {
        total: f64::INFINITY,
        black: 1.0,
        min_dot: 0.0,
        keep_black: false,
    };

    /// For pixels of at most `inks` inks.
    pub(super) fn rounded(&self, sample: Sample, inks: usize) -> RoundedLimits {
        let full = f64::from(sample.full());
        let (total, black, min_dot) = if sample == Sample::F32 {
            (self.total - 2e-6, self.black, self.min_dot)
        } else {
            let down = |limit: f64| (limit * full + 1e-6).floor();
            // Each ink can round up by half a code, but their sum is whole.
            let total = down(self.total) + 0.9 - 0.5 * inks as f64;
            let min_dot = ((self.min_dot * full - 1e-6).ceil() - 0.48).max(0.0);
            (total / full, down(self.black) / full, min_dot / full)
        };
        RoundedLimits {
            total: if self.total < inks as f64 {
                total as f32
            } else {
                f32::MAX
            },
            black: black as f32,
            min_dot: min_dot as f32,
            bind: self.total < inks as f64 || self.black < 1.0 || self.min_dot > 0.0,
        }
    }
}

impl RoundedLimits {
    /// Holds black, then takes what is over the total from the grey component, and only then from
    /// the sector's two inks, in proportion: black carries the most colour for its ink.
    #[inline(always)]
    pub(super) fn run<S: Simd, const GRAY: bool>(
        &self,
        simd: S,
        pixels: usize,
        inks: &Inks,
        mixes: &mut Mixes,
    ) {
        let (one, tiny) = (simd.splat(1.0), simd.splat(TINY as f32));
        for at in vectors::<S>(pixels) {
            let black = simd.min(mixes.black.get(simd, at), simd.splat(self.black));
            let (u, v) = (mixes.first.get(simd, at), mixes.second.get(simd, at));
            let room = simd.splat(self.total) - black;
            let share = simd.clamp(room / simd.max(u + v, tiny), one);
            let (mut u, mut v) = (u * share, v * share);
            if GRAY {
                let [of_u, of_v, all, _] = simd.lookup(
                    simd.hold(&inks.gray_weights),
                    mixes.sector.get_ints(simd, at),
                );
                let cost = simd.max(all - simd.mul_add(of_u, u, of_v * v), tiny);
                let most = simd.clamp((room - u - v) / cost, one);
                mixes
                    .gray
                    .set(simd, at, simd.clamp(mixes.gray.get(simd, at), most));
            } else {
                (u, v) = (self.held(simd, u), self.held(simd, v));
            }
            mixes.first.set(simd, at, u);
            mixes.second.set(simd, at, v);
            mixes.black.set(simd, at, self.held(simd, black));
        }
    }

    /// The same for a plane of dot areas for each ink: what is over the total comes from all inks
    /// but black, in proportion.
    #[inline(always)]
    pub(super) fn run_planes<S: Simd>(
        &self,
        simd: S,
        pixels: usize,
        black: Option<usize>,
        areas: &mut [Plane],
    ) {
        for at in vectors::<S>(pixels) {
            let mut room = simd.splat(self.total);
            let mut colored = simd.splat(TINY as f32);
            for (ink, plane) in areas.iter_mut().enumerate() {
                if Some(ink) == black {
                    let area = simd.min(plane.get(simd, at), simd.splat(self.black));
                    plane.set(simd, at, self.held(simd, area));
                    room = room - area;
                } else {
                    colored = colored + plane.get(simd, at);
                }
            }
            let share = simd.clamp(room / colored, simd.splat(1.0));
            for (ink, plane) in areas.iter_mut().enumerate() {
                if Some(ink) != black {
                    plane.set(simd, at, self.held(simd, plane.get(simd, at) * share));
                }
            }
        }
    }

    /// `area`, or 0 where a plate cannot hold it.
    #[inline(always)]
    pub(super) fn held<S: Simd>(&self, simd: S, area: S::Floats) -> S::Floats {
        simd.select(
            simd.at_least(area, simd.splat(self.min_dot)),
            area,
            simd.splat(0.0),
        )
    }
}

/// Notes which pixels are pure black, as zero, for [`keep_black`].
#[inline(always)]
pub(super) fn note_black<S: Simd>(simd: S, pixels: usize, rgb: &[Plane; 4], light: &mut Plane) {
    for at in vectors::<S>(pixels) {
        let [red, green, blue] = Codes::get(rgb, simd, at);
        light.set(simd, at, simd.to_floats(red | green | blue));
    }
}

/// Prints pure black as solid black ink alone.
#[inline(always)]
pub(super) fn keep_black<S: Simd>(simd: S, pixels: usize, light: &Plane, mixes: &mut Mixes) {
    let Mixes {
        first,
        second,
        gray,
        black,
        ..
    } = mixes;
    for (plane, area) in [(first, 0.0), (second, 0.0), (gray, 0.0), (black, 1.0)] {
        set_where_black(simd, pixels, light, area, plane);
    }
}

/// Gives one plane this dot area in the pixels that [`note_black`] found.
#[inline(always)]
pub(super) fn set_where_black<S: Simd>(
    simd: S,
    pixels: usize,
    light: &Plane,
    area: f32,
    plane: &mut Plane,
) {
    for at in vectors::<S>(pixels) {
        let is_black = simd.at_least(simd.splat(0.0), light.get(simd, at));
        let kept = plane.get(simd, at);
        plane.set(simd, at, simd.select(is_black, simd.splat(area), kept));
    }
}
