//! Streams the rows of a readings table.

use std::io::Read;

use encoding_rs::Encoding;

use super::columns::{Role, recognise, unbracketed};
use super::{Method, NAMES, Readings};
use crate::diagnostic::{Error, Place, Result, Warning, quoted};
use crate::input::delimited::DelimitedReader;
use crate::input::rows::TextRow;
use crate::units::number::{Decimal, Mark};
use crate::units::quantity;
use crate::units::trimmed;
use crate::units::{Conversion, Unit};

/// What stands in for whatever a file leaves out.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Defaults {
    /// The unit of powers that have none.
    pub(crate) unit: Option<Conversion>,
    pub(crate) power: Option<f64>,
    pub(crate) standard: Option<(Method, f64)>,
    pub(crate) encoding: Option<&'static Encoding>,
}

struct Column {
    role: Role,
    position: usize,
    scale: Option<Conversion>,
}

/// One row: the cells of the other columns, and its readings or what is wrong with them.
pub(crate) struct Entry {
    pub(crate) line: u64,
    pub(crate) others: Vec<String>,
    pub(crate) readings: Result<Readings>,
}

pub(crate) struct ReadingsFile<'a> {
    table: DelimitedReader<'a>,
    columns: Vec<Column>,
    /// The positions of the columns that pass through.
    others: Vec<usize>,
    defaults: Defaults,
    mark: Option<Mark>,
    first_row: Option<TextRow>,
    warnings: Vec<Warning>,
    pub(crate) method: Method,
}

impl<'a> ReadingsFile<'a> {
    /// Reads up to the first row of data, so that faults of the whole file come before any output.
    pub(crate) fn open(source: impl Read + 'a, place: Place, defaults: Defaults) -> Result<Self> {
        let readings_named = |cells: &[String]| {
            cells
                .iter()
                .filter(|cell| matches!(recognise(cell), Some((Role::Reading(_), _))))
                .count()
        };
        let table =
            DelimitedReader::open(source, place, defaults.encoding, (readings_named, NAMES.len()))?;
        let header = table.place.line(table.header.line);
        let mut file = Self {
            table,
            columns: Vec::new(),
            others: Vec::new(),
            defaults,
            mark: None,
            first_row: None,
            warnings: Vec::new(),
            method: Method::Impedance,
        };
        file.find_columns().and_then(|()| file.find_units()).map_err(|error| error.at(&header))?;
        Ok(file)
    }

    fn has(&self, role: Role) -> bool {
        self.columns.iter().any(|column| column.role == role)
    }

    fn find_columns(&mut self) -> Result<()> {
        for (position, cell) in self.table.header.cells.clone().iter().enumerate() {
            let Some((role, unit)) = recognise(cell) else {
                self.others.push(position);
                continue;
            };
            let is_standard = |role| matches!(role, Role::Standard(_));
            if self.has(role)
                || (is_standard(role) && self.columns.iter().any(|c| is_standard(c.role)))
            {
                let message = format!("{} is a second column for {}", quoted(cell), role.name());
                return Err(Error::input(message, "remove or rename one of them"));
            }
            let scale = self.written_scale(role, unit)?;
            self.columns.push(Column { role, position, scale });
        }
        let missing: Vec<&str> =
            (0..6).map(Role::Reading).filter(|&role| !self.has(role)).map(Role::name).collect();
        if !missing.is_empty() {
            return Err(Error::input(
                format!("no header row has a column for {}", missing.join(", ")),
                "name the readings p1x, p10, p1, p2x, p20, p2 in a row parted by commas, semicolons or tabs",
            ));
        }
        if !self.has(Role::Power) && self.defaults.power.is_none() {
            let remedy = "add a column pg, or give it like --power \"10 mW\"";
            return Err(Error::input("the generator's power is missing", remedy));
        }
        let in_file = [Method::Impedance, Method::Admittance]
            .into_iter()
            .find(|&m| self.has(Role::Standard(m)));
        self.method =
            in_file.or(self.defaults.standard.map(|standard| standard.0)).ok_or_else(|| {
                let remedy =
                    "add a column r0 (g0 for admittance), or give it like --standard \"50 ohm\"";
                Error::input("the standard's value is missing", remedy)
            })?;
        Ok(())
    }

    /// The scale of a unit in the header. Headers in capitals spell milliwatts `MW`.
    fn written_scale(&mut self, role: Role, unit: &str) -> Result<Option<Conversion>> {
        if unit.is_empty() {
            return Ok(None);
        }
        if is_megawatts(role, unit) {
            if self.warnings.is_empty() {
                let warning =
                    Warning::new(format!("the unit {unit} was read as milliwatts"), "write mW");
                self.warnings.push(warning.at(&self.table.place.line(self.table.header.line)));
            }
            return Ok(Some(Conversion::Decimal(-3)));
        }
        quantity::scale(unit, role.unit()).map(Some).map_err(|error| error.about(role.name()))
    }

