//! Reads the values of one scenario file, loading each file that they name only once.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use toml::de::{DeTable, DeValue};

use crate::diagnostic::{Error, Result};
use crate::scenario::key::declaration::Kind;
use crate::scenario::key::file::{FileFormat, NamedFile};
use crate::scenario::key::spelling::scalar;
use crate::scenario::{Key, Value};

/// The fields of a file that results call by another name than its path.
pub(super) const PATH_FIELD: &str = "path";
pub(super) const NAME_FIELD: &str = "name";

/// Reads values whose paths are relative to one folder.
pub(crate) struct ValueReader<'a> {
    pub(crate) folder: &'a Path,
    /// The files so far, by their key, path and name.
    files: HashMap<(usize, [String; 2]), Value>,
}

impl<'a> ValueReader<'a> {
    pub(crate) fn new(folder: &'a Path) -> Self {
        Self { folder, files: HashMap::new() }
    }

    pub(crate) fn read(&mut self, key: Key, written: &DeValue<'_>) -> Result<Value> {
        let kind = &key.declaration().kind;
        if !matches!(kind, Kind::File | Kind::TunerFile) {
            return key.read(written, self.folder);
        }
        let [path, name] = match written.as_table() {
            Some(fields) => path_and_name(fields)?,
            None => [scalar(written)?, scalar(written)?],
        };
        let entry = (key as usize, [path, name]);
        if let Some(known) = self.files.get(&entry) {
            return Ok(known.clone());
        }
        let value = match &entry.1 {
            [path, name] if path == name => key.read(&DeValue::String(path.into()), self.folder)?,
            names if matches!(kind, Kind::File) => Value::File(self.renamed(names)?),
            names => Value::TunerFile(self.renamed(names)?),
        };
        self.files.insert(entry, value.clone());
        Ok(value)
    }

    fn renamed<T: FileFormat>(&self, [path, name]: &[String; 2]) -> Result<Arc<NamedFile<T>>> {
        Ok(NamedFile { name: name.clone(), ..NamedFile::load(path, self.folder)? }.into())
    }
}

fn path_and_name(fields: &DeTable<'_>) -> Result<[String; 2]> {
    match (fields.get(PATH_FIELD), fields.get(NAME_FIELD), fields.len()) {
        (Some(path), Some(name), 2) => Ok([scalar(path.get_ref())?, scalar(name.get_ref())?]),
        _ => Err(Error::input(
            "this table does not name a file",
            "give a path in quotes, or { path, name }; lists go under [sweep]",
        )),
    }
}
