//! The papers' view of a press: one γ, and solids and overprints as vectors in ICaS.

use icas_core::kernel::{MAX_INKS, flattened_solver};
use icas_core::{Error as Refusal, Icas, Matrix3, Solver, Xyz};

use super::Press;
use crate::error::{Error, InkError};

/// From XYZ to linear Adobe RGB, adapted to D50 by Bradford. D50 gives 1, 1, 1.
pub(crate) const XYZ_TO_ADOBE: Matrix3 = with_white_as_one([
    [1.962_427_4, -0.610_534_3, -0.341_340_4],
    [-0.978_768_4, 1.916_141_5, 0.033_454_0],
    [0.028_686_9, -0.140_675_2, 1.348_765_5],
]);

/// A matrix from XYZ, with each row scaled so that D50 gives exactly 1.
pub(crate) const fn with_white_as_one(mut rows: [[f64; 3]; 3]) -> Matrix3 {
    let mut n = 0;
    while n < 3 {
        let [x, y, z] = rows[n];
        let white = x * Xyz::D50.x + y * Xyz::D50.y + z * Xyz::D50.z;
        rows[n] = [x / white, y / white, z / white];
        n += 1;
    }
    Matrix3(rows)
}

/// How far from folding the analytic model keeps its sectors. Measured overprints nearly always do.
pub(super) const CLEARANCE: f64 = 0.002;

/// `H · sign(rgb)·|rgb|^(1/γ)`, of a media-relative colour.
pub(crate) fn to_icas(color: Xyz, gamma: f64) -> Icas {
    let rgb = XYZ_TO_ADOBE * <[f64; 3]>::from(color);
    Icas::from_rgb(rgb.map(|x| libm::pow(x.abs(), 1.0 / gamma).copysign(x)))
}

/// A tint's absorption as a share of its solid's, in the channel that the solid absorbs most, or in
/// the mean of all three for black. The colours are as measured, and nothing is clipped: solid cyan
/// has a negative red.
pub(super) fn absorption([paper, tint, solid]: [Xyz; 3], black: bool) -> f64 {
    let [paper, tint, solid] =
        [paper, tint, solid].map(|color| XYZ_TO_ADOBE * <[f64; 3]>::from(color));
    let darkest = (0..3)
        .min_by(|&a, &b| (solid[a] / paper[a]).total_cmp(&(solid[b] / paper[b])))
        .unwrap_or(0);
    let value = |rgb: [f64; 3]| {
        if black {
            rgb.iter().sum::<f64>() / 3.0
        } else {
            rgb[darkest]
        }
    };
    (value(paper) - value(tint)) / (value(paper) - value(solid)).max(1e-6)
}

/// The γ of the least-squares fit of `1 − (1 − s)^γ` to pairs of dot area and absorption.
pub(super) fn fit_gamma(ramp: &[[f64; 2]]) -> f64 {
    let misfit = |gamma: f64| {
        ramp.iter()
            .map(|[s, share]| (1.0 - (1.0 - s).powf(gamma) - share).powi(2))
            .sum::<f64>()
    };
    let (mut low, mut high) = (0.5, 6.0);
    while high - low > 1e-6 {
        let third = (high - low) / 3.0;
        if misfit(low + third) < misfit(high - third) {
            high -= third
        } else {
            low += third
        }
    }
    low
}

impl Press {
    /// The solver whose sectors pass through the press's colours at dot area `through`, with any that
    /// comes within `clearance` of folding flattened.
    pub(crate) fn solver_through(&self, through: f64, clearance: f64) -> Result<Solver, Error> {
        Ok(self.try_solver(through, clearance)?)
    }

    pub(super) fn try_solver(&self, through: f64, clearance: f64) -> Result<Solver, InkError> {
        if self.black.is_none() {
            return Err(InkError::NoBlack("black".into()));
        }
        let white = <[f64; 3]>::from(Icas::WHITE);
        // From the paper to a tint of these inks.
        let edge = |inks: &[usize]| {
            let mut areas = [0.0; MAX_INKS];
            inks.iter()
                .for_each(|&ink| areas[self.plate(ink)] = through);
            let point = <[f64; 3]>::from(self.to_icas(self.predict(&areas)));
            [0, 1, 2].map(|n| point[n] - white[n])
        };
        let edges: Vec<[f64; 3]> = (0..self.inks.len() - 1).map(|ink| edge(&[ink])).collect();
        let solids: Vec<Icas> = edges
            .iter()
            .map(|edge| [0, 1, 2].map(|n| white[n] + edge[n] / through).into())
            .collect();
        let overprint =
            |a: usize, b: usize| {
                let (both, sum) = (edge(&[a, b]), [0, 1, 2].map(|n| edges[a][n] + edges[b][n]));
                Icas::from([0, 1, 2].map(|n| {
                    white[n] + sum[n] / through + (both[n] - sum[n]) / (through * through)
                }))
            };
        let name = |ink: usize| self.inks[self.plate(ink)].name().to_owned();
        flattened_solver(&solids, overprint, clearance).map_err(|refusal| match refusal {
            Refusal::HueGap { from, to, degrees } => InkError::HueGap {
                from: name(from),
                to: name(to),
                degrees,
            },
            Refusal::InkCount(count) => InkError::TooFew(count),
            Refusal::SameHue(a, b) => InkError::SameHue(name(a), name(b)),
            Refusal::GrayInk(ink) => InkError::Gray(name(ink)),
            other => InkError::Solver(other),
        })
    }
}
