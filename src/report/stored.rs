//! Results that were stored earlier: their influences, and a copy of their folder.

use std::path::{Path, PathBuf};

use crate::diagnostic::{Error, Place, Result, Warning, quoted};
use crate::progress::{Progress, Silent};
use crate::scenario::{NAME_COLUMN, Scenario};
use crate::store::compared::{read_table, scenario_beside};
use crate::store::folder::{StagedFolder, is_within};
use crate::study::Influences;
use crate::study::run::screening::worst_point;
use crate::table::{Measure, Table, Values};

/// How far a bound that is run again may be from the stored one, as a share of it. A spreadsheet
/// that has saved the table may have kept only so many digits.
const SAME_BOUND: f64 = 1e-6;

/// The scenario that is stored beside a table, if a run of one design gives that design's row.
/// So a table may be filtered, sorted or saved by a spreadsheet, but is never taken for that of another rig.
fn confirmed_scenario(
    path: &Path,
    table: &Table,
    progress: &dyn Progress,
) -> Result<Option<Scenario>> {
    let Some((scenario, origin)) = scenario_beside(path)? else { return Ok(None) };
    scenario.validate_each_design()?;
    if gives_a_row(&scenario, table, progress)? {
        return Ok(Some(scenario));
    }
    let message = format!("the scenario in {} does not give this table", origin.display());
    Err(Error::input(message, "run compare again with -o FILE or --out DIR"))
}

/// Whether the scenario gives the bound and the verdict of the first row with a finite bound.
fn gives_a_row(scenario: &Scenario, table: &Table, progress: &dyn Progress) -> Result<bool> {
    let bounds = table.numbers_of(Measure::Bound);
    let row = bounds.iter().position(|bound| bound.is_finite()).unwrap_or(0);
    let Some(Values::Texts(names)) = table.values(NAME_COLUMN) else { return Ok(false) };
    let mut designs = scenario.designs().into_iter().flat_map(|designs| &designs.list);
    let design = designs.find(|design| names.get(row).is_some_and(|name| *name == design.name));
    let Some((design, &stored)) = design.zip(bounds.get(row)) else { return Ok(false) };
    let worst = worst_point(&scenario.with_design(design), &Silent(progress))?;
    let bound = 100.0 * worst.statistics.bound.value;
    let is_same = bound == stored || (bound - stored).abs() <= SAME_BOUND * bound.min(stored);
    let verdict = table.texts_of(Measure::Verdict).get(row);
    Ok(is_same && verdict.is_none_or(|verdict| verdict == worst.verdict.name()))
}

/// [`Table::influences`](crate::table::Table::influences) for a file that `compare` wrote, or for
/// standard input as `-`. The scenario is that of the file's sidecar or folder, if it gives these results.
pub fn influences_of_file(
    path: &Path,
    progress: &dyn Progress,
) -> Result<(Influences, Vec<Warning>)> {
    let (table, mut warnings) = read_table(path)?;
    let scenario = confirmed_scenario(path, &table, progress).unwrap_or_else(|error| {
        let message = format!("there can be no specification: {}", error.message());
        warnings.push(Warning::new(message, error.remedy()));
        None
    });
    progress.proceed()?;
    let found = table.influences(scenario.as_ref(), progress);
    let found = found.map_err(|error| error.at(&Place::new(path.display())))?;
    warnings.extend(found.warnings());
    Ok((found, warnings))
}

/// Writes the files of a saved report, each with its relative path, as the report itself would.
/// Returns the subfolder that an earlier, different run was moved to.
pub fn save_files(folder: &Path, files: &[(String, Vec<u8>)]) -> Result<Option<PathBuf>> {
    let mut staged = StagedFolder::new(folder)?;
    for (name, content) in files {
        if !is_within(folder, name) {
            let message = format!("{} leads out of {}", quoted(name), folder.display());
            return Err(Error::input(message, "give a path inside that folder"));
        }
        staged.write(name, content)?;
    }
    staged.install()
}
