//! Which terms the residual gets, and how large each is expected to be.

use std::collections::{BTreeSet, BinaryHeap};

use icas_core::kernel::MAX_INKS;

use super::samples::Sample;
use crate::press::residual::{Degrees, MAX_DEGREE, Shapes, shapes};

/// The expected variance of a term's weight, up to a common factor. It falls with each ink that
/// takes part and with each ink's degree, which is what makes the fit smooth.
pub(super) fn prior(degrees: &Degrees) -> f64 {
    let of_shape = |&degree: &u8| match degree {
        0 => 1.0,
        1 => 0.5,
        _ => 0.25 * (2.0 / f64::from(degree)).powi(4),
    };
    degrees.iter().map(of_shape).product()
}

/// Every ink's shapes at one sample.
pub(super) type Table = [Shapes; MAX_INKS];

pub(super) fn value(degrees: &Degrees, table: &Table) -> f64 {
    degrees
        .iter()
        .zip(table)
        .map(|(&degree, shapes)| shapes[usize::from(degree & 15)])
        .product()
}

/// The terms that can explain most of these samples: likely ones, which the chart also exercises.
pub(super) fn choose(samples: &[&Sample], inks: usize) -> Vec<Degrees> {
    let count = (3 * samples.len()).clamp(200, (350 * (inks - 2)).min(1900));
    // Positive floats order as their bits do.
    let mut frontier = BinaryHeap::from([(1f64.to_bits(), [0; MAX_INKS])]);
    let (mut seen, mut candidates) = (BTreeSet::new(), Vec::new());
    while let Some((_, degrees)) = frontier.pop().filter(|_| candidates.len() <= 4 * count) {
        candidates.push(degrees);
        for ink in (0..inks).filter(|&ink| usize::from(degrees[ink]) < MAX_DEGREE) {
            let mut next = degrees;
            next[ink] += 1;
            if seen.insert(next) {
                frontier.push((prior(&next).to_bits(), next));
            }
        }
    }
    let tables: Vec<Table> = samples
        .iter()
        .map(|sample| sample.areas.map(shapes))
        .collect();
    let mut energies = vec![0.0; candidates.len()];
    for table in &tables {
        for (energy, degrees) in energies.iter_mut().zip(&candidates) {
            *energy += value(degrees, table).powi(2);
        }
    }
    // The first candidate is the constant, which the paper fixes at zero.
    let mut ranked: Vec<(f64, Degrees)> = energies
        .iter()
        .zip(candidates)
        .skip(1)
        .map(|(energy, degrees)| (energy * prior(&degrees), degrees))
        .collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked
        .into_iter()
        .take(count)
        .filter(|&(energy, _)| energy > 1e-20)
        .map(|(_, degrees)| degrees)
        .collect()
}
