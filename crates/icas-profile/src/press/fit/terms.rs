//! Which terms the residual gets, and how large each is expected to be.

use std::collections::{BTreeSet, BinaryHeap};

use icas_core::kernel::MAX_INKS;

use super::samples::Sample;
use crate::press::residual::{Degrees, MAX_DEGREE, Shapes, shapes};

/// The variance that an ink's straight shape gives a term, against 1 for an ink that takes no part.
/// Chosen: each further ink in an interaction is expected to halve it.
const STRAIGHT_VARIANCE: f64 = 0.5;
/// The same for its first curved shape, of degree 2. Chosen: half again.
const CURVED_VARIANCE: f64 = 0.25;
/// Beyond that the variance falls with this power of the degree. Chosen: it is the fall that a cubic
/// smoothing spline assumes of a curve's harmonics.
const VARIANCE_FALL: i32 = 4;

/// Terms for each sample. Ridge regression copes with more unknowns than samples, and the spare
/// ones let it bend where the chart asks. Chosen.
const TERMS_FOR_A_SAMPLE: usize = 3;
/// The fewest terms, for a chart of little more than solids. Chosen.
const MIN_TERMS: usize = 200;
/// The most terms for each ink beyond two: 700 for CMYK, and 1,750 for seven inks. Chosen.
const TERMS_FOR_AN_INK: usize = 350;
/// The most for any press. The time of the fit grows with the cube of this.
const MAX_TERMS: usize = 1900;
/// How many of the likeliest terms are tried on the chart for each one that is kept. Chosen.
const CANDIDATES_FOR_A_TERM: usize = 4;
/// A term with less energy than this is zero on every sample, but for rounding.
const NO_ENERGY: f64 = 1e-20;

/// The expected variance of a term's weight, up to a common factor. It falls with each ink that
/// takes part and with each ink's degree, which is what makes the fit smooth.
pub(super) fn prior(degrees: &Degrees) -> f64 {
    let of_shape = |&degree: &u8| match degree {
        0 => 1.0,
        1 => STRAIGHT_VARIANCE,
        _ => CURVED_VARIANCE * (2.0 / f64::from(degree)).powi(VARIANCE_FALL),
    };
    degrees.iter().map(of_shape).product()
}

/// A term's value at one sample, given every ink's shapes there.
pub(super) fn value(degrees: &Degrees, inks: &[Shapes; MAX_INKS]) -> f64 {
    degrees
        .iter()
        .zip(inks)
        // The mask changes no degree. It spares the check of the index.
        .map(|(&degree, shapes)| shapes[usize::from(degree & 15)])
        .product()
}

/// The terms that can explain most of these samples: likely ones, which the chart also exercises.
pub(super) fn choose(samples: &[&Sample], inks: usize) -> Vec<Degrees> {
    let most = (TERMS_FOR_AN_INK * inks.saturating_sub(2)).clamp(MIN_TERMS, MAX_TERMS);
    let count = (TERMS_FOR_A_SAMPLE * samples.len()).clamp(MIN_TERMS, most);
    let candidates = likeliest(CANDIDATES_FOR_A_TERM * count + 1, inks);
    // A term's energy is the sum of its squares over the chart.
    let mut energies = vec![0.0; candidates.len()];
    for sample in samples {
        let shapes = sample.areas.map(shapes);
        for (energy, degrees) in energies.iter_mut().zip(&candidates) {
            *energy += value(degrees, &shapes).powi(2);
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
        .filter(|&(energy, _)| energy > NO_ENERGY)
        .map(|(_, degrees)| degrees)
        .collect()
}

/// The `count` terms of the highest prior, highest first. Raising a degree always lowers the prior,
/// so the next one is always a step from one that is already taken.
fn likeliest(count: usize, inks: usize) -> Vec<Degrees> {
    // Positive floats order as their bits do.
    let mut frontier = BinaryHeap::from([(1f64.to_bits(), [0; MAX_INKS])]);
    let mut seen = BTreeSet::new();
    let mut terms = Vec::new();
    while let Some((_, degrees)) = frontier.pop().filter(|_| terms.len() < count) {
        terms.push(degrees);
        for ink in (0..inks).filter(|&ink| usize::from(degrees[ink]) < MAX_DEGREE) {
            let mut next = degrees;
            next[ink] += 1;
            if seen.insert(next) {
                frontier.push((prior(&next).to_bits(), next));
            }
        }
    }
    terms
}
