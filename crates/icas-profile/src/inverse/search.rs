//! Finds the inks nearest to a colour, over all sectors and stages.

use icas_core::{Mix, Solver};

use super::cusps::Cusps;
use super::descent::{Goal, Probe};
use super::look::{self, Look, look};
use super::recipe::{Amounts, Recipe};
use super::rendering::Target;
use super::spline::Spline;
use crate::Press;

/// A cost below this is a match.
const MATCHED: f64 = 1e-3;
/// The colour difference that a solid costs, for each unit of L* that a colour is too dark.
const THRIFT: f64 = 0.5;

/// The press's gamut under one recipe: a cube for each sector and stage.
pub(super) struct Gamut {
    splines: Vec<Spline>,
    pub(super) cusps: Cusps,
    sectors: usize,
    limit: f64,
}

/// The nearest printable colour, and where it was found.
#[derive(Clone, Copy)]
pub(super) struct Nearest {
    sector: usize,
    stage: usize,
    pub(super) probe: Probe,
}

impl Gamut {
    pub(super) fn new(press: &Press, recipe: &Recipe) -> Self {
        let sectors = recipe.sectors.len();
        let spline = |index: usize| {
            Spline::through(|point| {
                let amounts = recipe.amounts(index % sectors, index / sectors, point);
                let [l, a, b] = look(press.predict(&recipe.areas(amounts)).to_xyz());
                // The recipe keeps its grey component within the limit by itself.
                [l, a, b, point[0] + point[1] + amounts.mix.black]
            })
        };
        let splines: Vec<Spline> = (0..sectors * recipe.stages()).map(spline).collect();
        Self {
            cusps: Cusps::of(rim(&splines[..sectors])),
            splines,
            sectors,
            limit: recipe.inking.limit + 1e-5,
        }
    }

    /// The printable colour nearest to `target`, starting from the closed form's answer.
    pub(super) fn nearest(&self, target: &Target, start: Mix) -> Nearest {
        let mut goal = Goal {
            target: target.look,
            weights: look::weights(target.look),
            limit: self.limit,
            thrift: 0.0,
        };
        let found = self.walk(
            &goal,
            start.sector,
            0,
            [start.areas[0], start.areas[1], start.black],
        );
        let remoteness = super::smoothstep((found.probe.cost.sqrt() - 2.0) / 4.0);
        if found.probe.cost > MATCHED && target.look[0] > self.cusps.at(target.look)[0] {
            let near = self.cusps.brought_near(target.look);
            goal.target =
                [0, 1, 2].map(|n| target.look[n] + remoteness * (near[n] - target.look[n]));
            return self.walk_from_within(&goal, found);
        }
        // Under solid black, a whole solid of ink may gain next to nothing. The darker a colour is
        // than anything printable, the less such a gain is worth the ink and the jump on the plate.
        let too_dark = (found.probe.look()[0] - target.lightness).min(target.depth);
        if too_dark < 0.1 || self.splines.len() > self.sectors {
            return found;
        }
        goal.thrift = (THRIFT * too_dark).powi(2);
        self.walk(&goal, found.sector, found.stage, found.probe.point)
    }

    /// Solids gain little over heavy tints, so a search that starts on them can stay there although a
    /// tint is nearer. This one comes from the tints as well.
    fn walk_from_within(&self, goal: &Goal, from: Nearest) -> Nearest {
        let found = self.walk(goal, from.sector, from.stage, from.probe.point);
        let [u, v, t] = found.probe.point;
        if u.max(v) < 0.95 {
            return found;
        }
        let other = self.walk(goal, found.sector, found.stage, [0.5 * u, 0.5 * v, t]);
        if other.probe.cost < found.probe.cost {
            other
        } else {
            found
        }
    }

    /// Crosses into a neighbouring cube for as long as the search ends against its wall and finds
    /// better beyond it.
    fn walk(&self, goal: &Goal, sector: usize, stage: usize, start: [f64; 3]) -> Nearest {
        let search = |sector: usize, stage: usize, point: [f64; 3]| {
            let probe = goal.descend(&self.splines[stage * self.sectors + sector], point);
            Nearest {
                sector,
                stage,
                probe,
            }
        };
        let mut best = search(sector, stage, start);
        let mut tried = 1u32 << (stage * self.sectors + sector);
        while best.probe.cost > MATCHED {
            let Nearest {
                sector,
                stage,
                probe: Probe {
                    point: [u, v, t], ..
                },
            } = best;
            let (previous, next) = (
                (sector + self.sectors - 1) % self.sectors,
                (sector + 1) % self.sectors,
            );
            let walls = [
                (v == 0.0, previous, stage, [0.0, u, t]),
                (u == 0.0, next, stage, [v, 0.0, t]),
                (
                    t == 1.0 && stage == 0 && self.splines.len() > self.sectors,
                    sector,
                    1,
                    [u, v, 0.0],
                ),
                (t == 0.0 && stage == 1, sector, 0, [u, v, 1.0]),
            ];
            // All sectors meet on the grey axis.
            let around =
                (0..self.sectors).map(|other| (u == 0.0 && v == 0.0, other, stage, [0.0, 0.0, t]));
            let untried = |&(touches, sector, stage, _): &(bool, usize, usize, _)| {
                touches && tried >> (stage * self.sectors + sector) & 1 == 0
            };
            let Some((_, sector, stage, point)) = walls.into_iter().chain(around).find(untried)
            else {
                break;
            };
            tried |= 1 << (stage * self.sectors + sector);
            let found = search(sector, stage, point);
            if found.probe.cost < best.probe.cost - 1e-6 {
                best = found;
            }
        }
        best
    }
}

