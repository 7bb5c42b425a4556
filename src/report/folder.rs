//! Runs a verification and leaves its files in a folder, all together or not at all.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use super::page;
use crate::Progress;
use crate::diagnostic::Result;
use crate::plot::verification::SweepFigures;
use crate::scenario::Scenario;
use crate::store::file::{first_free, is_same, unwritable};
use crate::store::metadata::{self, RESULTS, SUMMARY};
use crate::study::{Verification, verify_each};
use crate::table::columns::Layout;
use crate::table::{Format, Table};

pub(crate) const REPORT: &str = "report.html";

/// A verification whose files are written.
pub(crate) struct SavedVerification {
    pub(crate) found: Verification,
    pub(crate) figures: usize,
    /// Where an earlier run's different files are kept.
    pub(crate) earlier: Option<PathBuf>,
}

pub(crate) fn verify_into(
    scenario: &Scenario,
    folder: &Path,
    progress: &dyn Progress,
) -> Result<SavedVerification> {
    fs::create_dir_all(folder).map_err(unwritable(folder))?;
    let stage = tempfile::Builder::new().prefix(".rollett-").tempdir_in(folder);
    let stage = stage.map_err(|error| unwritable(folder)(error.kind().into()))?;
    let write = |name: &str, text: &str| {
        fs::write(stage.path().join(name), text).map_err(unwritable(&folder.join(name)))
    };

    let (layout, mut sweep_figures, path) =
        (Layout::of(scenario), SweepFigures::new(scenario)?, folder.join(RESULTS));
    let results = File::create(stage.path().join(RESULTS)).map_err(unwritable(&path))?;
    let mut table =
        Table::new(layout.sweep_columns(), Format::Csv, results, &path.to_string_lossy())?;
    let found = verify_each(scenario, progress, |row| {
        let cells = layout.sweep_cells(&row);
        sweep_figures.add(&cells).and_then(|()| table.row(&cells))
    })?;
    table.finish()?;

    progress.begin("Figures", 1);
    let mut files = vec![RESULTS.into(), "scenario.toml".into(), REPORT.into()];
    let mut figures = Vec::new();
    for (stem, drawing) in sweep_figures.draw(scenario, &found.worst)? {
        let (name, svg) = (format!("{stem}.svg"), drawing.to_svg()?);
        write(&name, &svg)?;
        files.push(name);
        figures.push((drawing, svg));
    }
    let warnings = [scenario.warnings(), found.summary.warnings()].concat();
    write("scenario.toml", &scenario.to_toml())?;
    write(REPORT, &page::page(scenario, &found, &warnings, &figures))?;
    write(SUMMARY, &metadata::to_text(&metadata::summary(scenario, &found, &warnings, &files)))?;
    files.push(SUMMARY.into());
    Ok(SavedVerification {
        found,
        figures: figures.len(),
        earlier: install(stage.path(), folder, &files)?,
    })
}

/// Moves the staged `files` into `folder`. If that would change anything, the earlier run's
/// files move to a numbered subfolder first, so that each set stays whole.
fn install(stage: &Path, folder: &Path, files: &[String]) -> Result<Option<PathBuf>> {
    let summary = metadata::read(&folder.join(SUMMARY));
    let listed = summary["files"].as_array().into_iter().flatten().filter_map(|name| name.as_str());
    let earlier: BTreeSet<&str> = (listed.chain(files.iter().map(String::as_str)))
        .filter(|name| {
            Path::new(name).file_name() == Some(name.as_ref()) && folder.join(name).exists()
        })
        .collect();
    let differs = earlier.iter().any(|name| !is_same(&stage.join(name), &folder.join(name)));
    let kept = differs.then(|| first_free(|number| folder.join(format!("earlier-{number}"))));
    let shift = |name: &str, from: &Path, to: &Path| {
        fs::rename(from.join(name), to.join(name)).map_err(unwritable(&to.join(name)))
    };
    if let Some(kept) = &kept {
        fs::create_dir(kept).map_err(unwritable(kept))?;
        earlier.iter().try_for_each(|name| shift(name, folder, kept))?;
    }
    files.iter().try_for_each(|name| shift(name, stage, folder))?;
    Ok(kept)
}
