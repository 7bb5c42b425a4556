//! The folder of a verification, whose files appear all together or not at all.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use tempfile::TempDir;

use super::file::{digest_at, first_free, is_same, sync, sync_folder, unwritable};
use super::lock::{self, FolderLock};
use super::metadata;
use crate::diagnostic::{Error, Result};

pub(crate) const RESULTS: &str = "results.csv";
pub(crate) const SUMMARY: &str = "summary.json";

/// That of an earlier `sweep` into the folder, which goes where its results go.
const SIDECAR: &str = "results.csv.meta.json";

/// The part of a summary that lists its run's other files.
#[derive(Default, Deserialize)]
struct Listing {
    files: Vec<String>,
}

/// Files on their way into a folder.
pub(crate) struct StagedFolder<'a> {
    folder: &'a Path,
    stage: TempDir,
    /// In the order that they were made.
    pub(super) files: Vec<String>,
}

impl<'a> StagedFolder<'a> {
    pub(crate) fn new(folder: &'a Path) -> Result<Self> {
        fs::create_dir_all(folder).map_err(unwritable(folder))?;
        let stage = tempfile::Builder::new().prefix(".rollett-").tempdir_in(folder);
        let stage = stage.map_err(|error| unwritable(folder)(error.kind().into()))?;
        Ok(Self { folder, stage, files: Vec::new() })
    }

    /// A new file, and the name that it will have.
    pub(crate) fn create(&mut self, name: &str) -> Result<(File, PathBuf)> {
        let path = self.folder.join(name);
        let file = File::create(self.stage.path().join(name)).map_err(unwritable(&path))?;
        self.files.push(name.into());
        Ok((file, path))
    }

    pub(crate) fn write(&mut self, name: &str, text: &str) -> Result<()> {
        let (mut file, path) = self.create(name)?;
        file.write_all(text.as_bytes()).map_err(unwritable(&path))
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
        let is_there = |name: &&str| {
            let is_plain_name = Path::new(name).file_name() == Some(name.as_ref());
            is_plain_name && folder.join(name).symlink_metadata().is_ok()
        };
        let names = listing.files.iter().chain(&self.files).map(String::as_str);
        let earlier: BTreeSet<&str> = names.chain([SIDECAR]).filter(is_there).collect();
        let is_unchanged = |name: &&str| {
            let path = folder.join(name);
            !path.is_symlink() && File::open(stage.join(name)).is_ok_and(|new| is_same(&new, &path))
        };
        let differs = !earlier.iter().all(is_unchanged);
        let kept = differs.then(|| first_free(|number| folder.join(format!("earlier-{number}"))));
        if let Some(kept) = &kept {
            fs::create_dir(kept).map_err(unwritable(kept))?;
            shift(earlier, folder, kept).inspect_err(|_| drop(fs::remove_dir(kept)))?;
        }
        shift(self.files.iter().map(String::as_str), stage, folder)?;
        sync_folder(folder);
        Ok(kept)
    }
}

/// Moves all of these files or none: Windows refuses to move one that a spreadsheet has open.
fn shift<'n>(names: impl IntoIterator<Item = &'n str>, from: &Path, to: &Path) -> Result<()> {
    let mut moved = Vec::new();
    // Where case does not matter, a file may have gone already under another spelling.
    for name in names.into_iter().filter(|name| from.join(name).symlink_metadata().is_ok()) {
        if let Err(error) = fs::rename(from.join(name), to.join(name)) {
            moved.into_iter().for_each(|name| drop(fs::rename(to.join(name), from.join(name))));
            return Err(Error::io("move", from.join(name).display(), &error));
        }
        moved.push(name);
    }
    Ok(())
}
