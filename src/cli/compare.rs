//! `compare`.

use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::batch::{Batch, Tally, note_is_complete};
use super::changes::{Changes, assignment};
use super::console::Console;
use super::folder::ReportFolder;
use super::options::Output;
use super::subject::{DesignFiles, Sampling, preset_parser, read_scenario};
use crate::diagnostic::{Error, Place, Result, Warning};
use crate::report::{ComparisonReport, sentences};
use crate::scenario::{Key, Preset, Scenario};
use crate::store::design_rows::DesignRows;
use crate::store::folder::RESULTS;
use crate::store::identity::RunIdentity;
use crate::store::journal;
use crate::store::shard::ShardOf;
use crate::store::stored_scenarios::borrowed;
use crate::study::compare::lineup::Lineup;
use crate::study::compare::warnings_of;
use crate::study::{self, Candidate, Comparison};
use crate::table::{Cell, Column, Table, TableWriter};

#[derive(clap::Args, Debug)]
#[command(mut_arg("out", |out| out.conflicts_with("shard")))]
pub(super) struct Compare {
    /// Scenario files to compare [default: the paper's scenario if designs are given, else the
    /// presets paper, bench and improved]
    #[arg(value_name = "SCENARIO")]
    paths: Vec<PathBuf>,

    /// A built-in scenario to compare; repeat the option for several
    #[arg(long = "preset", value_name = "NAME", value_parser = preset_parser(), help_heading = "Scenario")]
    presets: Vec<Preset>,

    #[command(flatten)]
    changes: Changes,

    #[command(flatten)]
    designs: DesignFiles,

    #[command(flatten)]
    sampling: Sampling,

    /// Make one design for each value of this key, with the values written as for --sweep. Repeat
    /// the option to get every combination of several keys. Without values, those of the scenario's
    /// own sweep are used
    #[arg(long, value_name = "KEY[=VALUES]", help_heading = "Designs")]
    per: Vec<String>,

    /// The column of the designs that holds their cost. Names the cheapest design that keeps the
    /// claim, and marks the Pareto front of cost and error bound
    #[arg(long, value_name = "COLUMN", help_heading = "Designs")]
    cost: Option<String>,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    folder: ReportFolder,

    #[command(flatten)]
    batch: Batch,
}

pub(super) fn compare(arguments: &Compare, console: &Console) -> Result<()> {
    let Compare { output, folder, batch, .. } = arguments;
    let scenarios = arguments.scenarios()?;
    let mut warnings: Vec<Warning> =
        scenarios.iter().flat_map(|(_, scenario)| scenario.warnings()).collect();
    warnings.dedup();
    console.warn(&warnings);
    let named = borrowed(&scenarios);
    let results =
        output.file().map(PathBuf::from).or(folder.path().map(|folder| folder.join(RESULTS)));
    batch.check(output, results.is_some())?;
    output.check()?;
    if results.is_none() && batch.shard.is_none() {
        let found = study::compare(&named, None, console)?;
        console.rest();
        console.warn(&found.warnings());
        return output.present(
            console,
            &Table::of_comparison(&found),
            &sentences::comparison(&found),
        );
    }

    let lineup = Lineup::new(&named, None)?;
    let (rows, identity) =
        (DesignRows::of(&lineup), RunIdentity::of_comparison(&named, batch.shard));
    let mut columns = rows.columns();
    columns.extend(batch.shard.map(|shard| shard.column(ShardOf::Compare, &identity)));
    let run = BatchRun { arguments, lineup: &lineup, rows, console };
    match results {
        Some(path) => run.in_journal(&path, &identity, columns),
        None => output.stream(console, columns, |table| {
            let mut candidates = Vec::new();
            run.go_on(&mut candidates, table)?;
            console.warn(&warnings_of(&candidates));
            Ok(())
        }),
    }
}

impl Compare {
    /// Each scenario with its name, its changes, its designs and their cost.
    fn scenarios(&self) -> Result<Vec<(String, Scenario)>> {
        let presets = match (self.paths.is_empty(), self.presets.as_slice()) {
            (true, [])
                if self.designs.is_given() || self.sampling.is_given() || !self.per.is_empty() =>
            {
                &[Preset::Paper]
            }
            (true, []) => Preset::POWER_METERS,
            (_, given) => given,
        };
        let files =
            self.paths.iter().map(|path| Ok((path.display().to_string(), read_scenario(path)?)));
        let built_in =
            presets.iter().map(|&preset| Ok((preset.to_string(), Scenario::preset(preset))));
        let scenarios = files.chain(built_in).collect::<Result<Vec<_>>>()?;
        let cost = self
            .cost
            .clone()
            .or_else(|| scenarios.iter().find_map(|(_, scenario)| scenario.cost.clone()));
        let tables = std::iter::repeat_n(self.designs.read(cost.as_deref())?, scenarios.len());
        let changed = |((name, scenario), table)| {
            let mut scenario = self.changes.change(scenario)?;
            self.sampling.add_designs(&mut scenario, table, &self.changes)?;
            self.add_designs_per(&mut scenario).map_err(|error| error.at(&Place::new("--per")))?;
            scenario.cost.clone_from(&cost);
            scenario.validate_each_design()?;
            Ok((name, scenario))
        };
        scenarios.into_iter().zip(tables).map(changed).collect()
    }

