//! A scenario as a file, with the networks that it holds in memory.

use std::path::{Path, PathBuf};

use super::file::write_text;
use crate::diagnostic::Result;
use crate::scenario::Scenario;

impl Scenario {
    /// Writes [`Scenario::to_toml`] to `path`, and [`Scenario::files_in_memory`] beside it.
    /// Returns where an earlier, different scenario is kept.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Option<PathBuf>> {
        for (name, text) in self.files_in_memory() {
            write_text(&path.as_ref().with_file_name(name), &text)?;
        }
        write_text(path.as_ref(), &self.to_toml())
    }
}
