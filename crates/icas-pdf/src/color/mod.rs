//! From a PDF's colour spaces to the press's inks.
//!
//! A [`Space`] says what values mean. The [`Planner`] makes a [`Mapping`] for a space and the way
//! in which it is painted. The mapping's results are in a list of [`Colorant`]s, for which
//! [`OutputSpaces`] writes a colour space.

mod back;
mod black;
mod calculator;
mod cie;
mod drawn;
mod fine;
mod function;
mod mapping;
mod model;
mod output;
mod parse;
mod planner;
mod plates;
mod profile;
mod recast;
mod recipes;
mod space;
mod spots;
mod traits;

pub use drawn::{Channel, Inker};
pub(crate) use drawn::{Finish, Reading};
pub(crate) use fine::Restyled;
pub(crate) use function::{Function, sampled_function};
pub(crate) use mapping::{Inked, Mapping};
pub(crate) use model::Links;
pub use model::Model;
pub(crate) use output::OutputSpaces;
pub(crate) use parse::{Devices, Spaces};
pub(crate) use planner::{Manner, Planner};
pub(crate) use plates::Colorant;
pub use recast::Recast;
pub(crate) use space::{Kind, Space};
pub(crate) use traits::Traits;
