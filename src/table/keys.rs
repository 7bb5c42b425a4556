//! The columns that several tables share: swept keys, real parts and the bound.

use super::Content::Within;
use super::{Cell, Column, Measure};
use crate::diagnostic::printable;
use crate::scenario::{Design, Key, Location, NAME_COLUMN, Value};
use crate::study::Bound;
use crate::units::show_complex;

pub(super) fn key_cell(key: Key, value: &Value) -> Cell {
    match value {
        Value::Number(number)
        | Value::Deviation { half_width: number, .. }
        | Value::Spread { size: number, .. } => Cell::Number(key.unit().in_column(*number)),
        Value::Unset if key.is_numeric() => Cell::EMPTY,
        Value::Choice(choice) => Cell::text(choice.name()),
        Value::Impedance(ohms) => Cell::text(show_complex(*ohms)),
        _ => Cell::text(printable(&key.show(value))),
    }
}

pub(super) fn key_columns(location: &Location) -> impl Iterator<Item = Column> {
    let design = location.design.as_ref().map(|_| Column::of_design());
    design.into_iter().chain(location.values.iter().map(|entry| Column::of_key(entry.0)))
}

pub(super) fn key_cells(location: &Location) -> impl Iterator<Item = Cell> {
    let design = location.design().map(|name| Cell::text(printable(name)));
    design.into_iter().chain(location.values.iter().map(|(key, value)| key_cell(*key, value)))
}

/// The columns that designs pass through. One named like a column in `taken` gets a prefix.
pub(super) fn passed_columns(names: &[String], taken: &[&str]) -> Vec<Column> {
    let column = |name: &String| match taken.contains(&name.as_str()) {
        true => Column::stored(&format!("{NAME_COLUMN}_{name}")),
        false => Column::stored(&printable(name)),
    };
    names.iter().map(column).collect()
}

pub(super) fn passed_cells(design: &Design) -> impl Iterator<Item = Cell> {
    let cells = design.passed.iter().map(Option::as_ref);
    cells.map(|cell| Cell::text(cell.map_or(String::new(), |cell| printable(&cell.text))))
}

/// A column that is rounded by the interval of the row's bound.
pub(super) fn sampled(measure: Measure) -> Column {
    Column::of(measure, Within(Measure::Bound))
}

pub(super) fn bound_columns() -> [Column; 3] {
    Measure::BOUNDS.map(sampled)
}

pub(super) fn bound_cells(Bound { value, low, high }: Bound) -> [Cell; 3] {
    [Cell::sampled_percent(value), Cell::sampled_percent(low), Cell::sampled_percent(high)]
}
