//! A file that a scenario names.

use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::diagnostic::Result;
use crate::input::Touchstone;
use crate::input::tuner::TunerCalibration;

/// What a named file can hold.
pub(crate) trait FileFormat: Sized {
    /// The file's bytes, within this format's size limit.
    fn read(path: &Path) -> Result<Vec<u8>>;

    fn parse(bytes: &[u8], name: &str) -> Result<Self>;
}

impl FileFormat for Touchstone {
    fn read(path: &Path) -> Result<Vec<u8>> {
        Self::read(path)
    }

    fn parse(bytes: &[u8], name: &str) -> Result<Self> {
        Self::from_bytes(bytes, name)
    }
}

impl FileFormat for TunerCalibration {
    fn read(path: &Path) -> Result<Vec<u8>> {
        Self::read(path)
    }

    fn parse(bytes: &[u8], name: &str) -> Result<Self> {
        Self::from_bytes(bytes, name)
    }
}

/// A file that a scenario names, with its content.
#[derive(Debug)]
pub(crate) struct NamedFile<T = Touchstone> {
    /// As the user wrote it.
    pub(crate) name: String,
    pub(crate) path: PathBuf,
    pub(crate) digest: [u8; 32],
    pub(crate) data: T,
    /// Whether no file holds it yet. `path` is then the name to save it under.
    pub(crate) is_in_memory: bool,
}

impl<T> PartialEq for NamedFile<T> {
    fn eq(&self, other: &Self) -> bool {
        self.digest == other.digest && self.name == other.name
    }
}

impl<T: FileFormat> NamedFile<T> {
    pub(crate) fn load(name: &str, folder: &Path) -> Result<Self> {
        Self::load_from(folder.join(name), name)
    }

    /// Loads the file at `path`, which results call `name`.
    pub(crate) fn load_from(path: PathBuf, name: &str) -> Result<Self> {
        let bytes = T::read(&path)?;
        let data = T::parse(&bytes, &path.to_string_lossy())?;
        let path = std::path::absolute(&path).unwrap_or(path);
        let digest = Sha256::digest(&bytes).into();
        Ok(Self { name: name.into(), path, digest, data, is_in_memory: false })
    }
}

/// The most characters of a network's name in its file's name.
const LONGEST_STEM: usize = 40;

impl NamedFile {
    /// A network that came from no file. Its file's name holds the start of its hash, so that it is
    /// never taken for the file that the network was read from and may since differ from.
    pub(crate) fn in_memory(data: Touchstone) -> Self {
        let name = data.name();
        let digest: [u8; 32] = Sha256::digest(data.to_text()).into();
        let portable = |c: char| if c.is_alphanumeric() { c } else { '_' };
        let stem: String = name.chars().take(LONGEST_STEM).map(portable).collect();
        let [a, b, c, d, ..] = digest;
        let path = format!("{stem}-{:08x}.ts", u32::from_be_bytes([a, b, c, d])).into();
        Self { name, path, digest, data, is_in_memory: true }
    }
}
