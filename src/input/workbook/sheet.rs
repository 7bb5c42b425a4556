//! The filled cells of one sheet, each as the text that CSV would hold.

use calamine::{Data, ExcelDateTime};

use super::archive::UnpackLimits;
use crate::diagnostic::Result;
use crate::input::rows::{HeaderSearch, TITLE_LIMIT, TextRow};
use crate::units::number::{exact, shifted};

#[derive(Clone)]
struct SheetCell {
    row: u32,
    column: u32,
    text: String,
    was_number: bool,
}

impl SheetCell {
    fn position(&self) -> (u32, u32) {
        (self.row, self.column)
    }
}

/// What stands in for a formula that was saved without its value, so that it is no empty cell.
const NOT_CALCULATED: &str = "#NOT CALCULATED";

/// A cell that is merged with those below it, down to `last_row`.
#[derive(Clone, Copy)]
pub(super) struct MergedCell {
    pub(super) position: (u32, u32),
    pub(super) last_row: u32,
}

#[derive(Default)]
pub(in crate::input) struct Sheet {
    /// In the order of their rows.
    cells: Vec<SheetCell>,
    pub(super) merged: Vec<MergedCell>,
}

impl Sheet {
    /// Adds a cell. A percentage is stored as a fraction, and so needs its sign back.
    pub(super) fn add(
        &mut self,
        (row, column): (u32, u32),
        value: &Data,
        is_percentage: bool,
        limits: &mut UnpackLimits,
    ) -> Result<()> {
        let number = |number: f64| match is_percentage {
            true => (format!("{}%", exact(shifted(number, 2))), true),
            false => (exact(number), true),
        };
        let (text, was_number) = match value {
            Data::Empty => return Ok(()),
            Data::Float(value) => number(*value),
            Data::Int(value) => number(*value as f64),
            Data::DateTime(moment) => (iso_8601(moment), false),
            other => (other.to_string(), false),
        };
        // A row is filled in up to its last cell.
        let before = self.cells.last().filter(|last| last.row == row && last.column < column);
        let width = before.map_or(u64::from(column) + 1, |last| u64::from(column - last.column));
        limits.spend(width, text.len() as u64)?;
        self.cells.push(SheetCell { row, column, text, was_number });
        Ok(())
    }

    /// Adds the formulas at these positions, which have no value.
    pub(super) fn add_uncalculated(
        &mut self,
        positions: impl IntoIterator<Item = (u32, u32)>,
        limits: &mut UnpackLimits,
    ) -> Result<()> {
        for position in positions {
            self.add(position, &Data::String(NOT_CALCULATED.into()), false, limits)?;
        }
        self.cells.sort_by_key(SheetCell::position);
        Ok(())
    }

    /// Gives a merged cell under the header to each row that it spans and that is not empty.
    pub(super) fn unmerge(
        &mut self,
        search: &HeaderSearch<'_>,
        limits: &mut UnpackLimits,
    ) -> Result<()> {
        let is_header = |row: &TextRow| search.score(&row.cells) >= search.enough;
        let header = rows(self.cells.iter().cloned()).take(TITLE_LIMIT).find(is_header);
        let first_row = header.map_or(u64::MAX, |header| header.line);
        let mut filled: Vec<u32> = self.cells.iter().map(|cell| cell.row).collect();
        filled.dedup();
        let after = |row: u32| filled.partition_point(|&own| own <= row);
        let mut copies = Vec::new();
        for &MergedCell { position: position @ (row, column), last_row } in &self.merged {
            let found = self.cells.binary_search_by_key(&position, SheetCell::position).ok();
            let Some(at) = found.filter(|_| u64::from(row) >= first_row) else { continue };
            for &row in filled.get(after(row)..after(last_row)).unwrap_or_default() {
                limits.spend(u64::from(column) + 1, self.cells[at].text.len() as u64)?;
                copies.push(SheetCell { row, ..self.cells[at].clone() });
            }
        }
        self.cells.extend(copies);
        self.cells.sort_by_key(SheetCell::position);
        Ok(())
    }

    /// The score of the row that is most like a header.
    pub(super) fn best_score(&self, search: &HeaderSearch<'_>) -> usize {
        let top = rows(self.cells.iter().cloned()).take(TITLE_LIMIT);
        top.map(|row| search.score(&row.cells)).max().unwrap_or(0)
    }

    pub(in crate::input) fn into_rows(self) -> impl Iterator<Item = TextRow> {
        rows(self.cells.into_iter())
    }
}

fn rows(cells: impl Iterator<Item = SheetCell>) -> impl Iterator<Item = TextRow> {
    let mut cells = cells.peekable();
    std::iter::from_fn(move || {
        let index = cells.peek()?.row;
        let mut row = TextRow::new(u64::from(index) + 1, Vec::new());
        while let Some(cell) = cells.next_if(|cell| cell.row == index) {
            row.place(cell.column as usize, cell.text, cell.was_number);
        }
        Some(row)
    })
}

/// A date, a time of day or both. Excel stores them as days since its epoch.
fn iso_8601(moment: &ExcelDateTime) -> String {
    /// The first day of the year 10000, which Excel cannot show.
    const END_OF_DAYS: f64 = 2_958_466.0;
    let days = moment.as_f64();
    if !(0.0..END_OF_DAYS).contains(&days) {
        return format!("{} days", exact(days));
    }
    let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
    let is_time_alone = days < 1.0 || moment.is_duration();
    let hours = u32::from(hour) + if is_time_alone { 24 * days as u32 } else { 0 };
    let fraction = if milli == 0 { String::new() } else { format!(".{milli:03}") };
    let time = format!("{hours:02}:{minute:02}:{second:02}{fraction}");
    let date = format!("{year:04}-{month:02}-{day:02}");
    match days.fract() {
        _ if is_time_alone => time,
        0.0 => date,
        _ => format!("{date}T{time}"),
    }
}
