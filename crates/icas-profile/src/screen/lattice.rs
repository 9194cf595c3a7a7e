//! The geometry of AM screens: supercells whose screens close exactly.
//!
//! Take the pixel grid as the complex plane, with y running down. A supercell is a square whose
//! side is a whole number of pixels `w`, such as 582 or 577 + 76i. A screen puts a whole number of
//! cells `c` along that side, so a pixel `z` lies at `z·c/w` in the grid of cells. Its ruling is
//! `|c|/|w|` cells a pixel, and its angle, anticlockwise as the plate is seen, is `arg c − arg w`.
//!
//! Three screens 30° apart beat at the frequency by which their vectors fail to make a triangle.
//! Here they share `w`, and (41 + 11i) − (11 + 41i) = 30 − 30i, so nothing is left over and the
//! rosette is the same all over the plate. Turning `w` turns all three.
//!
//! Where pixels are not square, the supercell's two sides are each rounded to whole pixels. That
//! skews all three screens alike and by very little, so they still close.

use icas_core::screen::Brick;

/// A complex number with whole parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Vector {
    pub(super) x: i64,
    pub(super) y: i64,
}

/// The cells along the supercell's side for the screens at 15°, 45° and 75°. The outer two are
/// 0.018° off and 0.06% finer than the middle one. The next smaller set, from 15 + 4i, is 0.07° off.
const ROSETTE: [Vector; 3] = [
    Vector { x: 41, y: 11 },
    Vector { x: 30, y: 30 },
    Vector { x: 11, y: 41 },
];

/// Smaller sets for coarse screens, 0.07° and 1° off. They close just as exactly.
const SMALLER_ROSETTES: [[Vector; 3]; 2] = [
    [
        Vector { x: 15, y: 4 },
        Vector { x: 11, y: 11 },
        Vector { x: 4, y: 15 },
    ],
    [
        Vector { x: 4, y: 1 },
        Vector { x: 3, y: 3 },
        Vector { x: 1, y: 4 },
    ],
];

/// The longest side of a supercell, in pixels. Its thresholds take 23 MB.
const LONGEST_SIDE: f64 = 3400.0;

/// Angles are taken in whole thousandths of a degree, so that those 30° apart are exactly so.
const STEPS_A_DEGREE: i64 = 1000;

/// In choosing the supercell, a degree of error counts as much as this share of the ruling. The
/// trade notices 0.1° about as much as 1%.
const RULING_SHARE_A_DEGREE: f64 = 0.1;

impl Vector {
    fn length(self) -> f64 {
        ((self.x * self.x + self.y * self.y) as f64).sqrt()
    }

    /// Its direction, where a step down is `aspect` times as long as one across.
    fn degrees(self, aspect: f64) -> f64 {
        (self.y as f64 * aspect).atan2(self.x as f64).to_degrees()
    }

    fn turned(self) -> Self {
        Self {
            x: -self.y,
            y: self.x,
        }
    }

    /// The area of the parallelogram between two vectors, with its sign.
    fn cross(self, other: Self) -> i64 {
        self.x * other.y - self.y * other.x
    }
}

/// The brick of a pattern that repeats along two vectors.
fn brick([mut down, mut level]: [Vector; 2]) -> Brick {
    // Euclid's algorithm on the two repeats leaves one that is level, and the least step down.
    while level.y != 0 {
        let times = down.y / level.y;
        down.x -= times * level.x;
        down.y -= times * level.y;
        std::mem::swap(&mut down, &mut level);
    }
    Brick {
        width: level.x.unsigned_abs() as usize,
        height: down.y.unsigned_abs() as usize,
        shift: (-down.x * down.y.signum()).rem_euclid(level.x.abs()) as usize,
    }
}

/// One screen's supercell.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Lattice {
    /// The supercell's two sides in pixels.
    pixels: [Vector; 2],
    /// The first side in cells. The second is at right angles to it.
    cells: Vector,
    /// A pixel's height over its width.
    aspect: f64,
}

impl Lattice {
    /// The screen nearest to an angle, with cells whose side is about `periods` pixels across the
    /// page and down it. Screens of one ruling whose angles differ by multiples of 30° get the same
    /// supercell.
    pub(super) fn new(periods: [f64; 2], degrees: f64) -> Self {
        let steps = |degrees: f64| (degrees * STEPS_A_DEGREE as f64).round() as i64;
        let angle = steps(degrees.rem_euclid(180.0));
        // The exact middle screen goes near 45° or 0°, where an error would show against the pixels.
        let middle = match angle % steps(30.0) {
            rest if rest < steps(7.5) => rest,
            rest if rest < steps(22.5) => rest + steps(30.0),
            rest => rest - steps(30.0),
        };
        let twelfths = ((angle - middle) / steps(30.0) + 1).rem_euclid(6) as usize;
        let [across, down] = periods;
        let fits = |set: &[Vector; 3]| set[1].length() * (across * down).sqrt() <= LONGEST_SIDE;
        let [smaller, smallest] = SMALLER_ROSETTES;
        let rosette = [ROSETTE, smaller].into_iter().find(fits);
        let rosette = rosette.unwrap_or(smallest);
        let cells = rosette[twelfths % 3];

        let turn = 45.0 - middle as f64 / STEPS_A_DEGREE as f64;
        let length = across * rosette[1].length();
        let aspect = across / down;
        let first = nearest_side(length, turn, aspect);
        // Where the pixels allow it, this is exactly at right angles.
        let second = Vector {
            x: (-first.y as f64 * aspect).round() as i64,
            y: (first.x as f64 / aspect).round() as i64,
        };
        Self {
            pixels: [first, second],
            cells: if twelfths < 3 { cells } else { cells.turned() },
            aspect,
        }
    }

