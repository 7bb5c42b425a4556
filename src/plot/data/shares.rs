//! The tables that share out a variance: a budget among sources, and influence among keys.

use super::columns::{find, says};
use super::gathered::{BarNotes, Gathered, Kind};
use super::pivot::Pivot;
use super::quantity::Quantity;
use crate::diagnostic::{Error, Result};
use crate::study::budget::bias_dwarfs;
use crate::table::{Cell, Column};
use crate::units::Unit;

pub(crate) const SOURCE: &str = "source";
pub(crate) const UNCERTAINTY: &str = "u_pct";
pub(crate) const KEY: &str = "key";
pub(crate) const SHARE: &str = "share_pct";

const BIAS_BAR: &str = "systematic bias";

/// The row of an influence table for what no key explains alone.
const TOGETHER: &str = "together";

/// The bars of a budget. What belongs to all of it is read from `row`, which is any of its rows.
/// A bias that dwarfs the uncertainties gets the first bar.
pub(crate) fn budget(mut pivot: Pivot, columns: &[Column], row: &[Cell]) -> Result<Gathered> {
    let cell = |name| find(columns, name).map(|at| &row[at]);
    // The bias of an ideal rig is a rounding error.
    let total = |name| cell(name)?.number().filter(|total| total.is_finite() && total.abs() > 1e-9);
    let show = |percent| Quantity::new("", Unit::Ratio).show_to(percent, 3);
    let (combined, bias) = (total("combined_pct"), total("bias_pct"));
    let leading = bias.filter(|&bias| bias_dwarfs(bias, combined.unwrap_or(0.0)));

    let bar = leading.filter(|_| pivot.value_column().name == UNCERTAINTY);
    if let Some(bias) = bar {
        let of_bias = |(column, cell): (&Column, &Cell)| match column.name() {
            SOURCE => Cell::text(BIAS_BAR),
            UNCERTAINTY => Cell::Number(bias.abs()),
            _ => cell.clone(),
        };
        pivot.add(&columns.iter().zip(row).map(of_bias).collect::<Vec<_>>())?;
    }
    let mut grid = pivot.finish();
    if let Some(bias) = leading {
        grid.remark = format!("The error is mostly a bias of {}. {}", show(bias), grid.remark);
    }
    if let Some(combined) = combined {
        grid.say(&format!("Combined standard uncertainty {}.", show(combined)));
    }
    if let Some(bias) = bias.filter(|_| leading.is_none()) {
        grid.say(&format!("Beside it, a bias of {}.", show(bias)));
    }
    if cell("linear_check").is_some_and(|check| says(check, "failed")) {
        grid.say("The linear model fails its check here.");
    }
    let notes = BarNotes { apart: bar.map(|_| BIAS_BAR), ..BarNotes::default() };
    Ok(Gathered { notes, ..Gathered::new(grid, Kind::Budget) })
}

/// Notes which values of a row's key give the least bound.
pub(crate) fn note_direction(notes: &mut BarNotes, columns: &[Column], row: &[Cell]) {
    let cell = |name| find(columns, name).map(|at| &row[at]);
    let directions =
        [("lower", "low is best"), ("higher", "high is best"), ("between", "best between")];
    let stated =
        directions.into_iter().find(|own| cell("direction").is_some_and(|cell| says(cell, own.0)));
    notes.beside.extend(cell(KEY).zip(stated).map(|(key, (_, words))| (key.to_string(), words)));
}

/// The bars of an influence table.
pub(crate) fn influence(pivot: Pivot, notes: BarNotes) -> Result<Gathered> {
    let mut grid = pivot.finish();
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
