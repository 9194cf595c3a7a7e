//! The commands of `icas-sep`, run in this process.

use std::ffi::OsString;

use icas_sep::embedded;
use pyo3::prelude::*;

use crate::{errors, threads};

/// The standard output, the remarks, each error's class and message, and the exit code.
type Answer = (Vec<u8>, Vec<String>, Vec<(&'static str, String)>, u8);

/// Runs a command on threads of its own, so that a long one holds up no other.
#[pyfunction]
pub(crate) fn call(py: Python<'_>, arguments: Vec<OsString>, threads: usize) -> PyResult<Answer> {
    let pool = threads::start(threads)?;
    let said = threads::run(py, &pool, |stop| embedded::call(arguments, stop))?;
    let errors = said.errors.into_iter();
    let errors = errors.map(|(kind, message)| (errors::class_of(kind), message));
    Ok((said.result, said.remarks, errors.collect(), said.exit))
}

/// Is the `icas-sep` program.
#[pyfunction]
pub(crate) fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| embedded::main(arguments))
}
