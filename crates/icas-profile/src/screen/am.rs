//! The thresholds of an AM or hybrid screen.
//!
//! Ranking all pixels of a supercell by the spot function would give dots of unequal sizes, since
//! each sits differently on the pixel grid, and that shows as grain. So the dots take turns: each
//! gains one pixel in a round, in a blue-noise order. Above 50% the holes take turns in the same way.

use std::convert::Infallible;

use icas_core::screen::{Brick, Tile};

use super::lattice::Lattice;
use super::{Dot, blue_noise, threshold_of};
use crate::Cache;

/// The part of an elliptical dot's spot function that comes from its long axis. The dots then join
/// into chains near 40%, and the chains join near 60%.
const LONG_AXIS_SHARE: f32 = 0.43;

/// A dot picks its next pixel among this many that its shape ranks next.
const CHOICES: usize = 32;

/// What it costs a pixel to pull its dot off centre, in ranks for each square pixel of moment.
const BALANCE: f32 = 0.05;

/// A pixel of the supercell, as one dot or hole sees it.
#[derive(Clone, Copy)]
struct Pixel {
    /// Its number in the brick.
    index: u32,
    /// Lower comes first.
    priority: f32,
    /// From the centre of the dot or hole, in cells.
    offset: [f32; 2],
}

/// What grows: dots of ink from 0% up, or holes from 100% down.
#[derive(Clone, Copy, PartialEq)]
enum Growing {
    Dots,
    Holes,
}

/// The screen on `lattice`. No dot or hole has fewer than `smallest` pixels: where they would be
/// smaller, there are fewer of them.
///
/// Working it out takes as long as screening a page of text, so it is kept in `cache`.
pub(super) fn tile(lattice: Lattice, dot: Dot, smallest: usize, cache: &Cache) -> Tile {
    let key = format!("AM thresholds {lattice:?} {dot:?} {smallest}");
    let Ok(bytes) = cache.get_or::<Infallible>(&[key.as_bytes()], || {
        let thresholds = thresholds(lattice, dot, smallest);
        Ok(thresholds.flat_map(u16::to_le_bytes).collect())
    });
    let pairs = bytes.as_chunks().0.iter().copied();
    let thresholds = Vec::from_iter(pairs.map(u16::from_le_bytes));
    Tile::new(lattice.pixel_brick(), &thresholds)
}

/// Those of the lattice's brick, row by row.
fn thresholds(lattice: Lattice, dot: Dot, smallest: usize) -> impl Iterator<Item = u16> {
    let brick = lattice.pixel_brick();
    let turns = blue_noise::filling_order(lattice.cell_brick());
    let mut thresholds = vec![None; brick.area()];
    for growing in [Growing::Dots, Growing::Holes] {
        let mut cells = free_pixels(lattice, dot, growing, &thresholds);
        let quota = match growing {
            Growing::Dots => brick.area() / 2,
            Growing::Holes => brick.area() - brick.area() / 2,
        };
        for cell in &mut cells {
            put_in_order(cell, quota.div_ceil(turns.len()), lattice.period() as f32);
        }
        let mut taken = 0;
        let mut round = 0..smallest;
        while taken < quota {
            for cell in turns.iter().map(|&cell| &cells[cell]) {
                let gained = &cell[round.start.min(cell.len())..round.end.min(cell.len())];
                let gained = &gained[..gained.len().min(quota - taken)];
                let middle = taken as f64 + gained.len() as f64 / 2.0;
                let rank = match growing {
                    Growing::Dots => middle,
                    Growing::Holes => brick.area() as f64 - middle,
                };
                for pixel in gained {
                    thresholds[pixel.index as usize] = Some(threshold_of(rank, brick.area()));
                }
                taken += gained.len();
            }
            round = round.end..round.end + 1;
        }
    }
    thresholds.into_iter().flatten()
}

