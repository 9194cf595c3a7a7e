//! The closed form of [`crate::solver`], on vectors.

use super::PointTable;
use super::block::{At, Mixes, Plane, vectors};
use crate::simd::{Lookup, Simd};
use crate::solver::{MAX_SECTORS, TINY};
use crate::{Mix, Solver};

/// How the points of a table stand for inks.
///
/// Real black is not zero, and ink under solid black still shows. So a table's solid black leaves
/// a part of the point, from which the solver can still tell the other two inks.
#[derive(Clone, Copy, Debug)]
pub struct Encoding;

impl Encoding {
    /// The share of a point that solid black takes away.
    pub const DEPTH: f64 = 0.92;
    /// Black is extended only so far past solid, where the point would otherwise vanish.
    const MOST_BLACK: f64 = 0.4 + 0.6 / Self::DEPTH;
    /// Dot areas this near to 0 or 1 come out as 0 or 1, so that the rounding of a table's points
    /// leaves pure tints pure and solids solid.
    pub(super) const SNAP: f64 = 6e-4;

    /// What the kernel makes of a point, before it clips.
    #[inline]
    pub fn mix(solver: &Solver, point: [f64; 3]) -> Mix {
        let narrow = |area: f64| match area > 0.0 && area < 1.0 {
            true => ((area - Self::SNAP) / (1.0 - 2.0 * Self::SNAP)).clamp(0.0, 1.0),
            false => area.clamp(-1.0, 2.0),
        };
        let (sector, [u, v], t) = solver.unclipped(point);
        Mix {
            sector,
            areas: [narrow(u), narrow(v)],
            black: narrow((1.0 - t) / Self::DEPTH),
        }
    }

    /// The point, in the paper's frame, for which the kernel gives `mix`. Dot areas may lie a
    /// little outside 0..1: the kernel clips them after interpolating.
    pub fn point(solver: &Solver, mix: Mix) -> [f64; 3] {
        let widen = |area: f64| match area > 0.0 && area < 1.0 {
            true => Self::SNAP + area * (1.0 - 2.0 * Self::SNAP),
            false => area,
        };
        let (mut areas, black) = (
            mix.areas.map(widen),
            Self::DEPTH * widen(mix.black.clamp(-0.3, Self::MOST_BLACK)),
        );
        // Beyond its solids a sector can fold, and the kernel would then find other inks.
        let [d0, d1, d2] = solver.sectors[mix.sector % solver.sectors.len()].twist;
        for _ in 0..8 {
            let [u, v] = areas;
            if (1.0 + d1 * v + d2 * u - d0 * u * v)
                .min(1.0 + d1 * v)
                .min(1.0 + d2 * u)
                < 0.25
            {
                areas = areas.map(|area| (area + area.min(1.0)) / 2.0);
            }
        }
        solver.frame
            * <[f64; 3]>::from(solver.color(Mix {
                areas,
                black,
                ..mix
            }))
    }
}

/// The matrix that takes the last two values of a point to its C and S.
pub(super) type Axes = [[f64; 2]; 2];

/// A solver's sectors, laid out for lookup by lane.
#[derive(Clone, Debug)]
pub(super) struct Sectors {
    count: usize,
    /// For each sector, repeated to fill the array: its number, and the weights of a point's last
    /// two values in the test against its second ink.
    borders: [(u32, [f32; 2]); MAX_SECTORS],
    /// The weights of those values in `x₁`, and in `x₂`.
    basis: Lookup,
    /// `−2d₀`, `−2d₁`, `−2d₂` and the quadratic's `−4a`.
    twist: Lookup,
    /// The I components of `B`, `C` and `D`.
    darkening: Lookup,
}

impl Sectors {
    pub(super) fn new(solver: &Solver, [to_c, to_s]: Axes) -> Self {
        let count = solver.sectors.len();
        let weights = |of_c: f64, of_s: f64| [0, 1].map(|n| of_c * to_c[n] + of_s * to_s[n]);
        let sector = |n: usize| &solver.sectors[n % count];
        let lookup =
            |entry: &dyn Fn(usize) -> [f64; 4]| Lookup::from_fn(|n| entry(n).map(|x| x as f32));
        Self {
            count,
            borders: std::array::from_fn(|n| {
                let [_, c, s] = sector(n + 1).edges[0];
                ((n % count) as u32, weights(-s, c).map(|x| x as f32))
            }),
            basis: lookup(&|n| {
                let [_, first, second] = sector(n).basis.0.map(|[_, c, s]| weights(c, s));
                [first[0], first[1], second[0], second[1]]
            }),
            twist: lookup(&|n| {
                let [d0, d1, d2] = sector(n).twist;
                [-2.0 * d0, -2.0 * d1, -2.0 * d2, -4.0 * (d0 + d1 * d2)]
            }),
            darkening: lookup(&|n| {
                let [b, c, d] = sector(n).edges;
                [b[0], c[0], d[0], 0.0]
            }),
        }
    }

