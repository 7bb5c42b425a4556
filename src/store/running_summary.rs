//! The summary of a sweep whose first rows may come from a journal.

use super::journal::Journal;
use crate::arrays::Mapped;
use crate::diagnostic::Result;
use crate::scenario::Scenario;
use crate::study::{Bound, Row, Statistics, Summary};
use crate::table::{Cell, Column, Measure, find};
use crate::units::Unit;

/// What the rows add up to, the same wherever the run was broken off.
#[derive(Default)]
pub(crate) struct RunningSummary {
    pub(crate) summary: Summary,
}

fn statistics(columns: &[Column], cells: &[Cell]) -> Statistics {
    let number =
        |measure| find(columns, measure).and_then(|at| cells[at].number()).unwrap_or(f64::NAN);
    let fraction = |measure| Unit::Ratio.of_column(number(measure));
    let [value, low, high] = Measure::BOUNDS.mapped(fraction);
    Statistics {
        trials: number(Measure::Trials) as u64,
        failed: number(Measure::Failed) as u64,
        bias: fraction(Measure::Bias),
        standard_deviation: fraction(Measure::Deviation),
        bound: Bound { value, low, high },
        within: fraction(Measure::Within),
    }
}

impl RunningSummary {
    /// That of a journal's rows, which are those of `points` from the first on.
    pub(crate) fn of_journal(
        journal: &Journal,
        scenario: &Scenario,
        mut points: impl Iterator<Item = u64>,
    ) -> Result<Self> {
        let mut running = Self::default();
        journal.each_row(|cells| {
            let point = points.next().ok_or_else(|| journal.refusal("it has too many rows"))?;
            let statistics = statistics(&journal.columns, cells);
            running.summary.add(&Row::recalled(scenario, point, statistics));
            Ok(())
        })?;
        Ok(running)
    }

    /// Adds a fresh row as if it were read back, so that a last bit cannot decide a tie.
    pub(crate) fn add(&mut self, mut row: Row) {
        let bound = &mut row.statistics.bound.value;
        let as_written = Cell::sampled_percent(*bound).number();
        *bound = as_written.map_or(*bound, |number| Unit::Ratio.of_column(number));
        self.summary.add(&row);
    }
}
