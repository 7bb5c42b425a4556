//! `influence`.

use std::path::PathBuf;

use super::console::Console;
use super::options::Output;
use crate::diagnostic::Result;
use crate::report::{influences_of_file, sentences};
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
    let (found, warnings) = influences_of_file(results, console)?;
    console.rest();
    console.warn(&warnings);
    output.present_answer(console, &Table::of_influences(&found), &sentences::influences(&found))
}
