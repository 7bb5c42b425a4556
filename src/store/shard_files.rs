//! Shares a run out among shards, and finds their files again.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::destination::resolved;
use super::identity::RunIdentity;
use super::metadata::{FORMAT, Provenance, Sidecar};
use super::shard::{Label, Shard, ShardOf};
use super::stored_scenarios::borrowed;
use crate::diagnostic::{Error, Place, Result, quoted};
use crate::input::delimited::DelimitedReader;
use crate::input::text;
use crate::sorting::CompactSort;
use crate::table::{Column, Content};
use crate::units::number::counted;

impl Shard {
    /// Its share of a run's `rows`, counted from 0.
    pub(crate) fn range(self, rows: u64) -> Range<u64> {
        let edge = |number: u32| u64::from(number) * rows / u64::from(self.count);
        edge(self.number - 1)..edge(self.number)
    }

    /// Its extra column.
    pub(crate) fn column(self, command: ShardOf, run: &RunIdentity<'_>) -> Column {
        let Provenance { points, fingerprint, .. } = &run.sidecar.provenance;
        let name = format!(
            "{} (shard {self} of {points} in run {fingerprint} format {FORMAT})",
            command.row_name()
        );
        Column::other(&name, crate::units::Unit::Plain, Content::Count)
    }
}

impl Label {
    /// What all shards of one run have in common, whatever its title.
    fn shape(&self) -> (ShardOf, u32, u32, &[String]) {
        (self.command, self.shard.count, self.rows, &self.names)
    }
}

/// The first sidecar that a shard with this fingerprint has.
pub(super) fn sidecar_of(run: &str, parts: &[(PathBuf, Label)]) -> Option<Sidecar> {
    let paths = parts.iter().filter(|(_, label)| label.run == run).map(|(path, _)| resolved(path));
    paths.filter_map(|path| Sidecar::of_file(&path)).find(|s| s.provenance.fingerprint == run)
}

pub(super) fn paths_of(parts: &[(PathBuf, Label)]) -> Vec<&Path> {
    parts.iter().map(|(path, _)| path.as_path()).collect()
}

/// Whether the sidecars of two fingerprints prove that the runs differ only in a title.
fn is_retitled([first, second]: [&str; 2], parts: &[(PathBuf, Label)]) -> Result<bool> {
    match sidecar_of(first, parts).zip(sidecar_of(second, parts)) {
        Some((first, second)) if first.titles() != second.titles() => {
            let scenarios = first.scenarios(&paths_of(parts)).map_err(|error| {
                error
                    .about("the shards have different titles, and their scenarios must be compared")
            })?;
            Ok(second.is_run_of(&borrowed(&scenarios)))
        }
        _ => Ok(false),
    }
}

/// Refuses a shard that is not of the same run as the `model`.
fn check_are_of_one_run(
    parts: &[(PathBuf, Label)],
    (model_path, model): &(PathBuf, Label),
) -> Result<()> {
    let mut accepted = HashSet::from([&model.run]);
    for (path, label) in parts {
        if label.shape() == model.shape()
            && (accepted.contains(&label.run) || is_retitled([&model.run, &label.run], parts)?)
        {
            accepted.insert(&label.run);
            continue;
        }
        let message = format!(
            "shard {} of run {} is foreign: {} is shard {} of run {}",
            label.shard,
            quoted(&label.run),
            model_path.display(),
            model.shard,
            quoted(&model.run)
        );
        let remedy = "make all shards with one scenario, seed and N; where only the title differs, \
            write them with -o and keep their .meta.json files beside them";
        return Err(refusal(path, message, remedy));
    }
    Ok(())
}

pub(super) fn refusal(path: &Path, message: impl Into<String>, remedy: impl Into<String>) -> Error {
    Error::input(message, remedy).at(&Place::new(path.display()))
}

pub(super) fn open(path: &Path) -> Result<(Label, DelimitedReader<'static>)> {
    let (source, place) = text::open(path)?;
    let is_header = |cells: &[String]| usize::from(Label::parse(cells).is_some());
    let table = DelimitedReader::open(source, place, None, (is_header, 1))?;
    match Label::parse(&table.header.cells) {
        Some((label, FORMAT)) => Ok((label, table)),
        Some((_, format)) => {
            Err(refusal(path, format!("the shard has format {format}"), "upgrade rollett"))
        }
        None => Err(refusal(
            path,
            "this is not a shard: its header does not end with \"(shard I/N …)\"",
            "give only the CSV files that sweep or compare wrote with --shard, unchanged",
        )),
    }
}

/// `paths`, with each folder's CSV files in its place. No shell on Windows expands `*.csv`.
fn files(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let (folders, mut files): (Vec<_>, Vec<_>) = paths.iter().cloned().partition(|p| p.is_dir());
    for folder in folders {
        let listed = fs::read_dir(&folder).and_then(|all| all.map(|one| Ok(one?.path())).collect());
        let mut listed: Vec<PathBuf> =
            listed.map_err(|e| Error::io("read", folder.display(), &e))?;
        // macOS leaves a hidden `._1.csv` beside `1.csv` on a shared disk.
        let is_hidden = |path: &Path| {
            path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
        };
        let is_csv = |path: &Path| path.extension().is_some_and(|e| e.eq_ignore_ascii_case("csv"));
        listed.retain(|path| is_csv(path) && !is_hidden(path));
        listed.compact_sort();
        files.extend(listed);
    }
    Ok(files)
}

/// Every shard of one run, in order. Refuses a foreign, doubled or missing one.
pub(super) fn gather(paths: &[PathBuf]) -> Result<Vec<(PathBuf, Label)>> {
    let labelled = |path: PathBuf| open(&path).map(|(label, _)| (path, label));
    let mut parts: Vec<_> = files(paths)?.into_iter().map(labelled).collect::<Result<_>>()?;
    let mut sizes = HashMap::new();
    parts.iter().for_each(|(_, label)| *sizes.entry((&label.run, label.shape())).or_insert(0) += 1);
    let commonest = parts.iter().rev().max_by_key(|(_, label)| sizes[&(&label.run, label.shape())]);
    let commonest = commonest.ok_or_else(|| {
        Error::input("there are no shards", "name their files, or the folder that holds them")
    })?;
    check_are_of_one_run(&parts, commonest)?;
    let model = commonest.1.clone();
    parts.compact_sort_by_key(|part| part.1.shard.number);
    if let Some(pair) = parts.windows(2).find(|pair| pair[0].1.shard == pair[1].1.shard) {
        let message =
            format!("shard {} is doubled: {} holds it too", pair[1].1.shard, pair[0].0.display());
        return Err(refusal(&pair[1].0, message, "give each shard once"));
    }
    let count = model.shard.count;
    let is_missing =
        |number: &u32| parts.binary_search_by_key(number, |p| p.1.shard.number).is_err();
    let missing: Vec<String> =
        (1..=count).filter(is_missing).take(10).map(|number| format!("{number}/{count}")).collect();
    if !missing.is_empty() {
        let extent = counted(u64::from(count) - parts.len() as u64, "shard");
        let message = format!("{extent} missing: {}", missing.join(", "));
        return Err(Error::input(
            message,
            format!("run {} with --shard for each, and give its file too", model.command),
        ));
    }
    Ok(parts)
}
