//! The places that a scenario's text comes from.

use std::io::Read;
use std::path::Path;

use super::read;
use super::values::Locate;
use crate::diagnostic::{Error, Place, Result};
use crate::input::text;
use crate::scenario::Scenario;

/// The largest scenario file, in bytes. The longest list of designs fits in it.
const SIZE_LIMIT: u64 = 32 << 20;

impl Scenario {
    /// Reads a scenario file. Paths in it are relative to its folder.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let bytes = text::read_file(path, SIZE_LIMIT)?;
        Self::from_bytes(&bytes, &Place::new(path.display()), path.parent().unwrap_or(path))
    }

    /// Reads a scenario file's content, which messages call `name`. Paths in it are relative to
    /// the current folder.
    pub fn from_reader(source: impl Read, name: &str) -> Result<Self> {
        let (mut bytes, place) = (Vec::new(), Place::new(name));
        let read = source.take(SIZE_LIMIT + 1).read_to_end(&mut bytes);
        read.map_err(|error| Error::io("read", name, &error))?;
        text::check_size(bytes.len() as u64, SIZE_LIMIT, &place)?;
        Self::from_bytes(&bytes, &place, Path::new(""))
    }

    fn from_bytes(bytes: &[u8], place: &Place, folder: &Path) -> Result<Self> {
        read::scenario(&text::decode(bytes, place)?, place, &|path| Ok(folder.join(path)))
    }

    /// Reads a scenario's text. Paths in it are relative to the current folder.
    pub fn from_toml(toml: &str) -> Result<Self> {
        Self::from_toml_with(toml, &|path| Ok(path.into()))
    }

    /// Like [`Scenario::from_toml`], with each file where `locate` says that it is now.
    pub(crate) fn from_toml_with(toml: &str, locate: Locate<'_>) -> Result<Self> {
        let place = Place::new("scenario");
        text::check_size(toml.len() as u64, SIZE_LIMIT, &place)?;
        read::scenario(toml, &place, locate)
    }
}
