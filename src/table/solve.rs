//! The tables of `solve` and `optimize`.

use super::Content::{Quantity, Text};
use super::keys::{bound_cells, bound_columns, key_cell, key_cells, key_columns, sampled};
use super::{Cell, Column, Kind, Measure, Table};
use crate::scenario::Value;
use crate::study::{Edge, Optimum, Outcome, Solution};

pub(crate) fn outcome_name(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Limit(Edge::Largest) => "largest",
        Outcome::Limit(Edge::Smallest) => "smallest",
        Outcome::Always => "always",
        Outcome::Never => "never",
    }
}

/// Every range in which the claim holds, like `0 s..320 ps; 480 ps..820 ps`.
pub(crate) fn windows_text(solution: &Solution) -> String {
    let show = |window: &[f64; 2]| window.map(|end| solution.solved.unit().show(end)).join("..");
    Vec::from_iter(solution.windows.iter().map(show)).join("; ")
}

impl Table {
    /// One row for each solution of one search: the only one, or those of a traced boundary.
    /// If any has two edges, two more columns give each row's least and greatest value that hold.
    /// If any holds in several ranges, or was not searched in full, a last column lists the ranges.
    pub fn of_solutions(solutions: &[Solution]) -> Self {
        let has_windows = solutions.iter().any(|solution| solution.other_edge.is_some());
        let lists_windows =
            solutions.iter().any(|solution| solution.windows.len() > 1 || solution.is_cut_short);
        let mut columns = Vec::new();
        if let Some(first) = solutions.first() {
            columns.extend(key_columns(&first.per).chain([Column::of_key(first.solved)]));
            columns.extend(key_columns(&first.limiting.location).chain(bound_columns()));
            columns.push(Column::of(Measure::Outcome, Text));
            let unit = first.solved.unit();
            let edges = [Measure::HoldsFrom, Measure::HoldsTo].into_iter().filter(|_| has_windows);
            columns.extend(edges.map(|edge| Column::in_unit(edge, unit, Quantity)));
            columns.extend(lists_windows.then(|| Column::of(Measure::Windows, Text).detail()));
        }
        let rows = solutions.iter().map(|solution| {
            let cell = |value: Option<f64>| {
                key_cell(solution.solved, &value.map_or(Value::Unset, Value::Number))
            };
            key_cells(&solution.per)
                .chain([cell(solution.value)])
                .chain(key_cells(&solution.limiting.location))
                .chain(bound_cells(solution.limiting.statistics.bound))
                .chain([Cell::text(outcome_name(solution.outcome))])
                .chain(solution.window().map(cell).into_iter().filter(|_| has_windows))
                .chain(lists_windows.then(|| Cell::text(windows_text(solution))))
                .collect()
        });
        Self::of_rows(Kind::Solutions, columns, rows)
            .with_rig(solutions.first().map_or("", |first| &first.rig.line))
    }

    /// One row with the best values, and the bound with and without them.
    pub fn of_optimum(optimum: &Optimum) -> Self {
        let columns = key_columns(&optimum.values)
            .chain(bound_columns())
            .chain([sampled(Measure::BoundBefore)]);
        let cells = key_cells(&optimum.values)
            .chain(bound_cells(optimum.after.statistics.bound))
            .chain([Cell::percent(optimum.before.statistics.bound.value)]);
        Self::of_rows(Kind::Other, columns.collect(), [cells.collect()]).with_rig(&optimum.rig.line)
    }
}
