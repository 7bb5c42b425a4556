//! The columns of `estimate`, each with the way to its cell.

use std::collections::HashSet;

use super::notes;
use crate::measurement::Method;
use crate::study::estimate::{Contents, Decision, Outcome};
use crate::table::Content::{Beside, Count, Digits, Passed, Text};
use crate::table::keys::real_part_name;
use crate::table::{Cell, Column, Content};

/// A column of results.
pub(super) struct ResultColumn {
    pub(super) column: Column,
    pub(super) cell: Box<dyn Fn(&Outcome) -> Cell>,
}

fn numbers(
    name: impl Into<String>,
    content: Content,
    number: fn(&Outcome) -> Option<f64>,
) -> ResultColumn {
    let cell = Box::new(move |outcome: &Outcome| number(outcome).map_or(Cell::EMPTY, Cell::Number));
    ResultColumn { column: Column::new(name, content), cell }
}

fn texts(name: &str, cell: impl Fn(&Outcome) -> Cell + 'static) -> ResultColumn {
    ResultColumn { column: Column::new(name, Text), cell: Box::new(cell) }
}

fn decision(outcome: &Outcome) -> Cell {
    Cell::text(match outcome.conformance.map(|conformance| conformance.decision) {
        Some(Decision::Pass) => "pass",
        Some(Decision::Fail) => "fail",
        Some(Decision::Unsure) => "unsure",
        None => "",
    })
}

pub(super) fn result_columns(contents: Contents) -> Vec<ResultColumn> {
    let Contents { method, is_grouped, is_assessed, is_corrected, is_decided } = contents;
    let named = |stem| real_part_name(stem, method);
    let rounding = || if is_assessed { Beside(named("u")) } else { Digits(6) };
    let stem = if method == Method::Impedance { "re_z" } else { "re_y" };
    let real_part = numbers(named(stem), rounding(), |outcome| outcome.real_part);

    let mut columns = if is_grouped {
        vec![
            numbers("n", Count, |group| Some(group.repeats as f64)),
            real_part,
            numbers(named("sd"), Digits(2), |group| group.scatter),
        ]
    } else {
        vec![
            numbers("k_x", Digits(6), |row| Some(row.estimate?.k_unknown)),
            numbers("k_0", Digits(6), |row| Some(row.estimate?.k_standard)),
            numbers("k_direct", Digits(6), |row| Some(row.estimate?.k_direct)),
            real_part,
        ]
    };
    columns.push(texts("note", move |row| Cell::text(notes::cell(&row.notes, method.unit()))));
    if is_assessed {
        columns.extend([
            numbers(named("u"), rounding(), |row| row.uncertainty),
            numbers(named("low"), rounding(), |row| Some(row.interval?[0])),
            numbers(named("high"), rounding(), |row| Some(row.interval?[1])),
        ]);
    }
    if is_assessed && !is_grouped {
        columns.push(numbers("consistency_p", Digits(2), |row| row.consistency));
    }
    if is_corrected {
        columns.push(numbers(named("correction"), rounding(), |row| row.correction));
    }
    if is_decided {
        let percent = |row: &Outcome| Some(100.0 * row.conformance?.probability);
        columns
            .extend([numbers("conformance_pct", Digits(4), percent), texts("decision", decision)]);
    }
    columns
}

/// The user's own columns. One whose name is taken gets the prefix `input_`.
pub(super) fn passed_columns(names: &[String], results: &[ResultColumn]) -> Vec<Column> {
    let mut taken: HashSet<String> =
        results.iter().map(|result| result.column.name.clone()).collect();
    let distinct = |(position, name): (usize, &String)| {
        let numbered = (position + 1..).map(|number| format!("{name}_{number}"));
        let mut names = [name.clone(), format!("input_{name}")].into_iter().chain(numbered);
        Column::new(names.find(|name| taken.insert(name.clone())).unwrap_or_default(), Passed)
    };
    names.iter().enumerate().map(distinct).collect()
}
