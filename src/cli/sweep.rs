//! `sweep`, `merge` and `simulate`: the commands that stream a scenario's rows.

use std::io::Write;
use std::ops::Range;
use std::path::PathBuf;

use super::console::Console;
use super::interrupt;
use super::options::Output;
use super::subject::{Sampling, Subject};
use crate::Progress;
use crate::diagnostic::{Error, ErrorKind, Result};
use crate::scenario::Scenario;
use crate::store::destination::is_stream;
use crate::store::journal::{self, Journal};
use crate::store::merge::Shards;
use crate::store::metadata::Sidecar;
use crate::store::running_summary::RunningSummary;
use crate::store::shard::Shard;
use crate::study::{self, Trial};
use crate::table::{Cell, Format, Layout, TableWriter};
use crate::units::number::{counted, grouped};

/// From this many trials a point takes far longer than sending its row on.
const SLOW_TRIALS: u64 = 50_000;

#[derive(clap::Args, Debug)]
pub(super) struct Sweep {
    #[command(flatten)]
    subject: Subject,

    #[command(flatten)]
    sampling: Sampling,

    #[command(flatten)]
    output: Output,

    /// Go on with a run to the same FILE that was broken off, if there is one
    #[arg(long, requires = "output", help_heading = "Batch")]
    resume: bool,

    /// Run only the Ith of N parts, counted from 1, for `merge` to join
    #[arg(long, value_name = "I/N", help_heading = "Batch")]
    shard: Option<Shard>,
}

pub(super) fn sweep(
    Sweep { subject, sampling, output, resume, shard }: &Sweep,
    console: &Console,
) -> Result<()> {
    let scenario = subject.load_sampled(sampling, console)?;
    let (all, mut columns) = (scenario.point_count(), Layout::of(&scenario).sweep_columns());
    let points = shard.map_or(0..all, |shard| shard.range(all));
    columns.extend(shard.map(|shard| shard.column(&scenario)));
    let path = output.path().filter(|path| !is_stream(path));
    if shard.is_some()
        && !matches!(output.format(), Format::Csv | Format::Tsv)
        && (path.is_some() || output.format.is_some())
    {
        return Err(Error::input(
            "a shard is always CSV or TSV",
            "write a .csv file, and give the format to merge",
        ));
    }
    let Some(path) = path else {
        if *resume {
            return Err(Error::input(
                "only a run to an ordinary file can be resumed",
                "give -o FILE",
            ));
        }
        return output.stream(console, columns, |table| {
            run(&scenario, points, shard.is_some(), table, &mut RunningSummary::default(), console)
        });
    };

    let identity = Sidecar::of_run(&scenario, *shard);
    if *resume && journal::is_finished(path, &identity, output.format())? {
        console.remark(format_args!("note: {} is complete already", path.display()));
        return Ok(());
    }
    interrupt::catch();
    let mut journal = Journal::open(path, identity, columns, *resume)?;
    console.kept(journal.backups.drain(..));
    let mut running = RunningSummary::of_journal(&journal, &scenario, points.clone())?;
    let total = counted(points.end - points.start, "point");
    if journal.rows > 0 {
        console.remark(format_args!("note: resuming after {} of {total}", grouped(journal.rows)));
        console.resume_after(journal.rows * scenario.plan().trials);
    }
    let (mut table, left) = (journal.table(), points.start + journal.rows..points.end);
    let ran = run(&scenario, left, shard.is_some(), &mut table, &mut running, console);
    table.finish()?;
    if ran.as_ref().is_err_and(|error| error.kind() == ErrorKind::Cancelled) {
        console.rest();
        console.remark(format_args!(
            "note: stopped after {} of {total}; repeat the command with --resume to go on",
            grouped(running.summary.points())
        ));
    }
    ran?;
    console.kept(journal.finish(output.format())?);
    Ok(())
}

fn run(
    scenario: &Scenario,
    points: Range<u64>,
    is_numbered: bool,
    table: &mut TableWriter<impl Write>,
    running: &mut RunningSummary,
    console: &Console,
) -> Result<()> {
    let (layout, plan, mut number) = (Layout::of(scenario), scenario.plan(), points.start);
    study::sweep_range(scenario, points, &plan, console, |row| {
        let mut cells = layout.sweep_cells(&row);
        number += 1;
        cells.extend(is_numbered.then(|| Cell::count(number)));
        table.row(&cells)?;
        running.add(row);
        if plan.trials >= SLOW_TRIALS { table.flush() } else { Ok(()) }
    })?;
    console.rest();
    console.warn(&running.summary.warnings());
    Ok(())
}

#[derive(clap::Args, Debug)]
pub(super) struct Merge {
    /// The CSV file of every shard, in any order, or the folder that holds them
    #[arg(required = true)]
    shards: Vec<PathBuf>,

    #[command(flatten)]
    output: Output,
}

pub(super) fn merge(Merge { shards, output }: &Merge, console: &Console) -> Result<()> {
    let shards = Shards::gather(shards)?;
    output.stream(console, shards.columns.clone(), |table| shards.rows(|row| table.row(row)))?;
    match output.path().filter(|path| !is_stream(path)).zip(shards.sidecar()) {
        Some((path, sidecar)) => sidecar.record(path, output.format()),
        None => Ok(()),
    }
}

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
