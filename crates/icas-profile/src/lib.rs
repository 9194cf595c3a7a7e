//! Press models and the band separator.

mod measurements;
