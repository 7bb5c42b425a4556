//! `--resume` and `--shard`, which `sweep` and `compare` share.

use std::ops::Range;
use std::path::Path;

use super::console::Console;
use super::interrupt;
use super::options::Output;
use crate::diagnostic::{Error, ErrorKind, Result, Warning};
use crate::store::identity::RunIdentity;
use crate::store::journal::Journal;
use crate::store::shard::{Shard, ShardOf};
use crate::table::{Column, Format};
use crate::units::number::{counted, grouped};

#[derive(clap::Args, Debug)]
#[command(next_help_heading = "Batch")]
pub(super) struct Batch {
    /// Continue an interrupted run that has the same output; if there is none, start from the
    /// beginning
    #[arg(long)]
    pub(super) resume: bool,

    /// Split the run into N parts (shards) and run only part I, counted from 1. `merge` joins the
    /// parts
    #[arg(long, value_name = "I/N")]
    pub(super) shard: Option<Shard>,
}

impl Batch {
    /// The rows that this run is to make of `all`, counted from 0.
    pub(super) fn share_of(&self, all: u64) -> Range<u64> {
        self.shard.map_or(0..all, |shard| shard.range(all))
    }

    /// Refuses a shard that `merge` could not read, and `--resume` without a file to go on with.
    pub(super) fn check(&self, output: &Output, has_journal: bool) -> Result<()> {
        let is_chosen = output.file().is_some() || output.format.is_some();
        let is_delimited = matches!(output.format(), Format::Csv | Format::Tsv);
        if self.shard.is_some() && is_chosen && !is_delimited {
            let remedy = "write a .csv file, and give the format to merge";
            return Err(Error::input("a shard is always CSV or TSV", remedy));
        }
        if self.resume && !has_journal {
            let message = "only a run to an ordinary file can be resumed";
            return Err(Error::input(message, "give -o FILE"));
        }
        Ok(())
    }

    /// Opens the journal of `path`. From now on Ctrl-C leaves it ready to be resumed.
    pub(super) fn open_journal(
        &self,
        path: &Path,
        run: &RunIdentity<'_>,
        columns: Vec<Column>,
        console: &Console,
    ) -> Result<Journal> {
        interrupt::catch();
        let mut journal = Journal::open(path, run, columns, self.resume)?;
        console.kept(journal.backups.drain(..));
        if !journal.is_locked {
            let message = format!(
                "this file system has no locks, so a second run to {} would not be refused",
                path.display()
            );
            let remedy =
                "give each run its own file; if two share one, the last to end replaces it";
            console.warn([&Warning::new(message, remedy)]);
        }
        Ok(journal)
    }
}

/// Says how far a run in a journal has come, when it starts and if it is stopped.
pub(super) struct Tally<'a> {
    console: &'a Console,
    /// Like "18 points".
    total: String,
}

impl<'a> Tally<'a> {
    /// For a run of `rows`, each of which is `units` of progress.
    pub(super) fn start(
        command: ShardOf,
        (rows, units): (&Range<u64>, u64),
        journal: &Journal,
        console: &'a Console,
    ) -> Self {
        let total = counted(rows.end - rows.start, command.row_name());
        if journal.rows > 0 {
            let done = grouped(journal.rows);
            console.remark(format_args!("note: resuming after {done} of {total}"));
            console.resume_after(journal.rows * units);
        }
        Self { console, total }
    }

    /// Passes on the outcome of work that ended with `done` rows in the journal.
    pub(super) fn end<T>(&self, outcome: Result<T>, done: u64) -> Result<T> {
        if outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Cancelled) {
            self.console.rest();
            self.console.remark(format_args!(
                "note: stopped after {} of {}; repeat the command with --resume to go on",
                grouped(done),
                self.total
            ));
        }
        outcome
    }
}

pub(super) fn note_is_complete(path: &Path, console: &Console) {
    console.remark(format_args!("note: {} is complete already", path.display()));
}
