//! The rows of a comparison that is not yet whole: in a journal or a shard.
//!
//! `pareto` needs every design, so the cost stands in its place. One more column records the run
//! at the worst point to its last bit, from which the [`Candidate`] is made again.

use std::ops::Range;

use super::journal::Journal;
use crate::diagnostic::Result;
use crate::study::compare::lineup::Lineup;
use crate::study::{Bound, Candidate, Statistics};
use crate::table::compare::ComparisonLayout;
use crate::table::{Cell, Column, Content, as_typed};
use crate::units::{Unit, trimmed};

pub(super) const COST: &str = "pareto_cost";
const RECORD: &str = "worst_point_record";

/// The columns of a journal, from those of the table without `pareto`.
fn with_records(mut columns: Vec<Column>, has_cost: bool) -> Vec<Column> {
    columns.extend(has_cost.then(|| Column::other(COST, Unit::Plain, Content::Digits(6)).detail()));
    columns.push(Column::other(RECORD, Unit::Plain, Content::Text).detail());
    columns
}

/// The columns with these names, if a comparison stores such, and whether they have a cost.
pub(super) fn columns_named(names: &[String]) -> Option<(Vec<Column>, bool)> {
    let (_, names) = names.split_last().filter(|(last, _)| *last == RECORD)?;
    let without_cost = names.split_last().filter(|(last, _)| *last == COST).map(|split| split.1);
    let layout = ComparisonLayout::from_header(without_cost.unwrap_or(names))?;
    Some((with_records(layout.columns(), without_cost.is_some()), without_cost.is_some()))
}

/// The index of the worst point, then its statistics, with spaces between them.
fn record(point: u64, statistics: &Statistics) -> String {
    let Statistics { trials, failed, bias, standard_deviation, bound, within } = statistics;
    let Bound { value, low, high } = bound;
    format!(
        "{point} {trials} {failed} {bias:e} {standard_deviation:e} {value:e} {low:e} {high:e} {within:e}"
    )
}

/// What the last of a stored row's cells records.
fn recorded(cells: &[Cell]) -> Option<(u64, Statistics)> {
    let words = cells.last()?.as_text()?.split(' ');
    let numbers: Vec<f64> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
    let [point, trials, failed, bias, standard_deviation, value, low, high, within] =
        numbers.try_into().ok()?;
    let (trials, failed, bound) = (trials as u64, failed as u64, Bound { value, low, high });
    Some((point as u64, Statistics { trials, failed, bias, standard_deviation, bound, within }))
}

/// The bound in a stored row's record, if it is the one that the cell at `position` shows.
pub(super) fn bound_of(cells: &[Cell], position: usize) -> Option<f64> {
    let bound = recorded(cells)?.1.bound.value;
    (cells.get(position)?.to_string() == Cell::sampled_percent(bound).to_string()).then_some(bound)
}

/// Turns a lineup's candidates into stored rows, and back.
pub(crate) struct DesignRows<'a> {
    lineup: &'a Lineup<'a>,
    layout: ComparisonLayout,
}

impl<'a> DesignRows<'a> {
    pub(crate) fn of(lineup: &'a Lineup<'a>) -> Self {
        Self { lineup, layout: ComparisonLayout::of(lineup) }
    }

    pub(crate) fn columns(&self) -> Vec<Column> {
        with_records(self.layout.columns(), self.lineup.cost.is_some())
    }

    /// The row of a candidate whose worst point has the index `point`.
    pub(crate) fn cells(&self, candidate: &Candidate, point: u64) -> Vec<Cell> {
        let mut cells = self.layout.cells(candidate);
        cells.extend(candidate.cost.map(Cell::Number));
        cells.push(Cell::text(record(point, &candidate.worst.statistics)));
        cells
    }

    /// The candidate at `position`, from its row. `None` unless it would be stored as just that
    /// row. A shard's number of the row may follow.
    pub(super) fn recall(&self, position: usize, stored: &[Cell]) -> Option<Candidate> {
        let is_number = |cell: &Cell| cell.number().is_some();
        let stored =
            stored.split_last().filter(|(last, _)| is_number(last)).map_or(stored, |s| s.1);
        let (point, statistics) = recorded(stored)?;
        let candidate = self.lineup.recall(position, point, statistics)?;
        let spelling = |cell: &Cell| as_typed(trimmed(&cell.to_string())).to_owned();
        let fresh = self.cells(&candidate, point);
        fresh.iter().map(spelling).eq(stored.iter().map(spelling)).then_some(candidate)
    }

    /// The candidates in a journal, whose rows are those of `positions` from the first on.
    pub(crate) fn of_journal(
        &self,
        journal: &Journal,
        mut positions: Range<u64>,
    ) -> Result<Vec<Candidate>> {
        let mut candidates = Vec::with_capacity((positions.end - positions.start) as usize);
        journal.each_row(|cells| {
            let recalled =
                positions.next().and_then(|position| self.recall(position as usize, cells));
            let cause = format!("row {} is not as it was written", candidates.len() + 1);
            candidates.push(recalled.ok_or_else(|| journal.refusal(&cause))?);
            Ok(())
        })?;
        Ok(candidates)
    }
}
