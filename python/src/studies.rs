//! The studies that answer with one table.

use std::path::PathBuf;

use pyo3::prelude::*;
use rollett::report::{self, ComparisonReport, sentences};
use rollett::study::{self, Edge, Trial};
use rollett::table::{Layout, Table};
use rollett::{Error, Study};

use crate::errors;
use crate::run::Runner;
use crate::scenario::{Ranges, Scenario};
use crate::source::Source;
use crate::table::Answer;

#[pyfunction]
pub(crate) fn sweep(py: Python<'_>, runner: &Runner, scenario: Scenario) -> PyResult<Answer> {
    let subject = runner.subject(py, &scenario.0)?;
    let (table, summary) = runner.run(py, move |progress| {
        let layout = Layout::of(&subject);
        let mut table = layout.sweep_table();
        let summary = Study::new(&subject).progress(progress).sweep_each(|row| {
            table.push(layout.sweep_cells(&row));
            Ok::<(), Error>(())
        })?;
        Ok((table, summary))
    })?;
    Answer::new(py, table, Vec::new(), &summary.warnings())
}

#[pyfunction]
pub(crate) fn simulate(
    py: Python<'_>,
    runner: &Runner,
    scenario: Scenario,
    trials: u64,
    exact: bool,
) -> PyResult<Answer> {
    let (table, warning) = runner.run(py, move |progress| {
        let (study, layout) = (Study::new(&scenario.0).progress(progress), Layout::of(&scenario.0));
        let mut table = layout.trial_table();
        let take = |trial: Trial| {
            table.push(layout.trial_cells(&trial));
            Ok::<(), Error>(())
        };
        if exact { study.simulate_exact(trials, take) } else { study.simulate(trials, take) }?;
        Ok((table, study::missing_from_readings(&scenario.0).filter(|_| !exact)))
    })?;
    Answer::new(py, table, Vec::new(), warning.as_slice())
}

#[pyfunction]
pub(crate) fn simulate_errors(
    py: Python<'_>,
    runner: &Runner,
    scenario: Scenario,
    trials: u64,
) -> PyResult<Answer> {
    let subject = runner.subject(py, &scenario.0)?;
    let table = runner.run(py, move |progress| {
        let layout = Layout::of(&subject);
        let mut table = layout.error_table();
        Study::new(&subject).progress(progress).simulate_errors(trials, |trial| {
            table.push(layout.error_cells(&trial));
            Ok::<(), Error>(())
        })?;
        Ok(table)
    })?;
    Answer::new(py, table, Vec::new(), &[])
}

#[pyfunction]
pub(crate) fn budget(py: Python<'_>, runner: &Runner, scenario: Scenario) -> PyResult<Answer> {
    let subject = runner.subject(py, &scenario.0)?;
    let (table, sentences, warnings) = runner.run(py, move |progress| {
        let budget = Study::new(&subject).progress(progress).budget()?;
        Ok((Table::of_budget(&budget), sentences::budget(&budget), budget.warnings()))
    })?;
    Answer::new(py, table, sentences, &warnings)
}

const EDGES: [(&str, Edge); 2] = [("largest", Edge::Largest), ("smallest", Edge::Smallest)];

#[pyfunction]
pub(crate) fn solve(
    py: Python<'_>,
    runner: &Runner,
    scenario: Scenario,
    key: String,
    per: Option<String>,
    edge: Option<&str>,
) -> PyResult<Answer> {
    let subject = runner.subject(py, &scenario.0)?;
    let edge = edge.map(|name| errors::choice(name, &EDGES)).transpose()?;
    let (table, sentences) = runner.run(py, move |progress| {
        report::solve(&Study::new(&subject).progress(progress), &key, per.as_deref(), edge)
    })?;
    Answer::new(py, table, sentences, &[])
}

#[pyfunction]
pub(crate) fn optimize(
    py: Python<'_>,
    runner: &Runner,
    scenario: Scenario,
    ranges: Ranges,
) -> PyResult<Answer> {
    let subject = runner.subject(py, &scenario.0)?;
    let (table, sentences) = runner.run(py, move |progress| {
        let optimum = Study::new(&subject).progress(progress).optimize(&ranges.borrowed())?;
        Ok((Table::of_optimum(&optimum), sentences::optimum(&optimum)))
    })?;
    Answer::new(py, table, sentences, &[])
}

/// The answer, the column of the cost, and the name of the cheapest design that keeps the claim.
#[pyfunction]
pub(crate) fn compare(
    py: Python<'_>,
    runner: &Runner,
    scenarios: Vec<(String, Scenario)>,
    cost: Option<String>,
    out: Option<PathBuf>,
) -> PyResult<(Answer, Option<String>, Option<String>)> {
    let subject = |(name, scenario): &(String, Scenario)| {
        Ok((name.clone(), runner.subject(py, &scenario.0)?))
    };
    let subjects = scenarios.iter().map(subject).collect::<PyResult<Vec<_>>>()?;
    let (found, lines, warnings) = runner.run(py, move |progress| {
        let named: Vec<_> =
            subjects.iter().map(|(name, subject)| (name.as_str(), subject)).collect();
        let found = study::compare(&named, cost.as_deref(), progress)?;
        let (mut lines, mut warnings) = (sentences::comparison(&found), found.warnings());
        if let Some(folder) = out {
            let report = ComparisonReport::new(&named, &found, progress)?;
            lines.extend(sentences::influences(report.influences()));
            warnings.extend(report.influences().warnings());
            let kept = report.save(folder)?;
            lines
                .extend(kept.map(|kept| format!("The earlier run is kept in {}.", kept.display())));
        }
        Ok((found, lines, warnings))
    })?;
    let cheapest = found.cheapest.map(|position| found.candidates[position].name.clone());
    Ok((Answer::new(py, Table::of_comparison(&found), lines, &warnings)?, found.cost, cheapest))
}

#[pyfunction]
pub(crate) fn influence(
    py: Python<'_>,
    runner: &Runner,
    results: Source,
    scenario: Option<Scenario>,
) -> PyResult<Answer> {
    let (found, warnings) = runner.run(py, move |progress| match results {
        Source::File(path) => report::influences_of_file(&path, progress),
        Source::Frame(frame) => {
            let scenario = scenario.as_ref().map(|scenario| &scenario.0);
            let found = frame.into_table()?.influences(scenario, progress)?;
            let warnings = found.warnings();
            Ok((found, warnings))
        }
    })?;
    Answer::new(py, Table::of_influences(&found), sentences::influences(&found), &warnings)
}
