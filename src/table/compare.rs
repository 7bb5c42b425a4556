//! The table of `compare`.

use super::Content::Text;
use super::keys::{
    bound_cells, bound_columns, design_column, key_cell, key_column, passed_cells, passed_columns,
};
use super::{Cell, Column, SharedClaim, Table};
use crate::diagnostic::printable;
use crate::scenario::{Key, Location, Value};
use crate::study::{Candidate, Comparison};
use crate::units::Unit;
use crate::units::number::exact;

/// The items without their repeats, in their order.
fn distinct<T: PartialEq>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut kept = Vec::new();
    for item in items {
        if !kept.contains(&item) {
            kept.push(item);
        }
    }
    kept
}

impl Table {
    /// One row for each candidate: its name, keys and other columns, its worst bound and verdict,
    /// the keys of its worst point, and with a cost whether it is on the Pareto front.
    pub fn of_comparison(comparison: &Comparison) -> Self {
        let candidates = &comparison.candidates;
        let keys_of = |location: fn(&Candidate) -> &Location| {
            distinct(candidates.iter().flat_map(|own| &location(own).values).map(|entry| entry.0))
        };
        let designed = keys_of(|own| &own.values);
        let mut swept = keys_of(|own| &own.worst.location);
        swept.retain(|key| !designed.contains(key));
        let passed = distinct(
            candidates.iter().flat_map(|own| &own.design).flat_map(|own| own.1.iter().cloned()),
        );

        let mut results = bound_columns().to_vec();
        results.push(Column::new("verdict", Text));
        results.extend(swept.iter().copied().map(key_column));
        results.extend(comparison.cost.as_ref().map(|_| Column::new("pareto", Text)));
        let taken: Vec<&str> = results.iter().map(Column::name).chain(["pareto"]).collect();
        let mut columns = vec![design_column()];
        columns.extend(
            designed.iter().copied().map(key_column).chain(passed_columns(&passed, &taken)),
        );

        let row = |own: &Candidate| {
            let value = |&key: &Key| match own.values.get(key).or(own.worst.location.get(key)) {
                Some(value) => key_cell(key, value),
                None if key.is_numeric() => key_cell(key, &Value::Unset),
                None => Cell::text(""),
            };
            let passed_cell = |name: &String| {
                // The cost as it was understood, so that figures and scripts need not read it again.
                if comparison.cost.as_ref().is_some_and(|cost| cost.eq_ignore_ascii_case(name)) {
                    return own.cost.map(|cost| Cell::text(exact(cost)));
                }
                let (design, names) = own.design.as_ref()?;
                passed_cells(design).nth(names.iter().position(|known| known == name)?)
            };
            let mut cells = vec![Cell::text(printable(&own.name))];
            cells.extend(designed.iter().map(value));
            cells.extend(passed.iter().map(|name| passed_cell(name).unwrap_or(Cell::text(""))));
            cells.extend(bound_cells(own.worst.statistics.bound));
            cells.push(Cell::text(own.worst.verdict.name()));
            cells.extend(swept.iter().map(value));
            cells.extend(own.cost.map(|_| Cell::text(if own.is_pareto { "yes" } else { "no" })));
            cells
        };
        let mut table = Self::of_rows([columns, results].concat(), candidates.iter().map(row));
        let percent = |fraction| Unit::Ratio.in_column(fraction);
        let [limit, coverage] = comparison.shared_claim;
        table.claim = SharedClaim { limit: limit.map(percent), coverage: coverage.map(percent) };
        table
    }
}
