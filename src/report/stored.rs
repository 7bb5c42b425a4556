//! Results that were stored earlier: their influences, and a copy of their folder.

use std::path::{Path, PathBuf};

use crate::diagnostic::{Error, Place, Result, Warning, quoted};
use crate::progress::Progress;
use crate::store::compared::{read_table, scenario_beside};
use crate::store::folder::{StagedFolder, is_within};
use crate::study::Influences;

/// [`Table::influences`](crate::table::Table::influences) for a file that `compare` wrote, or for
/// standard input as `-`. The scenario is that of the file's sidecar or folder, if it gives these results.
pub fn influences_of_file(
    path: &Path,
    progress: &dyn Progress,
) -> Result<(Influences, Vec<Warning>)> {
    let (table, mut warnings) = read_table(path)?;
    let scenario = scenario_beside(path, &table, progress).unwrap_or_else(|error| {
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
