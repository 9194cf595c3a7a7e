//! What the engine promises of its colours and inks. It is one program, which is quicker to build.

mod analytic;
mod any_inks;
mod arranged;
mod bands;
mod baseline;
#[path = "../../examples/scores/card.rs"]
mod card;
#[expect(dead_code, reason = "the judge needs only the solver")]
#[path = "../../src/press/fit/cholesky.rs"]
mod cholesky;
mod cmyk_jobs;
mod estimates;
mod fitting;
mod inks;
mod measured;
mod measurements;
mod plates;
mod press_files;
mod presses;
mod profiles;
mod rendering;
mod reseparation;
mod support;
mod tools;
