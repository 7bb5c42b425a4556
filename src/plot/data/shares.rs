//! The tables that share out a variance: a budget among sources, and influence among keys.

use super::gathered::{BarNotes, Gathered, Kind};
use super::grid::{Coordinates, Grid};
use super::pivot::Pivot;
use super::quantity::Quantity;
use crate::diagnostic::{Error, Result};
use crate::scenario::Key;
use crate::study::budget::{CORRELATIONS, bias_dwarfs};
use crate::table::influence::TOGETHER;
use crate::table::words::in_words;
use crate::table::{Cell, Column, Measure, find};
use crate::units::Unit;

const BIAS_BAR: &str = "systematic bias";

/// A key in words. Any other name stays as it is.
fn bar_name(name: &str) -> String {
    if Key::named(name).is_ok() { in_words(name) } else { name.into() }
}

fn name_bars(grid: &mut Grid) {
    if let Coordinates::Names(names) = &mut grid.x.levels {
        names.iter_mut().for_each(|name| *name = bar_name(name));
    }
}

/// Whether a budget's row is that of the covariance terms, which has a share but no other number.
pub(crate) fn is_of_correlations(columns: &[Column], row: &[Cell]) -> bool {
    find(columns, Measure::Source).is_some_and(|at| row[at].says(CORRELATIONS))
}

/// The bars of a budget. What belongs to all of it is read from `row`, which is any of its rows.
/// A bias that dwarfs the uncertainties gets the first bar.
pub(crate) fn budget(mut pivot: Pivot, columns: &[Column], row: &[Cell]) -> Result<Gathered> {
    let cell = |measure| find(columns, measure).map(|at| &row[at]);
    // The bias of an ideal rig is a rounding error.
    let total =
        |measure| cell(measure)?.number().filter(|total| total.is_finite() && total.abs() > 1e-9);
    let show = |percent| Quantity::new("", Unit::Ratio).show_to(percent, 3);
    let (combined, bias) = (total(Measure::Combined), total(Measure::Bias));
    let leading = bias.filter(|&bias| bias_dwarfs(bias, combined.unwrap_or(0.0)));

    let bar = leading.filter(|_| pivot.value_column().is(Measure::Uncertainty));
    if let Some(bias) = bar {
        let of_bias = |(column, cell): (&Column, &Cell)| match column.measure() {
            Some(Measure::Source) => Cell::text(BIAS_BAR),
            Some(Measure::Uncertainty) => Cell::Number(bias.abs()),
            _ => cell.clone(),
        };
        pivot.add(&columns.iter().zip(row).map(of_bias).collect::<Vec<_>>())?;
    }
    let mut grid = pivot.finish();
    name_bars(&mut grid);
    if let Some(bias) = leading {
        grid.remark = format!("The error is mostly a bias of {}. {}", show(bias), grid.remark);
    }
    if let Some(combined) = combined {
        grid.say(&format!("Combined standard uncertainty {}.", show(combined)));
    }
    if let Some(bias) = bias.filter(|_| leading.is_none()) {
        grid.say(&format!("Beside it, a bias of {}.", show(bias)));
    }
    if cell(Measure::LinearCheck).is_some_and(|check| check.says("failed")) {
        grid.say("The linear model fails its check here.");
    }
    let notes = BarNotes { apart: bar.map(|_| BIAS_BAR), ..BarNotes::default() };
    Ok(Gathered { notes, ..Gathered::new(grid, Kind::Budget) })
}

/// Notes which values of a row's key give the least bound.
pub(crate) fn note_direction(notes: &mut BarNotes, columns: &[Column], row: &[Cell]) {
    let cell = |measure| find(columns, measure).map(|at| &row[at]);
    let directions =
        [("lower", "low is best"), ("higher", "high is best"), ("between", "best between")];
    let stated = directions
        .into_iter()
        .find(|entry| cell(Measure::Direction).is_some_and(|cell| cell.says(entry.0)));
    notes.beside.extend(
        cell(Measure::Key).zip(stated).map(|(key, (_, words))| (bar_name(&key.to_string()), words)),
    );
}

/// The bars of an influence table.
pub(crate) fn influence(pivot: Pivot, notes: BarNotes) -> Result<Gathered> {
    let mut grid = pivot.finish();
    name_bars(&mut grid);
    if !grid.has_values() {
        let remedy = "compare more designs, whose keys vary independently";
        return Err(Error::input("this table of influence has no shares", remedy));
    }
    grid.say("Of the variance in the designs' ranks, what each key explains alone.");
    if (0..grid.x.len()).any(|level| grid.x.name(level) == TOGETHER) {
        grid.say("The rest is \"together\".");
    }
    let notes = BarNotes { apart: Some(TOGETHER), ..notes };
    Ok(Gathered { notes, ..Gathered::new(grid, Kind::Influence) })
}
