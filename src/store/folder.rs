//! The folder of a verification or a comparison, whose files appear all together or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Component, Path, PathBuf};

use serde::Deserialize;
use tempfile::TempDir;

use super::destination::folder_of;
use super::file::{
    DRAFT_PREFIX, digest_at, first_free, is_same, rename, sync, sync_folder, unwritable,
};
use super::lock::{self, FolderLock};
use super::metadata;
pub(crate) use super::metadata::SUMMARY;
use crate::diagnostic::{Error, Result};
use crate::scenario::Scenario;
use crate::sorting::sorted_distinct;

pub(crate) const RESULTS: &str = "results.csv";
pub(crate) const SCENARIO: &str = "scenario.toml";

/// That of an earlier `sweep` into the folder, which goes where its results go.
const SIDECAR: &str = "results.csv.meta.json";

/// A file in each stage, which its run keeps locked. The system unlocks it if the run is killed.
const STAGE_LOCK: &str = ".in-use";

/// The random characters that end a stage's name.
const STAGE_NAME_LENGTH: usize = 6;

/// The part of a summary that lists its run's other files.
#[derive(Default, Deserialize)]
struct Listing {
    files: Vec<String>,
}

/// Files on their way into a folder.
pub(crate) struct StagedFolder<'a> {
    folder: &'a Path,
    /// Declared before the stage, and so closed before it is removed, as Windows and NFS need.
    _in_use: File,
    /// The hidden subfolder in which the files gather.
    stage: TempDir,
    /// In the order that they were made.
    pub(super) files: Vec<String>,
}

/// Removes the stages that killed runs have left in `folder`.
fn remove_abandoned_stages(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name();
        let ending = name.to_str().and_then(|name| name.strip_prefix(DRAFT_PREFIX));
        let is_stage = ending.is_some_and(|ending| ending.len() == STAGE_NAME_LENGTH)
            && entry.file_type().is_ok_and(|kind| kind.is_dir());
        let is_free = |lock: File| lock.try_lock().is_ok();
        if is_stage && lock::open(&entry.path().join(STAGE_LOCK)).is_ok_and(is_free) {
            // One that cannot be removed does no harm.
            fs::remove_dir_all(entry.path()).ok();
        }
    }
}

impl<'a> StagedFolder<'a> {
    pub(crate) fn new(folder: &'a Path) -> Result<Self> {
        fs::create_dir_all(folder).map_err(unwritable(folder))?;
        // Until the new stage is locked, another run would take it for an abandoned one.
        let _lock = FolderLock::acquire(folder);
        remove_abandoned_stages(folder);
        let mut builder = tempfile::Builder::new();
        let stage = builder.prefix(DRAFT_PREFIX).rand_bytes(STAGE_NAME_LENGTH).tempdir_in(folder);
        let stage = stage.map_err(|error| unwritable(folder)(error.kind().into()))?;
        let in_use = lock::open(&stage.path().join(STAGE_LOCK)).map_err(unwritable(folder))?;
        // Where this fails, so does another run's test of the lock, and the stage is left alone.
        in_use.try_lock().ok();
        Ok(Self { folder, _in_use: in_use, stage, files: Vec::new() })
    }

    /// A new file, and the name that it will have.
    pub(crate) fn create(&mut self, name: &str) -> Result<(File, PathBuf)> {
        let (path, staged) = (self.folder.join(name), self.stage.path().join(name));
        let file = fs::create_dir_all(folder_of(&staged)).and_then(|()| File::create(&staged));
        self.files.push(name.into());
        Ok((file.map_err(unwritable(&path))?, path))
    }

    pub(crate) fn write(&mut self, name: &str, content: impl AsRef<[u8]>) -> Result<()> {
        let (mut file, path) = self.create(name)?;
        file.write_all(content.as_ref()).map_err(unwritable(&path))
    }

