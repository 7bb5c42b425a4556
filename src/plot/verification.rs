//! The figures of a verification: those that fit the scenario's axes, and those of its worst point.

use super::grid::{Dimension, Grid};
use super::pivot::Pivot;
use super::{Drawing, curves, heat_map, histogram};
use crate::diagnostic::Result;
use crate::scenario::{Key, Scenario};
use crate::study::Row;
use crate::study::figure_runs::FigureRuns;
use crate::table::Column;
use crate::table::columns::Layout;
use crate::units::Unit;

/// The most levels of a second axis that each get their own curve.
const CURVES: usize = 6;

/// Gathers the rows of a sweep for its figures.
pub(crate) struct SweepFigures {
    /// Each with its file's stem, and whether it is a heat map.
    views: Vec<(String, Pivot, bool)>,
    /// In per cent, where all points share them.
    limit: Option<f64>,
    coverage: Option<f64>,
}

fn names(columns: Vec<Column>) -> Vec<String> {
    columns.into_iter().map(|column| column.name).collect()
}

/// The grid of named series of rows. Without `y` the names make its curves.
fn grid_of(series: &[(String, Vec<Row>)], x: Key, y: Option<Key>) -> Result<Option<Grid>> {
    let Some(first) = series.iter().find_map(|(_, rows)| rows.first()) else { return Ok(None) };
    let layout = Layout::like(first);
    let mut header = names(layout.sweep_columns());
    header.push("series".into());
    let mut pivot = Pivot::new(&header, x.name(), Some(y.map_or("series", Key::name)), None)?;
    for (name, rows) in series {
        for row in rows {
            pivot.add(&[layout.sweep_cells(row), vec![name.clone()]].concat())?;
        }
    }
    let mut grid = pivot.finish();
    if y.is_none() {
        grid.y = Dimension::names(series.iter().map(|(name, _)| name.clone()).collect());
        // The keys that differ between the series were not collapsed.
        let mut shared = first.location.clone();
        shared.0.retain(|entry| ![x, Key::Mode, Key::TunerLoss].contains(&entry.0));
        grid.remark = format!("At {shared}.");
    }
    Ok(Some(grid))
}

impl SweepFigures {
    pub(crate) fn new(scenario: &Scenario) -> Result<Self> {
        let header = names(Layout::of(scenario).sweep_columns());
        let axes: Vec<_> = scenario.axes().iter().rev().filter(|axis| axis.len() > 1).collect();
        let has_numbers = axes.iter().any(|axis| axis.key.is_numeric());
        let mut views = Vec::new();
        for axis in axes.iter().filter(|axis| axis.key.is_numeric() || !has_numbers) {
            let other = axes
                .iter()
                .find(|other| other.key != axis.key && axes.len() == 2 && other.len() <= CURVES);
            let pivot =
                Pivot::new(&header, axis.key.name(), other.map(|other| other.key.name()), None)?;
            views.push((format!("bound-vs-{}", axis.key), pivot, false));
        }
        if let [y, x] = axes[..]
            && axes.iter().all(|axis| axis.len() > CURVES)
        {
            views.push((
                "sweep-map".into(),
                Pivot::new(&header, x.key.name(), Some(y.key.name()), None)?,
                true,
            ));
        }
        let shared = |key| scenario.shared(key).map(|fraction| Unit::Ratio.in_column(fraction));
        Ok(Self { views, limit: shared(Key::Limit), coverage: shared(Key::Coverage) })
    }

    pub(crate) fn add(&mut self, cells: &[String]) -> Result<()> {
        self.views.iter_mut().try_for_each(|view| view.1.add(cells))
    }

    /// Each figure with its file's stem.
    pub(crate) fn draw(self, scenario: &Scenario, worst: &Row) -> Result<Vec<(String, Drawing)>> {
        let draw = |mut grid: Grid, is_map: bool, limit: Option<f64>, title: Option<&str>| {
            grid.name_coverage(self.coverage);
            let title = title.map_or_else(|| grid.title(is_map), String::from);
            if is_map { Ok(heat_map(&grid, &title, limit)) } else { curves(&grid, &title, limit) }
        };
        let mut figures = Vec::new();
        for (stem, pivot, is_map) in self.views {
            figures.push((stem, draw(pivot.finish(), is_map, self.limit, None)?));
        }
        let Some(evidence) = FigureRuns::gather(scenario, worst) else { return Ok(figures) };
        let limit = Some(Unit::Ratio.in_column(worst.limit));
        if let Some(grid) =
            grid_of(&evidence.tunings, Key::DutInductance, None)?.filter(Grid::has_values)
        {
            figures.push((
                "retuning".into(),
                draw(grid, false, limit, Some("Inductance, with and without retuning"))?,
            ));
        }
        figures.push((
            "histogram".into(),
            histogram(&evidence.errors, worst, "Errors at the worst point"),
        ));
        if let Some(grid) =
            grid_of(&[(String::new(), evidence.map)], Key::Noise, Some(Key::StandardTolerance))?
                .filter(Grid::has_values)
        {
            figures.push(("noise-tolerance-map".into(), draw(grid, true, limit, None)?));
        }
        Ok(figures)
    }
}
