//! `sweep`.

use std::io::{self, IsTerminal, Write};
use std::ops::Range;

use super::batch::{Batch, Tally, note_is_complete};
use super::console::Console;
use super::options::Output;
use super::subject::{Sampling, Subject};
use crate::diagnostic::Result;
use crate::scenario::Scenario;
use crate::store::identity::RunIdentity;
use crate::store::journal;
use crate::store::running_summary::RunningSummary;
use crate::store::shard::ShardOf;
use crate::study;
use crate::table::{Cell, Layout, TableWriter};
use crate::units::number::grouped;

/// From this many trials a point takes far longer than sending its row on.
const SLOW_TRIALS: u64 = 50_000;

/// From this many rows on a terminal, a note points to a shorter table.
const TOO_MANY_TO_READ: u64 = 2000;

#[derive(clap::Args, Debug)]
pub(super) struct Sweep {
    #[command(flatten)]
    subject: Subject,

    #[command(flatten)]
    sampling: Sampling,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    batch: Batch,
}

pub(super) fn sweep(
    Sweep { subject, sampling, output, batch }: &Sweep,
    console: &Console,
) -> Result<()> {
    let scenario = subject.load_sampled(sampling, console)?;
    batch.check(output, output.file().is_some())?;
    let (points, is_numbered) = (batch.share_of(scenario.point_count()), batch.shard.is_some());
    let mut columns = Layout::of(&scenario).sweep_columns();
    let identity = || RunIdentity::of_sweep(&scenario, batch.shard);
    columns.extend(batch.shard.map(|shard| shard.column(ShardOf::Sweep, &identity())));
    let Some(path) = output.file() else {
        let is_long = points.end - points.start >= TOO_MANY_TO_READ;
        output.stream(console, columns, |table| {
            run(&scenario, points, is_numbered, table, &mut RunningSummary::default(), console)
        })?;
        if is_long && output.path().is_none() && io::stdout().is_terminal() {
            console.remark(advice(&scenario, &subject.changes.sweep));
        }
        return Ok(());
    };

    let identity = identity();
    if batch.resume && journal::is_finished(path, &identity, output.format())? {
        note_is_complete(path, console);
        return Ok(());
    }
    let journal = batch.open_journal(path, &identity, columns, console)?;
    let mut running = RunningSummary::of_journal(&journal, &scenario, points.clone())?;
    let tally = Tally::start(ShardOf::Sweep, (&points, scenario.plan().trials), &journal, console);
    let (mut table, left) = (journal.table(), points.start + journal.rows..points.end);
    let ran = run(&scenario, left, is_numbered, &mut table, &mut running, console);
    table.finish()?;
    tally.end(ran, running.summary.points())?;
    console.kept(journal.finish(output.format())?);
    Ok(())
}

/// How to get the worst of all those rows for each value of the keys that `--sweep` gave.
fn advice(scenario: &Scenario, swept: &[String]) -> String {
    let mut flags = Vec::from_iter(swept.iter().map(|axis| format!("--per '{axis}'")));
    flags.extend(flags.is_empty().then(|| "--per KEY=VALUES".into()));
    format!(
        "note: those were {} rows. For only the worst point at each value, run compare with {} in place of sweep",
        grouped(scenario.point_count()),
        flags.join(" ")
    )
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
    study::sweep_range(scenario, points, &plan, console, &mut |row| {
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
