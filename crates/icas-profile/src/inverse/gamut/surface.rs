//! The gamut's surface as a cloud of colours, and the mean of those that are nearest to a colour.
//!
//! The single nearest colour is a poor answer for one far outside: where the surface is hollow, as
//! between a tint and its solid on uncoated paper, it leaps from one side to the other. So every
//! colour `y` of the surface gets the weight `exp(−|x − y|² / 2σ²)`, and the answer is their mean.
//!
//! That mean is a smooth function of `x`, whatever the surface's shape. Its slope is the weighted
//! covariance of the `y`, over σ². A variance is never negative, so a lighter `x` can never give a
//! darker answer.

use wide::f32x4;

use crate::inverse::appearance::Appearance;
use crate::inverse::exact::{Cube, Exact, Printable};
use crate::inverse::gcr::{Gcr, Stage};

/// Samples along each side of a cube's face. They then lie less than two spreads apart, so the mean shows no ripple.
const SIDE: usize = 16;
/// Samples along each side of a tile, which is skipped whole when it is too far to matter.
const TILE: usize = 4;
/// A weight that is this many powers of e below the greatest is taken as nothing.
const NEGLIGIBLE: f32 = 7.0;

/// Neighbouring samples, in the uniform space.
struct Tile {
    /// For each row: the three coordinates, and the area of surface that each sample stands for.
    rows: [[f32x4; 4]; TILE],
    /// One of the samples, and how far from it the others reach.
    middle: [f32; 3],
    radius: f32,
    /// Where that sample lies.
    cube: Cube,
    place: [f64; 3],
}

pub(super) struct Surface {
    tiles: Vec<Tile>,
    /// For each four tiles, their middles and radii side by side.
    bounds: Vec<[f32x4; 4]>,
}

#[inline(always)]
fn squared_distances([l, a, b]: [f32x4; 3], to: [f32; 3]) -> f32x4 {
    let [l, a, b] = [
        l - f32x4::splat(to[0]),
        a - f32x4::splat(to[1]),
        b - f32x4::splat(to[2]),
    ];
    l * l + a * a + b * b
}

#[inline(always)]
fn least_of(values: f32x4) -> f32 {
    let [a, b, c, d] = values.to_array();
    a.min(b).min(c.min(d))
}

/// e to a `power` of at most 0, within 0.01% wherever that is not negligible. Unlike `f32x4::exp`, it
/// fuses no multiplication with an addition, so every processor gives the same bits.
#[inline(always)]
fn decay(power: f32x4) -> f32x4 {
    // A 64th of the power is small enough for a short series, and six squarings restore it.
    let x = power.fast_max(f32x4::splat(-4.0 * NEGLIGIBLE)) * f32x4::splat(1.0 / 64.0);
    let series = [1.0 / 6.0, 0.5, 1.0, 1.0]
        .into_iter()
        .fold(f32x4::splat(1.0 / 24.0), |sum, term| {
            sum * x + f32x4::splat(term)
        });
    (0..6).fold(series, |value, _| value * value)
}

fn squared_distance(from: [f32; 3], to: [f32; 3]) -> f32 {
    (0..3).map(|n| (from[n] - to[n]).powi(2)).sum()
}

impl Surface {
    /// The surface, down to the L* of `floor`.
    pub(super) fn new(exact: &Exact, gcr: &Gcr, floor: f64) -> Self {
        let mut tiles = Vec::new();
        for sector in 0..gcr.sectors.len() {
            for &stage in gcr.stages() {
                // A face is one coordinate at one end. Where an ink is 0, the next sector begins.
                let faces = [
                    (0, 1.0, true),
                    (1, 1.0, true),
                    (2, 0.0, stage == Stage::Main),
                    (2, 1.0, Some(&stage) == gcr.stages().last()),
                ];
                for (axis, end, _) in faces.into_iter().filter(|&(.., outer)| outer) {
                    let printable = |along: [f64; 2]| {
                        let mut place = [end; 3];
                        place[(axis + 1) % 3] = along[0];
                        place[(axis + 2) % 3] = along[1];
                        let [first, second] = gcr.held(gcr.amounts(sector, stage, place)).mix.areas;
                        exact.at(Cube { sector, stage }, [first, second, place[2]])
                    };
                    tiles.extend(face(printable, floor));
                }
            }
        }
        let bounds = |four: &[Tile]| {
            let of = |value: &dyn Fn(&Tile) -> f32| {
                f32x4::from([0, 1, 2, 3].map(|lane| value(&four[lane % four.len()])))
            };
            [
                of(&|tile| tile.middle[0]),
                of(&|tile| tile.middle[1]),
                of(&|tile| tile.middle[2]),
                of(&|tile| tile.radius),
            ]
        };
        Self {
            bounds: tiles.chunks(4).map(bounds).collect(),
            tiles,
        }
    }

