//! `budget`, `solve` and `optimize`.

use super::changes::assignment;
use super::console::Console;
use super::options::Output;
use super::subject::Subject;
use crate::diagnostic::{Place, Result};
use crate::report::{self, sentences};
use crate::study::{self, Edge, Study};
use crate::table::Table;

#[derive(clap::Args, Debug)]
pub(super) struct Budget {
    #[command(flatten)]
    subject: Subject,

    #[command(flatten)]
    output: Output,
}

pub(super) fn budget(Budget { subject, output }: &Budget, console: &Console) -> Result<()> {
    output.check()?;
    let budget = study::budget(&subject.load(console)?, console)?;
    console.warn(&budget.warnings());
    output.present_answer(console, &Table::of_budget(&budget), &sentences::budget(&budget))
}

#[derive(clap::Args, Debug)]
pub(super) struct Solve {
    /// The scenario key whose limit to find, like meter.noise
    #[arg(long = "for", value_name = "KEY")]
    key: String,

    /// Find a limit at each value of this swept key, or with `design` for each design. KEY=VALUES
    /// also sweeps the key over those values
    #[arg(long, value_name = "KEY[=VALUES]")]
    per: Option<String>,

    /// If the claim holds only between two values of the key, give just this end of that range
    #[arg(long, value_parser = ["largest", "smallest"])]
    edge: Option<String>,

    #[command(flatten)]
    subject: Subject,

    #[command(flatten)]
    output: Output,
}

pub(super) fn solve(
    Solve { key, per, edge, subject, output }: &Solve,
    console: &Console,
) -> Result<()> {
    output.check()?;
    let mut scenario = subject.load(console)?;
    let edge =
        edge.as_ref().map(|edge| if edge == "largest" { Edge::Largest } else { Edge::Smallest });
    let mut per = per.as_deref();
    if let Some((traced, values)) = per.and_then(|text| assignment("--per", text).ok()) {
        console.warn(&subject.changes.replaced_by(traced, "--per")?);
        scenario.sweep(traced, values).map_err(|error| error.at(&Place::new("--per")))?;
        per = Some(traced);
    }
    let (table, sentences) =
        report::solve(&Study::new(&scenario).progress(console), key, per, edge)?;
    output.present_answer(console, &table, &sentences)
}

#[derive(clap::Args, Debug)]
pub(super) struct Optimize {
    /// A scenario key to vary, and its range. Add :log to search on a logarithmic scale. Repeat the
    /// option for several keys
    #[arg(long, required = true, value_name = "KEY=LO..HI[:log]")]
    vary: Vec<String>,

    #[command(flatten)]
    subject: Subject,

    #[command(flatten)]
    output: Output,
}

pub(super) fn optimize(
    Optimize { vary, subject, output }: &Optimize,
    console: &Console,
) -> Result<()> {
    output.check()?;
    let ranges: Vec<_> =
        vary.iter().map(|text| assignment("--vary", text)).collect::<Result<_>>()?;
    let optimum = study::optimize(&subject.load(console)?, &ranges, console)?;
    output.present_answer(console, &Table::of_optimum(&optimum), &sentences::optimum(&optimum))
}
