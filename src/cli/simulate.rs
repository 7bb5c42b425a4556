//! `simulate`.

use super::console::Console;
use super::options::Output;
use super::subject::Subject;
use crate::Progress;
use crate::diagnostic::{Error, Result};
use crate::study::{self, Trial};
use crate::table::Layout;

#[derive(clap::Args, Debug)]
pub(super) struct Simulate {
    #[command(flatten)]
    subject: Subject,

    /// Leave out all randomness
    #[arg(long, help_heading = "Scenario")]
    exact: bool,

    #[command(flatten)]
    output: Output,
}

pub(super) fn simulate(
    Simulate { subject, exact, output }: &Simulate,
    console: &Console,
) -> Result<()> {
    let scenario = subject.load(console)?;
    // A scenario's trials are meant for statistics, and would make far too many rows.
    let changes = &subject.changes;
    let is_asked =
        changes.trials.is_some() || changes.set.iter().any(|text| text.starts_with("run.trials"));
    let (layout, trials) =
        (Layout::of(&scenario), if is_asked { scenario.plan().trials } else { 1 });
    // The rig's refusal comes before the header does.
    study::simulate_exact(&scenario, 0, |_| Ok::<(), Error>(()))?;
    console.begin("Readings", scenario.point_count() * trials);
    output.stream(console, layout.trial_columns(), |table| {
        let take = |trial: Trial| {
            console.advance(1);
            table.row(&layout.trial_cells(&trial))
        };
        if *exact {
            study::simulate_exact(&scenario, trials, take)
        } else {
            study::simulate(&scenario, trials, take)
        }
    })
}
