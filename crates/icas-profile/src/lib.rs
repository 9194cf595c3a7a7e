//! Press models and the band separator.

mod measurements;

pub use measurements::{MeasurementError, Measurements, Patch};
