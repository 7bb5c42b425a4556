//! The header of a table of designs, which may have two levels or be that of a comparison.

use std::collections::HashSet;

use crate::diagnostic::{Error, Errors, Result, Warning, quoted};
use crate::input::rows::{TextRow, levels};
use crate::scenario::Key;
use crate::scenario::design::columns::{DesignColumn, DesignedKey};

/// A header has at least one key, or what is meant for one. A title that merely says "design" is
/// the header only if nothing better follows.
pub(super) const KEY_SCORE: usize = 2;

pub(super) fn score(cells: &[String]) -> usize {
    // Above a table may stand a line such as `Instrument,N1914A`.
    let may_be_title = || {
        let has_digits = |cell: &String| cell.contains(|c: char| c.is_ascii_digit());
        cells.iter().any(has_digits)
            || !cells.iter().any(|cell| cell.trim() == Key::Instrument.name())
    };
    let worth = |cell: &String| match DesignColumn::of(cell) {
        Ok(DesignColumn::Key(column)) if column.key == Key::Instrument && may_be_title() => 1,
        Ok(DesignColumn::Key(_) | DesignColumn::Stated { .. }) => KEY_SCORE,
        Ok(DesignColumn::Name) | Err(_) => 1,
        Ok(DesignColumn::Passed) => 0,
    };
    cells.iter().map(worth).sum()
}

/// Joins the level above a header to it: `meter` over `noise`, or `%` over `meter.noise`.
pub(super) fn join_upper_level(header: &mut TextRow, upper: &TextRow) {
    let is_key = |cell: &str| {
        matches!(DesignColumn::of(cell), Ok(DesignColumn::Key(_) | DesignColumn::Stated { .. }))
    };
    for position in 0..header.cells.len() {
        let (above, heading) = (upper.cell(position), header.cell(position));
        let lacks_unit = match DesignColumn::of(heading) {
            Ok(DesignColumn::Key(DesignedKey { unit, .. }) | DesignColumn::Stated { unit, .. }) => {
                unit.is_empty()
            }
            _ => false,
        };
        let joined = match levels::upper_unit(above).filter(|_| lacks_unit) {
            Some(unit) => format!("{heading} ({unit})"),
            None => format!("{above}.{heading}"),
        };
        if is_key(&joined) {
            header.cells[position] = joined;
        }
    }
}

/// The positions of the keys that say where a design was worst, if the table is a result of
/// `compare`. They follow its bound and its verdict, and would pin each design to that one point.
pub(super) fn worst_point_positions(header: &TextRow) -> Vec<usize> {
    let mut positions = 0..header.cells.len();
    let mut pass = |name: &str| positions.any(|position| header.cell(position) == name);
    if !(pass("bound_pct") && pass("verdict")) {
        return Vec::new();
    }
    let is_passed = |cell| matches!(DesignColumn::of(cell), Ok(DesignColumn::Passed));
    positions.filter(|&position| !is_passed(header.cell(position))).collect()
}

pub(super) fn worst_point_warning(header: &TextRow, positions: &[usize]) -> Option<Warning> {
    let names: Vec<&str> = positions.iter().map(|&position| header.cell(position)).collect();
    let message = format!(
        "this is the result of a comparison, so the columns of its worst points set no key: {}",
        names.join(", ")
    );
    let remedy = "to set one of those keys, move its column before bound_pct";
    (!names.is_empty()).then(|| Warning::new(message, remedy))
}

/// What each column is. Those at the `ignored` positions count as passed.
pub(super) fn columns_of(
    header: &TextRow,
    rows: &[TextRow],
    ignored: &[usize],
) -> Result<Vec<DesignColumn>> {
    let (mut columns, mut errors) = (Vec::new(), Errors::default());
    let mut meanings = HashSet::new();
    for position in 0..header.cells.len() {
        let cell =
            if ignored.binary_search(&position).is_ok() { "" } else { header.cell(position) };
        let Some(column) = errors.keep(DesignColumn::of(cell)) else { continue };
        let column = column.holding(rows.iter().map(|row| row.cell(position)));
        let meaning = match &column {
            DesignColumn::Key(column) => column.key.name().into(),
            DesignColumn::Name | DesignColumn::Stated { .. } | DesignColumn::Passed => {
                cell.to_lowercase()
            }
        };
        if !cell.is_empty() && !meanings.insert(meaning.clone()) {
            errors.add(Error::input(format!("two columns give {}", quoted(&meaning)), "keep one"));
        }
        columns.push(column);
    }
    errors.finish()?;
    if !columns
        .iter()
        .any(|column| matches!(column, DesignColumn::Key(_) | DesignColumn::Stated { .. }))
    {
        let remedy = "head each column with the key that it sets, like meter.noise";
        return Err(Error::input("no column of the designs is a key", remedy));
    }
    Ok(columns)
}
