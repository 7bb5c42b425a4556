//! What is stored of a comparison: its table, and the scenarios that gave it.

use std::path::Path;

use super::destination::resolved;
use super::folder::SCENARIO;
use super::metadata::Sidecar;
use super::results::{self, Stored};
use crate::diagnostic::{Error, Result, Warning};
use crate::progress::{Progress, Silent};
use crate::scenario::{NAME_COLUMN, Scenario};
use crate::study::run::screening::worst_point;
use crate::table::{Cell, Table, Values};

/// How far a bound that is run again may be from the stored one, as a share of it. A spreadsheet
/// that has saved the table may have kept only so many digits.
const SAME_BOUND: f64 = 1e-6;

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

/// The one scenario whose designs `table` compares, from its sidecar or else from `scenario.toml`
/// in its folder. `None` if there is neither, or if several scenarios were compared.
///
/// A run of one design must give that design's row. So a table may be filtered, sorted or saved
/// by a spreadsheet, but is never taken for that of another rig.
pub(crate) fn scenario_beside(
    path: &Path,
    table: &Table,
    progress: &dyn Progress,
) -> Result<Option<Scenario>> {
    let in_folder = resolved(path).with_file_name(SCENARIO);
    let sidecar = Sidecar::of_file(&resolved(path)).filter(Sidecar::is_of_comparison);
    let (scenario, origin) = match sidecar {
        Some(sidecar) if sidecar.compared.len() == 1 => {
            (sidecar.scenarios(&[&resolved(path)])?.remove(0).1, Sidecar::path_of(path))
        }
        None if path.is_file() && in_folder.is_file() => {
            (Scenario::from_file(&in_folder)?, in_folder)
        }
        _ => return Ok(None),
    };
    scenario.validate_each_design()?;
    if gives_a_row(&scenario, table, progress)? {
        return Ok(Some(scenario));
    }
    let message = format!("the scenario in {} does not give this table", origin.display());
    Err(Error::input(message, "run compare again with -o FILE or --out DIR"))
}

/// Whether the scenario gives the bound and the verdict of the first row with a finite bound.
fn gives_a_row(scenario: &Scenario, table: &Table, progress: &dyn Progress) -> Result<bool> {
    let bounds = table.numbers("bound_pct").unwrap_or_default();
    let row = bounds.iter().position(|bound| bound.is_finite()).unwrap_or(0);
    let text = |column| match table.values(column)? {
        Values::Texts(texts) => texts.get(row).map(|text| &**text),
        Values::Numbers(_) => None,
    };
    let mut designs = scenario.designs().into_iter().flat_map(|designs| &designs.list);
    let design = designs.find(|design| Some(&*design.name) == text(NAME_COLUMN));
    let Some((design, &stored)) = design.zip(bounds.get(row)) else { return Ok(false) };
    let worst = worst_point(&scenario.with_design(design), &Silent(progress))?;
    let bound = 100.0 * worst.statistics.bound.value;
    let is_same = bound == stored || (bound - stored).abs() <= SAME_BOUND * bound.min(stored);
    Ok(is_same && text("verdict").is_none_or(|verdict| verdict == worst.verdict.name()))
}
