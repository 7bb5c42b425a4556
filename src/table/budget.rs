//! The table of `budget`.

use super::Content::{Digits, Text, Within};
use super::keys::{key_cells, key_columns};
use super::{Cell, Column, Table};
use crate::study::Budget;

impl Table {
    /// One row for each source. What belongs to the whole budget repeats in the last columns.
    pub fn of_budget(budget: &Budget) -> Self {
        let location = &budget.point.location;
        let mut columns: Vec<Column> = key_columns(location).map(Column::detail).collect();
        columns.push(Column::new("source", Text));
        columns.extend(["u_pct", "share_pct"].map(|name| Column::new(name, Digits(3))));
        let indices = ["sobol_first", "sobol_total"];
        let ends = |index: &str| ["low", "high"].map(|end| format!("{index}_{end}"));
        columns.extend(indices.map(|index| Column::new(index, Within(ends(index)))));
        for index in indices {
            columns.extend(ends(index).map(|name| Column::new(name, Within(ends(index)))));
        }
        let totals = ["combined_pct", "bias_pct", "cramer_rao_pct"];
        columns.extend(totals.map(|name| Column::new(name, Digits(3)).detail()));
        columns.push(Column::new("linear_check", Text).detail());
        let rows = budget.contributions.iter().map(|line| {
            let (first, total) = (line.sobol_first, line.sobol_total);
            key_cells(location)
                .chain([
                    Cell::text(line.source),
                    Cell::percent(line.uncertainty),
                    Cell::percent(line.share),
                ])
                .chain(
                    [first.value, total.value, first.low, first.high, total.low, total.high]
                        .map(Cell::Number),
                )
                .chain(
                    [budget.combined, budget.bias, budget.cramer_rao.unwrap_or(f64::NAN)]
                        .map(Cell::percent),
                )
                .chain([Cell::text(budget.check.name())])
                .collect()
        });
        Self::of_rows(columns, rows)
    }
}