    /// The weighted mean of the surface's colours near `color`, with `spread` as σ. All three are in
    /// the uniform space. With it comes a place close to the nearest of them, from which to search.
    pub(super) fn mean_near(&self, color: [f64; 3], spread: f64) -> ([f64; 3], Cube, [f64; 3]) {
        let color = color.map(|x| x as f32);
        let falloff = (0.5 / (spread * spread)) as f32;
        let to_middles = |[l, a, b, _]: &[f32x4; 4]| squared_distances([*l, *a, *b], color);
        let nearest = self
            .bounds
            .iter()
            .map(to_middles)
            .fold(f32x4::splat(f32::MAX), f32x4::fast_min);
        let reach = f32x4::splat((least_of(nearest) + NEGLIGIBLE / falloff).sqrt());
        let near = self
            .bounds
            .iter()
            .zip(self.tiles.chunks(4))
            .flat_map(|(bounds, tiles)| {
                let within = to_middles(bounds)
                    .simd_lt((reach + bounds[3]) * (reach + bounds[3]))
                    .to_bitmask();
                let count = if within == 0 { 0 } else { tiles.len() };
                (0..count)
                    .filter(move |lane| within >> lane & 1 == 1)
                    .map(|lane| &tiles[lane])
            });

        // Weights are kept relative to the nearest sample so far, or they would all round to zero.
        let mut least = f32::MAX;
        let mut closest = &self.tiles[0];
        let mut sums = [f32x4::ZERO; 4];
        for tile in near {
            let distances: [f32x4; TILE] = std::array::from_fn(|row| {
                let [l, a, b, _] = tile.rows[row];
                squared_distances([l, a, b], color)
            });
            let nearest = distances
                .into_iter()
                .fold(f32x4::splat(f32::MAX), f32x4::fast_min);
            let nearest = least_of(nearest);
            if nearest < least {
                let fade = decay(f32x4::splat(falloff * (nearest - least)));
                sums = sums.map(|sum| sum * fade);
                least = nearest;
                closest = tile;
            } else if falloff * (nearest - least) > NEGLIGIBLE {
                continue;
            }
            for (&[l, a, b, area], distance) in tile.rows.iter().zip(distances) {
                let power = (f32x4::splat(least) - distance) * f32x4::splat(falloff);
                let weight = area * decay(power);
                sums = [
                    sums[0] + weight * l,
                    sums[1] + weight * a,
                    sums[2] + weight * b,
                    sums[3] + weight,
                ];
            }
        }
        let [l, a, b, weight] =
            sums.map(|sum| sum.to_array().into_iter().map(f64::from).sum::<f64>());
        (
            [l / weight, a / weight, b / weight],
            closest.cube,
            closest.place,
        )
    }
}

/// The tiles of the face that `printable` gives over the unit square, lifted to the L* of `floor`.
fn face(printable: impl Fn([f64; 2]) -> Printable, floor: f64) -> Vec<Tile> {
    /// Keeps a face that has shrunk to a line or a point from weighing nothing at all. In ΔE00².
    const LEAST_AREA: f64 = 1e-3;
    let at =
        |row: usize, column: usize| printable([row, column].map(|n| n as f64 / (SIDE - 1) as f64));
    let color = |row: usize, column: usize| {
        let [lightness, a, b] = at(row, column).color().0;
        Appearance([lightness.max(floor), a, b]).uniform()
    };
    let colors: [[[f64; 3]; SIDE]; SIDE] =
        std::array::from_fn(|row| std::array::from_fn(|column| color(row, column)));
    // Dots near solid, and inks under black, crowd together. Without their areas they would outvote the rest.
    let sample = |row: usize, column: usize| {
        let ends = |n: usize| [n.saturating_sub(1), (n + 1).min(SIDE - 1)];
        let side = |[from, to]: [[f64; 3]; 2]| [0, 1, 2].map(|n| (to[n] - from[n]) / 2.0);
        let down = side(ends(row).map(|row| colors[row][column]));
        let across = side(ends(column).map(|column| colors[row][column]));
        let normal =
            [1, 2, 0].map(|n| down[n] * across[(n + 1) % 3] - down[(n + 1) % 3] * across[n]);
        let area = normal.iter().map(|x| x * x).sum::<f64>().sqrt() + LEAST_AREA;
        let [l, a, b] = colors[row][column];
        [l, a, b, area].map(|x| x as f32)
    };
    let tile = |index: usize| {
        let [top, left] = [index / (SIDE / TILE), index % (SIDE / TILE)].map(|n| n * TILE);
        let samples: [[[f32; 4]; TILE]; TILE] = std::array::from_fn(|row| {
            std::array::from_fn(|column| sample(top + row, left + column))
        });
        let color = |&[l, a, b, _]: &[f32; 4]| [l, a, b];
        let middle = color(&samples[TILE / 2][TILE / 2]);
        let distances = samples
            .as_flattened()
            .iter()
            .map(|sample| squared_distance(color(sample), middle));
        let found = at(top + TILE / 2, left + TILE / 2);
        Tile {
            cube: found.cube,
            place: found.place(),
            rows: samples.map(|row| [0, 1, 2, 3].map(|n| row.map(|sample| sample[n]).into())),
            middle,
            radius: distances.fold(0.0, f32::max).sqrt(),
        }
    };
    (0..(SIDE / TILE).pow(2)).map(tile).collect()
}
