//! Reads designs from a table: one row each, and a column for each key.

mod header;

use std::collections::HashMap;
use std::path::Path;

use self::header::{KEY_SCORE, score};
use super::columns::{AmountColumn, DesignColumn, DesignedKey, with_unit};
use super::designs::{DESIGN_LIMIT, Design, Designs, PassedCell, too_many_designs};
use crate::diagnostic::{Error, Errors, Place, Result, quoted};
use crate::input::TableSource;
use crate::input::readings::is_total_label;
use crate::input::rows::{
    DecimalMarks, HeaderSearch, TextRow, is_unit, is_unit_heading, levels, unbracketed,
};
use crate::scenario::check::forms;
use crate::scenario::sweep::shared_unit::check_unit_is_not_shared;
use crate::scenario::{Key, Value};
use crate::units::number::Decimal;

/// Loads the file that a cell names as a key's value.
type LoadFile<'a> = &'a dyn Fn(Key, &str) -> Result<Value>;

/// A table whose header is understood.
struct DesignTable<'a> {
    header: TextRow,
    columns: Vec<DesignColumn>,
    /// The positions of the columns that neither set a key nor pass through.
    ignored: Vec<usize>,
    place: Place,
    load: LoadFile<'a>,
    marks: DecimalMarks,
    /// Each cell's value by its column and text, so that a file is read once.
    known: HashMap<(usize, String), Value>,
}

impl Designs {
    /// Like [`Designs::read`], with `load` for the cells that name a file.
    pub(crate) fn read_with(source: TableSource<'_>, load: LoadFile<'_>) -> Result<Self> {
        let mut reader = source.open(&HeaderSearch::new(&score, KEY_SCORE))?;
        let (mut header, place) = (reader.header.clone(), reader.place.clone());
        let upper = reader.upper_level().cloned();
        upper.iter().for_each(|upper| header::join_upper_level(&mut header, upper));
        let mut rows = Vec::new();
        while let Some(row) = reader.next_row()? {
            if rows.len() == DESIGN_LIMIT {
                return Err(too_many_designs().at(&place));
            }
            rows.extend(Some(row).filter(|row| !row.is_rule()));
        }
        levels::take_index_names(&mut header, upper.as_ref(), &mut rows);
        let (ignored, at_header) =
            (header::worst_point_positions(&header), place.line(header.line));
        let columns =
            header::columns_of(&header, &rows, &ignored).map_err(|error| error.at(&at_header))?;
        let warning =
            header::worst_point_warning(&header, &ignored).map(|warning| warning.at(&at_header));
        let (marks, known) = (reader.marks, HashMap::new());
        let mut table = DesignTable { header, columns, ignored, place, load, marks, known };
        let has_units = rows.first().is_some_and(|row| table.take_units(row));
        let designs = table.designs(&rows[usize::from(has_units)..])?;
        Ok(Self { warnings: reader.warnings().cloned().chain(warning).collect(), ..designs })
    }
}

/// A cell cut before each of its numbers, as `±1.000 nH` and `50-1.000j` have one further in.
fn number_pieces(mut cell: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let rest = Decimal::split(cell).map_or(cell, |(_, rest)| rest);
        let next = rest.find(|c: char| c.is_ascii_digit()).map_or(rest.len(), |digit| {
            rest[..digit].strip_suffix(['.', ',']).map_or(digit, str::len)
        });
        let piece;
        (piece, cell) = cell.split_at(cell.len() - rest.len() + next);
        (!piece.is_empty()).then_some(piece)
    })
}

