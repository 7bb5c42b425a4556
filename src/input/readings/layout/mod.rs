//! What one header says: where each quantity stands, and in which unit.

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

/// What a row of units has under a column that needs none.
const NO_UNIT: &str = "-";

#[derive(Clone, Debug)]
struct LogColumn {
    role: Role,
    position: usize,
    /// As the header has it, and what it means there or in a row of units.
    unit: String,
    scale: Option<Scale>,
    unit_column: Option<UnitColumn>,
    /// The position and the scale of a column that holds the same in another unit.
    twin: Option<(usize, Scale)>,
}

/// A column that holds no reading, power or standard.
#[derive(Clone, Debug)]
pub(crate) struct OtherColumn {
    pub(crate) position: usize,
    /// As the header has it.
    pub(crate) name: String,
    /// In the manual's words, where the user has given it another name.
    pub(crate) meaning: String,
    /// From a row of units; else empty.
    pub(crate) unit: String,
}

#[derive(Clone, Debug)]
pub(super) struct LogLayout {
    pub(super) header: Vec<String>,
    columns: Vec<LogColumn>,
    pub(super) others: Rc<[OtherColumn]>,
    /// With one reading a row, the positions of its name and of its unit.
    pub(super) name_position: Option<usize>,
    unit_position: Option<usize>,
    /// The positions that have neither a name nor content.
    unused: Vec<usize>,
    /// The unit of powers that have none.
    usual: Option<Scale>,
    /// About units that were read other than they are written.
    pub(super) warning: Option<Warning>,
}

impl LogLayout {
    /// `name_position` is that of the readings' names, if there is one reading a row.
    pub(super) fn new(
        header: &[String],
        own_names: &OwnNames,
        name_position: Option<usize>,
        usual: Option<Scale>,
    ) -> Result<Self> {
        let mut layout = Self {
            header: header.to_vec(),
            columns: Vec::new(),
            others: Rc::new([]),
            name_position,
            unit_position: None,
            unused: Vec::new(),
            usual,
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
        // With one reading a row, a column headed `unit` belongs to the values alone.
        let is_free = |column: &&mut LogColumn| {
            column.twin.is_none() && (values.is_empty() || layout.unit_position.is_none())
        };
        for column in layout.columns.iter_mut().filter(is_free) {
            column.unit_column = unit_columns.serving(column.role, column.position);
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
        let layout = Self::new(header, own_names, name_position, self.usual)?;
        let remedy = "put the rows under it in a file of their own";
        if layout.has(Role::Value) != self.has(Role::Value) {
            return Err(Error::input("it has six readings a row, not one", remedy));
        }
        Ok(layout)
    }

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

    fn stated_scale(&mut self, unit: &str, role: Role) -> Result<Scale> {
        let (scale, warning) = Scale::stated(unit, role)?;
        self.warning = self.warning.take().or(warning);
        Ok(scale)
    }

    pub(super) fn has(&self, role: Role) -> bool {
        self.columns.iter().any(|column| column.role == role)
    }

    /// That of the standard's column, if there is one.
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

    /// The positions that should hold numbers.
    pub(super) fn number_positions(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().map(|column| column.position)
    }

    /// Whether a row has a unit for every reading, or units elsewhere and dashes there. A reading
    /// whose header has a unit needs no dash.
    fn is_units(&self, row: &TextRow) -> bool {
        let is_of_power = |cell| {
            let unit = unbracketed(cell);
            !unit.is_empty() && Scale::stated(unit, Role::Value).is_ok()
        };
        let cells = || row.cells.iter().map(|cell| unbracketed(cell));
        let needs_none = |column: &LogColumn| match unbracketed(row.cell(column.position)) {
            "" => column.scale.is_some() && self.name_position.is_none(),
            cell => cell == NO_UNIT,
        };
        self.reading_cells(row).all(is_of_power)
            || (self.columns.iter().filter(|column| column.role.is_reading()).all(needs_none)
                && cells().any(is_unit)
                && cells().all(|cell| Decimal::split(cell).is_none()))
    }

    /// Takes the units of a row, if it is one of units.
    pub(super) fn take_units(&mut self, row: &TextRow) -> Result<bool> {
        if !self.is_units(row) {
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

    /// Takes the units of the row above the header, if it has one for every reading that lacks it.
    pub(super) fn take_upper_units(&mut self, upper: &TextRow) {
        let stated = |column: &LogColumn| {
            Scale::stated(levels::upper_unit(upper.cell(column.position))?, column.role).ok()
        };
        let is_open = |column: &LogColumn| column.scale.is_none();
        let mut readings = self.columns.iter().filter(|column| column.role.is_reading());
        if !readings.all(|column| !is_open(column) || stated(column).is_some()) {
            return;
        }
        for column in self.columns.iter_mut().filter(|column| is_open(column)) {
            let Some((scale, warning)) = stated(column) else { continue };
            column.scale = Some(scale);
            self.warning = self.warning.take().or(warning);
        }
    }

    /// Learns from a row which columns do hold units, and warns if one contradicts the header.
    pub(super) fn observe_units(&mut self, row: &TextRow) {
        let has_bare = self.columns.iter().any(|own| own.role.is_reading() && own.scale.is_none());
        for column in &mut self.columns {
            let Some(unit_column) = &mut column.unit_column else { continue };
            let unit = unit_column.cell(row);
            let Some(scale) = Scale::of_unit_cell(unit, column.role) else {
                let has_number = Decimal::split(row.cell(column.position)).is_some();
                unit_column.was_passed_over |=
                    !unit_column.is_proven && has_number && !unit.is_empty();
                continue;
            };
            unit_column.is_proven = true;
            if std::mem::take(&mut unit_column.was_passed_over) && column.scale.is_none() {
                let message = format!(
                    "this row gives the unit {unit}, but that column holds no known unit above it"
                );
                self.warning.get_or_insert(Warning::new(message, "check the unit of those rows"));
            }
            if column.role.is_reading() && !has_bare && column.scale != Some(scale) {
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

    /// Drops the columns with no name that are empty in `row`, as a delimiter at each line's end
    /// makes one.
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
