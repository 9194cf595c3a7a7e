//! The engine of icas: press models, ICC profiles and the separator that a RIP links.
//!
//! | To | Use |
//! |---|---|
//! | separate pixels | a [`Press`], a [`Source`] and [`Options`] make a [`Separator`], which takes a [`Band`] to [`Plates`] |
//! | find the inks for single colours | [`Matcher`] |
//! | characterize a press | [`Measurements`] and [`Fit`] |
//! | estimate a press from its inks' colours | [`NamedInk`] and [`Press::estimated`] |
//! | write ICC profiles and device links | [`icc`] |

mod cache;
pub mod calibration;
mod error;
pub mod icc;
mod ink_table;
mod inverse;
mod lcms;
mod linking;
mod matcher;
mod measurements;
mod options;
mod percent;
mod press;
pub mod screen;
mod separator;
mod source;
pub mod swatches;
mod table;

pub use cache::Cache;
pub use error::{
    ChartError, Error, InkError, OptionError, PressError, PressFileError, ProfileError,
};
pub use icas_core::{Backend, Icas, Lab, Mix, Solver, Xyz};
#[doc(hidden)]
pub use linking::link_values;
pub use matcher::{Match, Matcher};
pub use measurements::{MeasurementError, Measurements, Patch};
pub use options::{Black, Cmyk, Intent, Model, Options};
pub use percent::Percent;
pub use press::{Fit, FitError, Ink, NamedInk, Overprinter, Press, Suspect};
pub use separator::{Band, Coverage, Extra, Layout, Plates, Sample, SampleType, Separator};
pub use source::{Source, Space};

/// The most inks that a press can have: eight chromatic ones and black.
pub const MAX_INKS: usize = icas_core::kernel::MAX_INKS;
