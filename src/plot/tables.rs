//! Draws tables, from memory or from files.

use std::path::{Path, PathBuf};

use super::compose::{Part, compose};
use super::data::intake::Intake;
use super::{Drawing, Figure, Plot};
use crate::diagnostic::{Place, Result};
use crate::store::results::{self, typed};
use crate::table::recognise::{columns_of_header, recognise};
use crate::table::{Cell, Column, Table};

/// The paths without the folders that all of them start with.
fn short_names(paths: &[&Path]) -> Vec<String> {
    let shared = |folder: &&Path| paths.iter().all(|path| path.starts_with(folder));
    let folder = paths.first().and_then(|first| first.ancestors().skip(1).find(shared));
    let folder = folder.map(PathBuf::from).unwrap_or_default();
    paths
        .iter()
        .map(|path| path.strip_prefix(&folder).unwrap_or(path).display().to_string())
        .collect()
}

/// The rows of a table as a file would give them, where numbers that passed through are text no more.
fn typed_rows(table: &Table) -> impl Iterator<Item = Vec<Cell>> {
    let as_stored = |(cell, column): (Cell, &Column)| match cell {
        Cell::Number(_) if !column.holds_names() => cell,
        _ => typed(&cell.to_string(), column.holds_names()),
    };
    table.rows().map(move |row| row.into_iter().zip(table.columns()).map(as_stored).collect())
}

impl Plot {
    /// Draws a table.
    pub fn draw(&self, table: &Table) -> Result<Figure> {
        compose(self, vec![self.read_table("table", table)?]).map(Figure::new)
    }

    /// As [`Plot::draw`], for a page that gives its own warnings.
    pub(crate) fn drawing(&self, table: &Table) -> Result<Drawing> {
        Ok(compose(self, vec![self.read_table("table", table)?])?.0)
    }

    /// Draws named tables together, each as a series of its own. The column `file` has the names.
    pub fn draw_tables(&self, tables: &[(&str, &Table)]) -> Result<Figure> {
        let read = |&(name, table)| {
            self.read_table(name, table).map_err(|error| error.at(&Place::new(name)))
        };
        compose(self, tables.iter().map(read).collect::<Result<_>>()?).map(Figure::new)
    }

    /// Draws a table that was stored as CSV or JSON; `-` is standard input.
    pub fn draw_file(&self, path: impl AsRef<Path>) -> Result<Figure> {
        self.draw_files(&[path])
    }

    /// Draws stored tables together, as [`Plot::draw_tables`] does.
    pub fn draw_files(&self, paths: &[impl AsRef<Path>]) -> Result<Figure> {
        let paths: Vec<&Path> = paths.iter().map(AsRef::as_ref).collect();
        let parts =
            paths.iter().zip(short_names(&paths)).map(|(path, name)| self.read_file(name, path));
        compose(self, parts.collect::<Result<_>>()?).map(Figure::new)
    }

    pub(super) fn read_table(&self, name: &str, table: &Table) -> Result<Part> {
        let mut intake = Intake::new(self, (table.kind, table.columns().to_vec()), name)?;
        typed_rows(table).try_for_each(|row| intake.add(&row))?;
        let gathered = intake.finish()?;
        Ok(Part {
            name: name.into(),
            gathered,
            claim: table.claim,
            is_limit_assumed: false,
            rig: table.rig().into(),
        })
    }

    fn read_file(&self, name: String, path: &Path) -> Result<Part> {
        let start = |names: &[String]| {
            let columns = columns_of_header(names);
            Intake::new(self, (recognise(&columns), columns), &name)
        };
        let stored = results::read(path, start, Intake::add)?;
        let origin =
            if path.as_os_str() == "-" { "standard input".into() } else { path.to_string_lossy() };
        let mut gathered =
            stored.gathered.finish().map_err(|error| error.at(&Place::new(origin)))?;
        gathered.warnings.extend(stored.warnings);
        let (mut claim, is_limit_assumed) = (stored.claim, stored.is_limit_assumed);
        // A few designs agree with almost any limit, and their verdicts colour them without one.
        claim.limit.take_if(|_| is_limit_assumed && gathered.is_compared);
        Ok(Part { name, gathered, claim, is_limit_assumed, rig: stored.rig })
    }
}
