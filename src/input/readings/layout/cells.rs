//! Reads the numbers in a row of a log, using the layout that was found in the header.

use super::{LogColumn, LogLayout};
use crate::diagnostic::{Error, Result, quoted};
use crate::input::readings::columns::{Role, is_gain};
use crate::input::readings::value::{self, Measurement, Scale, Value, no_unit};
use crate::input::rows::{DecimalMarks, TextRow, unbracketed};
use crate::measurement::Arm;
use crate::units::number::Decimal;

/// Two columns that give one reading in different units may differ by this fraction, however many
/// digits they show. This allows for a conversion in single precision.
const TWIN_TOLERANCE: f64 = 1e-5;

/// Headings of a final comment column. A row may omit that cell even in a space-separated file,
/// where every other cell must be filled.
const COMMENT_HEADINGS: [&str; 6] = ["comment", "comments", "note", "notes", "remark", "remarks"];

impl LogColumn {
    /// Reads the column's value in a row. If a twin column gives the same quantity in another unit,
    /// the two must agree to within their rounding, and the more precise value is used.
    fn read(
        &self,
        row: &TextRow,
        marks: &DecimalMarks,
        role: Role,
        scale: Option<Scale>,
    ) -> Result<Value> {
        let twin = self.twin.filter(|&(position, _)| !row.cell(position).is_empty());
        let Some((twin_position, twin_scale)) = twin else {
            return value::read(&marks.settled(row, self.position)?, role, scale);
        };
        let read = |position, scale| -> Result<(Value, f64)> {
            let text = marks.settled(row, position)?;
            let value = value::read(&text, role, scale)?;
            Ok((value, value::resolution(&text, value)))
        };
        let (second, second_step) = read(twin_position, Some(twin_scale))?;
        if row.cell(self.position).is_empty() {
            return Ok(second);
        }
        let (first, first_step) = read(self.position, scale)?;
        let allowed = (first_step + second_step).max(TWIN_TOLERANCE);
        if (first.size / second.size - 1.0).abs() > allowed {
            let [one, other] = [self.position, twin_position].map(|at| quoted(row.cell(at)));
            let message = format!("its two columns disagree: {one} and {other} are not one value");
            return Err(Error::input(
                message,
                "correct one, or rename a column that holds something else",
            ));
        }
        // Only the size may come from the twin. Rows of totals are recognised by adding up one
        // column, so the summand must always come from the first column.
        Ok(Value { size: if second_step < first_step { second.size } else { first.size }, ..first })
    }
}

impl LogLayout {
    /// The unit of a row in a log with one reading a row. The cell in the unit column takes
    /// precedence over `named_unit`, the unit that is written beside the reading's name.
    fn unit_of<'r>(&self, row: &'r TextRow, named_unit: &'r str) -> &'r str {
        let in_column = self.unit_position.map_or("", |position| unbracketed(row.cell(position)));
        if in_column.is_empty() { named_unit } else { in_column }
    }

    /// In a log with one reading a row, reads a row that gives the generator's power or the
    /// standard's value instead of a reading. `None` if the log has no column of values.
    pub(in crate::input::readings) fn read_stated(
        &self,
        row: &TextRow,
        marks: &DecimalMarks,
        (role, named_unit): (Role, &str),
    ) -> Option<Result<f64>> {
        let column = self.columns.iter().find(|column| column.role == Role::Value)?;
        let scale = match (self.unit_of(row, named_unit), role) {
            ("", Role::Standard(_)) => Ok(Some(Scale::BASE)),
            ("", _) => {
                Ok(column.scale.or(self.default_scale).filter(|&scale| scale != Scale::Gain))
            }
            (unit, _) => Scale::of_cell(unit, role).map(Some),
        };
        let value = scale.and_then(|scale| match role {
            Role::Standard(_) => {
                let twin = column.twin.filter(|_| row.cell(column.position).is_empty());
                let position = twin.map_or(column.position, |(position, _)| position);
                value::read(&marks.settled(row, position)?, role, scale)
            }
            _ => column.read(row, marks, role, scale),
        });
        Some(value.map(|value| value.size))
    }

