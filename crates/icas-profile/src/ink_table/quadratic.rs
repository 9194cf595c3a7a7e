//! The lowest point of a quadratic in the dot areas, within their limits.

use crate::MAX_INKS;
use crate::press::Areas;

/// The stiffness of the ink limit, against slopes of some ten thousand: it is passed by a
/// thousandth of a point at most.
const LIMIT_STIFFNESS: f64 = 1e9;

/// What dot areas a press may print.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub(super) inks: usize,
    pub(super) least: Areas,
    pub(super) most: Areas,
    /// The most that they may add up to.
    pub(super) total: f64,
}

/// A cost near `origin`, by its first and second derivatives there. It must curve up every way.
#[derive(Clone)]
pub(super) struct Quadratic {
    pub(super) origin: Areas,
    pub(super) slope: Areas,
    pub(super) curvature: [Areas; MAX_INKS],
}

impl Quadratic {
    pub(super) fn lowest(&self, bounds: &Bounds) -> Areas {
        let lowest = self.lowest_in_box(bounds);
        if lowest.iter().sum::<f64>() <= bounds.total {
            return lowest;
        }
        // The answer then lies on the limit.
        let mut limited = self.clone();
        let excess = self.origin.iter().sum::<f64>() - bounds.total;
        for ink in 0..bounds.inks {
            limited.slope[ink] += LIMIT_STIFFNESS * excess;
            for curvature in &mut limited.curvature[ink][..bounds.inks] {
                *curvature += LIMIT_STIFFNESS;
            }
        }
        limited.lowest_in_box(bounds)
    }

    /// The active-set method: an ink that reaches a bound is held there until the slope draws it back.
    fn lowest_in_box(&self, bounds: &Bounds) -> Areas {
        let Bounds {
            inks, least, most, ..
        } = *bounds;
        let mut areas = self.origin;
        let mut held: [bool; MAX_INKS] =
            std::array::from_fn(|ink| areas[ink] <= least[ink] || areas[ink] >= most[ink]);
        // Each round holds or frees one ink. Few are needed; the count only guards against a cycle.
        for _ in 0..4 * inks {
            let step = self.newton_step(&areas, &held, inks);
            let bound = |ink: usize| {
                if step[ink] < 0.0 {
                    least[ink]
                } else {
                    most[ink]
                }
            };
            let moving = (0..inks).filter(|&ink| step[ink] != 0.0);
            let first_to_stop = moving
                .map(|ink| (ink, (bound(ink) - areas[ink]) / step[ink]))
                .filter(|&(_, share)| share < 1.0)
                .min_by(|a, b| a.1.total_cmp(&b.1));
            let share = first_to_stop.map_or(1.0, |(_, share)| share);
            (0..inks).for_each(|ink| areas[ink] += share * step[ink]);
            if let Some((ink, _)) = first_to_stop {
                areas[ink] = bound(ink);
                held[ink] = true;
                continue;
            }
            let inward = |ink: usize| match areas[ink] <= least[ink] {
                true => -self.slope_at(&areas, ink),
                false => self.slope_at(&areas, ink),
            };
            let drawn_back = (0..inks)
                .filter(|&ink| held[ink] && least[ink] < most[ink] && inward(ink) > 0.0)
                .max_by(|&a, &b| inward(a).total_cmp(&inward(b)));
            match drawn_back {
                Some(ink) => held[ink] = false,
                None => break,
            }
        }
        areas
    }

    fn slope_at(&self, areas: &Areas, ink: usize) -> f64 {
        let change =
            |other: usize| self.curvature[ink][other] * (areas[other] - self.origin[other]);
        self.slope[ink] + (0..MAX_INKS).map(change).sum::<f64>()
    }

    /// The step to the lowest point that the free inks can reach, by Gauss's elimination.
    fn newton_step(&self, areas: &Areas, held: &[bool; MAX_INKS], inks: usize) -> Areas {
        let free = |first: usize| (first..inks).filter(|&ink| !held[ink]);
        let mut matrix = self.curvature;
        let mut step = Areas::default();
        free(0).for_each(|ink| step[ink] = -self.slope_at(areas, ink));
        for pivot in free(0) {
            for row in free(pivot + 1) {
                let factor = matrix[row][pivot] / matrix[pivot][pivot];
                free(pivot + 1).for_each(|ink| matrix[row][ink] -= factor * matrix[pivot][ink]);
                step[row] -= factor * step[pivot];
            }
        }
        for row in free(0).rev() {
            let known: f64 = free(row + 1).map(|ink| matrix[row][ink] * step[ink]).sum();
            step[row] = (step[row] - known) / matrix[row][row];
        }
        step
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_allowed_point_is_lower_than_the_one_found() {
        let mut random = fastrand::Rng::with_seed(1);
        for case in 0..300 {
            let inks = 1 + case % MAX_INKS;
            let mut areas = |scale: f64, offset: f64| -> Areas {
                std::array::from_fn(|ink| f64::from(ink < inks) * (scale * random.f64() + offset))
            };
            let rows = [(); 3].map(|()| areas(100.0, -50.0));
            let product = |a: usize, b: usize| rows.iter().map(|row| row[a] * row[b]).sum::<f64>();
            let quadratic = Quadratic {
                origin: Areas::default(),
                slope: areas(4000.0, -3000.0),
                curvature: std::array::from_fn(|a| {
                    std::array::from_fn(|b| product(a, b) + f64::from(a == b))
                }),
            };
            let bounds = Bounds {
                inks,
                least: Areas::default(),
                most: areas(0.0, 1.0),
                total: 1.5,
            };
            let cost = |areas: &Areas| -> f64 {
                let mean_slope =
                    |ink| (quadratic.slope[ink] + quadratic.slope_at(areas, ink)) / 2.0;
                (0..inks).map(|ink| mean_slope(ink) * areas[ink]).sum()
            };
            let found = quadratic.lowest(&bounds);
            assert!(found.iter().sum::<f64>() < 1.5001);
            assert!(found.iter().all(|area| (0.0..=1.0).contains(area)));
            for _ in 0..100 {
                let step = areas(0.1, -0.05);
                let near: Areas =
                    std::array::from_fn(|ink| (found[ink] + step[ink]).clamp(0.0, 1.0));
                assert!(near.iter().sum::<f64>() > 1.5 || cost(&near) > cost(&found) - 1e-3);
            }
        }
    }
}
