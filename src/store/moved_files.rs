//! Finds the files that a stored run read, after they or its results have moved.
//!
//! A sidecar holds each file's absolute path on the machine of the run. The run's fingerprint covers
//! the content of all its files together, so a choice of files is proved by reading the scenario
//! with them and comparing the fingerprints. A file's name and place prove nothing.

use std::cell::RefCell;
use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::destination::folder_of;
use super::file::digest_at;
use crate::diagnostic::{Error, Result};
use crate::scenario::Locate;
use crate::sorting::CompactSort;

/// The most combinations that are tried where several files have namesakes.
const MOST_COMBINATIONS: usize = 256;

/// The most files that a message lists.
const MOST_LISTED: usize = 10;

/// A path in a stored scenario, and the files that it may stand for.
struct StoredFile {
    path: String,
    /// No two have the same content. The file at the stored path comes first, if there is one.
    candidates: Vec<PathBuf>,
}

/// Which candidate an attempt takes for each file.
#[derive(Clone, Copy)]
enum Choice {
    /// The combination with this number, where the first file's candidate changes fastest.
    Combination(usize),
    /// The best one that is not at the stored path, for when every file there has been replaced.
    Moved,
}

impl Choice {
    fn candidate_of<'a>(self, file: &'a StoredFile, earlier: &[StoredFile]) -> Option<&'a PathBuf> {
        let candidates = &file.candidates;
        match self {
            Self::Combination(number) => {
                candidates.get((number / combinations(earlier)).checked_rem(candidates.len())?)
            }
            Self::Moved => {
                let moved = candidates.iter().find(|path| *path != Path::new(&file.path));
                moved.or(candidates.first())
            }
        }
    }
}

fn combinations(files: &[StoredFile]) -> usize {
    files.iter().fold(1, |count, file| count.saturating_mul(file.candidates.len().max(1)))
}

/// The ends of a path from any system, the shortest first: `a.s2p`, `data/a.s2p`, and so on.
fn tails(stored: &str) -> Vec<PathBuf> {
    let parts = stored.rsplit(['/', '\\']).filter(|part| !matches!(*part, "" | "."));
    let names = parts.take_while(|part| *part != ".." && !part.ends_with(':'));
    let mut tails: Vec<PathBuf> = Vec::new();
    for name in names {
        tails.push(tails.last().map_or_else(|| name.into(), |tail| Path::new(name).join(tail)));
    }
    tails
}

fn subfolders(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut found: Vec<PathBuf> =
        entries.map(|entry| entry.path()).filter(|p| p.is_dir()).collect();
    found.compact_sort();
    found
}

/// The folders of the results, their parents and the working folder, and then the folders in which
/// a report there keeps its copies.
fn folders_around(results: &[&Path]) -> Vec<PathBuf> {
    let real = |folder: &Path| fs::canonicalize(folder).ok();
    let mut folders: Vec<PathBuf> =
        results.iter().filter_map(|path| real(folder_of(path))).collect();
    let parents: Vec<PathBuf> = folders.iter().filter_map(|f| f.parent().map(Into::into)).collect();
    folders.extend(parents.into_iter().chain(real(Path::new("."))));
    let mut seen = HashSet::new();
    folders.retain(|folder| seen.insert(folder.clone()));
    let holds_copies = |folder: &PathBuf| {
        let name = folder.file_name().unwrap_or_default().to_string_lossy();
        name.starts_with("scenario-") && name.ends_with("-files")
    };
    let copies = folders.iter().flat_map(|folder| subfolders(folder)).filter(holds_copies);
    let copies: Vec<PathBuf> =
        copies.flat_map(|f| [vec![f.clone()], subfolders(&f)].concat()).collect();
    [folders, copies].concat()
}