impl DesignTable<'_> {
    fn key_columns(&self) -> impl Iterator<Item = (usize, &DesignedKey)> {
        self.columns.iter().enumerate().filter_map(|(position, column)| match column {
            DesignColumn::Key(column) => Some((position, column)),
            DesignColumn::Name | DesignColumn::Stated { .. } | DesignColumn::Passed => None,
        })
    }

    fn stated_positions(&self) -> impl Iterator<Item = usize> {
        (0..self.columns.len())
            .filter(|&at| matches!(self.columns[at], DesignColumn::Stated { .. }))
    }

    /// Takes a row under the header as the columns' units, if that is all that it holds.
    fn take_units(&mut self, row: &TextRow) -> bool {
        let unit = |position: usize| unbracketed(row.cell(position)).trim_matches(['-', '–']);
        let filled = || self.key_columns().filter(|(position, _)| !unit(*position).is_empty());
        let is_unit_of_key = |(position, column): (usize, &DesignedKey)| {
            let scale = column.key.unit().scale(unit(position));
            let agrees = column.unit.is_empty() || column.key.unit().scale(&column.unit) == scale;
            column.key.is_numeric() && scale.is_some() && agrees
        };
        let has_unit = filled().count() > 0 || self.stated_positions().any(|at| is_unit(unit(at)));
        if !has_unit || !filled().all(is_unit_of_key) {
            return false;
        }
        for (position, column) in self.columns.iter_mut().enumerate() {
            if let DesignColumn::Key(DesignedKey { unit: column_unit, .. })
            | DesignColumn::Stated { unit: column_unit, .. } = column
                && !unit(position).is_empty()
            {
                *column_unit = unit(position).into();
            }
        }
        true
    }

    /// The positions of the columns that pass through. One without a heading or a cell is none.
    fn passed_positions(&self, rows: &[TextRow]) -> Vec<usize> {
        let is_used = |&position: &usize| {
            let is_filled = |row: &TextRow| !row.cell(position).is_empty();
            matches!(self.columns[position], DesignColumn::Passed | DesignColumn::Stated { .. })
                && self.ignored.binary_search(&position).is_err()
                && (is_filled(&self.header) || rows.iter().any(is_filled))
        };
        (0..self.columns.len()).filter(is_used).collect()
    }

    /// The written numbers that may show the table's decimal mark. In a column that passes through
    /// a point shows nothing, as dates and versions have points too.
    fn telling_numbers<'r>(
        &self,
        rows: &'r [TextRow],
        passed: &[usize],
    ) -> impl Iterator<Item = &'r str> {
        let written = move |position: usize| {
            let written = rows.iter().filter(move |row| !row.was_number(position));
            written.map(move |row| row.cell(position))
        };
        let keys = self.key_columns().filter(|(_, column)| column.holds_numbers());
        let has_comma = |cell: &&str| cell.matches(',').count() == 1 && Decimal::is_bare(cell);
        let of_passed = passed.iter().flat_map(move |&at| written(at)).filter(has_comma);
        let positions = keys.map(|(at, _)| at).chain(self.stated_positions());
        positions.flat_map(written).flat_map(number_pieces).chain(of_passed)
    }

    /// A key's cell, with each number in it respelt by the table's decimal mark.
    fn settled(&self, row: &TextRow, position: usize) -> Result<String> {
        if row.was_number(position) {
            return Ok(row.cell(position).into());
        }
        number_pieces(row.cell(position)).map(|piece| self.marks.settled_text(piece)).collect()
    }

    fn designs(mut self, rows: &[TextRow]) -> Result<Designs> {
        let passed = self.passed_positions(rows);
        self.marks = self.marks.of_designs(self.telling_numbers(rows, &passed));

        let mut errors = Errors::default();
        for (position, column) in self.key_columns().filter(|(_, column)| column.unit.is_empty()) {
            let cells: Vec<&str> = rows.iter().map(|row| row.cell(position)).collect();
            let checked = check_unit_is_not_shared(column.key, &cells);
            errors.keep(checked.map_err(|error| self.in_column(position, error).at(&self.place)));
        }
        let amounts = |&at: &usize| AmountColumn::new(rows, at, self.marks);
        let amounts: Vec<AmountColumn> = passed.iter().map(amounts).collect();
        let mut list = Vec::with_capacity(rows.len());
        for (number, row) in (1..).zip(rows) {
            list.push(self.design(number, row, &amounts, &mut errors).into());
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
        passed: &[AmountColumn],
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
                DesignColumn::Stated { .. } | DesignColumn::Passed => {}
            }
        }
        if is_total_label(&name) || is_total_label(row.cell(0)) {
            let message = "this row is labelled as a total, which is no design";
            errors.add(Error::input(message, "remove it, or give it another name").at(&place));
        }
        let passed_cell = |column: &AmountColumn| {
            let text = Some(row.cell(column.position)).filter(|text| !text.is_empty())?;
            let spread = self.spread(row, column.position);
            Some(PassedCell { text: text.into(), amount: column.read(row), spread })
        };
        let passed = passed.iter().map(passed_cell).collect();
        Design { name, values, passed, place: Some(place) }
    }

    /// The unit that a column headed `unit` gives the key on its left.
    fn unit_beside<'r>(&self, row: &'r TextRow, position: usize) -> Option<&'r str> {
        let unit = unbracketed(row.cell(position + 1));
        (is_unit_heading(self.header.cell(position + 1)) && is_unit(unit)).then_some(unit)
    }

    /// A cell of a column that is named like a stated key, as a scenario would write it.
    fn spread(&self, row: &TextRow, position: usize) -> Option<Result<String>> {
        let DesignColumn::Stated { unit, .. } = &self.columns[position] else { return None };
        if row.cell(position).starts_with('{') {
            return Some(Ok(row.cell(position).into()));
        }
        let unit = self.unit_beside(row, position).filter(|_| unit.is_empty()).unwrap_or(unit);
        Some(self.settled(row, position).map(|cell| with_unit(&cell, unit)))
    }

    fn value(&mut self, row: &TextRow, position: usize, column: &DesignedKey) -> Result<Value> {
        if column.holds_numbers() {
            let number = self.settled(row, position)?;
            let lacks_unit = column.key.is_numeric() && column.unit.is_empty();
            return match self.unit_beside(row, position).filter(|_| lacks_unit) {
                Some(unit) => {
                    DesignedKey { key: column.key, unit: unit.into() }.read(&number, Path::new(""))
                }
                None => column.read(&number, Path::new("")),
            };
        }
        let cell = (position, row.cell(position).to_string());
        if let Some(known) = self.known.get(&cell) {
            return Ok(known.clone());
        }
        let value = match column.key.names_a_file() {
            true => (self.load)(column.key, &cell.1)?,
            false => column.read(&cell.1, Path::new(""))?,
        };
        self.known.insert(cell, value.clone());
        Ok(value)
    }
}
