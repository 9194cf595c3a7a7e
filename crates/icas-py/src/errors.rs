//! The package's exceptions, which are defined in Python.

use std::fmt::Display;

use icas_sep::{Error, ErrorKind};
use pyo3::prelude::*;

/// The name of the class for a kind of fault.
pub(crate) fn class_of(kind: Option<ErrorKind>) -> &'static str {
    match kind {
        Some(ErrorKind::Request | ErrorKind::Setup) => "OptionError",
        Some(ErrorKind::SourceProfile) => "ProfileError",
        Some(ErrorKind::Exists) => "ExistsError",
        Some(ErrorKind::Output | ErrorKind::Preview) => "OutputError",
        Some(ErrorKind::Input) | None => "InputError",
        Some(_) => "Error",
    }
}

pub(crate) fn raise(py: Python<'_>, class: &str, message: impl Display) -> PyErr {
    let module = py.import("icas._errors");
    let made = module.and_then(|module| module.call_method1(class, (message.to_string(),)));
    made.map_or_else(|failure| failure, PyErr::from_value)
}

pub(crate) fn of(py: Python<'_>, error: &Error) -> PyErr {
    raise(py, class_of(Some(error.kind())), error)
}
