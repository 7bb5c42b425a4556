//! The designs of a comparison, seen along each key in which they differ.

use super::columns::UNDRAWABLE;
use super::grid::{Datum, Dimension};
use super::levels::DistinctCells;
use crate::table::{Cell, Column};

/// One key, and where each design lies along it.
pub(crate) struct Panel {
    /// The key's position in the table.
    pub(crate) column: usize,
    pub(crate) x: Dimension,
    /// For each design. `None` where it gives the key no finite value.
    pub(crate) levels: Vec<Option<usize>>,
}

pub(crate) struct Panels {
    pub(crate) designs: Vec<Datum>,
    pub(crate) keys: Vec<Panel>,
}

impl Panel {
    /// `None` unless the designs differ in this column.
    pub(crate) fn of(columns: &[Column], column: usize, rows: &[&[Cell]]) -> Option<Self> {
        let has_place = |cell: &Cell| cell.number().is_none_or(|number| number.abs() < UNDRAWABLE);
        let mut cells = DistinctCells::of(Some(column));
        let numbers: Vec<Option<usize>> =
            rows.iter().map(|row| has_place(&row[column]).then(|| cells.level(row))).collect();
        numbers.iter().find(|&&number| number != numbers[0])?;
        let (x, order) = cells.finish(columns);
        let levels = numbers.into_iter().map(|number| Some(order[number?])).collect();
        Some(Self { column, x, levels })
    }
}
