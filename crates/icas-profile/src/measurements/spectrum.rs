//! From reflectance spectra to XYZ under D50 for the 2° observer.
//!
//! The weights are made as ASTM E2022 makes those of ASTM E308: the spectrum is interpolated to
//! every nanometre by Lagrange's cubic (a quadratic in the end intervals), and its first and last
//! values stand for the wavelengths that were not measured.

use icas_core::Xyz;

use super::cie;

/// Spectra must span this, in nanometres.
const NEEDED: (f64, f64) = (400.0, 700.0);
/// And be sampled at least this closely.
const WIDEST_STEP: f64 = 20.0;

/// What each measured band adds to X, Y and Z.
pub(crate) struct Weights(Vec<[f64; 3]>);

/// A spectrum reduced to what is needed of it, still on the file's scale.
#[derive(Clone, Copy)]
pub(crate) struct Reflectance {
    pub(crate) xyz: [f64; 3],
    pub(super) lowest: f64,
    pub(crate) highest: f64,
}

impl Weights {
    /// Weights for rising wavelengths. The error says why these will not do.
    pub(crate) fn new(wavelengths: &[f64]) -> Result<Self, String> {
        let first = wavelengths.first().copied().unwrap_or_default();
        let last = wavelengths.last().copied().unwrap_or_default();
        let close = |pair: &[f64]| (0.1..=WIDEST_STEP).contains(&(pair[1] - pair[0]));
        if first > NEEDED.0 || last < NEEDED.1 || !wavelengths.windows(2).all(close) {
            return Err(format!(
                "the spectra have {} band(s) from {first} to {last} nm; export at least {} to {} nm \
                 in steps of {WIDEST_STEP} nm or less",
                wavelengths.len(),
                NEEDED.0,
                NEEDED.1
            ));
        }
        // Column names round the wavelengths of a 3⅓ nm grid.
        let step = (last - first) / (wavelengths.len() - 1) as f64;
        let even: Vec<_> = (0..wavelengths.len())
            .map(|i| first + step * i as f64)
            .collect();
        let rounded = even
            .iter()
            .zip(wavelengths)
            .all(|(a, b)| (a - b).abs() <= 0.7);
        let grid = if rounded { &even } else { wavelengths };

        let mut weights = vec![[0.0; 3]; grid.len()];
        let mut white = [0.0; 3];
        for (wavelength, response) in responses() {
            for axis in 0..3 {
                white[axis] += response[axis];
                for (band, share) in lagrange(grid, wavelength) {
                    weights[band][axis] += share * response[axis];
                }
            }
        }
        // A perfect white must come out as exactly the white that Lab is taken against.
        let d50: [f64; 3] = Xyz::D50.into();
        for weight in &mut weights {
            *weight = std::array::from_fn(|axis| weight[axis] * d50[axis] / white[axis]);
        }
        Ok(Self(weights))
    }

    /// Takes one value for each wavelength.
    pub(crate) fn apply(&self, values: &[f64]) -> Reflectance {
        let bands = || self.0.iter().zip(values);
        Reflectance {
            xyz: std::array::from_fn(|axis| {
                bands().map(|(weight, value)| weight[axis] * value).sum()
            }),
            lowest: values.iter().copied().fold(f64::INFINITY, f64::min),
            highest: values.iter().copied().fold(f64::NEG_INFINITY, f64::max),
        }
    }
}

/// The illuminant times the observer at every nanometre. The CIE defines D50 as linear between
/// its table's entries.
fn responses() -> impl Iterator<Item = (f64, [f64; 3])> {
    let grid: Vec<_> = (0..cie::TABLE.len())
        .map(|row| (cie::FIRST + row * cie::STEP) as f64)
        .collect();
    (0..=(cie::TABLE.len() - 1) * cie::STEP).map(move |offset| {
        let wavelength = (cie::FIRST + offset) as f64;
        let below = cie::TABLE[offset / cie::STEP][0];
        let above = cie::TABLE[offset.div_ceil(cie::STEP)][0];
        let power = below + (above - below) * (offset % cie::STEP) as f64 / cie::STEP as f64;
        let observer = |axis: usize| -> f64 {
            lagrange(&grid, wavelength)
                .map(|(row, share)| share * cie::TABLE[row][axis + 1])
                .sum()
        };
        (
            wavelength,
            std::array::from_fn(|axis| power * observer(axis)),
        )
    })
}

/// The share of each nearby grid point in the value at `wavelength`.
fn lagrange(grid: &[f64], wavelength: f64) -> impl Iterator<Item = (usize, f64)> {
    let x = wavelength.clamp(grid[0], grid[grid.len() - 1]);
    let above = grid.partition_point(|&point| point <= x);
    let near = above.saturating_sub(2)..grid.len().min(above + 2);
    near.clone().map(move |i| {
        let others = near.clone().filter(|&j| j != i);
        (
            i,
            others
                .map(|j| (x - grid[j]) / (grid[i] - grid[j]))
                .product(),
        )
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tables_give_the_white_of_d50() {
        let sum = |axis: usize| responses().map(|(_, response)| response[axis]).sum::<f64>();
        assert!((sum(0) / sum(1) - 0.96422).abs() < 5e-5);
        assert!((sum(2) / sum(1) - 0.82521).abs() < 2e-4);
    }
}
