//! The layout of a log of readings: which column holds each quantity, and in which unit.
//!
//! A log has either all six readings in each row, or one reading a row, with a column for the
//! reading's name and a column for its value. A unit may come from the header, from a row of units
//! above or below the header, or from a unit column.

mod cells;
mod unit_columns;

use std::rc::Rc;

use unit_columns::{UnitColumn, UnitColumns};

use super::columns::{OwnNames, Role, are_twin_units, recognise, value_columns};
use super::value::Scale;
use crate::diagnostic::{Error, Result, Warning, quoted};
use crate::input::rows::{TextRow, is_unit, is_unit_heading, levels, unbracketed};
use crate::measurement::{Method, NAMES};
use crate::units::number::Decimal;
use crate::units::trimmed;

/// The placeholder in a row of units for a column that has no unit.
const NO_UNIT: &str = "-";

/// A column that holds a reading, the generator's power or the standard's value.
#[derive(Clone, Debug)]
struct LogColumn {
    role: Role,
    position: usize,
    /// The unit as the header spells it. Empty if the header gives no unit.
    unit: String,
    /// The scale of the unit that the header or a row of units gives.
    scale: Option<Scale>,
    unit_column: Option<UnitColumn>,
    /// The position and the scale of the column's twin: a second column that gives the same
    /// quantity in another unit, such as dBm beside mW.
    twin: Option<(usize, Scale)>,
}

/// A column that holds no reading, power or standard.
#[derive(Clone, Debug)]
pub(crate) struct OtherColumn {
    pub(crate) position: usize,
    /// The heading as it is written in the file.
    pub(crate) name: String,
    /// The heading, translated to the manual's name if the user has declared another name for the
    /// column.
    pub(crate) meaning: String,
    /// The unit from a row of units. Empty if there is no such row.
    pub(crate) unit: String,
}

#[derive(Clone, Debug)]
pub(super) struct LogLayout {
    pub(super) header: Vec<String>,
    columns: Vec<LogColumn>,
    pub(super) others: Rc<[OtherColumn]>,
    /// In a log with one reading a row, the position of the column that names the reading.
    pub(super) name_position: Option<usize>,
    /// In a log with one reading a row, the position of the column that gives the reading's unit.
    unit_position: Option<usize>,
    /// The positions of the columns that have no heading and are empty in the first row.
    unused: Vec<usize>,
    /// The scale of powers for which the file gives no unit.
    default_scale: Option<Scale>,
    /// The first warning about a unit that was ignored, or was not read as written.
    pub(super) warning: Option<Warning>,
}

impl LogLayout {
    /// Finds the layout from a header. In a log with one reading a row, `name_position` is the
    /// position of the column that names the reading.
    pub(super) fn new(
        header: &[String],
        own_names: &OwnNames,
        name_position: Option<usize>,
        default_scale: Option<Scale>,
    ) -> Result<Self> {
        let mut layout = Self {
            header: header.to_vec(),
            columns: Vec::new(),
            others: Rc::new([]),
            name_position,
            unit_position: None,
            unused: Vec::new(),
            default_scale,
            warning: None,
        };
        let meanings = own_names.meanings(header);
        let values = name_position.map(|_| value_columns(&meanings)).unwrap_or_default();
        let mut others = Vec::new();
        for (position, (name, meaning)) in header.iter().zip(&meanings).enumerate() {
            let is_name = !values.is_empty() && Some(position) == name_position;
            let as_value = values
                .iter()
                .find(|value| value.0 == position)
                .map(|&(_, unit)| (Role::Value, unit));
            if let Some((role, unit)) = as_value.or_else(|| recognise(meaning)) {
                layout.add(role, position, unit)?;
            } else if !values.is_empty() && is_unit_heading(meaning) {
                layout.unit_position = Some(position);
            } else if !is_name {
                let (name, meaning) = (trimmed(name).into(), meaning.clone());
                others.push(OtherColumn { position, name, meaning, unit: String::new() });
            }
        }
        layout.others = others.into();
        let unit_columns = UnitColumns::of(&meanings);
        // In a log with one reading a row, a column headed `unit` applies only to the values.
        let can_take_unit_column = |column: &&mut LogColumn| {
            column.twin.is_none() && (values.is_empty() || layout.unit_position.is_none())
        };
        for column in layout.columns.iter_mut().filter(can_take_unit_column) {
            column.unit_column = unit_columns.column_for(column.role, column.position);
        }
        let is_missing = |role: &Role| values.is_empty() && !layout.has(*role);
        let missing: Vec<Role> = (0..NAMES.len()).map(Role::Reading).filter(is_missing).collect();
        if missing.is_empty() { Ok(layout) } else { Err(no_column_for(&missing)) }
    }