    /// Settles each column's unit from the header, a row of units under it, or the defaults.
    fn find_units(&mut self) -> Result<()> {
        let mut row = self.table.next_row()?;
        let is_unit = |row: &TextRow, column: &Column| {
            let text = unbracketed(cell(row, column.position));
            column.scale.is_none() && !text.is_empty() && column.role.unit().scale(text).is_some()
        };
        let is_reading = |column: &&Column| matches!(column.role, Role::Reading(_));
        if let Some(units) =
            row.take_if(|row| self.columns.iter().filter(is_reading).all(|c| is_unit(row, c)))
        {
            for index in 0..self.columns.len() {
                let Column { role, position, scale } = self.columns[index];
                self.columns[index].scale =
                    scale.or(self.written_scale(role, unbracketed(cell(&units, position)))?);
            }
            row = self.table.next_row()?;
        }
        let row = row.ok_or_else(|| {
            Error::input("there are no readings under the header", "add a row of them")
        })?;
        for column in &mut self.columns {
            let usual = if column.role.unit() == Unit::Watt {
                self.defaults.unit
            } else {
                Some(Conversion::Decimal(0))
            };
            column.scale = column.scale.or(usual);
            let text = cell(&row, column.position);
            if column.scale.is_none()
                && Decimal::split(text).is_some_and(|(_, unit)| unit.is_empty())
            {
                return Err(no_unit(text)
                    .about(column.role.name())
                    .at(&self.table.place.line(row.line)));
            }
        }
        // A delimiter at the end of each line makes a last column with no name and no content.
        let unused = |position| {
            cell(&self.table.header, position).is_empty() && cell(&row, position).is_empty()
        };
        self.others.retain(|&position| !unused(position));
        self.first_row = Some(row);
        Ok(())
    }

    /// The names of the columns that pass through.
    pub(crate) fn other_names(&self) -> impl Iterator<Item = &str> {
        self.others.iter().map(|&position| cell(&self.table.header, position))
    }

    /// Whether the file has its own column for the power, and for the standard.
    pub(crate) fn has_power_and_standard(&self) -> [bool; 2] {
        [Role::Power, Role::Standard(self.method)].map(|role| self.has(role))
    }

    pub(crate) fn next_entry(&mut self) -> Result<Option<Entry>> {
        let Some(row) =
            self.first_row.take().map_or_else(|| self.table.next_row(), |row| Ok(Some(row)))?
        else {
            return Ok(None);
        };
        let readings = self.readings(&row);
        let others = self
            .others
            .iter()
            .map(|&position| row.cells.get(position).cloned().unwrap_or_default());
        Ok(Some(Entry { line: row.line, others: others.collect(), readings }))
    }

    fn readings(&mut self, row: &TextRow) -> Result<Readings> {
        let is_known = |at: usize| {
            self.others.binary_search(&at).is_ok() || self.columns.iter().any(|c| c.position == at)
        };
        if let Some(stray) =
            (0..row.cells.len()).find(|&at| !is_known(at) && !cell(row, at).is_empty())
        {
            return Err(Error::input(
                format!(
                    "cell {}, {}, has no column in the header",
                    stray + 1,
                    quoted(cell(row, stray))
                ),
                "name the column, or quote cells that hold the delimiter, such as decimal commas",
            ));
        }
        let shown = self
            .columns
            .iter()
            .find_map(|column| Decimal::split(cell(row, column.position))?.0.mark());
        self.mark = shown.or(self.mark);
        let mut powers = [0.0; 6];
        let (mut power, mut standard) =
            (self.defaults.power, self.defaults.standard.map(|standard| standard.1));
        for column in &self.columns {
            let value = self
                .value(cell(row, column.position), column)
                .map_err(|error| error.about(column.role.name()))?;
            match column.role {
                Role::Reading(position) => powers[position] = value,
                Role::Power => power = Some(value),
                Role::Standard(_) => standard = Some(value),
            }
        }
        Ok(Readings::from_sequence(powers, power.unwrap_or(f64::NAN), standard.unwrap_or(f64::NAN)))
    }

    fn value(&self, text: &str, column: &Column) -> Result<f64> {
        let (number, unit) = Decimal::split(text).ok_or_else(|| match text {
            "" => Error::input("the cell is empty", "enter the value"),
            _ => Error::input(format!("{} is not a number", quoted(text)), "enter the value"),
        })?;
        let scale = match unit.trim_start() {
            "" => column.scale.ok_or_else(|| no_unit(text))?,
            unit if is_megawatts(column.role, unit) => {
                return Err(Error::input(format!("{} is in megawatts", quoted(text)), "write mW"));
            }
            unit => quantity::scale(unit, column.role.unit())?,
        };
        // The locales that part cells by semicolons write decimal commas.
        let by_delimiter =
            (self.table.delimiter == b';' && text.contains(',')).then_some(Mark::Comma);
        scale.apply(number, self.mark.or(by_delimiter))
    }

    /// Whether the next row would have to wait for the source.
    pub(crate) fn is_drained(&self) -> bool {
        self.first_row.is_none() && self.table.is_drained()
    }

    pub(crate) fn warnings(&self) -> impl Iterator<Item = &Warning> {
        self.warnings.iter().chain(self.table.warning())
    }
}

fn cell(row: &TextRow, position: usize) -> &str {
    row.cells.get(position).map_or("", |cell| trimmed(cell))
}

fn is_megawatts(role: Role, unit: &str) -> bool {
    role.unit() == Unit::Watt && Unit::Watt.scale(unit) == Some(Conversion::Decimal(6))
}

fn no_unit(text: &str) -> Error {
    Error::input(
        format!("{} has no unit", quoted(text)),
        "give --unit mW (or W, uW, dBm), or put the unit in the header, like \"p1x (mW)\"",
    )
}

#[cfg(test)]
#[path = "tests.rs"]
mod tests;
