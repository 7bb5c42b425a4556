//! The designs of a comparison as its page lists, sorts and narrows them.

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use serde::Serialize;

use crate::diagnostic::printable;
use crate::report::markup::named;
use crate::sorting::CompactSort;
use crate::table::words::uncapitalised;
use crate::table::{Cell, Column, Measure, Table, Values, find};
use crate::units::number::{exact, is_typed};

/// The most designs that a page holds, beside the best and those on the front.
const MOST_DESIGNS: usize = 10_000;

/// One column, with each distinct cell written once. The page's script reads it as JSON.
#[derive(Serialize)]
pub(super) struct PageColumn {
    /// As in `results.csv`.
    pub(super) name: String,
    #[serde(skip)]
    pub(super) measure: Option<Measure>,
    #[serde(skip)]
    pub(super) heading: String,
    /// The distinct cells as people read them: numbers rising, then all else.
    pub(super) labels: Vec<String>,
    /// The number that each label stands for, or NaN.
    #[serde(skip)]
    pub(super) numbers: Vec<f64>,
    /// The position of each design's label.
    pub(super) levels: Vec<usize>,
}

fn label(column: &Column, cell: &Cell) -> String {
    // The last digits of a bound are those of its trials' luck.
    let digits = if column.is(Measure::Bound) { 3 } else { 6 };
    match (cell.number(), column.unit) {
        (Some(number), _) if number.is_nan() => "none".into(),
        (Some(f64::INFINITY), _) => "∞".into(),
        (Some(number), Some(unit)) if column.key().is_some() && is_typed(number) => {
            unit.show(unit.of_column(number))
        }
        (Some(number), Some(unit)) => unit.show_rounded(unit.of_column(number), digits),
        (Some(number), None) => exact(number),
        (None, _) => printable(&cell.to_string()),
    }
}

/// The results that a reader looks for first. They follow the design's name and its cost.
const LEADING: [Measure; 3] = [Measure::Bound, Measure::Verdict, Measure::Pareto];

impl PageColumn {
    /// The columns of a comparison, in the order in which its page shows them.
    pub(super) fn all_of(results: &Table) -> Vec<Self> {
        let verdict = find(results.columns(), Measure::Verdict);
        let mut ranked = Vec::new();
        for (position, column) in results.columns().iter().enumerate() {
            if column.is(Measure::BoundLow) || column.is(Measure::BoundHigh) {
                continue;
            }
            let mut shown = Self::of(results, column);
            if column.key().is_some() && verdict.is_some_and(|verdict| position > verdict) {
                shown.heading = format!("Worst point: {}", uncapitalised(&shown.heading));
            }
            let leading = LEADING.iter().position(|&measure| shown.measure == Some(measure));
            ranked.push((
                (!column.is_design(), !column.is_cost, leading.unwrap_or(LEADING.len())),
                shown,
            ));
        }
        ranked.compact_sort_by_key(|(rank, _)| *rank);
        ranked.into_iter().map(|(_, column)| column).collect()
    }

    fn of(table: &Table, column: &Column) -> Self {
        let cells: Vec<Cell> = match table.values(column.name()) {
            Some(Values::Numbers(numbers)) => numbers.iter().copied().map(Cell::Number).collect(),
            Some(Values::Texts(texts)) => texts.iter().cloned().map(Cell::Text).collect(),
            None => Vec::new(),
        };
        let entry = |cell: &Cell| {
            let number = cell.number().or_else(|| cell.as_text()?.parse().ok());
            (number.filter(|number| !number.is_nan()).unwrap_or(f64::NAN), label(column, cell))
        };
        let entries: Vec<(f64, String)> = cells.iter().map(entry).collect();
        let order =
            |a: &(f64, String), b: &(f64, String)| a.0.total_cmp(&b.0).then_with(|| a.1.cmp(&b.1));
        let mut distinct = entries.clone();
        distinct.compact_sort_by(order);
        distinct.dedup_by(|a, b| order(a, b).is_eq());
        let level = |entry| distinct.partition_point(|other| order(other, entry).is_lt());
        let levels = entries.iter().map(level).collect();
        let (numbers, labels) = distinct.into_iter().unzip();
        let heading = match column.key() {
            Some(key) => named(key.name()),
            None if column.is_passed() => column.name().into(),
            None if column.is(Measure::Bound) => "Error bound".into(),
            None if column.is(Measure::Pareto) => "On the Pareto front".into(),
            None => named(column.name()),
        };
        let measure = column.measure().filter(|_| !column.is_passed());
        Self { name: column.name().into(), measure, heading, labels, numbers, levels }
    }

    pub(super) fn label(&self, design: usize) -> &str {
        &self.labels[self.levels[design]]
    }
}

/// A table that is too long for a page, cut to a random sample, the best design and the front.
/// Every n-th row would not do, as the rows of a Sobol sequence or of two crossed lists have a pattern.
pub(super) fn sample_of(results: &Table) -> Option<Table> {
    if results.len() <= MOST_DESIGNS {
        return None;
    }
    let mut is_kept = vec![false; results.len()];
    let drawn =
        rand::seq::index::sample(&mut ChaCha8Rng::seed_from_u64(1), results.len(), MOST_DESIGNS);
    let bounds = results.numbers_of(Measure::Bound);
    let best = (0..bounds.len()).min_by(|&a, &b| bounds[a].total_cmp(&bounds[b]));
    drawn.into_iter().chain(best).for_each(|row| is_kept[row] = true);
    let marks = results.texts_of(Measure::Pareto);
    is_kept.iter_mut().zip(marks).for_each(|(is_kept, mark)| *is_kept |= mark == "yes");
    let rows = results.rows().zip(is_kept).filter_map(|(row, is_kept)| is_kept.then_some(row));
    Some(
        Table::of_rows(results.kind, results.columns().to_vec(), rows)
            .with_claim(results.claim())
            .with_rig(results.rig()),
    )
}
