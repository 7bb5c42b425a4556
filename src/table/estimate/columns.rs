//! The columns of `estimate`, each with the way to its cell.

use std::collections::HashSet;

use super::notes;
use crate::measurement::Method;
use crate::study::estimate::{Contents, Decision, Outcome};
use crate::table::Content::{BesideUncertainty, Count, Digits, Text};
use crate::table::{Cell, Column, Measure};

/// A column of results.
pub(super) struct ResultColumn {
    pub(super) column: Column,
    pub(super) cell: Box<dyn Fn(&Outcome) -> Cell>,
}

fn numbers(column: Column, number: fn(&Outcome) -> Option<f64>) -> ResultColumn {
    let cell = Box::new(move |outcome: &Outcome| number(outcome).map_or(Cell::EMPTY, Cell::Number));
    ResultColumn { column, cell }
}

fn texts(measure: Measure, cell: impl Fn(&Outcome) -> Cell + 'static) -> ResultColumn {
    ResultColumn { column: Column::of(measure, Text), cell: Box::new(cell) }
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
    let rounding = if is_assessed { BesideUncertainty } else { Digits(6) };
    let in_unit = |measure| Column::in_unit(measure, method.unit(), rounding);
    let measure =
        if method == Method::Impedance { Measure::Resistance } else { Measure::Conductance };
    let real_part = numbers(in_unit(measure), |outcome| outcome.real_part);

    let mut columns = if is_grouped {
        vec![
            numbers(Column::of(Measure::Repeats, Count), |group| Some(group.repeats as f64)),
            real_part,
            numbers(Column::in_unit(Measure::Scatter, method.unit(), Digits(2)), |group| {
                group.scatter
            }),
        ]
    } else {
        vec![
            numbers(Column::of(Measure::KUnknown, Digits(6)), |row| Some(row.estimate?.k_unknown)),
            numbers(Column::of(Measure::KStandard, Digits(6)), |row| {
                Some(row.estimate?.k_standard)
            }),
            numbers(Column::of(Measure::KDirect, Digits(6)), |row| Some(row.estimate?.k_direct)),
            real_part,
        ]
    };
    columns
        .push(texts(Measure::Note, move |row| Cell::text(notes::cell(&row.notes, method.unit()))));
    if is_assessed {
        columns.extend([
            numbers(in_unit(Measure::Uncertainty), |row| row.uncertainty),
            numbers(in_unit(Measure::Low), |row| Some(row.interval?[0])),
            numbers(in_unit(Measure::High), |row| Some(row.interval?[1])),
        ]);
    }
    if is_assessed && !is_grouped {
        columns.push(numbers(Column::of(Measure::Consistency, Digits(2)), |row| row.consistency));
    }
    if is_corrected {
        columns.push(numbers(in_unit(Measure::Correction), |row| row.correction));
    }
    if is_decided {
        let percent = |row: &Outcome| Some(100.0 * row.conformance?.probability);
        columns.extend([
            numbers(Column::of(Measure::Conformance, Digits(4)), percent),
            texts(Measure::Decision, decision),
        ]);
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
        Column::stored(&names.find(|name| taken.insert(name.clone())).unwrap_or_default())
    };
    names.iter().enumerate().map(distinct).collect()
}
