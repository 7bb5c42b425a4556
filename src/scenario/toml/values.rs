//! Reads the values of one scenario file, loading each file that they name only once.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use toml::de::{DeTable, DeValue};

use crate::diagnostic::{Error, Result};
use crate::scenario::key::declaration::Kind;
use crate::scenario::key::file::NamedFile;
use crate::scenario::key::spelling::scalar;
use crate::scenario::{Key, Value};

/// The fields of a file that results call by another name than its path.
pub(super) const PATH_FIELD: &str = "path";
pub(super) const NAME_FIELD: &str = "name";

/// Gives the file that a path in a scenario's text stands for.
pub(crate) type Locate<'a> = &'a dyn Fn(&str) -> Result<PathBuf>;

/// Reads the values of one scenario's text.
pub(crate) struct ValueReader<'a> {
    locate: Locate<'a>,
    /// The files so far, by their key, path and name.
    files: HashMap<(&'static str, [String; 2]), Value>,
}

impl<'a> ValueReader<'a> {
    pub(crate) fn new(locate: Locate<'a>) -> Self {
        Self { locate, files: HashMap::new() }
    }

    pub(crate) fn read(&mut self, key: Key, written: &DeValue<'_>) -> Result<Value> {
        if !key.names_a_file() {
            return key.read(written, Path::new(""));
        }
        let [path, name] = match written.as_table() {
            Some(fields) => path_and_name(fields)?,
            None => [scalar(written)?, scalar(written)?],
        };
        let entry = (key.name(), [path, name]);
        if let Some(known) = self.files.get(&entry) {
            return Ok(known.clone());
        }
        let [path, name] = &entry.1;
        let path = (self.locate)(path)?;
        let value = match key.declaration().kind {
            Kind::File => Value::File(NamedFile::load_from(path, name)?.into()),
            _ => Value::TunerFile(NamedFile::load_from(path, name)?.into()),
        };
        self.files.insert(entry, value.clone());
        Ok(value)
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
