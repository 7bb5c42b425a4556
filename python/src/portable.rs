//! Scenarios, networks and folders as plain data, which pickles carry to another process.

use std::fs;
use std::path::{Path, PathBuf};

use pyo3::prelude::*;
use rollett::input::Touchstone;

use crate::network::Network;
use crate::run::plainly;

/// Each file's relative path and content.
pub(crate) type Files = Vec<(String, Vec<u8>)>;

/// Writes what [`rollett::Scenario::to_portable`] gave into a folder. Returns the scenario's file.
pub(crate) fn unpack(text: &str, files: &Files, folder: &Path) -> PyResult<PathBuf> {
    for (name, content) in files {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder))?;
        fs::write(path, content)?;
    }
    let path = folder.join("scenario.toml");
    fs::write(&path, text)?;
    Ok(path)
}

/// A network's name, and its text as a Touchstone file.
#[pyfunction]
pub(crate) fn network_text(network: Network) -> (String, String) {
    (network.0.name(), network.0.to_text())
}

#[pyfunction]
pub(crate) fn network_of_text(py: Python<'_>, name: String, text: String) -> PyResult<Network> {
    plainly(py, move || Ok(Network(Touchstone::from_bytes(text.as_bytes(), &name)?.into())))
}

/// Saves a report's files as the report itself would.
#[pyfunction]
pub(crate) fn save_files(
    py: Python<'_>,
    folder: PathBuf,
    files: Files,
) -> PyResult<Option<PathBuf>> {
    plainly(py, move || rollett::report::save_files(&folder, &files))
}
