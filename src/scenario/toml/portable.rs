//! A scenario's text together with the files that it names, so that both can be moved.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use sha2::{Digest, Sha256};

use super::values::{NAME_FIELD, PATH_FIELD};
use crate::diagnostic::{Error, Place, Result};
use crate::scenario::key::file::{FileFormat, NamedFile};
use crate::scenario::{Key, Scenario, Value};

/// A file's name as its user wrote it, where it is, and the hash of its content.
fn identity(value: &Value) -> Option<(&str, &Path, [u8; 32])> {
    match value {
        Value::File(file) => Some((&file.name, &file.path, file.digest)),
        Value::TunerFile(file) => Some((&file.name, &file.path, file.digest)),
        _ => None,
    }
}

impl<T: FileFormat> NamedFile<T> {
    /// The bytes that it was loaded from, read again.
    fn bytes(&self) -> Result<Vec<u8>> {
        let bytes = T::read(&self.path)?;
        if Sha256::digest(&bytes)[..] == self.digest {
            return Ok(bytes);
        }
        let error = Error::input("the file has changed since it was read", "run the study again");
        Err(error.at(&Place::new(self.path.display())))
    }
}

/// The ending and the content of a copy. A network whose file is gone is written from memory.
fn copy_of(value: &Value) -> Result<(&'static str, Vec<u8>)> {
    match value {
        Value::File(file) if file.is_in_memory => Ok(("", file.data.to_text().into_bytes())),
        Value::File(file) => Ok(match file.bytes() {
            Ok(bytes) => ("", bytes),
            Err(_) => (".ts", file.data.to_text().into_bytes()),
        }),
        Value::TunerFile(file) => Ok(("", file.bytes()?)),
        _ => Ok(("", Vec::new())),
    }
}

/// A file's relative path, with `/` between its parts, and its content.
type FileCopy = (String, Vec<u8>);

impl Scenario {
    /// The scenario as a file that has only relative paths, and the path and content of each
    /// file that it names. Written into any one folder, they give this scenario's results.
    pub fn to_portable(&self) -> Result<(String, Vec<FileCopy>)> {
        self.portable_in("scenario-files")
    }

    /// The same, with the copies in `subfolder`. Networks from memory lie beside the text.
    pub(crate) fn portable_in(&self, subfolder: &str) -> Result<(String, Vec<FileCopy>)> {
        let (mut copies, mut paths, mut taken) = (Vec::new(), HashMap::new(), HashSet::new());
        for value in Key::ALL.iter().flat_map(|&key| self.extremes(key)) {
            let Some((_, path, digest)) = identity(&value) else { continue };
            if paths.contains_key(&(path.to_owned(), digest)) {
                continue;
            }
            let (ending, content) = copy_of(&value)?;
            let name = path.file_name().unwrap_or_default().to_string_lossy() + ending;
            // The name stays, as it tells the number of ports. Namesakes get folders of their own.
            let numbered = (1..).map(|number| match number {
                _ if value.file().is_some_and(|file| file.is_in_memory) && number == 1 => {
                    name.to_string()
                }
                1 => format!("{subfolder}/{name}"),
                _ => format!("{subfolder}/{number}/{name}"),
            });
            let free =
                numbered.into_iter().find(|candidate| taken.insert(candidate.to_lowercase()));
            let free = free.unwrap_or_default();
            paths.insert((path.to_owned(), digest), free.clone());
            copies.push((free, content));
        }
        let text = self.with_paths(|path, digest| paths[&(path.to_owned(), digest)].clone());
        Ok((text, copies))
    }

    /// Like [`Scenario::to_toml`], but read back it calls its files by the same names in results.
    #[cfg(feature = "cli")]
    pub(crate) fn to_toml_keeping_names(&self) -> String {
        self.with_paths(|path, _| path.to_string_lossy().into_owned())
    }

    /// The text with each file at the path that `path_of` gives it.
    fn with_paths(&self, path_of: impl Fn(&Path, [u8; 32]) -> String) -> String {
        self.resolved(&|key, value| {
            let Some((name, path, digest)) = identity(value) else { return key.to_toml(value) };
            let path = path_of(path, digest);
            // Only a key that varies has a column, in which the name shows.
            if name == path || !self.is_varied(key) {
                return path.into();
            }
            let fields = [(PATH_FIELD, path), (NAME_FIELD, name.into())];
            toml::Table::from_iter(fields.map(|(field, text)| (field.into(), text.into()))).into()
        })
    }
}
