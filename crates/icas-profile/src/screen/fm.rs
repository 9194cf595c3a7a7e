//! The thresholds of an FM screen: square dots of one size, placed as blue noise.

use std::sync::LazyLock;

use icas_core::screen::{Brick, Tile};

use super::{blue_noise, threshold_of};

/// The dots along the side of the pattern. It gives as many tone levels as 16 bits can ask for.
const SIDE: usize = 256;

/// How far each plate's pattern is moved against the one before, in dots. Blue noise does not
/// resemble itself a few dots away, so the inks overlap at random, as the press model assumes. These
/// odd steps keep the first 32 plates at least 20 dots apart.
const PLATE_OFFSET: [usize; 2] = [193, 145];

/// The threshold of each dot.
static PATTERN: LazyLock<Vec<u16>> = LazyLock::new(|| {
    let mut thresholds = vec![0; SIDE * SIDE];
    for (rank, dot) in blue_noise::filling_order(rectangle(SIDE, SIDE))
        .into_iter()
        .enumerate()
    {
        thresholds[dot] = threshold_of(rank as f64 + 0.5, SIDE * SIDE);
    }
    thresholds
});

/// The screen of the plate with this number, with dots of so many pixels across and down.
pub(super) fn tile(sides: [usize; 2], plate: usize) -> Tile {
    let [width, height] = sides.map(|side| SIDE * side);
    let dot = |pixel: usize, axis: usize| (pixel / sides[axis] + plate * PLATE_OFFSET[axis]) % SIDE;
    let pattern = &*PATTERN;
    let row = |y| (0..width).map(move |x| pattern[dot(y, 1) * SIDE + dot(x, 0)]);
    let thresholds: Vec<u16> = (0..height).flat_map(row).collect();
    Tile::new(rectangle(width, height), &thresholds)
}

fn rectangle(width: usize, height: usize) -> Brick {
    Brick {
        width,
        height,
        shift: 0,
    }
}
