//! Reads designs from a table: one row each, and a column for each key.

use std::collections::HashMap;
use std::path::Path;

use super::columns::{DesignColumn, DesignedKey, amount, without_currency};
use super::designs::{DESIGN_LIMIT, Design, Designs, PassedCell, too_many_designs};
use crate::diagnostic::{Error, Errors, Place, Result, quoted};
use crate::input::TableSource;
use crate::input::readings::is_total_label;
use crate::input::rows::{DecimalMarks, HeaderSearch, TextRow, unbracketed};
use crate::scenario::check::forms;
use crate::scenario::sweep::axis::check_unit_is_not_shared;
use crate::scenario::{Key, Value};
use crate::units::number::Decimal;

/// A header has at least one key, or what is meant for one. A title that merely says "design" is
/// the header only if nothing better follows.
const KEY_SCORE: usize = 2;

fn score(cells: &[String]) -> usize {
    let worth = |cell: &String| match DesignColumn::of(cell) {
        Ok(DesignColumn::Key(_)) => KEY_SCORE,
        Ok(DesignColumn::Name) | Err(_) => 1,
        Ok(DesignColumn::Passed) => 0,
    };
    cells.iter().map(worth).sum()
}

/// A table whose header is understood.
struct DesignTable<'a> {
    header: TextRow,
    columns: Vec<DesignColumn>,
    place: Place,
    folder: &'a Path,
    marks: DecimalMarks,
    /// Each cell's value by its column and text, so that a file is read once.
    known: HashMap<(usize, String), Value>,
}

impl Designs {
    /// Reads a table whose columns are keys (`meter.noise`, with units in the cells) or their
    /// result columns (`meter.noise_pct`). The column `design` names the rows, and other columns
    /// pass through. An empty cell keeps the scenario's value. Paths are relative to the table.
    pub fn read(source: TableSource<'_>) -> Result<Self> {
        let folder = source.folder().to_owned();
        let mut reader = source.open(&HeaderSearch::new(&score, KEY_SCORE))?;
        let (header, place) = (reader.header.clone(), reader.place.clone());
        let columns = columns_of(&header).map_err(|error| error.at(&place.line(header.line)))?;
        let mut rows = Vec::new();
        while let Some(row) = reader.next_row()? {
            if rows.len() == DESIGN_LIMIT {
                return Err(too_many_designs().at(&place));
            }
            rows.extend(Some(row).filter(|row| !row.is_rule()));
        }
        let (marks, known) = (reader.marks, HashMap::new());
        let mut table = DesignTable { header, columns, place, folder: &folder, marks, known };
        let has_units = rows.first().is_some_and(|row| table.take_units(row));
        let designs = table.designs(&rows[usize::from(has_units)..])?;
        Ok(Self { warnings: reader.warnings().cloned().collect(), ..designs })
    }
}

fn columns_of(header: &TextRow) -> Result<Vec<DesignColumn>> {
    let (mut columns, mut errors) = (Vec::new(), Errors::default());
    let mut meanings = Vec::new();
    for cell in (0..header.cells.len()).map(|position| header.cell(position)) {
        let Some(column) = errors.keep(DesignColumn::of(cell)) else { continue };
        let meaning = match &column {
            DesignColumn::Key(column) => column.key.name().into(),
            DesignColumn::Name | DesignColumn::Passed => cell.to_lowercase(),
        };
        if !cell.is_empty() && meanings.contains(&meaning) {
            errors.add(Error::input(format!("two columns give {}", quoted(&meaning)), "keep one"));
        }
        meanings.push(meaning);
        columns.push(column);
    }
    errors.finish()?;
    if !columns.iter().any(|column| matches!(column, DesignColumn::Key(_))) {
        let remedy = "head each column with the key that it sets, like meter.noise";
        return Err(Error::input("no column of the designs is a key", remedy));
    }
    Ok(columns)
}

