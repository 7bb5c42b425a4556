//! The table of `budget`.

use super::Content::{Digits, Text, Within};
use super::column::Position;
use super::keys::{key_cells, key_columns};
use super::{Cell, Column, Kind, Measure, Table};
use crate::monte_carlo::Distribution;
use crate::study::{Budget, Contribution};
use crate::units::number::{exact, rounded, shifted};

/// The digits of a stated size. One that was converted from decibels has more than anyone typed.
const STATED_DIGITS: usize = 7;

/// A line's `stated`, `distribution`, `divisor`, `sensitivity` and `dof`. The sensitivity is in per
/// cent for each unit that `stated` is written in, so that the row multiplies out as it stands.
pub(crate) fn gum_cells(line: &Contribution) -> [Cell; 5] {
    let size = line.stated.map(|size| rounded(size, STATED_DIGITS));
    let (power, symbol) = line.unit.shown_at(size.unwrap_or_default());
    let stated = size.map(|size| format!("{} {symbol}", exact(shifted(size, -power))));
    let number = |number: Option<f64>| number.map_or(Cell::EMPTY, Cell::Number);
    [
        Cell::text(stated.unwrap_or_default().trim_end().to_string()),
        Cell::text(line.distribution.map_or("", Distribution::name)),
        number(line.divisor),
        number(line.sensitivity.map(|sensitivity| shifted(sensitivity, power + 2))),
        Cell::Number(line.degrees_of_freedom),
    ]
}

impl Table {
    /// One row for each source. What belongs to the whole budget repeats in the last columns.
    pub fn of_budget(budget: &Budget) -> Self {
        let location = &budget.point.location;
        let mut columns: Vec<Column> = key_columns(location).map(Column::detail).collect();
        columns.push(Column::of(Measure::Source, Text).shown_at(Position::First));
        columns
            .extend([Measure::Uncertainty, Measure::Share].map(|part| Column::of(part, Digits(3))));
        let indices = [Measure::SobolFirst, Measure::SobolTotal];
        let sobol = |measure, index| Column::of(measure, Within(index)).shown_at(Position::Late);
        columns.extend(indices.map(|index| sobol(index, index)));
        for index in indices {
            columns.extend(
                index.interval().into_iter().flatten().map(|end| sobol(end, index).detail()),
            );
        }
        let total = |measure| Column::of(measure, Digits(3)).detail();
        columns.extend([Measure::Combined, Measure::Bias, Measure::CramerRao].map(total));
        columns.push(Column::of(Measure::LinearCheck, Text).detail());
        let gum = [
            (Measure::Stated, Text),
            (Measure::Distribution, Text),
            (Measure::Divisor, Digits(4)),
            (Measure::Sensitivity, Digits(3)),
        ];
        columns.extend(
            gum.map(|(measure, content)| Column::of(measure, content).shown_at(Position::Early)),
        );
        columns.push(Column::of(Measure::Freedom, Digits(4)));
        columns.extend(
            [Measure::EffectiveFreedom, Measure::CoverageFactor, Measure::Expanded].map(total),
        );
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
                .chain(gum_cells(line))
                .chain(
                    [budget.effective_degrees_of_freedom, budget.coverage_factor].map(Cell::Number),
                )
                .chain([Cell::percent(budget.expanded)])
                .collect()
        });
        Self::of_rows(Kind::Budget, columns, rows).with_rig(&budget.rig.line)
    }
}
