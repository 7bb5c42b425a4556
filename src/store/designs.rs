//! Reads a table of designs, which may be the result of an earlier comparison.
//!
//! A result calls each file by the name that the user gave it, which was relative to another folder.
//! The scenario that is stored with the result says which file that was.

use std::cell::{LazyCell, RefCell};
use std::fs;
use std::path::Path;

use super::destination::{folder_of, resolved};
use super::metadata::{SUMMARY, Sidecar};
use crate::diagnostic::{Error, Result, Warning, quoted};
use crate::input::TableSource;
use crate::scenario::{Designs, Key, Scenario, Value};

impl Designs {
    /// Reads a table whose columns are keys (`meter.noise`, with units in the cells) or their
    /// result columns (`meter.noise_pct`). The column `design` names the rows, and other columns
    /// pass through. An empty cell keeps the scenario's value.
    ///
    /// Paths are relative to the table. In a stored result of a comparison, a name that leads to no
    /// file stands for the file that the comparison read.
    pub fn read(source: TableSource<'_>) -> Result<Self> {
        let (table, folder) = (source.path().map(resolved), source.folder().to_owned());
        let stored = LazyCell::new(|| table.as_deref().map_or(Ok(Vec::new()), scenarios_beside));
        let warnings = RefCell::new(Vec::new());
        let mut designs = Self::read_with(source, &|key, name| {
            let of_run = stored.as_ref().map_err(Clone::clone).and_then(|s| file_in(s, key, name));
            if !folder.join(name).exists() {
                return of_run?.map_or_else(|| key.parse(name, &folder), Ok);
            }
            let beside = key.parse(name, &folder)?;
            if of_run.is_ok_and(|file| file.is_some_and(|file| file != beside)) {
                let message = format!(
                    "{} is used, and differs from the file of that name that the stored run read",
                    folder.join(name).display()
                );
                warnings.borrow_mut().push(Warning::new(
                    message,
                    "move this file away to use the one that the stored run read",
                ));
            }
            Ok(beside)
        })?;
        designs.warnings.append(&mut warnings.into_inner());
        Ok(designs)
    }
}

/// The scenarios in a table's sidecar, or else those of the report in its folder.
fn scenarios_beside(table: &Path) -> Result<Vec<Scenario>> {
    if let Some(sidecar) = Sidecar::of_file(table).filter(Sidecar::is_of_comparison) {
        return Ok(sidecar
            .scenarios(&[table])?
            .into_iter()
            .map(|(_, scenario)| scenario)
            .collect());
    }
    if !table.with_file_name(SUMMARY).is_file() {
        return Ok(Vec::new());
    }
    let is_scenario = |name: &str| {
        let number = name.strip_prefix("scenario").and_then(|rest| rest.strip_suffix(".toml"));
        number.is_some_and(|number| number.chars().all(|c| c == '-' || c.is_ascii_digit()))
    };
    let entries = fs::read_dir(folder_of(table)).into_iter().flatten().flatten();
    let files = entries.filter(|entry| entry.file_name().to_str().is_some_and(is_scenario));
    files.map(|entry| Scenario::from_file(entry.path())).collect()
}

/// The file that the scenarios give `key` under this name.
fn file_in(scenarios: &[Scenario], key: Key, name: &str) -> Result<Option<Value>> {
    let values = scenarios.iter().flat_map(|scenario| scenario.extremes(key));
    let mut named = values.filter(|value| *value != Value::Unset && key.show(value) == name);
    let first = named.next();
    if named.all(|other| Some(other) == first) {
        return Ok(first);
    }
    let message = format!("the stored run read two different files called {}", quoted(name));
    Err(Error::input(message, "write the path of the one that you mean"))
}