    /// Writes a scenario with a copy of each file that it names, so that the folder can be moved.
    pub(crate) fn write_scenario(&mut self, name: &str, scenario: &Scenario) -> Result<()> {
        let stem = name.strip_suffix(".toml").unwrap_or(name);
        let (text, copies) = scenario.portable_in(&format!("{stem}-files"))?;
        self.write(name, text)?;
        for (path, content) in copies {
            // Two scenarios may hold the same network, whose file's name has its hash.
            if !self.files.contains(&path) {
                self.write(&path, content)?;
            }
        }
        Ok(())
    }

    /// The hash of the results, once they are written.
    pub(super) fn results_digest(&self) -> Option<String> {
        digest_at(&self.stage.path().join(RESULTS)).ok()
    }

    /// Moves the files into the folder. If that would change anything, the earlier run's files
    /// move to a numbered subfolder first, so that each set stays whole. Returns that subfolder.
    pub(crate) fn install(self) -> Result<Option<PathBuf>> {
        let (stage, folder) = (self.stage.path(), self.folder);
        for name in &self.files {
            let synced = lock::open(&stage.join(name)).and_then(|file| sync(&file));
            synced.map_err(unwritable(&folder.join(name)))?;
        }
        let _lock = FolderLock::acquire(folder);
        let listing: Listing = metadata::read(&folder.join(SUMMARY)).unwrap_or_default();
        let is_there =
            |name: &&str| is_within(folder, name) && folder.join(name).symlink_metadata().is_ok();
        let names = listing.files.iter().chain(&self.files).map(String::as_str);
        let earlier = sorted_distinct(names.chain([SIDECAR]).filter(is_there));
        let is_unchanged = |name: &&str| {
            let path = folder.join(name);
            !path.is_symlink() && File::open(stage.join(name)).is_ok_and(|new| is_same(&new, &path))
        };
        let is_led_astray = |name: &&String| !is_within(folder, name);
        if let Some(name) = self.files.iter().find(is_led_astray) {
            let message = format!("a link stands in the way of {}", folder.join(name).display());
            return Err(Error::input(message, "remove the link, or write elsewhere"));
        }
        let differs = !earlier.iter().all(is_unchanged);
        let kept = differs.then(|| first_free(|number| folder.join(format!("earlier-{number}"))));
        if let Some(kept) = &kept {
            fs::create_dir(kept).map_err(unwritable(kept))?;
            move_all(earlier, folder, kept).inspect_err(|_| drop(fs::remove_dir(kept)))?;
        }
        move_all(self.files.iter().map(String::as_str), stage, folder)?;
        sync_folder(folder);
        Ok(kept)
    }
}

/// Whether `name`, which a summary may have been edited to list, stays inside `folder`.
pub(crate) fn is_within(folder: &Path, name: &str) -> bool {
    let name = Path::new(name);
    name.file_name().is_some()
        && name.components().all(|part| matches!(part, Component::Normal(_)))
        && !subfolders_of(name).any(|subfolder| folder.join(subfolder).is_symlink())
}

/// The folders that a relative path leads through, the innermost first.
fn subfolders_of(name: &Path) -> impl Iterator<Item = &Path> {
    name.ancestors().skip(1).filter(|subfolder| !subfolder.as_os_str().is_empty())
}

/// Moves a file to the same place in another folder, and removes subfolders that it leaves empty.
fn move_file(name: &str, from: &Path, to: &Path) -> io::Result<()> {
    fs::create_dir_all(folder_of(&to.join(name)))?;
    rename(&from.join(name), &to.join(name))?;
    subfolders_of(name.as_ref()).for_each(|subfolder| drop(fs::remove_dir(from.join(subfolder))));
    Ok(())
}

/// Moves all of these files or none: Windows refuses to move one that a spreadsheet has open.
fn move_all<'n>(names: impl IntoIterator<Item = &'n str>, from: &Path, to: &Path) -> Result<()> {
    let mut moved = Vec::new();
    // Where case does not matter, a file may have gone already under another spelling.
    for name in names.into_iter().filter(|name| from.join(name).symlink_metadata().is_ok()) {
        if let Err(error) = move_file(name, from, to) {
            moved.into_iter().for_each(|name| drop(move_file(name, to, from)));
            return Err(Error::io("move", from.join(name).display(), &error));
        }
        moved.push(name);
    }
    Ok(())
}
