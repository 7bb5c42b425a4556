//! A result, as the columns of a DataFrame.

use std::borrow::Cow;
use std::collections::HashMap;

use numpy::IntoPyArray;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString};
use rollett::Warning;
use rollett::table::{Table, Values};

use crate::errors;

/// A table, with the sentences and the warnings that go with it.
#[pyclass(frozen, get_all, module = "rollett._native")]
pub(crate) struct Answer {
    /// Each column's name, and its array of numbers or its list of texts.
    columns: Vec<(String, Py<PyAny>)>,
    /// The names of the columns that hold whole numbers.
    counts: Vec<String>,
    /// The names of those that come from the user's own table.
    passed: Vec<String>,
    claim: [Option<f64>; 2],
    rig: String,
    sentences: Vec<String>,
    warnings: Vec<String>,
}

impl Answer {
    pub(crate) fn new(
        py: Python<'_>,
        table: Table,
        sentences: Vec<String>,
        warnings: &[Warning],
    ) -> PyResult<Self> {
        let (claim, rig, warnings) = (table.claim(), table.rig().into(), errors::texts(warnings));
        let (mut columns, mut counts, mut passed) = (Vec::new(), Vec::new(), Vec::new());
        for (column, values) in table.into_columns() {
            let name = column.name();
            counts.extend(column.is_count().then(|| name.into()));
            passed.extend(column.is_passed().then(|| name.into()));
            let cells = match values {
                Values::Numbers(numbers) => numbers.into_pyarray(py).into_any(),
                Values::Texts(texts) => list(py, &texts)?.into_any(),
                _ => return Err(PyTypeError::new_err(format!("{name} is of an unknown type"))),
            };
            columns.push((name.into(), cells.unbind()));
        }
        Ok(Self { columns, counts, passed, claim, rig, sentences, warnings })
    }
}

/// Equal texts share one object, so a million verdicts cost a million pointers.
fn list<'py>(py: Python<'py>, texts: &[Cow<'static, str>]) -> PyResult<Bound<'py, PyList>> {
    let mut known = HashMap::new();
    let shared = |text| known.entry(text).or_insert_with(|| PyString::new(py, text)).clone();
    PyList::new(py, texts.iter().map(|text| &**text).map(shared))
}
