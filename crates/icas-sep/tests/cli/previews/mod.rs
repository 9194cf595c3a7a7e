//! `proof`, `inspect`, `color`, `space` and the previews of `separate`, run as a user runs them.

#[cfg(unix)]
mod browser;
mod check;
#[cfg(unix)]
mod chromium;
mod color;
mod inspect;
mod proof;
mod report;
mod shop;
