//! The columns of a table that is to be drawn: finding one, and reading its numbers.

use crate::diagnostic::{Error, Result, nearest, quoted, shortened};
use crate::study::Verdict;
use crate::table::{Cell, Column};
use crate::units::Unit;

/// The column that tells several tables apart.
pub(crate) const FILE: &str = "file";

/// Numbers from this size on would overflow an axis.
pub(crate) const UNDRAWABLE: f64 = 1e100;

/// The position of the column with just this name.
pub(crate) fn named(columns: &[Column], name: &str) -> Option<usize> {
    columns.iter().position(|column| column.name == name)
}

/// The position of a column, named as it stands or without its unit.
pub(crate) fn position(columns: &[Column], wanted: &str) -> Result<usize> {
    let wanted_in = |unit: Unit| format!("{wanted}{}", unit.column_suffix());
    let mut spellings = Unit::ALL.into_iter().rev().map(wanted_in);
    let in_any_case = || columns.iter().position(|column| column.name.eq_ignore_ascii_case(wanted));
    let of_key =
        || columns.iter().position(|column| column.key().is_some_and(|key| key.name() == wanted));
    spellings
        .find_map(|name| named(columns, &name))
        .or_else(of_key)
        .or_else(in_any_case)
        .ok_or_else(|| {
            let names = columns.iter().map(Column::name);
            let part = format!(".{wanted}");
            let hint = names
                .clone()
                .find(|name| name.contains(&part))
                .or_else(|| nearest(wanted, names.clone()))
                .map(|near| format!("did you mean {}? ", quoted(near)));
            let all = shortened(&names.collect::<Vec<_>>().join(", "), 400);
            Error::input(
                format!("the results have no column for {}", quoted(wanted)),
                format!("{}they have {all}", hint.unwrap_or_default()),
            )
        })
}

/// A cell of the column `name` as a number. An empty one is NaN.
pub(crate) fn number(cell: &Cell, name: &str) -> Result<f64> {
    let is_drawable = |number: &f64| !(UNDRAWABLE..f64::INFINITY).contains(&number.abs());
    cell.number().filter(is_drawable).ok_or_else(|| {
        let message = format!("{} is not a number that can be drawn", quoted(&cell.to_string()));
        Error::input(message, "choose a numeric column, in a file as rollett wrote it")
            .about(quoted(name))
    })
}

/// The verdict that a cell states.
pub(crate) fn verdict(cell: &Cell) -> Option<Verdict> {
    [Verdict::Holds, Verdict::Undecided, Verdict::Fails]
        .into_iter()
        .find(|verdict| cell.says(verdict.name()))
}
