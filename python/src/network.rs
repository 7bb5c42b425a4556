//! S-parameters from NumPy arrays.

use std::sync::Arc;

use numpy::{Complex64, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use rollett::input::{Touchstone, Waves};

use crate::errors;
use crate::run::plainly;

const WAVES: [(&str, Waves); 3] =
    [("power", Waves::Power), ("pseudo", Waves::Pseudo), ("traveling", Waves::Traveling)];

#[pyclass(frozen, from_py_object, module = "rollett._native")]
#[derive(Clone)]
pub(crate) struct Network(pub(crate) Arc<Touchstone>);

#[pymethods]
impl Network {
    /// Takes scikit-rf's `name`, `f`, `s`, `z0` and `s_def`, each array flattened.
    #[new]
    fn new(
        py: Python<'_>,
        name: String,
        frequencies: PyReadonlyArray1<'_, f64>,
        matrices: PyReadonlyArray1<'_, Complex64>,
        references: PyReadonlyArray1<'_, Complex64>,
        waves: &str,
    ) -> PyResult<Self> {
        let waves = errors::choice(waves, &WAVES)?;
        let frequencies = frequencies.to_vec()?;
        let (matrices, references) = (matrices.to_vec()?, references.to_vec()?);
        plainly(py, move || {
            let network =
                Touchstone::from_arrays(&name, &frequencies, &matrices, &references, waves)?;
            Ok(Self(network.into()))
        })
    }
}
