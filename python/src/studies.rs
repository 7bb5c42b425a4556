//! The studies that answer with one table.

use pyo3::prelude::*;
use rollett::report::{self, sentences};
use rollett::study::{self, Edge, Trial};
use rollett::table::{Layout, Table};
use rollett::{Error, Study};

use crate::errors;
use crate::run::Runner;
use crate::scenario::{Ranges, Scenario};
use crate::table::Answer;

#[pyfunction]
pub(crate) fn sweep(py: Python<'_>, runner: &Runner, scenario: Scenario) -> PyResult<Answer> {
    let (table, summary) = runner.run(py, move |progress| {
        let layout = Layout::of(&scenario.0);
        let mut table = layout.sweep_table();
        let summary = Study::new(&scenario.0).progress(progress).sweep_each(|row| {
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
    let table = runner.run(py, move |progress| {
        let (study, layout) = (Study::new(&scenario.0).progress(progress), Layout::of(&scenario.0));
        let mut table = layout.trial_table();
        let take = |trial: Trial| {
            table.push(layout.trial_cells(&trial));
            Ok::<(), Error>(())
        };
        if exact { study.simulate_exact(trials, take) } else { study.simulate(trials, take) }?;
        Ok(table)
    })?;
    Answer::new(py, table, Vec::new(), &[])
}

#[pyfunction]
pub(crate) fn budget(py: Python<'_>, runner: &Runner, scenario: Scenario) -> PyResult<Answer> {
    let (table, sentences) = runner.run(py, move |progress| {
        let budget = Study::new(&scenario.0).progress(progress).budget()?;
        Ok((Table::of_budget(&budget), sentences::budget(&budget)))
    })?;
    Answer::new(py, table, sentences, &[])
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
    let edge = edge.map(|name| errors::choice(name, &EDGES)).transpose()?;
    let (table, sentences) = runner.run(py, move |progress| {
        report::solve(&Study::new(&scenario.0).progress(progress), &key, per.as_deref(), edge)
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
    let (table, sentences) = runner.run(py, move |progress| {
        let optimum = Study::new(&scenario.0).progress(progress).optimize(&ranges.borrowed())?;
        Ok((Table::of_optimum(&optimum), sentences::optimum(&optimum)))
    })?;
    Answer::new(py, table, sentences, &[])
}

/// The answer, and the name of the cheapest design that keeps the claim.
#[pyfunction]
pub(crate) fn compare(
    py: Python<'_>,
    runner: &Runner,
    scenarios: Vec<(String, Scenario)>,
    cost: Option<String>,
) -> PyResult<(Answer, Option<String>)> {
    let (table, sentences, found) = runner.run(py, move |progress| {
        let named: Vec<_> = scenarios.iter().map(|(name, own)| (name.as_str(), &own.0)).collect();
        let found = study::compare(&named, cost.as_deref(), progress)?;
        Ok((Table::of_comparison(&found), sentences::comparison(&found), found))
    })?;
    let cheapest = found.cheapest.and_then(|position| found.candidates.get(position));
    let answer = Answer::new(py, table, sentences, &found.warnings())?;
    Ok((answer, cheapest.map(|candidate| candidate.name.clone())))
}
