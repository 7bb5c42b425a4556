//! The lines of a log that are neither a header nor readings.

use std::collections::HashSet;

use super::layout::LogLayout;
use crate::input::rows::TextRow;
use crate::units::number::{Decimal, Mark};

const LABVIEW_FIRST_COLUMN: &str = "X_Value";

/// Whether a cell is a number, with or without a unit. A date or a time is not.
pub(super) fn is_number(cell: &str) -> bool {
    Decimal::split(cell).is_some_and(|(_, unit)| !unit.contains(|c: char| c.is_ascii_digit()))
}

/// Whether a row has the numbers of a measurement, as no title does.
pub(super) fn has_many_numbers(row: &TextRow) -> bool {
    (0..row.cells.len()).filter(|&position| is_number(row.cell(position))).count() > 2
}

/// Whether a row starts as comments do. So may a part's name, such as `#7`.
pub(super) fn starts_as_comment(row: &TextRow) -> bool {
    let first = row.cell(0);
    (first.starts_with(['#', '!', '%']) || first.starts_with("//")) && first != "#N/A"
}

/// Whether a row has too little under the readings to be a measurement that went wrong.
pub(super) fn may_be_title(row: &TextRow, layout: &LogLayout) -> bool {
    let numbers = layout.number_positions().filter(|&position| is_number(row.cell(position)));
    numbers.count() < 2 && layout.reading_cells(row).any(str::is_empty)
}

/// Whether a row gives each reading a name of its own, as a header does and `n/a` does not.
pub(super) fn renames_readings(row: &TextRow, layout: &LogLayout) -> bool {
    let names: HashSet<&str> =
        layout.reading_cells(row).filter(|cell| !cell.is_empty() && !is_number(cell)).collect();
    names.len() == crate::measurement::NAMES.len()
}

/// What the lines above each segment of a LabVIEW measurement file (.lvm) say.
pub(super) enum LabviewLine {
    /// Each channel's unit, in its column.
    Units,
    DecimalMark(Mark),
    Other,
}

impl LabviewLine {
    /// `None` for a row of data, which starts with a time or with nothing, and in any other file.
    pub(super) fn of(row: &TextRow, header: &[String]) -> Option<Self> {
        let is_data = || row.cell(0).is_empty() || Decimal::split(row.cell(0)).is_some();
        if header.first()? != LABVIEW_FIRST_COLUMN
            || is_data()
            || row.cell(0) == LABVIEW_FIRST_COLUMN
        {
            return None;
        }
        Some(match (row.cell(0), row.cell(1)) {
            ("Y_Unit_Label", _) => Self::Units,
            ("Decimal_Separator", ".") => Self::DecimalMark(Mark::Point),
            ("Decimal_Separator", ",") => Self::DecimalMark(Mark::Comma),
            _ => Self::Other,
        })
    }
}
