//! Brings CMYK down to the ink limit with the least change of colour, and leaves the rest alone.
//!
//! A table of finished inks would also change pixels just under the limit, since they share its
//! cells with those over it. So the table holds how each ink changes *for each point of excess*.
//! That is multiplied by the pixel's own excess, which is nothing at the limit: there is no contour.

use icas_core::Lab;
use rayon::prelude::*;

use super::simplex::Simplex;
use crate::Press;
use crate::options::Inking;
use crate::press::Areas;

/// Nodes along each axis: one for each 10% of ink.
const SIZE: usize = 11;
/// A node that is less than this over the limit (in solids) is brought down by this much all the
/// same, to find its direction.
const LEAST_EXCESS: f64 = 0.1;
/// Moving an ink by a whole solid costs as much as this ΔE76. Under solid black many inks print
/// alike, and this keeps neighbouring nodes from choosing different ones.
const INK_COST: f64 = 2.0;
/// Times that the press model is made linear anew, and sweeps over that linear model each time.
/// Twice as many of either changes no result by 0.01 ΔE00.
const ROUNDS: usize = 4;
const SWEEPS: usize = 30;
/// The step in dot area over which the model's slopes are taken.
const SLOPE_STEP: f64 = 1e-3;

#[derive(Clone)]
pub(super) struct Limiter {
    limit: f32,
    directions: Simplex<4>,
}

impl Limiter {
    /// For a press whose C, M, Y and K are on these plates.
    pub(super) fn new(press: &Press, plates: [usize; 4], inking: Inking) -> Self {
        let color = |cmyk: [f64; 4]| {
            let mut areas = Areas::default();
            (0..4).for_each(|ink| areas[plates[ink]] = cmyk[ink]);
            press.predict(&areas)
        };
        let direction = |node: usize| {
            let cmyk = Simplex::<4>::values(SIZE, node);
            let excess = cmyk.iter().sum::<f64>() - inking.limit;
            // No pixel over the limit lies in a cell with such a node.
            if excess < -4.0 / (SIZE - 1) as f64 {
                return [0.0; 4];
            }
            let excess = excess.max(LEAST_EXCESS);
            let lean = lessened(color, cmyk, excess, inking.max_black);
            [0, 1, 2, 3].map(|ink| ((lean[ink] - cmyk[ink]) / excess) as f32)
        };
        Self {
            limit: inking.limit as f32,
            directions: Simplex::new(
                SIZE,
                (0..SIZE.pow(4)).into_par_iter().map(direction).collect(),
            ),
        }
    }

    /// The inks at the limit, or as they are if they are within it.
    #[inline]
    pub(super) fn apply(&self, cmyk: [f32; 4]) -> [f32; 4] {
        let excess = cmyk.iter().sum::<f32>() - self.limit;
        // A pixel exactly at the limit can add up to a hair more.
        if excess <= 8.0 * f32::EPSILON {
            return cmyk;
        }
        let direction = self.directions.at(cmyk);
        [0, 1, 2, 3].map(|ink| (cmyk[ink] + excess * direction[ink]).clamp(0.0, 1.0))
    }
}

/// The inks that look most like `cmyk` with `excess` less in all. Only black may rise.
///
/// It starts by taking the excess from the chromatic inks in proportion. Then ink is passed between
/// two plates at a time, which keeps the total, as far as that improves the match.
fn lessened(
    color: impl Fn([f64; 4]) -> Lab,
    cmyk: [f64; 4],
    excess: f64,
    max_black: f64,
) -> [f64; 4] {
    let [cyan, magenta, yellow, black] = cmyk;
    let chromatic = cyan + magenta + yellow;
    let kept = (1.0 - excess / chromatic.max(f64::EPSILON)).max(0.0);
    let mut inks = [
        cyan * kept,
        magenta * kept,
        yellow * kept,
        black - (excess - chromatic).max(0.0),
    ];
    let most = [cyan, magenta, yellow, black.max(max_black)];
    let lab = |inks: [f64; 4]| <[f64; 3]>::from(color(inks));
    let wanted = lab(cmyk);
    for _ in 0..ROUNDS {
        let here = lab(inks);
        let slopes = [0, 1, 2, 3].map(|ink| {
            let step = SLOPE_STEP.copysign(0.5 - inks[ink]);
            let mut moved = inks;
            moved[ink] += step;
            let there = lab(moved);
            [0, 1, 2].map(|n| (there[n] - here[n]) / step)
        });
        let mut error = [0, 1, 2].map(|n| here[n] - wanted[n]);
        for [to, from] in
            std::iter::repeat_n([[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]], SWEEPS).flatten()
        {
            let change = [0, 1, 2].map(|n| slopes[to][n] - slopes[from][n]);
            let dot = |other: [f64; 3]| (0..3).map(|n| change[n] * other[n]).sum::<f64>();
            let strayed = (inks[to] - cmyk[to]) - (inks[from] - cmyk[from]);
            let best =
                -(dot(error) + INK_COST.powi(2) * strayed) / (dot(change) + 2.0 * INK_COST.powi(2));
            let passed = best
                .min(most[to] - inks[to])
                .min(inks[from])
                .max(-inks[to])
                .max(inks[from] - most[from]);
            inks[to] += passed;
            inks[from] -= passed;
            error = [0, 1, 2].map(|n| error[n] + passed * change[n]);
        }
    }
    inks
}
