//! The table of `compare`.

use std::collections::{BTreeSet, HashMap};

use super::Content::Text;
use super::keys::{bound_cells, bound_columns, key_cell, passed_cells, passed_columns};
use super::{Cell, Column, Kind, Measure, SharedClaim, Table};
use crate::arrays::Mapped;
use crate::diagnostic::printable;
use crate::scenario::{Key, Location, Value};
use crate::study::{Candidate, Comparison};
use crate::units::Unit;
use crate::units::number::exact;

/// The items without their repeats, in their order.
fn distinct<T: Copy + Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut seen = BTreeSet::new();
    items.filter(|&item| seen.insert(item)).collect()
}

/// How candidates become cells, but for `pareto`, which needs them all.
pub(crate) struct ComparisonLayout {
    /// The keys that designs set.
    designed: Vec<Key>,
    /// The names of the columns that designs pass through.
    passed: Vec<String>,
    /// The other keys of the worst points.
    swept: Vec<Key>,
    /// The column that holds the cost.
    cost: Option<String>,
}

impl ComparisonLayout {
    fn new<'a>(
        designed: impl Iterator<Item = Key>,
        passed: impl Iterator<Item = &'a String>,
        swept: impl Iterator<Item = Key>,
        cost: Option<&str>,
    ) -> Self {
        let designed = distinct(designed);
        Self {
            passed: distinct(passed).into_iter().cloned().collect(),
            swept: distinct(swept.filter(|key| !designed.contains(key))),
            cost: cost.map(String::from),
            designed,
        }
    }

    /// The layout that a lineup's comparison will have.
    #[cfg(feature = "cli")]
    pub(crate) fn of(lineup: &crate::study::compare::lineup::Lineup<'_>) -> Self {
        let scenarios = || lineup.scenarios.iter().map(|named| named.1);
        let designs = || scenarios().filter_map(|scenario| scenario.designs());
        Self::new(
            designs().flat_map(|list| list.keys.iter().copied()),
            designs().flat_map(|list| &list.passed),
            scenarios().flat_map(|scenario| scenario.axes()).map(|axis| axis.key),
            lineup.cost,
        )
    }

    /// The layout whose [columns](Self::columns) have these names, if there is one.
    #[cfg(feature = "cli")]
    pub(crate) fn from_header(names: &[String]) -> Option<Self> {
        let key = |name: &String| Key::of_column(name);
        let is = |name: &str, measure| Column::stored(name).is(measure);
        let designed: Vec<Key> = names.iter().skip(1).map_while(key).collect();
        let passed =
            names.iter().skip(1 + designed.len()).take_while(|name| !is(name, Measure::Bound));
        let swept =
            names.iter().skip_while(|name| !is(name, Measure::Verdict)).skip(1).map_while(key);
        let layout = Self::new(designed.iter().copied(), passed, swept, None);
        layout.columns().iter().map(Column::name).eq(names).then_some(layout)
    }

    /// Every column but `pareto`.
    pub(crate) fn columns(&self) -> Vec<Column> {
        let mut results = bound_columns().to_vec();
        results.push(Column::of(Measure::Verdict, Text));
        results.extend(self.swept.iter().copied().map(Column::of_key));
        let pareto = Self::pareto_column();
        let taken: Vec<&str> = results.iter().chain([&pareto]).map(Column::name).collect();
        let is_cost =
            |name: &str| self.cost.as_ref().is_some_and(|cost| cost.eq_ignore_ascii_case(name));
        let mut columns = vec![Column::of_design()];
        for &key in &self.designed {
            columns
                .push(Column::of_key(key).with_cost(is_cost(key.name()) || is_cost(&key.column())));
        }
        for (column, name) in passed_columns(&self.passed, &taken).into_iter().zip(&self.passed) {
            columns.push(column.with_cost(is_cost(name)));
        }
        [columns, results].concat()
    }

    /// A candidate's cells in those columns.
    pub(crate) fn cells(&self, candidate: &Candidate) -> Vec<Cell> {
        let value =
            |&key: &Key| match candidate.values.get(key).or(candidate.worst.location.get(key)) {
                Some(value) => key_cell(key, value),
                None if key.is_numeric() => key_cell(key, &Value::Unset),
                None => Cell::text(""),
            };
        let named_cells = candidate
            .design
            .iter()
            .flat_map(|(design, names)| names.iter().zip(passed_cells(design)));
        let mut passed: HashMap<&String, Cell> = named_cells.collect();
        let passed_cell = |name: &String| {
            let is_cost = self.cost.as_ref().is_some_and(|cost| cost.eq_ignore_ascii_case(name));
            // The cost as it was understood, so that figures and scripts need not read it again.
            let cost = candidate.cost.filter(|_| is_cost).map(|cost| Cell::text(exact(cost)));
            cost.or_else(|| passed.remove(name)).unwrap_or(Cell::text(""))
        };
        let mut cells = vec![Cell::text(printable(&candidate.name))];
        cells.extend(self.designed.iter().map(value));
        cells.extend(self.passed.iter().map(passed_cell));
        cells.extend(bound_cells(candidate.worst.statistics.bound));
        cells.push(Cell::text(candidate.worst.verdict.name()));
        cells.extend(self.swept.iter().map(value));
        cells
    }

    /// The last column of a comparison with a cost.
    pub(crate) fn pareto_column() -> Column {
        Column::of(Measure::Pareto, Text)
    }

    pub(crate) fn pareto_cell(is_pareto: bool) -> Cell {
        Cell::text(if is_pareto { "yes" } else { "no" })
    }
}

fn keys_of(location: &Location) -> impl Iterator<Item = Key> {
    location.values.iter().map(|entry| entry.0)
}

impl Table {
    /// One row for each candidate: its name, keys and other columns, its worst bound and verdict,
    /// the keys of its worst point, and with a cost whether it is on the Pareto front.
    pub fn of_comparison(comparison: &Comparison) -> Self {
        let candidates = || comparison.candidates.iter();
        let layout = ComparisonLayout::new(
            candidates().flat_map(|candidate| keys_of(&candidate.values)),
            candidates()
                .flat_map(|candidate| &candidate.design)
                .flat_map(|(_, names)| names.iter()),
            candidates().flat_map(|candidate| keys_of(&candidate.worst.location)),
            comparison.cost.as_deref(),
        );
        let mut columns = layout.columns();
        columns.extend(comparison.cost.as_ref().map(|_| ComparisonLayout::pareto_column()));
        let row = |candidate: &Candidate| {
            let mut cells = layout.cells(candidate);
            cells
                .extend(candidate.cost.map(|_| ComparisonLayout::pareto_cell(candidate.is_pareto)));
            cells
        };
        let [limit, coverage] = comparison
            .shared_claim
            .mapped(|shared| shared.map(|ratio| Unit::Ratio.in_column(ratio)));
        let mut table = Self::of_rows(Kind::Comparison, columns, candidates().map(row));
        table.claim = SharedClaim { limit, coverage };
        table.with_rig(&comparison.rig.line)
    }
}
