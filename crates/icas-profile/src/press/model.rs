//! The forward model: dot areas to media-relative Lab.
//!
//! A physical part does most of the work, and is all that a few patches can support. A smooth
//! [`Residual`] takes up what it misses.

use icas_core::kernel::MAX_INKS;
use icas_core::{Lab, Matrix3, Xyz};
use rayon::prelude::*;

use super::residual::Residual;

/// Dot areas from 0 to 1, by plate.
pub(crate) type Areas = [f64; MAX_INKS];

/// From the three bands in which inks are modelled to XYZ. They are ProPhoto RGB's primaries, in
/// which no real ink is negative. Press files depend on these figures.
pub(super) const BANDS_TO_XYZ: Matrix3 = Matrix3([
    [0.79767, 0.13519, 0.03134],
    [0.28804, 0.71187, 0.00009],
    [0.0, 0.0, 0.8249],
]);

/// How one ink takes light, in each band.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Film {
    /// The square root of what its solid lets through.
    pub(super) transmittance: [f64; 3],
    /// Dot area `s` acts as `s + gain·s·(1 − s)`.
    pub(super) gain: [f64; 3],
}

/// Yule-Nielsen Neugebauer with n = 2, per-ink curves, and overprints that multiply but for a
/// correction for each pair of inks.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Physical {
    pub(super) films: Vec<Film>,
    /// The light that the surface reflects whatever lies under it.
    pub(super) flare: [f64; 3],
    /// What each overprint of two solids lets through beyond their product, in the order of [`pair`].
    pub(super) overprints: Vec<[f64; 3]>,
}

/// The least that a solid lets through.
pub(super) const OPAQUE: f64 = 0.01;

/// The number of a pair of different inks: 0 and 1, 0 and 2, 1 and 2, 0 and 3, and so on.
pub(super) fn pair(a: usize, b: usize) -> usize {
    a.max(b) * (a.max(b) - 1) / 2 + a.min(b)
}

impl Physical {
    pub(super) fn predict(&self, areas: &Areas) -> [f64; 3] {
        let (mut passed, mut correction) = ([1.0; 3], [1.0; 3]);
        // For each ink: its effective area, over what it lets through.
        let mut shares = [[0.0; 3]; MAX_INKS];
        for (ink, (film, &s)) in self
            .films
            .iter()
            .zip(areas)
            .enumerate()
            .filter(|(_, (_, s))| **s > 0.0)
        {
            for band in 0..3 {
                let area = s + film.gain[band] * s * (1.0 - s);
                let through = 1.0 - area * (1.0 - film.transmittance[band]);
                passed[band] *= through;
                shares[ink][band] = area / through;
            }
            for (earlier, overprint) in shares[..ink]
                .iter()
                .zip(&self.overprints[ink * ink.saturating_sub(1) / 2..])
            {
                for band in 0..3 {
                    correction[band] += overprint[band] * earlier[band] * shares[ink][band];
                }
            }
        }
        let passed = [0, 1, 2].map(|band| passed[band] * correction[band]);
        let light = [0, 1, 2]
            .map(|band| self.flare[band] + (1.0 - self.flare[band]) * passed[band] * passed[band]);
        Xyz::from(BANDS_TO_XYZ * light).to_lab().into()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Forward {
    pub(super) physical: Physical,
    pub(super) residual: Residual,
}

impl Forward {
    pub(super) fn predict(&self, given: &[f64]) -> Lab {
        let mut areas = [0.0; MAX_INKS];
        for (area, &given) in areas[..self.physical.films.len()].iter_mut().zip(given) {
            *area = if given > 0.0 { given.min(1.0) } else { 0.0 };
        }
        if areas == [0.0; MAX_INKS] {
            return Lab::new(100.0, 0.0, 0.0);
        }
        let (base, rest) = (self.physical.predict(&areas), self.residual.at(&areas));
        Lab::new(base[0] + rest[0], base[1] + rest[1], base[2] + rest[2])
    }

    pub(super) fn predict_grid<T: Send>(
        &self,
        size: usize,
        encode: impl Fn(Lab) -> T + Sync,
    ) -> Vec<T> {
        let inks = self.physical.films.len();
        let slab = |first: usize| {
            let mut nodes = Vec::with_capacity(size.pow(inks as u32 - 1));
            self.residual
                .over_slab(inks, size, first, &mut |areas, rest| {
                    let base = if *areas == [0.0; MAX_INKS] {
                        [100.0, 0.0, 0.0]
                    } else {
                        self.physical.predict(areas)
                    };
                    nodes.push(encode(Lab::new(
                        base[0] + rest[0],
                        base[1] + rest[1],
                        base[2] + rest[2],
                    )));
                });
            nodes
        };
        (0..size).into_par_iter().flat_map_iter(slab).collect()
    }

    /// The colour of each ink's solid.
    pub(super) fn solids(&self) -> Vec<Lab> {
        let solid = |ink: usize| {
            self.predict(&std::array::from_fn::<_, MAX_INKS, _>(|n| {
                f64::from(n == ink)
            }))
        };
        (0..self.physical.films.len()).map(solid).collect()
    }

    /// The same model, for the plates in `kept` only.
    pub(super) fn restricted(&self, kept: &[usize]) -> Self {
        let films = kept.iter().map(|&ink| self.physical.films[ink]).collect();
        let pairs = (0..kept.len())
            .flat_map(|later| (0..later).map(move |earlier| pair(kept[earlier], kept[later])));
        let overprints = pairs.map(|pair| self.physical.overprints[pair]).collect();
        Self {
            physical: Physical {
                films,
                overprints,
                flare: self.physical.flare,
            },
            residual: self.residual.restricted(kept),
        }
    }
}
