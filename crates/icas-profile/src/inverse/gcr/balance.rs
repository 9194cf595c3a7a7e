//! Grey balance: which inks carry the grey component of the richer black modes, and in what
//! proportions.

use icas_core::kernel::{Encoding, MAX_INKS};
use icas_core::{Icas, Matrix3, Mix, Solver};

use crate::Press;
use crate::press::Areas;

/// The chroma that the darkest grey may have at no cost: half of what can be seen beside a neutral.
const NEUTRAL_CHROMA: f64 = 0.5;
/// The L* that each further unit of chroma must gain to be worth it.
const CHROMA_COST: f64 = 2.0;
/// The least ink, in solids, with which the balance is sought. Under a limit that leaves less, the
/// inks would hardly show, and their proportions would be noise.
const LEAST_BUDGET: f64 = 0.3;
/// The steps of the search for it, in solids.
const SEARCH_STEPS: [f64; 7] = [0.3, 0.3, 0.15, 0.15, 0.08, 0.04, 0.02];

/// Every choice of three chromatic plates.
fn triples(press: &Press) -> impl Iterator<Item = [usize; 3]> + '_ {
    let after = |plate: usize| press.chromatic().filter(move |&other| other > plate);
    press
        .chromatic()
        .flat_map(move |a| after(a).flat_map(move |b| after(b).map(move |c| [a, b, c])))
}

/// Cyan, magenta and yellow, or without them the three inks that do it with least, in the proportions
/// that darken a point as a table's black would. Points then vary smoothly across the grey axis.
pub(super) fn balanced_gray(press: &Press, solver: &Solver) -> Areas {
    let balance = |plates: [usize; 3]| {
        let edge = |plate: usize| {
            let sector = solver
                .sectors()
                .position(|[first, _]| press.plate(first) == plate)
                .unwrap_or(0);
            let solid = solver.color(Mix {
                sector,
                areas: [1.0, 0.0],
                black: 0.0,
            });
            [solid.i - Icas::WHITE.i, solid.c, solid.s]
        };
        let darkening = [-Encoding::DEPTH * Icas::WHITE.i, 0.0, 0.0];
        let shares = Matrix3(plates.map(edge)).transpose().inverse()? * darkening;
        shares
            .iter()
            .all(|&share| share > 0.0)
            .then_some((plates, shares))
    };
    let process = press
        .process_plates()
        .and_then(|[cyan, magenta, yellow, _]| balance([cyan, magenta, yellow]));
    let total = |(_, shares): &([usize; 3], [f64; 3])| shares.iter().sum::<f64>();
    let mut shares_by_plate = Areas::default();
    match process.or_else(|| {
        triples(press)
            .filter_map(balance)
            .min_by(|a, b| total(a).total_cmp(&total(b)))
    }) {
        Some((plates, shares)) => (0..3).for_each(|n| shares_by_plate[plates[n]] = shares[n]),
        // No three inks balance, so all share alike, and the sector's inks correct the cast.
        None => press
            .chromatic()
            .for_each(|plate| shares_by_plate[plate] = 0.5),
    }
    shares_by_plate
}

/// The proportions of chromatic inks that make the darkest neutral with solid black, within `limit`.
/// At most three inks take part, as in the charts that presses are measured with.
pub(super) fn darkest_neutral(press: &Press, limit: f64) -> Areas {
    let budget = (limit - 1.0).max(LEAST_BUDGET);
    let cost = |areas: &Areas| {
        let color = press.predict(areas);
        color.l + CHROMA_COST * (color.chroma() - NEUTRAL_CHROMA).max(0.0)
    };
    let refine = |plates: [usize; 3]| {
        let mut best = [0.0; MAX_INKS];
        plates
            .into_iter()
            .for_each(|plate| best[plate] = (budget / 3.0).min(1.0));
        best[press.black()] = 1.0;
        let mut lowest = cost(&best);
        for step in SEARCH_STEPS {
            // Each ink goes down, stays or goes up: three digits in base 3, of which 13 is no move.
            for direction in (0..27).filter(|&direction| direction != 13) {
                let mut next = best;
                for (plate, digit) in plates.into_iter().zip([1, 3, 9]) {
                    next[plate] =
                        (next[plate] + step * f64::from(direction / digit % 3 - 1)).clamp(0.0, 1.0);
                }
                let share = (budget
                    / plates
                        .iter()
                        .map(|&plate| next[plate])
                        .sum::<f64>()
                        .max(1e-9))
                .min(1.0);
                plates.into_iter().for_each(|plate| next[plate] *= share);
                let next_cost = cost(&next);
                if next_cost < lowest {
                    (best, lowest) = (next, next_cost);
                }
            }
        }
        best[press.black()] = 0.0;
        (lowest, best)
    };
    let best = triples(press)
        .map(refine)
        .min_by(|a, b| a.0.total_cmp(&b.0))
        .unwrap_or_default()
        .1;
    let most = best.into_iter().fold(1e-3, f64::max);
    best.map(|area| area / most)
}
