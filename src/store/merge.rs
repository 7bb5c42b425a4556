//! Shares a sweep out among shards, and joins them again.

use std::collections::HashMap;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::destination::resolved;
use super::metadata::{FORMAT, Sidecar};
use super::shard::{Label, Shard};
use crate::diagnostic::{Error, Place, Result, quoted};
use crate::input::delimited::DelimitedReader;
use crate::input::text;
use crate::scenario::Scenario;
use crate::study::Verdict;
use crate::table::{Cell, Column, Content, Layout};
use crate::units::number::counted;

impl Shard {
    /// Its share of a sweep's `points`, counted from 0.
    pub(crate) fn range(self, points: u64) -> Range<u64> {
        let edge = |number: u32| u64::from(number) * points / u64::from(self.count);
        edge(self.number - 1)..edge(self.number)
    }

    /// Its extra column.
    pub(crate) fn column(self, scenario: &Scenario) -> Column {
        let (points, run) = (scenario.point_count(), scenario.fingerprint());
        let name = format!("point (shard {self} of {points} in run {run} format {FORMAT})");
        Column::new(name, Content::Count)
    }
}

impl Label {
    /// What all shards of one run have in common.
    fn family(&self) -> (&str, u32, u32, &[String]) {
        (&self.run, self.shard.count, self.points, &self.names)
    }
}

fn refusal(path: &Path, message: impl Into<String>, remedy: impl Into<String>) -> Error {
    Error::input(message, remedy).at(&Place::new(path.display()))
}

fn open(path: &Path) -> Result<(Label, DelimitedReader<'static>)> {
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
            "this is not a shard: its header does not end with \"point (shard I/N …)\"",
            "give only the CSV files that sweep --shard wrote, unchanged",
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
        listed.sort();
        files.extend(listed);
    }
    Ok(files)
}

/// Whether a sweep could have put this text, which is of the right type, in a column.
fn can_hold(name: &str, text: &str) -> bool {
    match name {
        "verdict" => {
            [Verdict::Holds, Verdict::Undecided, Verdict::Fails].map(Verdict::name).contains(&text)
        }
        "trials" | "failed" | "bound_pct" | "bound_low_pct" | "bound_high_pct" | "within_pct" => {
            !text.is_empty()
        }
        _ => true,
    }
}

/// Every shard of one run, in order.
pub(crate) struct Shards {
    parts: Vec<(PathBuf, Label)>,
    pub(crate) columns: Vec<Column>,
}

impl Shards {
    /// Refuses a foreign, doubled, missing or incomplete shard.
    pub(crate) fn gather(paths: &[PathBuf]) -> Result<Self> {
        let labelled = |path: PathBuf| open(&path).map(|(label, _)| (path, label));
        let mut parts: Vec<_> = files(paths)?.into_iter().map(labelled).collect::<Result<_>>()?;
        let mut kin = HashMap::new();
        parts.iter().for_each(|part| *kin.entry(part.1.family()).or_insert(0usize) += 1);
        let (model_path, model) = (parts
            .iter()
            .rev()
            .max_by_key(|part| kin[&part.1.family()])
            .cloned())
        .ok_or_else(|| {
            Error::input("there are no shards", "name their files, or the folder that holds them")
        })?;
        if let Some((path, label)) = parts.iter().find(|part| part.1.family() != model.family()) {
            let message = format!(
                "shard {} of run {} is foreign: {} is shard {} of run {}",
                label.shard,
                quoted(&label.run),
                model_path.display(),
                model.shard,
                quoted(&model.run)
            );
            return Err(refusal(
                path,
                message,
                "make all shards with one scenario, seed, release and N",
            ));
        }
        parts.sort_by_key(|part| part.1.shard.number);
        if let Some(pair) = parts.windows(2).find(|pair| pair[0].1 == pair[1].1) {
            let message = format!(
                "shard {} is doubled: {} holds it too",
                pair[1].1.shard,
                pair[0].0.display()
            );
            return Err(refusal(&pair[1].0, message, "give each shard once"));
        }
        let count = model.shard.count;
        let is_missing =
            |number: &u32| parts.binary_search_by_key(number, |p| p.1.shard.number).is_err();
        let missing: Vec<String> = (1..=count)
            .filter(is_missing)
            .take(10)
            .map(|number| format!("{number}/{count}"))
            .collect();
        if !missing.is_empty() {
            let extent = counted(u64::from(count) - parts.len() as u64, "shard");
            let message = format!("{extent} missing: {}", missing.join(", "));
            return Err(Error::input(
                message,
                "run sweep with --shard for each, and give its file too",
            ));
        }
        let names: Vec<&str> = model.names.iter().map(String::as_str).collect();
        let layout = Layout::from_header(&names).ok_or_else(|| {
            refusal(
                &model_path,
                "the shard's columns are not those of a sweep",
                "use the file as sweep wrote it",
            )
        })?;
        let shards = Self { parts, columns: layout.sweep_columns() };
        // A trial pass, so that a damaged shard is found before any row is written.
        shards.rows(|_| Ok(()))?;
        Ok(shards)
    }

    /// The sidecar of the whole run, if a shard has its own.
    pub(crate) fn sidecar(&self) -> Option<Sidecar> {
        self.parts.iter().find_map(|(path, label)| {
            let own = Sidecar::of_file(&resolved(path))
                .filter(|own| own.provenance.fingerprint == label.run)?;
            Some(Sidecar { shard: None, ..own })
        })
    }

    /// Hands `take` the rows of the unsharded sweep.
    pub(crate) fn rows(&self, mut take: impl FnMut(&[Cell]) -> Result<()>) -> Result<()> {
        for (path, label) in &self.parts {
            let (mut table, mut expected) = (open(path)?.1, label.shard.range(label.points.into()));
            let remedy = format!("run sweep with --shard {} again", label.shard);
            while let Some(row) = table.next_row()? {
                let point = expected.next().map(|index| (index + 1).to_string());
                if row.cells.len() != label.names.len() + 1 || row.cells.last() != point.as_ref() {
                    let message = "this row is cut short, or is not the shard's next point";
                    return Err(Error::input(message, remedy).at(&table.place.line(row.line)));
                }
                let typed = |(column, text): (&Column, &String)| {
                    let is_ours = can_hold(&column.name, text);
                    column.read_back(text).filter(|_| is_ours).ok_or_else(|| {
                        let message = format!(
                            "{} is {}, which is not as sweep wrote it",
                            column.name,
                            quoted(text)
                        );
                        Error::input(message, &remedy).at(&table.place.line(row.line))
                    })
                };
                take(&self.columns.iter().zip(&row.cells).map(typed).collect::<Result<Vec<_>>>()?)?;
            }
            if table.warning().is_some() {
                return Err(refusal(path, "the shard is no longer in UTF-8", remedy));
            }
            if !expected.is_empty() {
                let lack = counted(expected.end - expected.start, "row");
                return Err(refusal(
                    path,
                    format!("shard {} lacks its last {lack}", label.shard),
                    remedy,
                ));
            }
        }
        Ok(())
    }
}
