//! What is stored of a comparison: its table, and the scenarios that gave it.

use std::path::{Path, PathBuf};

use super::destination::resolved;
use super::folder::SCENARIO;
use super::metadata::Sidecar;
use super::results::{self, Stored};
use crate::diagnostic::{Result, Warning};
use crate::scenario::Scenario;
use crate::table::{Cell, Table, Values};

/// Adds a cell to a column, which holds numbers until it gets a text.
fn push(column: &mut Values, cell: &Cell) {
    match (&mut *column, cell) {
        (Values::Numbers(numbers), Cell::Number(number)) => numbers.push(*number),
        (Values::Numbers(numbers), _) => {
            let texts = numbers.iter().map(|&number| Cell::Number(number).to_string().into());
            *column = Values::Texts(texts.chain([cell.to_string().into()]).collect());
        }
        (Values::Texts(texts), _) => texts.push(cell.to_string().into()),
    }
}

/// Reads a whole table of results from `path`, or from standard input for `-`.
pub(crate) fn read_table(path: &Path) -> Result<(Table, Vec<Warning>)> {
    let start = |header: &[String]| {
        Ok(Vec::from_iter(header.iter().map(|name| (name.clone(), Values::Numbers(Vec::new())))))
    };
    let Stored { gathered, warnings, .. } = results::read(path, start, |columns, cells| {
        columns.iter_mut().zip(cells).for_each(|((_, column), cell)| push(column, cell));
        Ok(())
    })?;
    Ok((Table::from_columns(gathered)?, warnings))
}

/// The one scenario that is stored with a comparison's table, in its sidecar or else as `scenario.toml`
/// in its folder, and that file. `None` if there is neither, or if several scenarios were compared.
pub(crate) fn scenario_beside(path: &Path) -> Result<Option<(Scenario, PathBuf)>> {
    let in_folder = resolved(path).with_file_name(SCENARIO);
    let sidecar = Sidecar::of_file(&resolved(path)).filter(Sidecar::is_of_comparison);
    Ok(match sidecar {
        Some(sidecar) if sidecar.compared.len() == 1 => {
            Some((sidecar.scenarios(&[&resolved(path)])?.remove(0).1, Sidecar::path_of(path)))
        }
        None if path.is_file() && in_folder.is_file() => {
            Some((Scenario::from_file(&in_folder)?, in_folder))
        }
        _ => None,
    })
}