    fn add_designs_per(&self, scenario: &mut Scenario) -> Result<()> {
        let mut keys = Vec::new();
        for text in &self.per {
            let (name, values) = assignment("--per", text)
                .map_or((text.as_str(), None), |(name, values)| (name, Some(values)));
            let key = Key::named(name)?;
            match values {
                Some(values) if keys.contains(&key.name()) => scenario.extend_sweep(key, values)?,
                Some(_) if scenario.designs_of(key).is_some() => {
                    return Err(Error::input(
                        format!("the designs set {key} already"),
                        "keep one of the two",
                    ));
                }
                Some(values) => {
                    scenario.warnings.extend(self.changes.replaced_by(key.name(), "--per")?);
                    scenario.sweep(name, values)?;
                }
                None => {}
            }
            if !keys.contains(&key.name()) {
                keys.push(key.name());
            }
        }
        if keys.is_empty() { Ok(()) } else { scenario.design_per(&keys).map(drop) }
    }
}

/// A run whose rows are stored as they come: in a journal, or as a shard.
struct BatchRun<'a> {
    arguments: &'a Compare,
    lineup: &'a Lineup<'a>,
    rows: DesignRows<'a>,
    console: &'a Console,
}

impl BatchRun<'_> {
    fn positions(&self) -> Range<u64> {
        self.arguments.batch.share_of(self.lineup.len())
    }

    /// Runs the designs after those in `candidates`, and adds each there and to `table`.
    fn go_on(
        &self,
        candidates: &mut Vec<Candidate>,
        table: &mut TableWriter<impl Write>,
    ) -> Result<()> {
        let Range { start, end } = self.positions();
        self.lineup.run(
            start + candidates.len() as u64..end,
            self.console,
            |candidate, point| {
                let mut cells = self.rows.cells(&candidate, point);
                let number = start + candidates.len() as u64 + 1;
                cells.extend(self.arguments.batch.shard.map(|_| Cell::count(number)));
                table.row(&cells).and_then(|()| table.flush())?;
                candidates.push(candidate);
                Ok(())
            },
        )?;
        self.console.rest();
        Ok(())
    }

    /// Whether an earlier run has written all that this one is asked for.
    fn is_finished(&self, path: &Path, identity: &RunIdentity<'_>) -> Result<bool> {
        let Compare { output, folder, .. } = self.arguments;
        let has_table = match output.file() {
            Some(_) => journal::is_finished(path, identity, output.format())?,
            None => !output.is_given() && !journal::is_under_way(path, identity)?,
        };
        Ok(has_table && folder.path().is_none_or(|folder| identity.is_complete_in(folder)))
    }

    /// Runs with the journal of the table at `path`.
    fn in_journal(
        &self,
        path: &Path,
        identity: &RunIdentity<'_>,
        columns: Vec<Column>,
    ) -> Result<()> {
        let (Compare { output, folder, batch, .. }, console) = (self.arguments, self.console);
        if batch.resume && self.is_finished(path, identity)? {
            note_is_complete(folder.path().unwrap_or(path), console);
            return Ok(());
        }
        folder.check()?;
        let journal = batch.open_journal(path, identity, columns, console)?;
        let mut candidates = self.rows.of_journal(&journal, self.positions())?;
        let tally = Tally::start(ShardOf::Compare, (&self.positions(), 1), &journal, console);
        let ran = self.go_on(&mut candidates, &mut journal.table());
        tally.end(ran, candidates.len() as u64)?;
        console.warn(&warnings_of(&candidates));
        if batch.shard.is_some() {
            console.kept(journal.finish(output.format())?);
            return Ok(());
        }

        let found =
            tally.end(Comparison::of(self.lineup, candidates, console), self.lineup.len())?;
        if folder.path().is_none() {
            console.kept(journal.finish_with(&Table::of_comparison(&found), output.format())?);
            return output.conclude(console, &sentences::comparison(&found));
        }
        let report = ComparisonReport::new(self.lineup.scenarios, &found, console);
        let report = tally.end(report, self.lineup.len())?;
        drop(found);
        console.rest();
        console.warn(&report.warnings_of_samples());
        folder.save(&report, output, console)?;
        if output.file().is_some() {
            console.kept(journal.finish_with(report.results(), output.format())?);
            return Ok(());
        }
        journal.discard()?;
        if output.is_given() { output.present(console, report.results(), &[]) } else { Ok(()) }
    }
}