/// The looks along the gamut's most colourful rim, where an ink is solid and nothing darkens it.
fn rim(splines: &[Spline]) -> impl Iterator<Item = Look> + '_ {
    let points = (0..=64)
        .map(|n| f64::from(n) / 64.0)
        .flat_map(|s| [[1.0, s, 0.0], [s, 1.0, 0.0]]);
    points.flat_map(|point| {
        splines
            .iter()
            .map(move |spline| [0, 1, 2].map(|n| f64::from(spline.at(point).value[n])))
    })
}

/// Where to start looking for a colour: what the closed form says, allowing for a black that is not
/// zero.
pub(super) fn first_guess(solver: &Solver, point: icas_core::Icas, black_depth: f64) -> Mix {
    let mix = solver.solve(point);
    Mix {
        black: (mix.black / black_depth).min(1.0),
        ..mix
    }
}

impl Nearest {
    pub(super) fn amounts(&self, recipe: &Recipe) -> Amounts {
        recipe.amounts(self.sector, self.stage, self.probe.point)
    }

    /// The amounts for a table's node, whose neighbours are `spacing` away.
    ///
    /// Interpolating between a node inside the gamut and a clipped one outside would blunt the
    /// gamut's surface, where solids and pure tints lie. So a node just outside gets the impossible
    /// amounts that would print it, and the kernel clips after interpolating. Further out this fades
    /// to the nearest colour of the node's hue, pushed just enough to keep solids solid.
    pub(super) fn extended(&self, recipe: &Recipe, target: &Target, spacing: f64) -> Amounts {
        let nearest = self.amounts(recipe);
        let (found, jacobian) = (self.probe.look(), self.probe.jacobian());
        let Some(inverse) = jacobian
            .inverse()
            .filter(|_| look::distance(found, target.look) > 0.03)
        else {
            return nearest;
        };
        let step = inverse * [0, 1, 2].map(|n| target.look[n] - found[n]);
        let size = step.iter().fold(1e-9, |size: f64, x| size.max(x.abs()));

        // The recipe's slope, taken backwards so as to stay inside the cube.
        let back = [0, 1, 2].map(|n| self.probe.point[n] - step[n] / size * 1e-3);
        let (here, behind) = (
            nearest.to_array(),
            recipe.amounts(self.sector, self.stage, back).to_array(),
        );
        let change = [0, 1, 2, 3].map(|n| (here[n] - behind[n]) * size * 1e3);

        // What clipping will take away again. A negative ink is not clipped: it is the next sector.
        let mut clipped = [0, 1, 2].map(|n| {
            let beyond = self.probe.point[n] + step[n];
            beyond - beyond.clamp(if n < 2 { -0.1 } else { 0.0 }, 1.0)
        });
        let [u, v] = [0, 1].map(|n| (here[n] + change[n]).clamp(0.0, 1.0));
        let over_limit = (1.0
            - (recipe.inking.limit - (here[2] + change[2]).clamp(0.0, 1.0)) / (u + v).max(1e-9))
        .max(0.0);
        (clipped[0], clipped[1]) = (clipped[0] + over_limit * u, clipped[1] + over_limit * v);
        let lost = look::distance(jacobian * clipped, [0.0; 3])
            .max(look::distance(found, target.look))
            .max(1.5 * (found[0] - target.lightness));
        let share = (1.0 - super::smoothstep((lost / spacing - FULL) / (NONE - FULL)))
            * (MOST / size).min(1.0);

        let tops = [1.0, 1.0, recipe.inking.max_black, f64::INFINITY];
        let amounts = [0, 1, 2, 3].map(|n| {
            let outward = (here[n] >= tops[n] && change[n] > 0.0)
                || (n >= 2 && here[n] <= 0.0 && change[n] < 0.0);
            let push = if outward {
                change[n].clamp(-PUSH, PUSH)
            } else {
                0.0
            };
            here[n] + push + share * (change[n] - push)
        });
        Amounts::from_array(self.sector, amounts)
    }
}

/// Up to this many spacings from the gamut a node is extended in full, and from that many not at all.
const FULL: f64 = 0.7;
const NONE: f64 = 2.0;
/// The furthest that an amount is extended.
const MOST: f64 = 0.3;
const PUSH: f64 = 0.02;
