//! `influence`.

use std::path::PathBuf;

use super::console::Console;
use super::options::Output;
use crate::diagnostic::{Place, Result, Warning};
use crate::report::sentences;
use crate::store::compared::{read_table, scenario_beside};
use crate::table::Table;

#[derive(clap::Args, Debug)]
pub(super) struct Influence {
    /// A table that `compare` or `merge` wrote as CSV or JSON, or - for standard input
    results: PathBuf,

    #[command(flatten)]
    output: Output,
}

pub(super) fn influence(
    Influence { results, output }: &Influence,
    console: &Console,
) -> Result<()> {
    output.check()?;
    let (table, warnings) = read_table(results)?;
    console.warn(&warnings);
    let scenario = scenario_beside(results, &table, console).unwrap_or_else(|error| {
        let message = format!("there can be no specification: {}", error.message());
        console.warn([&Warning::new(message, error.remedy())]);
        None
    });
    let found = table.influences(scenario.as_ref(), console);
    let found = found.map_err(|error| error.at(&Place::new(results.display())))?;
    console.rest();
    console.warn(&found.warnings());
    output.present(console, &Table::of_influences(&found), &sentences::influences(&found))
}