/// The pixels that have no threshold yet, by the dot or hole that they are nearest to.
///
/// Holes lie at whole positions in the grid of cells, so every screen has one at the page's corner.
/// That makes the rosette clear-centred, the kind that shifts least in colour with register.
fn free_pixels(
    lattice: Lattice,
    dot: Dot,
    growing: Growing,
    thresholds: &[Option<u16>],
) -> Vec<Vec<Pixel>> {
    let Brick { width, .. } = lattice.pixel_brick();
    let grid = lattice.cell_brick();
    let [right, down] = lattice.cells_a_pixel();
    let to_corner = if growing == Growing::Dots { 0.0 } else { 0.5 };
    let mut cells = vec![Vec::new(); grid.area()];
    // Cells differ a little in size.
    for cell in &mut cells {
        cell.reserve(thresholds.len() / grid.area() * 9 / 8);
    }
    // Neighbouring pixels mostly share a cell, whose number takes divisions to find.
    let mut last = ([0, 0], 0);
    for (y, row) in thresholds.chunks_exact(width).enumerate() {
        for x in (0..width).filter(|&x| row[x].is_none()) {
            let centre = [x as f64 + 0.5, y as f64 + 0.5];
            let position =
                [0, 1].map(|axis| centre[0] * right[axis] + centre[1] * down[axis] + to_corner);
            let cell = position.map(floor);
            if cell != last.0 {
                let (column, row) = grid.locate(cell[0], cell[1]);
                last = (cell, row * grid.width + column);
            }
            let offset = [0, 1].map(|axis| (position[axis] - cell[axis] as f64 - 0.5) as f32);
            cells[last.1].push(Pixel {
                index: (y * width + x) as u32,
                priority: spot(dot, 2.0 * offset[0].abs(), 2.0 * offset[1].abs()),
                offset,
            });
        }
    }
    cells
}

/// [`f64::floor`] is a library call on the oldest x86-64 CPUs, for which this crate is built.
fn floor(value: f64) -> i64 {
    value as i64 - i64::from(value < (value as i64) as f64)
}

/// The spot function: it rises from 0 at the centre of a dot to the corner of its cell, where `x`
/// and `y` are 1. Every shape is its own negative about 50%, so holes use the same function.
fn spot(dot: Dot, x: f32, y: f32) -> f32 {
    let smooth = |t: f32| t * t * (3.0 - 2.0 * t);
    match dot {
        // ISO 32000's Round.
        Dot::Round if x + y <= 1.0 => x * x + y * y,
        Dot::Round => 2.0 - (1.0 - x).powi(2) - (1.0 - y).powi(2),
        Dot::Ellipse => LONG_AXIS_SHARE * smooth(x) + (1.0 - LONG_AXIS_SHARE) * smooth(y),
        // Along a side, the pixels nearest to its middle come first.
        Dot::Square => x + y + (x - y).powi(2) / 64.0,
    }
}

/// Sorts the pixels of a cell by priority, then swaps near neighbours among the first `count` so
/// that the dot stays centred as it grows. Dots that lean together would show as bands.
fn put_in_order(cell: &mut [Pixel], count: usize, period: f32) {
    // Priorities are not negative, so their bits sort as they do.
    cell.sort_unstable_by_key(|pixel| {
        u64::from(pixel.priority.to_bits()) << 32 | u64::from(pixel.index)
    });
    let mut moment = [0.0; 2];
    for next in 0..count.min(cell.len()) {
        let mut best = (f32::INFINITY, 0);
        for (later, pixel) in cell[next..].iter().take(CHOICES).enumerate() {
            if later as f32 >= best.0 {
                break;
            }
            let [x, y] = [0, 1].map(|axis| (moment[axis] + pixel.offset[axis]) * period);
            let cost = later as f32 + BALANCE * (x * x + y * y);
            if cost < best.0 {
                best = (cost, later);
            }
        }
        for place in (next..next + best.1).rev() {
            cell.swap(place, place + 1);
        }
        moment = [0, 1].map(|axis| moment[axis] + cell[next].offset[axis]);
    }
}
