//! A curve that evens out an ink's ramp, as a duplicator or a screen-printing mesh needs.
//!
//! Their ramps have flat stretches and steep ones. A polynomial that followed those would swing
//! between the measured tints, and a larger dot could then print lighter.

/// The most points that a press file may give a curve.
const MAX_POINTS: usize = 256;

/// From an ink's dot area to the one that the rest of the model is given, both from 0 to 1. It is
/// straight between its points, which rise and leave out the two ends.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ToneCurve(pub(super) Vec<[f64; 2]>);

impl ToneCurve {
    pub(super) fn is_sound(&self) -> bool {
        let points = || [[0.0; 2]].iter().chain(&self.0).chain(&[[1.0; 2]]);
        self.0.len() <= MAX_POINTS && points().is_sorted_by(|a, b| a[0] < b[0] && a[1] < b[1])
    }

    pub(crate) fn evened(&self, area: f64) -> f64 {
        self.follow(area, [0, 1])
    }

    /// The reverse of [`ToneCurve::evened`].
    pub(crate) fn area_of(&self, evened: f64) -> f64 {
        self.follow(evened, [1, 0])
    }

    /// Values outside 0..1 stay as they are.
    fn follow(&self, value: f64, [from, to]: [usize; 2]) -> f64 {
        if self.0.is_empty() || value <= 0.0 || value >= 1.0 {
            return value;
        }
        let next = self.0.partition_point(|point| point[from] < value);
        let below = next.checked_sub(1).map_or([0.0; 2], |last| self.0[last]);
        let above = self.0.get(next).copied().unwrap_or([1.0; 2]);
        let share = (value - below[from]) / (above[from] - below[from]);
        below[to] + share * (above[to] - below[to])
    }
}
