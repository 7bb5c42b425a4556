//! A file that a scenario names.

use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::diagnostic::Result;
use crate::input::Touchstone;

/// A Touchstone file that a scenario names.
#[derive(Debug)]
pub(crate) struct NamedFile {
    /// As the user wrote it.
    pub(crate) name: String,
    pub(crate) path: PathBuf,
    pub(crate) digest: [u8; 32],
    pub(crate) data: Touchstone,
}

impl PartialEq for NamedFile {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest && self.name == other.name
    }
}

impl NamedFile {
    pub(super) fn load(name: &str, folder: &Path) -> Result<Self> {
        let path = folder.join(name);
        let bytes = Touchstone::read(&path)?;
        let data = Touchstone::from_bytes(&bytes, &path.to_string_lossy())?;
        let path = std::path::absolute(&path).unwrap_or(path);
        Ok(Self { name: name.into(), path, digest: Sha256::digest(&bytes).into(), data })
    }
}