    /// Solves points in the paper's frame. With `TABLE` they follow [`Encoding`], and the three dot
    /// areas are clipped each on its own; without, this is [`Solver::solve`].
    #[inline(always)]
    pub(super) fn run<S: Simd, const TABLE: bool>(
        &self,
        simd: S,
        pixels: usize,
        points: &[Plane; 4],
        mixes: &mut Mixes,
    ) {
        match self.count {
            3 => self.find::<S, 3>(simd, pixels, points, &mut mixes.sector),
            4 | 5 => self.find::<S, 5>(simd, pixels, points, &mut mixes.sector),
            6 => self.find::<S, 6>(simd, pixels, points, &mut mixes.sector),
            _ => self.find::<S, 8>(simd, pixels, points, &mut mixes.sector),
        }
        let solving = Solving::<S, TABLE>::new(simd, self);
        // Each step waits for the last, so the next vector's first half runs beside this one's second.
        let mut next = solving.root_at(simd, points, &mixes.sector, At::FIRST);
        for at in vectors::<S>(pixels) {
            let root = if S::PAIRED {
                solving.root_at(simd, points, &mixes.sector, at)
            } else {
                let after = solving.root_at(simd, points, &mixes.sector, at.next());
                std::mem::replace(&mut next, after)
            };
            let [first, second, black] = solving.areas(simd, root);
            mixes.first.set(simd, at, first);
            mixes.second.set(simd, at, second);
            mixes.black.set(simd, at, black);
        }
    }

    #[inline(always)]
    fn find<S: Simd, const N: usize>(
        &self,
        simd: S,
        pixels: usize,
        [_, c, s, _]: &[Plane; 4],
        sectors: &mut Plane,
    ) {
        let borders = Borders::<S, N>::new(simd, self);
        for at in vectors::<S>(pixels) {
            let sector = borders.sector(simd, c.get(simd, at), s.get(simd, at));
            sectors.set_ints(simd, at, sector);
        }
    }
}

/// For each sector: its number, and the test against its second ink. `N` may exceed the number of
/// sectors, since the entries then repeat.
pub(super) struct Borders<S: Simd, const N: usize>([[S::Floats; 3]; N]);

impl<S: Simd, const N: usize> Borders<S, N> {
    #[inline(always)]
    pub(super) fn new(simd: S, sectors: &Sectors) -> Self {
        let mut tests = [[simd.splat(0.0); 3]; N];
        for (test, &(number, [of_c, of_s])) in tests.iter_mut().zip(&sectors.borders) {
            let number = simd.as_floats(simd.index(simd.int(number)));
            *test = [number, simd.splat(-of_c), simd.splat(of_s)];
        }
        Self(tests)
    }

    /// A point is in the sector whose first ink it has passed and whose second it has not.
    #[inline(always)]
    pub(super) fn sector(&self, simd: S, c: S::Floats, s: S::Floats) -> S::Ints {
        if let [[first, c0, s0], [second, c1, s1], [third, c2, s2]] = self.0[..] {
            // The same choice as below, in one step fewer.
            let early = simd.select(simd.at_least(s * s0, c * c0), second, first);
            let late = simd.select(simd.at_least(s * s2, c * c2), first, third);
            return simd.to_bits(simd.select(simd.at_least(s * s1, c * c1), late, early));
        }
        let [mut sector, of_c, of_s] = self.0[0];
        let mut past_first = simd.at_least(s * of_s, c * of_c);
        for &[number, of_c, of_s] in &self.0[1..] {
            let past_second = simd.at_least(s * of_s, c * of_c);
            sector = simd.select(simd.but_not(past_first, past_second), number, sector);
            past_first = past_second;
        }
        simd.to_bits(sector)
    }
}

/// A vector of points, half solved.
#[derive(Clone, Copy)]
pub(super) struct Root<S: Simd> {
    sector: S::Ints,
    /// The points' first values.
    intensity: S::Floats,
    /// `x` and `−2d` in their sectors' bases, and `z/2`.
    x: [S::Floats; 3],
    twist: [S::Floats; 3],
    half_z: S::Floats,
}

/// The closed form in two halves, with the sectors' tables held for a loop. `TABLE` is as for
/// [`Sectors::run`].
pub(super) struct Solving<'a, S: Simd, const TABLE: bool> {
    basis: S::Held<'a>,
    twist: S::Held<'a>,
    darkening: S::Held<'a>,
}

