//! Joins shards into the table of the whole run.

use std::path::{Path, PathBuf};

use super::design_rows::{self, DesignRows};
use super::metadata::Sidecar;
use super::shard::{Label, ShardOf};
use super::shard_files::{gather, open, paths_of, refusal, sidecar_of};
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result, quoted};
use crate::study::compare::cost::pareto_front;
use crate::study::compare::lineup::Lineup;
use crate::study::{Comparison, Verdict};
use crate::table::compare::ComparisonLayout;
use crate::table::{Cell, Column, Kind, Layout, Measure, Table, find};
use crate::units::number::counted;

/// Whether a run could have put this text, which is of the right type, in a column.
fn can_hold(column: &Column, text: &str) -> bool {
    use Measure::{Bound, BoundHigh, BoundLow, Failed, Trials, Within};
    match column.measure() {
        _ if column.is_passed() => true,
        Some(Measure::Verdict) => [Verdict::Holds, Verdict::Undecided, Verdict::Fails]
            .mapped(Verdict::name)
            .contains(&text),
        Some(Trials | Failed | Bound | BoundLow | BoundHigh | Within) => !text.is_empty(),
        _ => column.name() != design_rows::COST || !text.is_empty(),
    }
}

/// Every shard of one run, in order.
pub(crate) struct Shards {
    parts: Vec<(PathBuf, Label)>,
    pub(crate) command: ShardOf,
    /// The columns of the shards, without the rows' numbers.
    stored: Vec<Column>,
    /// How many of them the whole table has too.
    kept: usize,
    /// For a comparison with a cost, whether each design is on the Pareto front.
    front: Option<Vec<bool>>,
}

impl Shards {
    /// Refuses a foreign, doubled, missing or incomplete shard.
    pub(crate) fn gather(paths: &[PathBuf]) -> Result<Self> {
        let parts = gather(paths)?;
        let (path, Label { command, names, .. }) = &parts[0];
        let columns = match command {
            ShardOf::Sweep => {
                Layout::from_header(&Vec::from_iter(names.iter().map(|name| &**name)))
                    .map(|layout| (layout.sweep_columns(), false))
            }
            ShardOf::Compare => design_rows::columns_named(names),
        };
        let (stored, has_cost) = columns.ok_or_else(|| {
            let message = format!("the shard's columns are not those of {}", command.result_name());
            refusal(path, message, format!("use the file as {command} wrote it"))
        })?;
        let is_comparison = *command == ShardOf::Compare;
        let kept = stored.len() - usize::from(is_comparison) - usize::from(has_cost);
        let bound_at = find(&stored, Measure::Bound).unwrap_or(0);
        let shards = Self { command: *command, parts, stored, kept, front: None };
        // This pass also finds a damaged shard before any row is written.
        let mut places = Vec::new();
        shards.stored_rows(&mut |cells| {
            if is_comparison {
                let bound = design_rows::bound_of(cells, bound_at).ok_or(RowFailure::Altered)?;
                places.extend(cells[kept].number().map(|cost| [cost, bound]));
            }
            Ok(())
        })?;
        Ok(Self { front: has_cost.then(|| pareto_front(&places)), ..shards })
    }

    /// The sidecar of the whole run, from the first shard that has one.
    pub(crate) fn sidecar(&self) -> Option<Sidecar> {
        let mut runs: Vec<&str> = self.parts.iter().map(|(_, label)| &*label.run).collect();
        runs.dedup();
        let first = runs.into_iter().find_map(|run| sidecar_of(run, &self.parts))?;
        Some(Sidecar { shard: None, ..first })
    }

    pub(crate) fn paths(&self) -> Vec<&Path> {
        paths_of(&self.parts)
    }

    /// The columns of the whole table.
    pub(crate) fn columns(&self) -> Vec<Column> {
        let pareto = self.front.as_ref().map(|_| ComparisonLayout::pareto_column());
        self.stored[..self.kept].iter().cloned().chain(pareto).collect()
    }

    /// Hands `take` the rows of the whole table.
    pub(crate) fn rows(&self, mut take: impl FnMut(&[Cell]) -> Result<()>) -> Result<()> {
        let mut front = self.front.iter().flatten().copied().map(ComparisonLayout::pareto_cell);
        self.stored_rows(&mut |cells| {
            cells.truncate(self.kept);
            cells.extend(front.next());
            take(cells).map_err(RowFailure::Other)
        })
    }

    /// The whole table of a comparison, which is short enough to hold. `None` for a sweep.
    pub(crate) fn table_of_comparison(&self) -> Result<Option<Table>> {
        if self.command != ShardOf::Compare {
            return Ok(None);
        }
        let claim =
            self.sidecar().map(|run| [run.provenance.limit_pct, run.provenance.coverage_pct]);
        let mut table =
            Table::new(Kind::Comparison, self.columns()).with_claim(claim.unwrap_or_default());
        self.rows(|row| {
            table.push(row.iter().cloned());
            Ok(())
        })?;
        Ok(Some(table))
    }

    /// The comparison that a whole run of `lineup` would have given.
    pub(crate) fn comparison(&self, lineup: &Lineup<'_>) -> Result<Comparison> {
        let (rows, mut candidates) =
            (DesignRows::of(lineup), Vec::with_capacity(lineup.len() as usize));
        self.stored_rows(&mut |cells| {
            candidates.push(rows.recall(candidates.len(), cells).ok_or(RowFailure::Altered)?);
            Ok(())
        })?;
        Comparison::of(lineup, candidates, &())
    }

    fn stored_rows(
        &self,
        take: &mut dyn FnMut(&mut Vec<Cell>) -> Result<(), RowFailure>,
    ) -> Result<()> {
        let (command, row_name) = (self.command, self.command.row_name());
        for (path, label) in &self.parts {
            let (mut table, mut expected) = (open(path)?.1, label.shard.range(label.rows.into()));
            let remedy = format!("run {command} with --shard {} again", label.shard);
            while let Some(row) = table.next_row()? {
                let refuse = |message: String| {
                    Error::input(message, &remedy).at(&table.place.line(row.line))
                };
                let number = expected.next().map(|index| (index + 1).to_string());
                if row.cells.len() != label.names.len() + 1 || row.cells.last() != number.as_ref() {
                    let problem = "this row is cut short, or is not the shard's next";
                    return Err(refuse(format!("{problem} {row_name}")));
                }
                let typed = |(column, text): (&Column, &String)| {
                    column.read_back(text).filter(|_| can_hold(column, text)).ok_or_else(|| {
                        let (name, text) = (column.name(), quoted(text));
                        refuse(format!("{name} is {text}, which is not as {command} wrote it"))
                    })
                };
                let cells = self.stored.iter().zip(&row.cells).map(typed);
                take(&mut cells.collect::<Result<_>>()?).map_err(|failure| match failure {
                    RowFailure::Altered => refuse(format!("this row is not as {command} wrote it")),
                    RowFailure::Other(error) => error,
                })?;
            }
            if table.warning().is_some() {
                return Err(refusal(path, "the shard is no longer in UTF-8", remedy));
            }
            if !expected.is_empty() {
                let lack = counted(expected.end - expected.start, "row");
                let message = format!("shard {} lacks its last {lack}", label.shard);
                return Err(refusal(path, message, remedy));
            }
        }
        Ok(())
    }
}

/// Why a stored row was not taken.
enum RowFailure {
    /// Its cells contradict each other or the scenario.
    Altered,
    /// A failure elsewhere, as in writing it.
    Other(Error),
}
