//! `proof`, `inspect`, `color`, `space` and the previews of `separate`, run as a user runs them.

mod browser;
mod color;
mod inspect;
mod proof;
mod report;
mod shop;
