//! `merge`.

use std::path::PathBuf;

use super::console::Console;
use super::folder::ReportFolder;
use super::interrupt;
use super::options::Output;
use crate::diagnostic::{Error, Result};
use crate::report::ComparisonReport;
use crate::store::merge::Shards;
use crate::store::metadata::Sidecar;
use crate::store::shard::ShardOf;
use crate::store::stored_scenarios::borrowed;
use crate::study::compare::lineup::Lineup;

#[derive(clap::Args, Debug)]
pub(super) struct Merge {
    /// The CSV file of every shard, in any order, or the folder that holds them
    #[arg(required = true)]
    shards: Vec<PathBuf>,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    folder: ReportFolder,
}

pub(super) fn merge(Merge { shards, output, folder }: &Merge, console: &Console) -> Result<()> {
    let shards = Shards::gather(shards)?;
    let sidecar = shards.sidecar();
    if folder.path().is_some() {
        output.check()?;
        let report = report(&shards, sidecar.as_ref(), folder, console)?;
        folder.save(&report, output, console)?;
    }
    if folder.path().is_none() || output.is_given() {
        // A table for people may be a grid, which needs all its rows at once.
        let whole = output.format().is_for_people().then(|| shards.table_of_comparison());
        match whole.transpose()?.flatten() {
            Some(table) => output.present(console, &table, &[])?,
            None => output
                .stream(console, shards.columns(), |table| shards.rows(|row| table.row(row)))?,
        }
    }
    match output.file().zip(sidecar) {
        Some((path, sidecar)) => sidecar.record(path, output.format()),
        None => Ok(()),
    }
}

/// The report that the whole run would have written.
fn report(
    shards: &Shards,
    sidecar: Option<&Sidecar>,
    folder: &ReportFolder,
    console: &Console,
) -> Result<ComparisonReport> {
    if shards.command != ShardOf::Compare {
        let message = "--out writes the report of a comparison, and these shards are of a sweep";
        return Err(Error::input(message, "give -o FILE"));
    }
    let sidecar = sidecar.ok_or_else(|| {
        let remedy = "write the shards with -o, and keep their .meta.json files beside them";
        Error::input("--out needs the scenario, and no shard has its sidecar", remedy)
    })?;
    let scenarios = sidecar
        .scenarios(&shards.paths())
        .map_err(|error| error.about("cannot write the report"))?;
    let named = borrowed(&scenarios);
    let found = shards.comparison(&Lineup::new(&named, None)?)?;
    folder.check()?;
    interrupt::catch();
    let report = ComparisonReport::new(&named, &found, console)?;
    console.rest();
    console.warn(&[report.warnings_of_runs(), &report.warnings_of_samples()].concat());
    Ok(report)
}
