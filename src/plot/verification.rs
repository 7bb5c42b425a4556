//! The figures of a verification: those that fit the scenario's axes, and those of its worst point.

use super::Drawing;
use super::charts::bars::bars;
use super::charts::curves::curves;
use super::charts::heat_map::heat_map;
use super::charts::histogram::histogram;
use super::data::gathered::BarNotes;
use super::data::grid::{Datum, Dimension, Grid};
use super::data::pivot::Pivot;
use super::view::View;
use crate::diagnostic::{Error, Result};
use crate::scenario::{Key, NAME_COLUMN, Scenario, Value};
use crate::study::Row;
use crate::study::verify::figure_runs::FigureRuns;
use crate::table::words::location_in_words;
use crate::table::{Cell, Column, Kind, Layout, SharedClaim};
use crate::units::Unit;

/// The most levels of a second axis that each get their own curve.
const MOST_CURVES: usize = 6;

/// Values that differ by less than this share of the largest look the same.
const FLAT_SHARE: f64 = 0.1;

/// Gathers the rows of a sweep for its figures.
pub(crate) struct SweepFigures {
    /// Each with its file's stem, and whether it is a heat map.
    views: Vec<(String, Pivot, bool)>,
    /// The worst bound of each design, if the scenario has designs.
    designs: Option<Pivot>,
    claim: SharedClaim,
}

/// The keys in which two rows lie at different values.
fn keys_that_differ(one: &Row, other: &Row) -> Vec<Key> {
    let differs = |(key, value): &&(Key, Value)| other.location.get(*key) != Some(value);
    one.location.values.iter().filter(differs).map(|entry| entry.0).collect()
}

/// The slower and the faster key of rows that fill a grid of two.
fn keys_of_map(rows: &[Row]) -> Option<[Key; 2]> {
    let [first, second, .., last] = rows else { return None };
    let faster = *keys_that_differ(first, second).first()?;
    Some([keys_that_differ(first, last).into_iter().find(|&key| key != faster)?, faster])
}

/// Whether each curve, or the whole of a map, hardly varies and keeps to one side of the limit.
fn is_flat(grid: &Grid, is_map: bool, limit: Option<f64>) -> bool {
    let data: Vec<(&[usize; 2], &Datum)> = grid.data.iter().collect();
    data.chunk_by(|a, b| is_map || a.0[0] == b.0[0]).all(|curve| {
        let values = || curve.iter().map(|point| point.1.value);
        let (least, most) = (values().fold(f64::INFINITY, f64::min), values().fold(0.0, f64::max));
        let crosses = limit.is_some_and(|limit| (least..most).contains(&limit));
        values().all(f64::is_finite) && most - least <= FLAT_SHARE * most && !crosses
    })
}

/// The grid of named series of rows. Without `y` the names make its curves.
fn grid_of(series: &[(String, Vec<Row>)], x: Key, y: Option<Key>) -> Result<Option<Grid>> {
    let Some(first) = series.iter().find_map(|(_, rows)| rows.first()) else { return Ok(None) };
    let layout = Layout::like(first);
    let mut header = layout.sweep_columns();
    header.push(Column::stored("series"));
    let mut pivot =
        Pivot::new((Kind::Sweep, &header), x.name(), Some(y.map_or("series", Key::name)), None)?;
    for (name, rows) in series {
        for row in rows {
            pivot.add(&[layout.sweep_cells(row), vec![Cell::text(name.clone())]].concat())?;
        }
    }
    let mut grid = pivot.finish();
    if y.is_none() {
        grid.y = Dimension::names(series.iter().map(|(name, _)| name.clone()).collect());
        // The keys that differ between the series were not collapsed.
        let mut shared = first.location.clone();
        let starts = series.iter().filter_map(|(_, rows)| rows.first());
        let varied: Vec<Key> = starts.flat_map(|start| keys_that_differ(first, start)).collect();
        shared.values.retain(|entry| entry.0 != x && !varied.contains(&entry.0));
        grid.remark = format!("At {}.", location_in_words(&shared));
    }
    Ok(Some(grid))
}

