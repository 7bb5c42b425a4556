//! The library's refusals as Python exceptions, and its warnings as text.

use std::any::Any;

use pyo3::exceptions::PyRuntimeError;
use pyo3::{PyErr, PyResult, import_exception};
use rollett::{Error, ErrorKind, Warning};

import_exception!(rollett._errors, InputError);
import_exception!(rollett._errors, FileError);

pub(crate) fn of_refusal(error: Error) -> PyErr {
    match error.kind() {
        ErrorKind::Io(_) => FileError::new_err(error.to_string()),
        _ => InputError::new_err(error.to_string()),
    }
}

/// The choice of this name.
pub(crate) fn choice<T: Copy>(name: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|(spelling, _)| *spelling == name);
    found.map(|&(_, choice)| choice).ok_or_else(|| {
        let names: Vec<&str> = choices.iter().map(|&(spelling, _)| spelling).collect();
        let names = names.join(", ");
        InputError::new_err(format!("{name:?} is not a choice\n  help: the choices are {names}"))
    })
}

/// An ordinary exception, where PyO3's own would pass through `except Exception`.
pub(crate) fn of_panic(payload: &(dyn Any + Send)) -> PyErr {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    let message = formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
    PyRuntimeError::new_err(format!("a fault in rollett itself, worth reporting: {message}"))
}

pub(crate) fn texts(warnings: &[Warning]) -> Vec<String> {
    warnings.iter().map(Warning::to_string).collect()
}
