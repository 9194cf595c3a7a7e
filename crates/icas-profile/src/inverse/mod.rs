//! The exact inverse of a press: from a colour to its inks. Tables are baked from it.

mod carriers;
mod cusps;
mod descent;
mod grid;
mod look;
mod perceptual;
mod recipe;
mod rendering;
mod search;
mod smooth;
mod spline;

use icas_core::{Lab, Solver, Xyz};

pub(crate) use grid::{Lattice, Point};
pub(crate) use perceptual::lift_shadows;
pub(crate) use recipe::{Amounts, Recipe};
pub(crate) use rendering::{Aim, Rendering, Target};
use search::{Gamut, Nearest};

use crate::options::Inking;
use crate::press::to_icas;
use crate::{Black, Error, Model, Press};

/// How far from folding the sectors of a table's solver stay, so that its points keep their
/// precision. The table corrects for any flattening.
const CLEARANCE: f64 = 0.4;
/// A table's solver passes through the press's colours at this dot area. Its kinks must match the
/// press's where most colours lie, and not only at the solids.
const THROUGH: f64 = 0.6;

/// The solver that goes with a model.
pub(crate) fn solver(press: &Press, model: Model) -> Result<Solver, Error> {
    match model {
        Model::Analytic => press.solver(),
        Model::Measured => press.solver_through(THROUGH, CLEARANCE),
    }
}

pub(crate) struct Inverse<'a> {
    pub(crate) press: &'a Press,
    pub(crate) solver: Solver,
    pub(crate) recipe: Recipe,
    /// `None` for the analytic model, whose inverse is the solver alone.
    gamut: Option<Gamut>,
    gamma: f64,
    /// The share of a point's I that solid black takes away.
    black_depth: f64,
}

impl<'a> Inverse<'a> {
    pub(crate) fn new(press: &'a Press, inking: Inking) -> Result<Self, Error> {
        let solver = solver(press, inking.model)?;
        let recipe = Recipe::new(press, &solver, inking);
        let black = press.to_icas(press.inks()[press.black()].solid());
        Ok(Self {
            gamut: (inking.model == Model::Measured).then(|| Gamut::new(press, &recipe)),
            gamma: press.gamma(),
            black_depth: (1.0 - black.i / icas_core::Icas::WHITE.i).max(0.1),
            press,
            solver,
            recipe,
        })
    }

    fn nearest(&self, target: &Target) -> Option<Nearest> {
        let start = search::first_guess(
            &self.solver,
            to_icas(target.color, self.gamma),
            self.black_depth,
        );
        Some(self.gamut.as_ref()?.nearest(target, start))
    }

    fn closed_form(&self, target: &Target) -> Amounts {
        Amounts {
            mix: self.solver.solve(to_icas(target.color, self.gamma)),
            gray: 0.0,
        }
    }

    /// The printable amounts nearest to `target`.
    pub(crate) fn amounts(&self, target: &Target) -> Amounts {
        let amounts = self.nearest(target).map_or_else(
            || self.closed_form(target),
            |nearest| nearest.amounts(&self.recipe),
        );
        self.recipe.held(amounts)
    }

    /// The ΔE00 by which the press misses a media-relative colour.
    pub(crate) fn miss(&self, color: Xyz) -> f64 {
        let amounts = self.amounts(&Target::plain(color));
        self.press
            .predict(&self.recipe.areas(amounts))
            .delta_e(color.to_lab())
    }

    /// The amounts of the darkest grey.
    pub(crate) fn black(&self) -> Amounts {
        match self.recipe.inking.black {
            Black::MinInk => Amounts::black_only(self.recipe.inking.max_black),
            _ => self.amounts(&Target::plain(Xyz::default())),
        }
    }

    /// Its colour.
    pub(crate) fn darkest(&self) -> Lab {
        self.press.predict(&self.recipe.areas(self.black()))
    }
}

/// Rises smoothly from 0 at 0 to 1 at 1.
fn smoothstep(x: f64) -> f64 {
    let x = x.clamp(0.0, 1.0);
    x * x * (3.0 - 2.0 * x)
}
