//! What the engine promises of its colours and inks.

mod analytic;
mod fitting;
mod inks;
mod measured;
mod press_files;
mod profiles;
mod reseparation;
mod support;
mod tools;