    /// The scale of a number that is written without a unit in this column and row. `named_unit` is
    /// the unit that is written beside the reading's name, if any.
    fn scale(&self, column: &LogColumn, row: &TextRow, named_unit: &str) -> Result<Option<Scale>> {
        let row_unit = self.unit_of(row, named_unit);
        let unit_column =
            column.unit_column.filter(|units| units.is_confirmed && column.scale.is_none());
        let in_column = unit_column.map_or("", |units| units.cell(row));
        Ok(match column.role {
            // A gain is relative to the generator's power, so the unit of a gain cannot apply to
            // that power itself.
            Role::Power if is_gain(in_column) => {
                self.default_scale.filter(|&default_scale| default_scale != Scale::Gain)
            }
            role if !in_column.is_empty() => Some(Scale::of_cell(in_column, role)?),
            Role::Value if !row_unit.is_empty() && column.twin.is_none() => {
                Some(Scale::of_cell(row_unit, column.role)?)
            }
            Role::Value | Role::Reading(_) => column.scale.or(self.default_scale),
            Role::Power => column
                .scale
                .or(self.default_scale.filter(|&default_scale| default_scale != Scale::Gain)),
            Role::Standard(_) => column.scale.or(Some(Scale::BASE)),
        })
    }

    /// The scale of the direct arm's forward reading, which is the reading closest to the
    /// generator's power.
    pub(in crate::input::readings) fn direct_scale(&self, row: &TextRow) -> Option<Scale> {
        let direct = Role::Reading(Arm::Direct.readings()[0].position());
        let column =
            self.columns.iter().find(|column| [direct, Role::Value].contains(&column.role))?;
        self.scale(column, row, "").ok().flatten()
    }

    /// Refuses a power that is written without a unit, if no header, unit column or default gives
    /// the unit.
    pub(in crate::input::readings) fn check_units(
        &self,
        row: &TextRow,
        named_unit: &str,
    ) -> Result<()> {
        for column in &self.columns {
            let text = row.cell(column.position);
            if Decimal::is_bare(text) && self.scale(column, row, named_unit) == Ok(None) {
                return Err(no_unit(text).about(column.role.name()));
            }
        }
        Ok(())
    }

    /// Refuses a row whose cells may be misaligned with the header: a row with text outside the
    /// header's columns, or a row with too few cells in a space-separated file.
    pub(in crate::input::readings) fn check_width(
        &self,
        row: &TextRow,
        is_spaced: bool,
    ) -> Result<()> {
        let width = self.header.len();
        let mut outside = self.unused.iter().copied().chain(width..row.cells.len());
        if let Some(stray) = outside.find(|&position| !row.cell(position).is_empty()) {
            let cell = quoted(row.cell(stray));
            return Err(Error::input(
                format!("cell {}, {cell}, has no column in the header", stray + 1),
                "name every column, an index too, or quote cells that hold the delimiter, such as decimal commas",
            ));
        }
        let is_comment = |name: &String| COMMENT_HEADINGS.contains(&&*name.to_lowercase());
        if is_spaced
            && row.cells.len() + usize::from(self.header.last().is_some_and(is_comment)) < width
        {
            let message = format!("the row has {} cells, and the header {width}", row.cells.len());
            return Err(Error::input(message, "where spaces part the cells, fill every one"));
        }
        Ok(())
    }

    /// Reads the numbers of a row. In a log with one reading a row, `named` gives that reading's
    /// index among the six and the unit beside its name, and the other five readings are left at 0.
    pub(in crate::input::readings) fn read(
        &self,
        row: &TextRow,
        marks: &DecimalMarks,
        named: Option<&(usize, String)>,
    ) -> Result<Measurement> {
        let (named_position, named_unit) =
            named.map_or((0, ""), |(position, unit)| (*position, unit));
        let mut measurement = Measurement::default();
        for column in &self.columns {
            let role = if column.role == Role::Value {
                Role::Reading(named_position)
            } else {
                column.role
            };
            let value = self
                .scale(column, row, named_unit)
                .and_then(|scale| column.read(row, marks, role, scale))
                .map_err(|error| error.about(role.name()))?;
            match column.role {
                Role::Reading(position) => measurement.values[position] = value,
                Role::Value => measurement.values[named_position] = value,
                Role::Power => measurement.power = Some(value.size),
                Role::Standard(method) => measurement.standard = Some((method, value.size)),
            }
        }
        Ok(measurement)
    }
}
