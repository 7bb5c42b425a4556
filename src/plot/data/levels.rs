//! The distinct cells of a column become the levels of a dimension.

use std::borrow::Cow;
use std::collections::HashMap;

use super::clock::Clock;
use super::columns::UNDRAWABLE;
use super::grid::{Coordinates, Dimension};
use super::quantity::{Notation, Quantity};
use crate::table::{Cell, Column};
use crate::units::Unit;

/// A cell in a form that can be hashed.
#[derive(PartialEq, Eq, Hash)]
pub(crate) enum CellKey {
    Number(u64),
    Text(Cow<'static, str>),
}

/// The distinct cells seen so far in a column, numbered in the order that they came.
#[derive(Default)]
pub(crate) struct DistinctCells {
    position: Option<usize>,
    cells: Vec<Cell>,
    numbers: HashMap<CellKey, usize>,
}

impl CellKey {
    pub(crate) fn of(cell: &Cell) -> Self {
        match cell {
            Cell::Number(number) => Self::Number((number + 0.0).to_bits()),
            Cell::Text(text) => Self::Text(text.clone()),
        }
    }
}

impl DistinctCells {
    /// Without a column, every row has the same level.
    pub(crate) fn of(position: Option<usize>) -> Self {
        Self { position, ..Self::default() }
    }

    pub(crate) fn level(&mut self, row: &[Cell]) -> usize {
        let cell = self.position.map_or(&Cell::EMPTY, |at| &row[at]);
        *self.numbers.entry(CellKey::of(cell)).or_insert_with(|| {
            self.cells.push(cell.clone());
            self.cells.len() - 1
        })
    }

    /// The dimension, and the level in it of each numbered cell.
    pub(crate) fn finish(self, columns: &[Column]) -> (Dimension, Vec<usize>) {
        let Self { position, cells, .. } = self;
        let drawable = |cell: &Cell| cell.number().filter(|number| number.abs() < UNDRAWABLE);
        let column = position.map(|at| &columns[at]);
        let mut quantity = column.map_or(Quantity::new("", Unit::Plain), Quantity::of);
        let times = || {
            column.filter(|column| !column.holds_names())?;
            let (clock, seconds) = Clock::read_all(cells.iter().map(Cell::as_text))?;
            (quantity.unit, quantity.notation) = (Unit::Plain, Notation::Time(clock));
            Some(seconds)
        };
        let Some(numbers) = cells.iter().map(drawable).collect::<Option<Vec<f64>>>().or_else(times)
        else {
            let name = |cell: &Cell| {
                drawable(cell)
                    .map_or_else(|| cell.to_string(), |number| quantity.show_to(number, 12))
            };
            let levels = Coordinates::Names(cells.iter().map(name).collect());
            return (Dimension { quantity, levels }, (0..cells.len()).collect());
        };
        let mut sorted = numbers.clone();
        sorted.sort_by(f64::total_cmp);
        sorted.dedup();
        let order = numbers.iter().map(|n| sorted.partition_point(|s| s < n)).collect();
        (Dimension::numbers(quantity, sorted), order)
    }
}
