//! The top of a readings table: its header, and the rows that show how to read the rest.

use std::collections::BTreeMap;

use super::columns::{FULL_SCORE, OwnNames, STACKED_SCORE, recognise};
use super::foreign;
use super::layout::LogLayout;
use super::lines::{self, LabviewLine};
use super::value::Scale;
use crate::diagnostic::{Error, Result, nearest, quoted};
use crate::input::rows::{HeaderSearch, RowReader, TITLE_LIMIT, TextRow};
use crate::measurement::NAMES;
use crate::sorting::sorted_distinct;
use crate::units::trimmed;

/// The most bytes of rows that are held back to see what follows them.
pub(super) const HELD_LIMIT: usize = 4 << 20;

/// The rows under the header, up to the first measurement.
pub(super) struct FirstRows {
    pub(super) rows: Vec<TextRow>,
    /// With one reading a row, the position of the readings' names.
    pub(super) name_position: Option<usize>,
}

impl FirstRows {
    /// A title can look like a header, so one that comes before any measurement gives way to the next.
    pub(super) fn read(reader: &mut RowReader<'_>, own_names: &OwnNames) -> Result<Self> {
        let score = |cells: &[String]| own_names.score(cells);
        let search = HeaderSearch::new(&score, STACKED_SCORE).or_spaces();
        let (mut rows, mut size, mut readings) = (Vec::new(), 0, 0);
        let mut header_score = score(&reader.header.cells);
        while header_score >= STACKED_SCORE
            && readings < NAMES.len()
            && rows.len() < TITLE_LIMIT
            && size < HELD_LIMIT
        {
            let Some(row) = reader.next_row()? else { break };
            size += row.size();
            if reader.take_as_header(&row, &search) {
                reader.titles.append(&mut rows);
                (header_score, readings) = (score(&reader.header.cells), 0);
                continue;
            }
            if header_score < FULL_SCORE {
                readings +=
                    usize::from(row.cells.iter().any(|cell| own_names.reading(cell).is_some()));
            } else if lines::has_many_numbers(&row)
                && LabviewLine::of(&row, &reader.header.cells).is_none()
            {
                readings = NAMES.len();
            }
            rows.push(row);
        }
        let name_position =
            (header_score == STACKED_SCORE).then(|| name_position(&rows, own_names)).flatten();
        Ok(Self { rows, name_position })
    }

    /// The header's layout, or why the table has no header that serves.
    pub(super) fn layout(
        &self,
        reader: &RowReader<'_>,
        own_names: &OwnNames,
        usual: Option<Scale>,
    ) -> Result<LogLayout> {
        let header = &reader.header.cells;
        let layout = LogLayout::new(header, own_names, self.name_position, usual);
        let above = || reader.titles.iter().chain([&reader.header]).chain(&self.rows);
        if layout.is_err()
            && !header.iter().any(|cell| recognise(cell).is_some())
            && let Some(error) = foreign::named(above())
        {
            return Err(error.at(&reader.place));
        }
        if layout.is_err() && names_run_down(above(), own_names) {
            let message = "the readings' names run down a column, with no one column of values";
            let remedy = "put a header like \"reading,value\" over one reading a row, or transpose the table";
            return Err(Error::input(message, remedy).at(&reader.place));
        }
        let is_found = |index| {
            let searched = if self.name_position.is_some() { &self.rows[..] } else { &[] };
            let mut cells = header.iter().chain(searched.iter().flat_map(|row| &row.cells));
            cells.any(|cell| own_names.find(cell).is_some_and(|found| found.0 == index))
        };
        // A log that lists every p1x first does not show the other names yet.
        let is_due =
            |meaning: &String| self.name_position.is_none() || !NAMES.contains(&&**meaning);
        let mut names = own_names.0.iter().enumerate();
        match names.find(|(index, (meaning, _))| is_due(meaning) && !is_found(*index)) {
            Some((_, (meaning, user_name))) => {
                Err(no_such_column(user_name, header).about(meaning))
            }
            None => layout,
        }
    }
}

/// Whether each of the six readings starts some row.
fn names_run_down<'r>(rows: impl Iterator<Item = &'r TextRow>, own_names: &OwnNames) -> bool {
    let named = rows.filter_map(|row| Some(own_names.reading(row.cell(0))?.0));
    sorted_distinct(named).len() == NAMES.len()
}

/// The column that names the readings. Parts may be called P1 or P20 too, but not P1x.
fn name_position(rows: &[TextRow], own_names: &OwnNames) -> Option<usize> {
    let mut named = BTreeMap::<usize, Vec<usize>>::new();
    for (position, cell) in rows.iter().flat_map(|row| row.cells.iter().enumerate()) {
        if let Some((reading, _)) = own_names.reading(cell) {
            named.entry(position).or_default().push(reading);
        }
    }
    let rank = |readings: &Vec<usize>| {
        let names_unknown = readings.iter().any(|&reading| NAMES[reading].ends_with('x'));
        (names_unknown, readings.len(), sorted_distinct(readings).len())
    };
    named.into_iter().max_by_key(|(_, readings)| rank(readings)).map(|(position, _)| position)
}

/// The refusal of a name that none of `columns` bears.
pub(crate) fn no_such_column(name: &str, columns: &[String]) -> Error {
    const MOST_LISTED: usize = 12;
    let columns = || columns.iter().map(|column| trimmed(column));
    let listed: Vec<String> = columns().take(MOST_LISTED).map(quoted).collect();
    let remedy = match nearest(name, columns()) {
        Some(near) => format!("did you mean {}?", quoted(near)),
        None if listed.is_empty() => "check its spelling against the header".into(),
        None => format!("choose from {}", listed.join(", ")),
    };
    Error::input(format!("there is no column {}", quoted(name)), remedy)
}
