//! The compiled part of the Python package, `icas._native`. Its interface is in `_native.pyi`, and
//! what users call is in `python/icas`.

#![cfg(feature = "python")]

mod arrays;
mod command;
mod errors;
mod pictures;
mod separator;
mod threads;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use super::command::{call, main};
    #[pymodule_export]
    use super::pictures::{read_plate, thumbnail};
    #[pymodule_export]
    use super::separator::Separator;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