impl DesignTable<'_> {
    fn key_columns(&self) -> impl Iterator<Item = (usize, &DesignedKey)> {
        self.columns.iter().enumerate().filter_map(|(position, column)| match column {
            DesignColumn::Key(column) => Some((position, column)),
            DesignColumn::Name | DesignColumn::Passed => None,
        })
    }

    /// Takes a row under the header as the columns' units, if that is all that it holds.
    fn take_units(&mut self, row: &TextRow) -> bool {
        let unit = |position: usize| unbracketed(row.cell(position)).trim_matches(['-', '–']);
        let filled = || self.key_columns().filter(|(position, _)| !unit(*position).is_empty());
        let is_own_unit = |(position, column): (usize, &DesignedKey)| {
            let own = column.key.unit().scale(unit(position));
            let agrees = column.unit.is_empty() || column.key.unit().scale(&column.unit) == own;
            column.key.is_numeric() && own.is_some() && agrees
        };
        if filled().count() == 0 || !filled().all(is_own_unit) {
            return false;
        }
        for (position, column) in self.columns.iter_mut().enumerate() {
            if let DesignColumn::Key(column) = column
                && !unit(position).is_empty()
            {
                column.unit = unit(position).into();
            }
        }
        true
    }

    /// The positions of the columns that pass through. One without a heading or a cell is none.
    fn passed_positions(&self, rows: &[TextRow]) -> Vec<usize> {
        let is_used = |&position: &usize| {
            let is_filled = |row: &TextRow| !row.cell(position).is_empty();
            matches!(self.columns[position], DesignColumn::Passed)
                && (is_filled(&self.header) || rows.iter().any(is_filled))
        };
        (0..self.columns.len()).filter(is_used).collect()
    }

    fn designs(mut self, rows: &[TextRow]) -> Result<Designs> {
        let passed = self.passed_positions(rows);
        let numeric = self.key_columns().filter(|(_, column)| column.key.is_numeric());
        let numeric: Vec<usize> = numeric.map(|(position, _)| position).collect();
        for row in rows {
            let is_number = |&&position: &&usize| {
                Decimal::split(row.cell(position)).is_some_and(|(_, rest)| rest.is_empty())
            };
            self.marks.observe(row, numeric.iter().chain(passed.iter().filter(is_number)).copied());
        }

        let mut errors = Errors::default();
        for (position, column) in self.key_columns().filter(|(_, column)| column.unit.is_empty()) {
            let cells: Vec<&str> = rows.iter().map(|row| row.cell(position)).collect();
            let checked = check_unit_is_not_shared(column.key, &cells);
            errors.keep(checked.map_err(|error| self.in_column(position, error).at(&self.place)));
        }
        let mut list = Vec::with_capacity(rows.len());
        for (number, row) in (1..).zip(rows) {
            list.push(self.design(number, row, &passed, &mut errors).into());
        }
        errors.finish()?;

        let heading = |&position: &usize| match self.header.cell(position) {
            "" => format!("column_{}", position + 1),
            name => name.into(),
        };
        let designs = Designs {
            keys: self.key_columns().map(|(_, column)| column.key).collect(),
            passed: passed.iter().map(heading).collect(),
            list,
            ..Designs::default()
        };
        designs.check().map_err(|error| error.at(&self.place))?;
        Ok(designs)
    }

    fn in_column(&self, position: usize, error: Error) -> Error {
        error.about(format_args!("column {}", quoted(self.header.cell(position))))
    }

    /// The design of a row, as far as it can be read.
    fn design(
        &mut self,
        number: u64,
        row: &TextRow,
        passed: &[usize],
        errors: &mut Errors,
    ) -> Design {
        let place = self.place.line(row.line);
        if let Some(stray) =
            (self.columns.len()..row.cells.len()).find(|&at| !row.cell(at).is_empty())
        {
            let message = format!("{} stands beyond the last column", quoted(row.cell(stray)));
            errors.add(Error::input(message, "quote any cell that holds the delimiter").at(&place));
        }
        let (mut name, mut values) = (number.to_string(), Vec::<(Key, Value)>::new());
        for position in (0..self.columns.len()).filter(|&at| !row.cell(at).is_empty()) {
            match self.columns[position].clone() {
                DesignColumn::Name => name = row.cell(position).into(),
                DesignColumn::Key(column) => {
                    let is_given = |rival| values.iter().any(|entry| entry.0 == rival);
                    let value = forms::one_form(column.key, is_given)
                        .and_then(|()| self.value(row, position, &column))
                        .map_err(|error| self.in_column(position, error).at(&place));
                    values.extend(errors.keep(value).map(|value| (column.key, value)));
                }
                DesignColumn::Passed => {}
            }
        }
        if is_total_label(&name) || is_total_label(row.cell(0)) {
            let message = "this row is labelled as a total, which is no design";
            errors.add(Error::input(message, "remove it, or give it another name").at(&place));
        }
        let passed = passed.iter().map(|&position| self.passed_cell(row, position)).collect();
        Design { name, values, passed, place: Some(place) }
    }

    fn value(&mut self, row: &TextRow, position: usize, column: &DesignedKey) -> Result<Value> {
        if column.key.is_numeric() {
            return column.read(&self.marks.settled(row, position)?, self.folder);
        }
        let cell = (position, row.cell(position).to_string());
        if let Some(known) = self.known.get(&cell) {
            return Ok(known.clone());
        }
        let value = column.read(&cell.1, self.folder)?;
        self.known.insert(cell, value.clone());
        Ok(value)
    }

    fn passed_cell(&self, row: &TextRow, position: usize) -> Option<PassedCell> {
        let text = Some(row.cell(position)).filter(|text| !text.is_empty())?;
        let bare = TextRow::new(row.line, vec![without_currency(text).into()]);
        let settled =
            if row.was_number(position) { Ok(text.into()) } else { self.marks.settled(&bare, 0) };
        Some(PassedCell { text: text.into(), amount: settled.and_then(|number| amount(&number)) })
    }
}