impl<'a, S: Simd, const TABLE: bool> Solving<'a, S, TABLE> {
    /// The analytic path snaps only enough to keep `f32` rounding off white.
    const SNAP: f64 = if TABLE { Encoding::SNAP } else { 4e-6 };
    const DEPTH: f64 = if TABLE { Encoding::DEPTH } else { 1.0 };
    const UNIT: f64 = if TABLE { PointTable::UNIT } else { 1.0 };
    /// Snapping is `GAIN·area + OFFSET`, clipped.
    const GAIN: f64 = 1.0 / (1.0 - 2.0 * Self::SNAP);
    const OFFSET: f64 = -Self::SNAP / (1.0 - 2.0 * Self::SNAP);

    #[inline(always)]
    pub(super) fn new(simd: S, sectors: &'a Sectors) -> Self {
        Self {
            basis: simd.hold(&sectors.basis),
            twist: simd.hold(&sectors.twist),
            darkening: simd.hold(&sectors.darkening),
        }
    }

    #[inline(always)]
    fn root_at(&self, simd: S, [i, c, s, _]: &[Plane; 4], sectors: &Plane, at: At) -> Root<S> {
        let point = [i.get(simd, at), c.get(simd, at), s.get(simd, at)];
        self.root(simd, point, sectors.get_ints(simd, at))
    }

    /// Takes points to their sectors' bases, and solves the quadratic.
    #[inline(always)]
    pub(super) fn root(&self, simd: S, [i, c, s]: [S::Floats; 3], sector: S::Ints) -> Root<S> {
        let tiny = simd.splat(TINY as f32);
        let [c1, s1, c2, s2] = simd.lookup(self.basis, sector);
        let [d0, d1, d2, minus_4a] = simd.lookup(self.twist, sector);
        let [bi, ci, ..] = simd.lookup(self.darkening, sector);

        let x1 = simd.mul_add(c, c1, s * s1);
        let x2 = simd.mul_add(c, c2, s * s2);
        let x0 = simd.neg_mul_add(bi, x1, simd.neg_mul_add(ci, x2, i));
        let b = simd.mul_add(simd.mul_add(d1, x2, d2 * x1), simd.splat(-0.5), x0);
        let product = x1 * x2;
        let discriminant = simd.max(simd.mul_add(minus_4a, product, b * b), tiny * tiny);
        let sum = simd.quick_sqrt_add(discriminant, b);
        Root {
            sector,
            intensity: i,
            x: [x0, x1, x2],
            twist: [d0, d1, d2],
            half_z: simd.quick_divide(product, simd.max(sum, tiny)),
        }
    }

    /// The dot areas of the sector's two inks and of black, before they are clipped.
    #[inline(always)]
    pub(super) fn unclipped(&self, simd: S, root: Root<S>) -> [S::Floats; 3] {
        let [x0, x1, x2] = root.x;
        let [d0, d1, d2] = root.twist;
        let offset = simd.splat(Self::OFFSET as f32);
        let t = simd.max(simd.mul_add(d0, root.half_z, x0), simd.splat(TINY as f32));
        let per_t = simd.quick_divide(simd.splat(Self::GAIN as f32), t);
        [
            simd.mul_add(simd.mul_add(d1, root.half_z, x1), per_t, offset),
            simd.mul_add(simd.mul_add(d2, root.half_z, x2), per_t, offset),
            Self::black(simd, t),
        ]
    }

    /// The same from 0 to 1.
    #[inline(always)]
    fn areas(&self, simd: S, root: Root<S>) -> [S::Floats; 3] {
        let one = simd.splat(1.0);
        let [u, v, mut black] = self.unclipped(simd, root);
        let u = simd.clamp(u, one);
        let v = simd.clamp(v, one);
        if !TABLE {
            // Black makes up the intensity that the clipped inks leave.
            let [bi, ci, di, _] = simd.lookup(self.darkening, root.sector);
            let surface = simd.mul_add(simd.mul_add(di, v, bi), u, simd.mul_add(ci, v, one));
            let surface = simd.max(surface, simd.splat(TINY as f32));
            black = Self::black(simd, simd.quick_divide(root.intensity, surface));
        }
        [u, v, simd.clamp(black, one)]
    }

    /// The snapped dot area of the black that leaves a point `t` of its length.
    #[inline(always)]
    fn black(simd: S, t: S::Floats) -> S::Floats {
        let gain = -Self::GAIN / Self::DEPTH / Self::UNIT;
        let offset = Self::GAIN / Self::DEPTH + Self::OFFSET;
        simd.mul_add(t, simd.splat(gain as f32), simd.splat(offset as f32))
    }
}
