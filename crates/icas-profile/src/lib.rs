//! The engine of icas: press models, ICC profiles and the separator that a RIP links.
//!
//! | To | Use |
//! |---|---|
//! | separate pixels | a [`Press`], a [`Source`] and [`Options`] make a [`Separator`], which takes a [`Band`] to [`Plates`] |
//! | find the inks for single colours | [`Matcher`] |
//! | characterize a press | [`Measurements`] and [`Fit`] |
//! | write ICC profiles and device links | [`icc`] |

mod bake;
mod cache;
mod error;
mod gray;
pub mod icc;
mod inverse;
mod matcher;
mod measurements;
mod options;
mod press;
mod separator;
mod source;

pub use cache::Cache;
pub use error::Error;
pub use icas_core::{Backend, Lab};
pub use matcher::{Match, Matcher};
pub use measurements::{MeasurementError, Measurements, Patch};
pub use options::{Black, Intent, Model, Options, Percent};
pub use press::{Fit, FitError, Ink, Press, Suspect};
pub use separator::{Band, Layout, Plates, Sample, SampleType, Separator};
pub use source::{Source, Space};
