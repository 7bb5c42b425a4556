//! A scenario as a file, with the networks that it holds in memory.

use std::path::{Path, PathBuf};

use super::file::{unwritable, write_with};
use crate::diagnostic::Result;
use crate::scenario::Scenario;

impl Scenario {
    /// Writes [`Scenario::to_toml`] to `path`, and [`Scenario::files_in_memory`] beside it.
    /// Returns where an earlier, different scenario is kept.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Option<PathBuf>> {
        let write = |path: &Path, text: &str| {
            write_with(path, |out| out.write_all(text.as_bytes()).map_err(unwritable(path)))
        };
        for (name, text) in self.files_in_memory() {
            write(&path.as_ref().with_file_name(name), &text)?;
        }
        write(path.as_ref(), &self.to_toml())
    }
}