impl SweepFigures {
    pub(crate) fn new(scenario: &Scenario) -> Result<Self> {
        let layout = Layout::of(scenario);
        let header = layout.sweep_columns();
        let axes: Vec<_> = scenario.axes().iter().rev().filter(|axis| axis.len() > 1).collect();
        let has_numbers = axes.iter().any(|axis| axis.key.is_numeric());
        let mut views = Vec::new();
        for axis in axes.iter().filter(|axis| axis.key.is_numeric() || !has_numbers) {
            let other = axes.iter().find(|other| {
                other.key != axis.key && axes.len() == 2 && other.len() <= MOST_CURVES
            });
            let pivot = Pivot::new(
                (Kind::Sweep, &header),
                axis.key.name(),
                other.map(|other| other.key.name()),
                None,
            )?;
            views.push((format!("bound-vs-{}", axis.key), pivot, false));
        }
        if let [y, x] = axes[..]
            && axes.iter().all(|axis| axis.len() > MOST_CURVES)
        {
            views.push((
                "sweep-map".into(),
                Pivot::new((Kind::Sweep, &header), x.key.name(), Some(y.key.name()), None)?,
                true,
            ));
        }
        let designs =
            scenario.designs().map(|_| Pivot::new((Kind::Sweep, &header), NAME_COLUMN, None, None));
        let designs = designs.transpose()?;
        Ok(Self { views, designs, claim: layout.claim })
    }

    pub(crate) fn add(&mut self, cells: &[Cell]) -> Result<()> {
        let views = self.views.iter_mut().map(|view| &mut view.1);
        views.chain(&mut self.designs).try_for_each(|pivot| pivot.add(cells))
    }

    /// Each figure with its file's stem.
    pub(crate) fn draw(
        self,
        worst: &Row,
        runs: Option<FigureRuns>,
    ) -> Result<Vec<(String, Drawing)>> {
        let draw = |mut grid: Grid, is_map: bool, limit: Option<f64>, title: Option<&str>| {
            grid.name_coverage(self.claim.coverage);
            let title = title.map_or_else(|| grid.title(is_map), String::from);
            let view = View::new(&title, limit);
            let drawing = if is_map { heat_map(&grid, &view) } else { curves(&grid, &view)? };
            Ok::<_, Error>(Drawing { is_flat: is_flat(&grid, is_map, limit), ..drawing })
        };
        let mut figures = Vec::new();
        if let Some(mut grid) = self.designs.map(Pivot::finish) {
            grid.name_coverage(self.claim.coverage);
            let view = View::new(&format!("{} of each design", grid.value.name), self.claim.limit);
            figures.push((
                "bound-vs-design".into(),
                bars(&grid.ranked(|bound| bound), &view, &BarNotes::default())?,
            ));
        }
        for (stem, pivot, is_map) in self.views {
            figures.push((stem, draw(pivot.finish(), is_map, self.claim.limit, None)?));
        }
        let Some(runs) = runs else { return Ok(figures) };
        let limit = Some(Unit::Ratio.in_column(worst.limit));
        if let Some(grid) =
            grid_of(&runs.tunings, Key::DutInductance, None)?.filter(Grid::has_values)
        {
            figures.push((
                "retuning".into(),
                draw(grid, false, limit, Some("Inductance, with and without retuning"))?,
            ));
        }
        figures.push((
            "histogram".into(),
            histogram(&runs.errors, worst, "Errors at the worst point"),
        ));
        if let Some([x, y]) = keys_of_map(&runs.map)
            && let Some(grid) =
                grid_of(&[(String::new(), runs.map)], x, Some(y))?.filter(Grid::has_values)
        {
            let [x, y] = [x, y].map(|key| key.table_and_leaf().1.replace('_', "-"));
            figures.push((format!("{x}-{y}-map"), draw(grid, true, limit, None)?));
        }
        Ok(figures)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_is_flat_unless_it_varies_crosses_the_limit_or_has_a_gap() {
        let flat = |bounds: [f64; 2]| {
            let header = ["frequency_hz", "bound_pct"].map(Column::stored);
            let mut pivot = Pivot::new((Kind::Sweep, &header), "frequency", None, None).unwrap();
            for row in [[1e8, bounds[0]], [1e9, bounds[1]]] {
                pivot.add(&row.map(Cell::Number)).unwrap();
            }
            is_flat(&pivot.finish(), false, Some(5.0))
        };
        assert!(flat([3.9, 4.0]));
        assert!(!flat([2.0, 4.0]) && !flat([4.9, 5.1]) && !flat([4.0, f64::INFINITY]));
    }
}
