//! `verify`, and the report that it gives.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use rollett::Study;
use rollett::report::sentences;
use rollett::table::Table;

use crate::errors;
use crate::run::{Runner, plainly};
use crate::scenario::Scenario;
use crate::table::Answer;

#[pyclass(frozen, module = "rollett._native")]
pub(crate) struct Report {
    report: Arc<rollett::report::Report>,
    /// Keeps the scenario's temporary files for `save`.
    _scenario: Scenario,
}

#[pyfunction]
pub(crate) fn verify(py: Python<'_>, runner: &Runner, scenario: Scenario) -> PyResult<Report> {
    runner.run(py, move |progress| {
        let report = rollett::report::Report::new(&Study::new(&scenario.0).progress(progress))?;
        Ok(Report { report: report.into(), _scenario: scenario })
    })
}

#[pymethods]
impl Report {
    fn verdict(&self) -> String {
        self.report.verification().worst.verdict.to_string()
    }

    fn text(&self, width: usize) -> String {
        rollett::report::text(self.report.verification(), width)
    }

    /// Those of the sweep alone, as the scenario's were issued before it.
    fn warnings(&self) -> Vec<String> {
        errors::texts(&self.report.verification().summary.warnings())
    }

    fn results(&self, py: Python<'_>) -> PyResult<Answer> {
        Answer::new(py, self.report.results().clone(), Vec::new(), &[])
    }

    fn requirements(&self, py: Python<'_>) -> PyResult<Answer> {
        let table = Table::of_requirements(&self.report.verification().requirements);
        Answer::new(py, table, Vec::new(), &[])
    }

    fn presets(&self, py: Python<'_>) -> PyResult<Answer> {
        Answer::new(py, Table::of_presets(&self.report.verification().presets), Vec::new(), &[])
    }

    fn statements(&self, py: Python<'_>) -> PyResult<Answer> {
        Answer::new(
            py,
            Table::of_statements(&self.report.verification().statements),
            Vec::new(),
            &[],
        )
    }

    fn instruments(&self, py: Python<'_>) -> PyResult<Answer> {
        Answer::new(
            py,
            Table::of_instruments(&self.report.verification().instruments),
            Vec::new(),
            &[],
        )
    }

    fn budget(&self, py: Python<'_>) -> PyResult<Option<Answer>> {
        let answer =
            |budget| Answer::new(py, Table::of_budget(budget), sentences::budget(budget), &[]);
        self.report.verification().budget.as_ref().map(answer).transpose()
    }

    fn to_html(&self, py: Python<'_>) -> PyResult<String> {
        let report = Arc::clone(&self.report);
        plainly(py, move || Ok(report.to_html()))
    }

    fn save(&self, py: Python<'_>, folder: PathBuf) -> PyResult<Option<PathBuf>> {
        let report = Arc::clone(&self.report);
        plainly(py, move || report.save(folder))
    }
}