impl StoredFile {
    /// A file that shares more of the stored path's end comes before one that shares less.
    fn look_up(path: &str, folders: &[PathBuf]) -> Self {
        let tails = tails(path);
        let moved = tails.iter().rev().flat_map(|tail| folders.iter().map(move |f| f.join(tail)));
        let mut contents = HashSet::new();
        let is_new = |candidate: &PathBuf| {
            candidate.is_file() && digest_at(candidate).is_ok_and(|digest| contents.insert(digest))
        };
        let candidates = [path.into()].into_iter().chain(moved).filter(is_new).collect();
        Self { path: path.into(), candidates }
    }

    /// Where in `folder` it is found first: under its name, with as many folders as tell it from
    /// the `others`.
    fn place_in(&self, folder: &Path, others: &[Self]) -> PathBuf {
        let is_distinct = |tail: &&PathBuf| {
            others.iter().all(|other| other.path == self.path || !tails(&other.path).contains(tail))
        };
        let tails = tails(&self.path);
        folder.join(tails.iter().find(is_distinct).or(tails.last()).cloned().unwrap_or_default())
    }
}

/// What `read` gives with the first choice of files that it accepts. `read` returns `None` if the
/// files do not give the run's fingerprint, and so does this if the run names no file.
///
/// The files are looked for around `results`, which are the paths of a table or of its shards.
pub(super) fn search<T>(
    results: &[&Path],
    read: impl Fn(Locate<'_>) -> Result<Option<T>>,
) -> Result<Option<T>> {
    let folders = folders_around(results);
    let files = RefCell::new(Vec::<StoredFile>::new());
    let attempt = |choice: Choice| {
        read(&|path| {
            let mut files = files.borrow_mut();
            let position = files.iter().position(|file| file.path == path).unwrap_or_else(|| {
                files.push(StoredFile::look_up(path, &folders));
                files.len() - 1
            });
            let candidate = choice.candidate_of(&files[position], &files[..position]);
            candidate.cloned().ok_or_else(|| not_found(&files, results))
        })
    };
    match attempt(Choice::Combination(0)) {
        Ok(Some(found)) => return Ok(Some(found)),
        outcome if files.borrow().is_empty() => return outcome,
        _ => {}
    }
    let is_worth_trying = |number: &usize| {
        let files = files.borrow();
        *number < combinations(&files) && files.iter().all(|file| !file.candidates.is_empty())
    };
    let others = (1..MOST_COMBINATIONS).take_while(is_worth_trying).map(Choice::Combination);
    // A namesake that cannot even be read is only one more wrong file.
    let found =
        [Choice::Moved].into_iter().chain(others).find_map(|choice| attempt(choice).ok()?);
    found.map(Some).ok_or_else(|| not_found(&files.borrow(), results))
}

/// Names the missing files, or all of them if none is missing, and says where each should be put.
fn not_found(files: &[StoredFile], results: &[&Path]) -> Error {
    fn listed(items: impl Iterator<Item = String>) -> String {
        let mut items: Vec<String> = items.take(MOST_LISTED + 1).collect();
        items.iter_mut().skip(MOST_LISTED).for_each(|item| *item = "and more".into());
        items.join(", ")
    }
    let mut wanted: Vec<&StoredFile> = files.iter().filter(|f| f.candidates.is_empty()).collect();
    let message = if wanted.is_empty() {
        wanted.extend(files);
        let tried = files.iter().flat_map(|file| &file.candidates);
        format!(
            "a file that the scenario names has changed since the run, whose fingerprint does not fit {}",
            listed(tried.map(|path| path.display().to_string()))
        )
    } else {
        let paths = listed(wanted.iter().map(|file| file.path.clone()));
        format!("cannot find {paths}, which the run read")
    };
    let folder = results.first().and_then(|path| path.parent()).unwrap_or(Path::new(""));
    let copy =
        |file: &&StoredFile| format!("{} to {}", file.path, file.place_in(folder, files).display());
    Error::input(
        message,
        format!("from the machine that made the run, copy {}", listed(wanted.iter().map(copy))),
    )
}