    /// The supercell's pixels.
    pub(super) fn pixel_brick(self) -> Brick {
        brick(self.pixels)
    }

    /// Its cells.
    pub(super) fn cell_brick(self) -> Brick {
        brick([self.cells, self.cells.turned()])
    }

    /// The true angle, from 0° to 180°.
    pub(super) fn degrees(self) -> f64 {
        let exact = self.cells.degrees(1.0) - self.pixels[0].degrees(self.aspect);
        // Rounding keeps a hair under 0° from becoming 180°.
        ((exact * 1e9).round() / 1e9).rem_euclid(180.0) + 0.0
    }

    /// The true side of a cell, in pixels' widths.
    pub(super) fn period(self) -> f64 {
        let [first, second] = self.pixels;
        (first.cross(second) as f64 * self.aspect).sqrt() / self.cells.length()
    }

    /// How far one pixel to the right, and one down, move along the two axes of the grid of cells.
    pub(super) fn cells_a_pixel(self) -> [[f64; 2]; 2] {
        let [first, second] = self.pixels;
        let turned = self.cells.turned();
        let area = first.cross(second) as f64;
        [[second.y, -first.y], [-second.x, first.x]].map(|[of_first, of_second]| {
            [
                (of_first * self.cells.x + of_second * turned.x) as f64 / area,
                (of_first * self.cells.y + of_second * turned.y) as f64 / area,
            ]
        })
    }
}

/// The whole vector that best keeps a length, in pixels' widths, and a direction.
fn nearest_side(length: f64, degrees: f64, aspect: f64) -> Vector {
    /// Pixels searched on each side.
    const REACH: i64 = 4;
    let (sin, cos) = degrees.to_radians().sin_cos();
    let centre = Vector {
        x: (length * cos).round() as i64,
        y: (length * sin / aspect).round() as i64,
    };
    let error = |side: &Vector| {
        let turn = (side.degrees(aspect) - degrees) * RULING_SHARE_A_DEGREE;
        let [x, y] = [side.x as f64, side.y as f64 * aspect];
        turn.hypot((x * x + y * y).sqrt() / length - 1.0)
    };
    let near = |x| (-REACH..=REACH).map(move |y| (x, y));
    (-REACH..=REACH)
        .flat_map(near)
        .map(|(x, y)| Vector {
            x: centre.x + x,
            y: centre.y + y,
        })
        .min_by(|a, b| error(a).total_cmp(&error(b)))
        .unwrap_or(centre)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_three_screens_30_degrees_apart_are_true_and_close_exactly() {
        let mut random = fastrand::Rng::with_seed(1);
        for case in 0..2000 {
            let period = 8.0 + [40.0, 140.0][case % 2] * random.f64();
            let aspect = [1.0, 1.0, 0.5, 0.5, 1.0, 1.0, 203.0 / 300.0][case % 7];
            let first = [15.0, 0.0, 7.5, 22.5, f64::from(random.u32(..1800)) / 10.0][case % 5];
            let screens = [0.0, 60.0, 120.0].map(|turn| {
                let lattice = Lattice::new([period, period / aspect], first + turn);
                let miss = (lattice.degrees() - first - turn + 90.0).rem_euclid(180.0) - 90.0;
                assert!(miss.abs() < 0.1, "{period} pixels at {first}°: {miss}");
                assert!((lattice.period() / period - 1.0).abs() < 0.01);
                lattice
            });
            assert!(screens.iter().all(|each| each.pixels == screens[0].pixels));
            let [a, b, c] = screens.map(|screen| screen.cells);
            let closes = |(p, q): (i64, i64)| a.x + p * b.x == q * c.x && a.y + p * b.y == q * c.y;
            assert!([(1, 1), (1, -1), (-1, 1), (-1, -1)].into_iter().any(closes));
        }
    }

    #[test]
    fn a_brick_repeats_along_both_sides() {
        for (x, y) in [
            (582, 0),
            (30, 30),
            (41, 11),
            (-11, 41),
            (577, -76),
            (12, 18),
        ] {
            let brick = brick([Vector { x, y }, Vector { x, y }.turned()]);
            assert_eq!(brick.area() as i64, x * x + y * y);
            assert_eq!(brick.locate(5 + x, 7 + y), brick.locate(5, 7));
            assert_eq!(brick.locate(5 - y, 7 + x), brick.locate(5, 7));
        }
    }
}
