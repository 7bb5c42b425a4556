//! `simulate`.

use super::console::Console;
use super::options::Output;
use super::subject::Subject;
use crate::diagnostic::{Error, Result};
use crate::study::{self, Study, Trial};
use crate::table::Layout;

#[derive(clap::Args, Debug)]
pub(super) struct Simulate {
    #[command(flatten)]
    subject: Subject,

    /// Give readings without any random error; fixed offsets still apply
    #[arg(long, help_heading = "Scenario")]
    exact: bool,

    /// Give each trial's error instead of its readings, for any instrument. This includes the error
    /// of the bias correction
    #[arg(long, help_heading = "Scenario", conflicts_with = "exact")]
    errors: bool,

    #[command(flatten)]
    output: Output,
}

pub(super) fn simulate(
    Simulate { subject, exact, errors, output }: &Simulate,
    console: &Console,
) -> Result<()> {
    let scenario = subject.load(console)?;
    // A scenario's trials are meant for statistics, and would make far too many rows.
    let changes = &subject.changes;
    let is_asked =
        changes.trials.is_some() || changes.set.iter().any(|text| text.starts_with("run.trials"));
    let (layout, trials) =
        (Layout::of(&scenario), if is_asked { scenario.plan().trials } else { 1 });
    let study = Study::new(&scenario).progress(console);
    // A run of no trials brings the rig's refusal before the header.
    if *errors {
        study::simulate_errors(&scenario, 0, |_| Ok::<(), Error>(()))?;
        return output.stream(console, layout.error_columns(), |table| {
            study.simulate_errors(trials, |trial| table.row(&layout.error_cells(&trial)))
        });
    }
    study::simulate_exact(&scenario, 0, |_| Ok::<(), Error>(()))?;
    console.warn(&study::missing_from_readings(&scenario).filter(|_| !exact));
    output.stream(console, layout.trial_columns(), |table| {
        let take = |trial: Trial| table.row(&layout.trial_cells(&trial));
        if *exact { study.simulate_exact(trials, take) } else { study.simulate(trials, take) }
    })
}