    /// The layout of a later header in the same table.
    pub(super) fn succeeded_by(&self, header: &[String], own_names: &OwnNames) -> Result<Self> {
        let heading = self
            .name_position
            .map(|position| self.header.get(position).map_or("", |cell| trimmed(cell)));
        let name_position = header.iter().position(|cell| Some(trimmed(cell)) == heading);
        let layout = Self::new(header, own_names, name_position, self.default_scale)?;
        let remedy = "put the rows under it in a file of their own";
        if layout.has(Role::Value) != self.has(Role::Value) {
            return Err(Error::input("it has six readings a row, not one", remedy));
        }
        Ok(layout)
    }

    /// Adds a column, or makes it the twin of an earlier column with the same role in another unit.
    fn add(&mut self, role: Role, position: usize, unit: &str) -> Result<()> {
        let is_twin = |first: &LogColumn| {
            first.role == role && first.twin.is_none() && are_twin_units(role, [&first.unit, unit])
        };
        if let Some(first) = self.columns.iter().position(is_twin) {
            self.columns[first].twin = Some((position, self.stated_scale(unit, role)?));
            return Ok(());
        }
        if self.has(role) || (matches!(role, Role::Standard(_)) && self.method().is_some()) {
            let cell = quoted(&self.header[position]);
            let message = format!("{cell} is a second column for {}", role.name());
            return Err(Error::input(message, "remove or rename one of them"));
        }
        let scale = match unit {
            "" => None,
            _ => Some(self.stated_scale(unit, role).map_err(|error| error.about(role.name()))?),
        };
        self.columns.push(LogColumn {
            role,
            position,
            unit: unit.into(),
            scale,
            unit_column: None,
            twin: None,
        });
        Ok(())
    }

    /// The scale of a unit that is stated for a whole column. Keeps any warning about its spelling.
    fn stated_scale(&mut self, unit: &str, role: Role) -> Result<Scale> {
        let (scale, warning) = Scale::stated(unit, role)?;
        self.warning = self.warning.take().or(warning);
        Ok(scale)
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.columns.iter().any(|column| column.role == role)
    }

    /// The method that the standard's column implies, if the log has such a column.
    pub(super) fn method(&self) -> Option<Method> {
        [Method::Impedance, Method::Admittance]
            .into_iter()
            .find(|&method| self.has(Role::Standard(method)))
    }

