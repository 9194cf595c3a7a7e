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
    const SNAP: f64 = 6e-4;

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
    /// For each sector, the weights of a point's last two values in the test against its first ink.
    borders: [[f32; 2]; MAX_SECTORS],
    /// The weights of those values in `x₁`, and in `x₂`.
    basis: Lookup,
    /// `−2d₀`, `−2d₁`, `−2d₂` and the quadratic's `−4a`.
    twist: Lookup,
    /// The I components of `B`, `C` and `D`.
    darkening: Lookup,
}

/// A vector of points, half solved: `x` and `−2d` in their sectors' bases, and `z/2`.
#[derive(Clone, Copy)]
struct Root<S: Simd> {
    x: [S::Floats; 3],
    twist: [S::Floats; 3],
    half_z: S::Floats,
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
                let [_, c, s] = sector(n).edges[0];
                weights(-s, c).map(|x| x as f32)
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
        let (one, tiny) = (simd.splat(1.0), simd.splat(TINY as f32));
        // The analytic path snaps only enough to keep `f32` rounding off white.
        let (snap, depth, unit) = if TABLE {
            (Encoding::SNAP, Encoding::DEPTH, PointTable::UNIT)
        } else {
            (4e-6, 1.0, 1.0)
        };
        let (gain, offset) = (1.0 / (1.0 - 2.0 * snap), -snap / (1.0 - 2.0 * snap));
        let black_gain = simd.splat((-gain / depth / unit) as f32);
        let black_offset = simd.splat((gain / depth + offset) as f32);
        let (gain, offset) = (simd.splat(gain as f32), simd.splat(offset as f32));
        let tables = [
            simd.hold(&self.basis),
            simd.hold(&self.twist),
            simd.hold(&self.darkening),
        ];

        // Each step waits for the last, so the next vector's first half runs beside this one's second.
        let mut next = root(simd, tables, points, &mixes.sector, At::FIRST);
        for at in vectors::<S>(pixels) {
            let Root {
                x: [x0, x1, x2],
                twist: [d0, d1, d2],
                half_z,
            } = if S::PAIRED {
                root(simd, tables, points, &mixes.sector, at)
            } else {
                let after = root(simd, tables, points, &mixes.sector, at.next());
                std::mem::replace(&mut next, after)
            };
            let mut t = simd.max(simd.mul_add(d0, half_z, x0), tiny);
            let per_t = simd.quick_divide(gain, t);
            let u = simd.clamp(
                simd.mul_add(simd.mul_add(d1, half_z, x1), per_t, offset),
                one,
            );
            let v = simd.clamp(
                simd.mul_add(simd.mul_add(d2, half_z, x2), per_t, offset),
                one,
            );
            if !TABLE {
                let [bi, ci, di, _] = simd.lookup(tables[2], mixes.sector.get_ints(simd, at));
                let surface = simd.mul_add(simd.mul_add(di, v, bi), u, simd.mul_add(ci, v, one));
                t = simd.quick_divide(points[0].get(simd, at), simd.max(surface, tiny));
            }
            mixes.first.set(simd, at, u);
            mixes.second.set(simd, at, v);
            mixes.black.set(
                simd,
                at,
                simd.clamp(simd.mul_add(t, black_gain, black_offset), one),
            );
        }
    }

    /// A point is in the sector whose first ink it has passed and whose second it has not. `N` may
    /// exceed the count, since the entries then repeat.
    #[inline(always)]
    fn find<S: Simd, const N: usize>(
        &self,
        simd: S,
        pixels: usize,
        points: &[Plane; 4],
        sectors: &mut Plane,
    ) {
        // For each sector: its number, and the test against its second ink.
        let mut tests = [[simd.splat(0.0); 3]; N];
        for (n, test) in tests.iter_mut().enumerate() {
            let [of_c, of_s] = self.borders[(n + 1) % self.count];
            *test = [
                simd.as_floats(simd.index(simd.int((n % self.count) as u32))),
                simd.splat(-of_c),
                simd.splat(of_s),
            ];
        }
        for at in vectors::<S>(pixels) {
            let (c, s) = (points[1].get(simd, at), points[2].get(simd, at));
            let mut sector = tests[0][0];
            let mut past_first = simd.at_least(s * tests[0][2], c * tests[0][1]);
            for &[number, of_c, of_s] in &tests[1..] {
                let past_second = simd.at_least(s * of_s, c * of_c);
                sector = simd.select(simd.but_not(past_first, past_second), number, sector);
                past_first = past_second;
            }
            sectors.set(simd, at, sector);
        }
    }
}

#[inline(always)]
fn root<S: Simd>(
    simd: S,
    [basis, twist, darkening]: [S::Held<'_>; 3],
    points: &[Plane; 4],
    sectors: &Plane,
    at: At,
) -> Root<S> {
    let (i, c, s) = (
        points[0].get(simd, at),
        points[1].get(simd, at),
        points[2].get(simd, at),
    );
    let (sector, tiny) = (sectors.get_ints(simd, at), simd.splat(TINY as f32));
    let [c1, s1, c2, s2] = simd.lookup(basis, sector);
    let [d0, d1, d2, minus_4a] = simd.lookup(twist, sector);
    let [bi, ci, ..] = simd.lookup(darkening, sector);

    let (x1, x2) = (simd.mul_add(c, c1, s * s1), simd.mul_add(c, c2, s * s2));
    let x0 = simd.neg_mul_add(bi, x1, simd.neg_mul_add(ci, x2, i));
    let (b, product) = (
        simd.mul_add(simd.mul_add(d1, x2, d2 * x1), simd.splat(-0.5), x0),
        x1 * x2,
    );
    let sum = simd.quick_sqrt_add(
        simd.max(simd.mul_add(minus_4a, product, b * b), tiny * tiny),
        b,
    );
    Root {
        x: [x0, x1, x2],
        twist: [d0, d1, d2],
        half_z: simd.quick_divide(product, simd.max(sum, tiny)),
    }
}
