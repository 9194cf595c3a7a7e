//! What the engine promises of its colours and inks.

mod analytic;
#[expect(dead_code, reason = "the judge needs only the solver")]
#[path = "../../src/press/fit/cholesky.rs"]
mod cholesky;
mod cmyk_jobs;
mod fitting;
mod inks;
mod measured;
mod press_files;
mod profiles;
mod rendering;
mod reseparation;
mod support;
mod tools;