    /// The cells of a row that should hold readings.
    pub(super) fn reading_cells<'r>(&self, row: &'r TextRow) -> impl Iterator<Item = &'r str> {
        let readings = self.columns.iter().filter(|column| column.role.is_reading());
        readings.map(|column| row.cell(column.position))
    }

    /// The positions of the columns that should hold numbers.
    pub(super) fn number_positions(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().map(|column| column.position)
    }

    /// Whether a row is a row of units. Either every reading's cell holds a unit of power, or the
    /// readings' cells hold dashes while another cell holds a unit and no cell holds a number. With
    /// six readings a row, a reading whose unit is already known may have an empty cell instead of
    /// a dash.
    fn is_unit_row(&self, row: &TextRow) -> bool {
        let is_power_unit = |cell| {
            let unit = unbracketed(cell);
            !unit.is_empty() && Scale::stated(unit, Role::Value).is_ok()
        };
        let cells = || row.cells.iter().map(|cell| unbracketed(cell));
        let needs_no_unit = |column: &LogColumn| match unbracketed(row.cell(column.position)) {
            "" => column.scale.is_some() && self.name_position.is_none(),
            cell => cell == NO_UNIT,
        };
        self.reading_cells(row).all(is_power_unit)
            || (self.columns.iter().filter(|column| column.role.is_reading()).all(needs_no_unit)
                && cells().any(is_unit)
                && cells().all(|cell| Decimal::split(cell).is_none()))
    }

    /// If `row` is a row of units, applies those units to the columns and returns true.
    pub(super) fn take_units(&mut self, row: &TextRow) -> Result<bool> {
        if !self.is_unit_row(row) {
            return Ok(false);
        }
        let unit_at =
            |position| Some(unbracketed(row.cell(position))).filter(|&unit| unit != NO_UNIT);
        for index in 0..self.columns.len() {
            let LogColumn { role, position, .. } = self.columns[index];
            if let Some(unit) = unit_at(position).filter(|unit| !unit.is_empty()) {
                let scale =
                    self.stated_scale(unit, role).map_err(|error| error.about(role.name()))?;
                self.columns[index].scale = Some(scale);
            }
        }
        let with_unit = |other: &OtherColumn| OtherColumn {
            unit: unit_at(other.position).unwrap_or_default().into(),
            ..other.clone()
        };
        self.others = self.others.iter().map(with_unit).collect();
        Ok(true)
    }

    /// Takes the missing units from the row above the header, but only if that row gives a unit for
    /// every reading that still lacks a unit.
    pub(super) fn take_upper_units(&mut self, upper: &TextRow) {
        let stated = |column: &LogColumn| {
            Scale::stated(levels::upper_unit(upper.cell(column.position))?, column.role).ok()
        };
        let lacks_unit = |column: &LogColumn| column.scale.is_none();
        let mut readings = self.columns.iter().filter(|column| column.role.is_reading());
        if !readings.all(|column| !lacks_unit(column) || stated(column).is_some()) {
            return;
        }
        for column in self.columns.iter_mut().filter(|column| lacks_unit(column)) {
            let Some((scale, warning)) = stated(column) else { continue };
            column.scale = Some(scale);
            self.warning = self.warning.take().or(warning);
        }
    }

    /// Marks each candidate unit column as confirmed once a row has a unit in it. Warns if that
    /// unit contradicts the header, or if earlier rows had text there that is not a known unit.
    pub(super) fn observe_units(&mut self, row: &TextRow) {
        let has_reading_without_unit =
            self.columns.iter().any(|column| column.role.is_reading() && column.scale.is_none());
        for column in &mut self.columns {
            let Some(unit_column) = &mut column.unit_column else { continue };
            let unit = unit_column.cell(row);
            let Some(scale) = Scale::of_unit_cell(unit, column.role) else {
                let has_number = Decimal::split(row.cell(column.position)).is_some();
                unit_column.had_unknown_unit |=
                    !unit_column.is_confirmed && has_number && !unit.is_empty();
                continue;
            };
            unit_column.is_confirmed = true;
            if std::mem::take(&mut unit_column.had_unknown_unit) && column.scale.is_none() {
                let message = format!(
                    "this row gives the unit {unit}, but that column holds no known unit above it"
                );
                self.warning.get_or_insert(Warning::new(message, "check the unit of those rows"));
            }
            if column.role.is_reading() && !has_reading_without_unit && column.scale != Some(scale)
            {
                self.warning.get_or_insert_with(|| {
                    let name = column.role.name();
                    let message = format!(
                        "this row gives the unit {unit}, but {name} was read in its header's"
                    );
                    Warning::new(message, "if the rows are right, take the unit out of the header")
                });
            }
        }
    }

    /// Drops the columns that have no heading and are empty in `row`. A trailing delimiter on each
    /// line creates such a column.
    pub(super) fn drop_unused(&mut self, row: &TextRow) {
        let is_unused =
            |other: &OtherColumn| other.name.is_empty() && row.cell(other.position).is_empty();
        let (unused, used): (Vec<_>, Vec<_>) = self.others.iter().cloned().partition(is_unused);
        (self.unused, self.others) =
            (unused.iter().map(|other| other.position).collect(), used.into());
    }
}

fn no_column_for(missing: &[Role]) -> Error {
    let names: Vec<&str> = missing.iter().map(|role| role.name()).collect();
    let rename = format!("name the readings {} in one row", NAMES.join(", "));
    Error::input(
        format!("no header row has a column for {}", names.join(", ")),
        format!("{rename}, or give your own name for each column"),
    )
    .with_flag_remedy(format!(
        "{rename}, or give your own names like --column {}=\"Fwd DUT\"",
        names[0]
    ))
}
