//! Scenarios, which Python never changes in place.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use rollett::{Designs, KeyValue};
use tempfile::TempDir;

use crate::errors;
use crate::network::Network;
use crate::portable::{Files, unpack};
use crate::run::plainly;
use crate::source::Source;

#[derive(FromPyObject)]
enum Value {
    Number(f64),
    Text(String),
    Network(Network),
}

impl From<Value> for KeyValue {
    fn from(value: Value) -> Self {
        match value {
            Value::Number(number) => Self::Number(number),
            Value::Text(text) => Self::Text(text),
            Value::Network(network) => Self::Network(network.0),
        }
    }
}

#[derive(FromPyObject)]
enum Axis {
    /// As `--sweep` takes it.
    Text(String),
    List(Vec<Value>),
}

/// Keys, each with its range as `--vary` takes it.
#[derive(FromPyObject)]
pub(crate) struct Ranges(Vec<(String, String)>);

impl Ranges {
    pub(crate) fn borrowed(&self) -> Vec<(&str, &str)> {
        self.0.iter().map(|(key, range)| (key.as_str(), range.as_str())).collect()
    }
}

/// A table of designs, and the networks of its cells, each with its key and its rows.
#[derive(FromPyObject)]
struct Catalogue(Source, Vec<(String, Network, Vec<usize>)>);

impl Catalogue {
    fn read(self) -> rollett::Result<Designs> {
        let mut designs = Designs::read(self.0.open("designs", &())?)?;
        for (key, network, rows) in self.1 {
            designs.set_network(&key, Arc::unwrap_or_clone(network.0), &rows)?;
        }
        Ok(designs)
    }
}

/// If it came from a pickle, it has a temporary folder with the files that it names.
#[pyclass(frozen, from_py_object, module = "rollett._native")]
#[derive(Clone)]
pub(crate) struct Scenario(pub(crate) rollett::Scenario, pub(crate) Option<Arc<TempDir>>);

impl From<rollett::Scenario> for Scenario {
    fn from(scenario: rollett::Scenario) -> Self {
        Self(scenario, None)
    }
}

#[pymethods]
impl Scenario {
    #[new]
    fn new() -> Self {
        rollett::Scenario::default().into()
    }

    #[staticmethod]
    fn from_file(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        plainly(py, || rollett::Scenario::from_file(path)).map(Self::from)
    }

    #[staticmethod]
    fn from_toml(py: Python<'_>, text: String) -> PyResult<Self> {
        plainly(py, move || rollett::Scenario::from_toml(&text)).map(Self::from)
    }

    #[staticmethod]
    fn preset(py: Python<'_>, name: String) -> PyResult<Self> {
        plainly(py, move || name.parse().map(rollett::Scenario::preset)).map(Self::from)
    }

    #[staticmethod]
    fn from_portable(py: Python<'_>, text: String, files: Files) -> PyResult<Self> {
        if files.is_empty() {
            return Self::from_toml(py, text);
        }
        let folder = tempfile::Builder::new().prefix("rollett-").tempdir()?;
        let read = Self::from_file(py, unpack(&text, &files, folder.path())?)?;
        Ok(Self(read.0, Some(folder.into())))
    }

    /// The text and the files, and whether any of those is read from the disk.
    fn to_portable(&self, py: Python<'_>) -> PyResult<(String, Files, bool)> {
        let scenario = self.0.clone();
        plainly(py, move || {
            let (text, files) = scenario.to_portable()?;
            let reads_the_disk = files.len() > scenario.files_in_memory().len();
            Ok((text, files, reads_the_disk))
        })
    }

    fn replace(
        &self,
        py: Python<'_>,
        values: Vec<(String, Value)>,
        axes: Vec<(String, Axis)>,
    ) -> PyResult<Self> {
        let Self(mut scenario, folder) = self.clone();
        plainly(py, move || {
            for (key, value) in values {
                scenario.set_value(&key, value.into())?;
            }
            for (key, axis) in axes {
                match axis {
                    Axis::Text(text) => scenario.sweep(&key, &text),
                    Axis::List(list) => {
                        scenario.sweep_values(&key, list.into_iter().map(Into::into))
                    }
                }?;
            }
            Ok(Self(scenario, folder))
        })
    }

    fn with_designs(
        &self,
        py: Python<'_>,
        tables: Vec<Catalogue>,
        cost: Option<String>,
    ) -> PyResult<Self> {
        let Self(mut scenario, folder) = self.clone();
        plainly(py, move || {
            let lists = tables.into_iter().map(Catalogue::read).collect::<rollett::Result<_>>()?;
            scenario.set_designs(Designs::crossed(lists, cost.as_deref())?)?;
            Ok(Self(scenario, folder))
        })
    }

    fn with_samples(&self, py: Python<'_>, ranges: Ranges, count: u64) -> PyResult<Self> {
        let Self(mut scenario, folder) = self.clone();
        plainly(py, move || {
            scenario.sample_designs(&ranges.borrowed(), count)?;
            Ok(Self(scenario, folder))
        })
    }

    fn with_designs_per(&self, py: Python<'_>, keys: Vec<String>) -> PyResult<Self> {
        let Self(mut scenario, folder) = self.clone();
        plainly(py, move || {
            scenario.design_per(&Vec::from_iter(keys.iter().map(String::as_str)))?;
            Ok(Self(scenario, folder))
        })
    }

    /// Refuses a scenario that is not valid, and returns the warnings of one that is.
    fn validate(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        let scenario = self.0.clone();
        plainly(py, move || scenario.validate().map(|()| errors::texts(&scenario.warnings())))
    }

    /// The same for `compare`, which runs one design at a time.
    fn validate_each_design(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        let scenario = self.0.clone();
        plainly(py, move || {
            scenario.validate_each_design().map(|()| errors::texts(&scenario.warnings()))
        })
    }

    fn point_count(&self) -> u64 {
        self.0.point_count()
    }

    fn number(&self, column: &str) -> PyResult<Option<f64>> {
        self.0.number(column).map_err(errors::of_refusal)
    }

    fn text(&self, key: &str) -> PyResult<Option<String>> {
        self.0.text(key).map_err(errors::of_refusal)
    }

    fn to_toml(&self) -> String {
        self.0.to_toml()
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<Option<PathBuf>> {
        let mut scenario = self.0.clone();
        if self.1.is_some() {
            // Its files must outlive their temporary folder. The hash keeps other files safe.
            let (text, files, _) = self.to_portable(py)?;
            let folder = path.with_file_name(format!("scenario-{}", scenario.fingerprint()));
            scenario = Self::from_file(py, unpack(&text, &files, &folder)?)?.0;
        }
        plainly(py, move || scenario.save(path))
    }
}

/// A key's name, column, default, range and meaning, and whether it is a number.
type KeyFields = (&'static str, String, Option<&'static str>, String, &'static str, bool);

#[pyfunction]
pub(crate) fn key_fields() -> Vec<KeyFields> {
    rollett::Scenario::keys()
        .map(|key| {
            (key.name(), key.column(), key.default(), key.range(), key.help(), key.is_numeric())
        })
        .collect()
}

/// The key whose column has this name, and whether it is a number.
#[pyfunction]
pub(crate) fn key_of_column(column: &str) -> Option<(&'static str, bool)> {
    rollett::KeyInfo::of_column(column).map(|key| (key.name(), key.is_numeric()))
}
