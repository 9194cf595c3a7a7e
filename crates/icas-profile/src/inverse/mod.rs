//! The inverse of a press: from a source's colour to the inks that print it.
//!
//! A colour passes these stages. Each file states its contract and tests it.
//!
//! ```text
//! source colour
//!   │  tone.rs       Tone mapping. White becomes the paper, and black the press's black.
//!   ▼
//! colour to aim for
//!   │  gamut/        Gamut mapping. What the press cannot print goes to the gamut's surface.
//!   ▼                The perceptual intent then makes room there for detail.
//! printable colour
//!   │  gcr/          Black generation. It decides how much of a colour's grey is black ink (GCR),
//!   │                within the limit on total ink (TAC), which leaves one way to print each colour.
//!   │  exact/        The exact inverse. It finds that way in the press model.
//!   ▼
//! dot areas
//!   │  smoothing/    For a table only. Steps that would print as contours are spread out.
//!   │  max_black.rs  Black is cut back to its limit, and other inks make up for it.
//!   ▼
//! a table's node (points.rs, overshoot.rs)
//! ```
//!
//! [`Inverse`] holds what depends on the press and the black mode alone. A [`Rendering`] adds an
//! intent and a source, and runs the stages. The saturation intent (`saturation.rs`) takes the place
//! of gamut mapping, and the analytic model has none of the stages but the closed form.
//!
//! Colours are compared in the space of `appearance.rs`. A number that is said to be *tuned* was
//! chosen on coated, uncoated, newsprint and seven-ink presses together, for the least mean ΔE00
//! over sRGB that keeps the limits in `tests/engine/rendering.rs`.

mod aim;
mod appearance;
mod black_ramp;
mod exact;
mod gamut;
mod gcr;
mod max_black;
mod overshoot;
mod points;
mod rendering;
mod saturation;
mod smoothing;
#[cfg(test)]
mod testing;
mod tone;

use icas_core::{Icas, Lab, Matrix3, Mix, Solver, Xyz};

pub(crate) use aim::{Aim, Priority};
use appearance::Appearance;
pub(crate) use black_ramp::BlackRamp;
use exact::{Cube, Exact};
use gamut::Gamut;
use gcr::Stage;
pub(crate) use gcr::{Amounts, Gcr};
use max_black::MakeUp;
pub(crate) use points::Points;
pub(crate) use rendering::{Rendering, SourceGamut};
pub(crate) use smoothing::Lattice;
pub(crate) use tone::Tone;

use crate::options::Inking;
use crate::press::to_icas;
use crate::{Black, Error, Model, Press};

/// How far from folding the sectors of a table's solver stay, from 0 (folded) to 1 (flat), so that
/// its points keep their precision in 16 bits. The table corrects for any flattening.
const CLEARANCE: f64 = 0.4;
/// A table's solver passes through the press's colours at this dot area. Its kinks must match the
/// press's where most colours lie, and not only at the solids. Tuned on the charts.
const THROUGH: f64 = 0.6;
/// In the search for a colour that is too dark to print, chroma weighs four times as much as L*. That
/// leaves the darkest grey a chroma of about 1 at most, which passes as neutral.
const NEUTRAL_WEIGHTS: Matrix3 = Matrix3([[1.0, 0.0, 0.0], [0.0, 4.0, 0.0], [0.0, 0.0, 4.0]]);

/// The solver that goes with a model.
pub(crate) fn solver(press: &Press, model: Model) -> Result<Solver, Error> {
    match model {
        Model::Analytic => press.solver(),
        Model::Measured => press.solver_through(THROUGH, CLEARANCE),
    }
}

/// A press with its black generation and limits decided.
pub(crate) struct Inverse<'a> {
    pub(crate) press: &'a Press,
    pub(crate) gcr: Gcr,
    solver: Solver,
    /// `None` for the analytic model, whose inverse is the solver alone.
    gamut: Option<Gamut>,
    make_up: Option<MakeUp>,
    /// The amounts of the darkest grey, before the limit on black.
    black: Amounts,
    gamma: f64,
    /// The share of an ICaS point that solid black takes away. The closed form takes it as all.
    black_depth: f64,
}

impl<'a> Inverse<'a> {
    pub(crate) fn new(press: &'a Press, inking: Inking) -> Result<Self, Error> {
        Self::build(
            press,
            inking,
            inking.black != Black::MinInk && !inking.keep_gray,
        )
    }

    /// The same with black ink alone as the darkest grey, whatever the black mode.
    pub(crate) fn down_to_solid_black(press: &'a Press, inking: Inking) -> Result<Self, Error> {
        Self::build(press, inking, false)
    }

    fn build(press: &'a Press, inking: Inking, has_rich_black: bool) -> Result<Self, Error> {
        let solver = solver(press, inking.model)?;
        let gcr = Gcr::new(press, &solver, inking);
        let exact = (inking.model == Model::Measured).then(|| Exact::new(press, &gcr));
        let black = match &exact {
            Some(exact) if has_rich_black => {
                let cube = Cube {
                    sector: 0,
                    stage: Stage::Deep,
                };
                gcr.held(
                    exact
                        .nearest_from(
                            Appearance::default(),
                            NEUTRAL_WEIGHTS,
                            cube,
                            [0.0, 0.0, 1.0],
                        )
                        .amounts(&gcr),
                )
            }
            _ => Amounts::black_only(1.0),
        };
        let darkest = press.predict(&gcr.areas(black));
        let solid = press.to_icas(press.inks()[press.black()].solid());
        Ok(Self {
            gamut: exact.map(|exact| Gamut::new(exact, &gcr, darkest.l)),
            make_up: MakeUp::new(press, &gcr),
            gamma: press.gamma(),
            black_depth: (1.0 - solid.i / Icas::WHITE.i).max(f64::EPSILON),
            press,
            solver,
            gcr,
            black,
        })
    }

    /// The amounts of the darkest grey, before the limit on black.
    pub(crate) fn black(&self) -> Amounts {
        self.black
    }

    /// What `amounts` print, once they are held to their ranges and the ink limit.
    pub(crate) fn printed(&self, amounts: Amounts) -> Lab {
        self.press.predict(&self.gcr.areas(self.gcr.held(amounts)))
    }

    /// The ΔE00 by which the nearest printable colour misses one that is relative to the paper.
    pub(crate) fn miss(&self, color: Lab) -> f64 {
        let xyz = color.to_xyz();
        let amounts = match &self.gamut {
            Some(gamut) => gamut
                .exact
                .nearest(Appearance::of(xyz), self.guess(xyz))
                .amounts(&self.gcr),
            None => self.closed_form(xyz),
        };
        self.printed(self.within_max_black(amounts, 1.0))
            .delta_e(color)
    }

    pub(crate) fn points(&self) -> Points<'_> {
        Points {
            press: self.press,
            solver: &self.solver,
            gcr: &self.gcr,
        }
    }

    fn closed_form(&self, color: Xyz) -> Amounts {
        Amounts {
            mix: self.solver.solve(to_icas(color, self.gamma)),
            gray: 0.0,
        }
    }

    /// Where to start looking for a colour: the closed form's answer, allowing for a real black.
    fn guess(&self, color: Xyz) -> Mix {
        let mix = self.closed_form(color).mix;
        Mix {
            black: (mix.black / self.black_depth).min(1.0),
            ..mix
        }
    }
}

/// Rises smoothly from 0 at 0 to 1 at 1.
fn smoothstep(x: f64) -> f64 {
    let x = x.clamp(0.0, 1.0);
    x * x * (3.0 - 2.0 * x)
}
