//! The folder of a verification, whose files appear all together or not at all.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use tempfile::TempDir;

use super::file::{first_free, is_same, unwritable};
use super::metadata;
use crate::diagnostic::Result;

pub(crate) const RESULTS: &str = "results.csv";
pub(crate) const SUMMARY: &str = "summary.json";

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
    pub(crate) files: Vec<String>,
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

    /// Moves the files into the folder. If that would change anything, the earlier run's files
    /// move to a numbered subfolder first, so that each set stays whole. Returns that subfolder.
    pub(crate) fn install(self) -> Result<Option<PathBuf>> {
        let (stage, folder) = (self.stage.path(), self.folder);
        let listing: Listing = metadata::read(&folder.join(SUMMARY)).unwrap_or_default();
        let is_there = |name: &&String| {
            let is_plain_name = Path::new(name).file_name() == Some(name.as_ref());
            is_plain_name && folder.join(name).exists()
        };
        let earlier: BTreeSet<&String> =
            listing.files.iter().chain(&self.files).filter(is_there).collect();
        let differs = earlier.iter().any(|name| !is_same(&stage.join(name), &folder.join(name)));
        let kept = differs.then(|| first_free(|number| folder.join(format!("earlier-{number}"))));
        let shift = |name: &str, from: &Path, to: &Path| {
            fs::rename(from.join(name), to.join(name)).map_err(unwritable(&to.join(name)))
        };
        if let Some(kept) = &kept {
            fs::create_dir(kept).map_err(unwritable(kept))?;
            earlier.iter().try_for_each(|name| shift(name, folder, kept))?;
        }
        self.files.iter().try_for_each(|name| shift(name, stage, folder))?;
        Ok(kept)
    }
}
