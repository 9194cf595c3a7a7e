//! One recipe for each lightness that the press can print.

use icas_core::Lab;

use super::blend;
use super::search::{Goal, Search};
use crate::press::Areas;

/// The steps along each straight part of the ramp: one for each 8-bit code.
const STEPS: usize = 256;
/// Each step is taken to be darker than the last by at least this L*. That gives an order even to
/// the tints of a fluorescent yellow, which is as light as the paper.
const LEAST_FALL: f64 = 0.005;

/// From the paper through black ink alone, if there is one, to the darkest mix.
pub(super) struct LightnessRamp {
    /// The recipes and their L*, which falls.
    steps: Vec<(Areas, f64)>,
}

impl LightnessRamp {
    pub(super) fn new(search: &Search) -> Self {
        let paper = Areas::default();
        let mut corners = vec![paper];
        corners.extend(black_alone(search));
        if search.bounds.inks > 1 || corners.len() == 1 {
            corners.push(darkest(search));
        }
        let mut steps = vec![(paper, 100.0)];
        for part in corners.windows(2) {
            for step in 1..=STEPS {
                let areas = blend(&part[0], &part[1], step as f64 / STEPS as f64);
                let most = steps[steps.len() - 1].1 - LEAST_FALL;
                steps.push((areas, search.press.predict_evened(&areas).l.min(most)));
            }
        }
        Self { steps }
    }

    /// The darkest recipe and its L*. With `black_alone`, the darkest that has no other ink than black.
    pub(super) fn end(&self, black_alone: bool) -> (Areas, f64) {
        self.steps[if black_alone {
            STEPS
        } else {
            self.steps.len() - 1
        }]
    }

    /// The recipe of this L*, or of the nearer end.
    pub(super) fn at(&self, lightness: f64) -> Areas {
        let below = self.steps.partition_point(|step| step.1 > lightness);
        let below = below.clamp(1, self.steps.len() - 1);
        let [lighter, darker] = [self.steps[below - 1], self.steps[below]];
        let share = (lighter.1 - lightness) / (lighter.1 - darker.1);
        blend(&lighter.0, &darker.0, share.clamp(0.0, 1.0))
    }
}

fn black_alone(search: &Search) -> Option<Areas> {
    let black = search.press.black_ink()?;
    let mut areas = Areas::default();
    areas[black] = search.bounds.most[black];
    Some(areas)
}

/// Every ink solid, or the darkest mix that the ink limit allows.
fn darkest(search: &Search) -> Areas {
    let most = search.bounds.most;
    let share = search.bounds.total / most.iter().sum::<f64>();
    if share >= 1.0 {
        return most;
    }
    search.nearest(&Goal {
        color: Lab::new(0.0, 0.0, 0.0),
        anchor: most.map(|area| share * area),
        stiffness: 1.0,
        reach: 100.0,
    })
}
