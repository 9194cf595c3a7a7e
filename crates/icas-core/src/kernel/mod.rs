//! The pixel loop. This module is `icas-profile`'s way in and **not a stable interface**: it can
//! change in any release, and the two crates are released together.
//!
//! Pixels travel in blocks that stay in the first-level cache, through one short loop a stage:
//!
//! ```text
//! unpack -> curves (analytic) or table (measured) -> solve -> limit -> pack
//! ```
//!
//! A press that the closed form cannot serve has `ink_table` in place of the two middle stages.
//!
//! Every pixel takes the same instructions wherever it lies in a block, so the result cannot depend
//! on how an image is cut up. That is also why a run of one value can be separated just once.
//!
//! `band` cuts rows into blocks, `runs` and `palette` spare a page's repeated colours, and `stages`
//! calls the loops in turn.

mod band;
mod block;
mod cmyk;
mod coverage;
mod curves;
mod ink_table;
mod limit;
mod pack;
mod palette;
mod pipeline;
mod ramp;
mod runs;
mod solve;
mod stages;
mod table;
mod unpack;

pub use coverage::Tally;
pub use curves::Curves;
pub use ink_table::InkTable;
pub use limit::Limits;
pub use pack::{Inks, Target};
pub use pipeline::{Front, Pipeline, Rows};
pub use ramp::Ramp;
pub use solve::Encoding;
pub use table::{Fourth, PointTable, Spacing};
pub use unpack::{Channels, Sample};

pub use crate::MAX_INKS;

pub(crate) use pipeline::solve_points;

use crate::{Error, Icas, Solver};

/// A solver for media-relative solids whose sectors keep at least `clearance` (0 to 1) from folding.
pub fn flattened_solver(
    solids: &[Icas],
    overprint: impl FnMut(usize, usize) -> Icas,
    clearance: f64,
) -> Result<Solver, Error> {
    Solver::flattened(Icas::WHITE, solids, overprint, clearance)
}
