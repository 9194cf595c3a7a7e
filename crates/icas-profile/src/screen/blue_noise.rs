//! An order in which to fill a grid so that, at every stage, the filled places are evenly spread and
//! form no pattern. It is the void-filling half of Ulichney's void-and-cluster method.

use icas_core::screen::Brick;

/// How far a filled place repels others, in places.
const REACH: i64 = 10;

/// The repulsion is a sum of Gaussians: their σ in places, and their heights. The first is
/// Ulichney's. The wider ones even out the tone over the distances that the eye sees as grain, and
/// space the few dots of the lightest tints.
const REPULSION: [(f64, f64); 2] = [(1.5, 1.0), (3.5, 0.15)];

/// The repulsion is rounded to whole multiples of its height over this, so that sums are exact.
const RESOLUTION: f64 = (1 << 22) as f64;

/// Places start with a random crowding below this, which breaks ties.
const JITTER: i32 = 1 << 8;

/// Added to the crowding of a filled place. It is more than all repulsion together.
const FILLED: i32 = 1 << 29;

/// The places that share one lower bound on their crowding.
const GROUP: usize = 128;

/// The places of a repeating brick, numbered row by row, in the order in which to fill them.
pub(super) fn filling_order(brick: Brick) -> Vec<usize> {
    let repulsion = repulsion();
    let mut random = fastrand::Rng::with_seed(brick.area() as u64);
    // Raw bits, because only they are the same in every release of the generator.
    let jitter = |_| (random.u64(..) % JITTER as u64) as i32;
    let mut crowding: Vec<i32> = (0..brick.area()).map(jitter).collect();
    let mut bounds = vec![0; crowding.len().div_ceil(GROUP)];
    let fill_next = |_| {
        let place = emptiest(&crowding, &mut bounds);
        crowding[place] += FILLED;
        let x = (place % brick.width) as i64;
        let y = (place / brick.width) as i64;
        for (dy, weights) in (-REACH..=REACH).zip(&repulsion) {
            let (column, row) = brick.locate(x - REACH, y + dy);
            add_around(
                &mut crowding[row * brick.width..][..brick.width],
                column,
                weights,
            );
        }
        place
    };
    (0..brick.area()).map(fill_next).collect()
}

fn repulsion() -> Vec<Vec<i32>> {
    let height = |squared: i64| {
        let bell = |&(sigma, height): &(f64, f64)| {
            height * (-(squared as f64) / (2.0 * sigma * sigma)).exp()
        };
        REPULSION.iter().map(bell).sum::<f64>()
    };
    // Lowered to meet zero at its rim, since a step there would leave rings in the pattern.
    let rim = height((REACH + 1).pow(2));
    let weight = |x: i64, y: i64| ((height(x * x + y * y) - rim).max(0.0) * RESOLUTION) as i32;
    let row = |y| (-REACH..=REACH).map(|x| weight(x, y)).collect();
    (-REACH..=REACH).map(row).collect()
}

/// The least crowded place. Crowding only rises, so a group's old minimum is a lower bound, and only
/// the group with the lowest bound needs looking at again.
fn emptiest(crowding: &[i32], bounds: &mut [i32]) -> usize {
    let least = |values: &[i32]| values.iter().copied().min().unwrap_or(0);
    let find = |values: &[i32], value| values.iter().position(|&each| each == value).unwrap_or(0);
    loop {
        let bound = least(bounds);
        let group = find(bounds, bound);
        let places = &crowding[group * GROUP..crowding.len().min((group + 1) * GROUP)];
        bounds[group] = least(places);
        if bounds[group] == bound {
            return group * GROUP + find(places, bound);
        }
    }
}

/// Adds `weights` to a row from a column on, going round its end.
fn add_around(row: &mut [i32], mut column: usize, mut weights: &[i32]) {
    while !weights.is_empty() {
        let (now, later) = weights.split_at(weights.len().min(row.len() - column));
        for (crowding, weight) in row[column..].iter_mut().zip(now) {
            *crowding += weight;
        }
        weights = later;
        column = 0;
    }
}
