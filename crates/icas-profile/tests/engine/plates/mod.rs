//! Screens, verification and plate curves.

mod calibration;
mod curve_files;
mod screens;
