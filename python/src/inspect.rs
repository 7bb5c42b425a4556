//! `inspect`.

use std::path::PathBuf;

use pyo3::prelude::*;
use rollett::input::Connection;
use rollett::report::sentences;
use rollett::study::Inspector;
use rollett::table::Table;

use crate::errors;
use crate::network::Network;
use crate::run::Runner;
use crate::table::Answer;

#[derive(FromPyObject)]
pub(crate) enum Subject {
    File(PathBuf),
    Network(Network),
}

const CONNECTIONS: [(&str, Connection); 3] =
    [("auto", Connection::Auto), ("series", Connection::Series), ("shunt", Connection::Shunt)];

/// The answer, and the advised floor of the meter in watts.
#[pyfunction]
pub(crate) fn inspect(
    py: Python<'_>,
    runner: &Runner,
    subject: Subject,
    ports: Option<[usize; 2]>,
    connection: &str,
    device_port: Option<usize>,
) -> PyResult<(Answer, Option<f64>)> {
    let inspector = Inspector::new().connection(errors::choice(connection, &CONNECTIONS)?);
    let inspector = ports.into_iter().fold(inspector, Inspector::ports);
    let inspector = device_port.into_iter().fold(inspector, Inspector::device_port);
    let (table, sentences, found) = runner.run(py, move |_| {
        let found = match subject {
            Subject::File(path) => inspector.file(path),
            Subject::Network(network) => inspector.network(&network.0),
        }?;
        Ok((Table::of_inspection(&found), sentences::inspection(&found), found))
    })?;
    Ok((Answer::new(py, table, sentences, found.warnings())?, found.floor()))
}
