//! `budget`, `solve` and `optimize`.

use super::console::Console;
use super::options::{Output, Subject, assignment};
use crate::diagnostic::{Place, Result};
use crate::report::sentences;
use crate::study::{self, Edge, Outcome};
use crate::table::Table;

#[derive(clap::Args, Debug)]
pub(super) struct Budget {
    #[command(flatten)]
    subject: Subject,

    #[command(flatten)]
    output: Output,
}

pub(super) fn budget(Budget { subject, output }: &Budget, console: &Console) -> Result<()> {
    let budget = study::budget(&subject.load(console)?, console)?;
    output.present(console, &Table::of_budget(&budget), &sentences::budget(&budget))
}

#[derive(clap::Args, Debug)]
pub(super) struct Solve {
    /// The key to solve for
    #[arg(long = "for", value_name = "KEY")]
    key: String,

    /// Solve at each value of this swept key; KEY=VALUES sweeps it too
    #[arg(long, value_name = "KEY[=VALUES]")]
    per: Option<String>,

    /// Where the claim holds between two values, give this one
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
    let mut scenario = subject.load(console)?;
    let edge =
        edge.as_ref().map(|edge| if edge == "largest" { Edge::Largest } else { Edge::Smallest });
    let Some(per) = per else {
        let solution = study::solve(&scenario, key, edge, console)?;
        let mut sentences = sentences::solution(&solution);
        if let Outcome::Limit(found) = solution.outcome {
            let opposite = if found == Edge::Largest { Edge::Smallest } else { Edge::Largest };
            let other = study::solve(&scenario, key, Some(opposite), console)?;
            sentences.extend(
                (other.outcome == Outcome::Limit(opposite)).then(|| sentences::other_edge(&other)),
            );
        }
        return output.present(console, &Table::of_solutions(&[solution]), &sentences);
    };
    let (per, values) =
        assignment("--per", per).map_or((&**per, None), |(per, values)| (per, Some(values)));
    if let Some(values) = values {
        scenario.sweep(per, values).map_err(|error| error.at(&Place::new("--per")))?;
    }
    let solutions = study::solve_per(&scenario, key, per, edge, console)?;
    let unlimited = solutions.iter().filter(|solution| solution.value.is_none());
    let sentences: Vec<String> =
        unlimited.map(|s| format!("At {}: {}", s.per, sentences::solution(s)[0])).collect();
    output.present(console, &Table::of_solutions(&solutions), &sentences)
}

#[derive(clap::Args, Debug)]
pub(super) struct Optimize {
    /// A key to vary, and its range; repeat it for several keys
    #[arg(long, required = true, value_name = "KEY=LO..HI")]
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
    let ranges: Vec<_> =
        vary.iter().map(|text| assignment("--vary", text)).collect::<Result<_>>()?;
    let optimum = study::optimize(&subject.load(console)?, &ranges, console)?;
    output.present(console, &Table::of_optimum(&optimum), &sentences::optimum(&optimum))
}
