//! The filled cells of one sheet, each as the text that CSV would hold.

use std::ops::Range;

use calamine::{Data, Dimensions, ExcelDateTime};

use super::limits::UnpackLimits;
use super::shown::Shown;
use crate::diagnostic::{Place, Result, Warning};
use crate::input::rows::{HeaderSearch, TITLE_LIMIT, TextRow, is_unit, unbracketed};
use crate::sorting::CompactSort;
use crate::sorting::sorted_distinct;
use crate::units::number::{Decimal, counted, exact};

/// What the two formats have in common.
pub(super) trait Workbook {
    fn sheets(&self) -> &[calamine::Sheet];
    fn read(&mut self, name: &str, limits: &mut UnpackLimits) -> Result<Sheet>;
}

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

    /// Whether it is a value or a unit, as a remark that is merged across a table is not.
    fn is_value_or_unit(&self) -> bool {
        let unit = Decimal::split(&self.text).map_or(&*self.text, |(_, unit)| unit);
        unit.is_empty() || is_unit(unbracketed(unit))
    }
}

/// What stands in for a formula that was saved without its value, so that it is no empty cell.
pub(super) const NOT_CALCULATED: &str = "#NOT CALCULATED";

#[derive(Default)]
pub(in crate::input) struct Sheet {
    /// In the order of their rows.
    cells: Vec<SheetCell>,
    pub(super) merged: Vec<Dimensions>,
    /// Counted from 0.
    pub(super) hidden_rows: Vec<Range<u32>>,
    pub(super) hidden_columns: Vec<Range<u32>>,
}

impl Sheet {
    /// Adds a cell after those before it. A number means what its format shows.
    pub(super) fn add(
        &mut self,
        (row, column): (u32, u32),
        value: &Data,
        shown: Option<&Shown>,
        limits: &mut UnpackLimits,
    ) -> Result<()> {
        let number =
            |stored| (shown.map_or_else(|| exact(stored), |format| format.text(stored)), true);
        let (text, was_number) = match value {
            Data::Empty => return Ok(()),
            Data::Float(value) => number(*value),
            Data::Int(value) => number(*value as f64),
            Data::DateTime(moment) => (iso_8601(moment), false),
            Data::String(text) if Decimal::is_bare(text) => {
                (text.clone() + shown.map_or("", Shown::unit), false)
            }
            other => (other.to_string(), false),
        };
        // A row is filled in up to its last cell.
        let before = self.cells.last().filter(|last| last.row == row && last.column < column);
        let width = before.map_or(u64::from(column) + 1, |last| u64::from(column - last.column));
        limits.spend(width, text.len() as u64)?;
        self.cells.push(SheetCell { row, column, text, was_number });
        Ok(())
    }

    /// Puts the cells in the order of their rows and columns.
    pub(super) fn sort(&mut self) {
        self.cells.compact_sort_by_key(SheetCell::position);
    }

    /// The header's row, counted from 0.
    fn header_row(&self, search: &HeaderSearch<'_>) -> Option<u32> {
        let is_header = |row: &TextRow| search.score(&row.cells) >= search.enough;
        let header = rows(self.cells.iter().cloned()).take(TITLE_LIMIT).find(is_header)?;
        Some((header.line - 1) as u32)
    }

    /// Gives a merged cell to the cells that it covers, in the rows that are not empty.
    pub(super) fn unmerge(
        &mut self,
        search: &HeaderSearch<'_>,
        limits: &mut UnpackLimits,
    ) -> Result<()> {
        let Some(header) = self.header_row(search) else { return Ok(()) };
        let mut filled: Vec<u32> = self.cells.iter().map(|cell| cell.row).collect();
        filled.dedup();
        let mut copies = Vec::new();
        for &Dimensions { start: start @ (top, left), end: (bottom, right) } in &self.merged {
            let found = self.cells.binary_search_by_key(&start, SheetCell::position);
            let Ok(cell) = found.map(|at| &self.cells[at]) else { continue };
            let (first_row, last_row, last_column) = if top > header {
                (top, bottom, if cell.is_value_or_unit() { right } else { left })
            } else if bottom >= header {
                // A name that is as tall as a header of two levels.
                (header, header, left)
            } else if bottom + 1 == header {
                (bottom, bottom, right)
            } else {
                continue;
            };
            let from = filled.partition_point(|&row| row < first_row);
            for &row in filled[from..].iter().take_while(|&&row| row <= last_row) {
                limits.spend(u64::from(last_column) + 1, 0)?;
                for column in (left..=last_column).filter(|&column| (row, column) != start) {
                    limits.spend(0, cell.text.len() as u64)?;
                    copies.push(SheetCell { row, column, ..cell.clone() });
                }
            }
        }
        self.cells.extend(copies);
        self.sort();
        Ok(())
    }

    /// Names the rows and columns of the table that are read although the sheet does not show them.
    pub(super) fn hidden_warnings(&self, search: &HeaderSearch<'_>, place: &Place) -> Vec<Warning> {
        let header = self.header_row(search).unwrap_or(u32::MAX);
        let body = || self.cells.iter().filter(|cell| cell.row > header);
        let rows = among(body().map(|cell| cell.row), &self.hidden_rows);
        let columns = among(body().map(|cell| cell.column), &self.hidden_columns);
        let warning = |hidden: &[u32], noun: &str| {
            let (first, count) = (u64::from(*hidden.first()?) + 1, hidden.len() as u64);
            let message = format!(
                "{} read like the others; the first is {noun} {first}",
                counted(count, &format!("hidden {noun}"))
                    + if count == 1 { " was" } else { " were" }
            );
            let remedy = format!("delete the {noun}s that should not count, and show the others");
            Some(Warning::new(message, remedy).at(place))
        };
        [warning(&rows, "row"), warning(&columns, "column")].into_iter().flatten().collect()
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

/// The distinct `indices` that lie in one of these rising ranges, in order.
fn among(indices: impl Iterator<Item = u32>, ranges: &[Range<u32>]) -> Vec<u32> {
    let is_within = |index: &u32| {
        let next = ranges.partition_point(|range| range.end <= *index);
        ranges.get(next).is_some_and(|range| range.contains(index))
    };
    sorted_distinct(indices.filter(is_within))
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
