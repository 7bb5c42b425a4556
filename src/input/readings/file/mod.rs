//! Streams the measurements of a readings table, through whatever else a log holds.

mod other_rows;

use std::collections::VecDeque;
use std::rc::Rc;

use super::columns::{OwnNames, Role, STACKED_SCORE};
use super::entry::Entry;
use super::layout::{LogLayout, OtherColumn};
use super::lines;
use super::opening::{FirstRows, HELD_LIMIT};
use super::stacked::Gatherer;
use super::stated::Stated;
use super::summary_rows::SummaryRows;
use super::value::{Measurement, Scale};
use crate::diagnostic::{Error, Place, Result, Warning};
use crate::input::rows::{HeaderSearch, RowReader, TableSource, TextRow, levels};
use crate::measurement::{Method, NAMES};
use crate::units::number::counted;

/// The most rows that may stand as titles between two blocks of readings.
const TITLE_ROWS: usize = 100;

pub(crate) struct ReadingsFile<'a> {
    reader: RowReader<'a>,
    own_names: OwnNames,
    layout: LogLayout,
    /// Why the rows under the latest header cannot be read.
    fault: Option<Error>,
    /// A LabVIEW segment's units, which come before its header.
    labview_units: Option<TextRow>,
    summary_rows: SummaryRows,
    gatherer: Option<Gatherer>,
    stated: Stated,
    /// Rows that are titles if a header follows them, and else measurements that went wrong.
    held: Vec<Entry>,
    ready: VecDeque<Entry>,
    /// How many titles were skipped, and the line of the first.
    titles: Option<(u64, u64)>,
    unit_warning: Option<Warning>,
    /// What a comment since the last readings says of their unit, as written, and its line.
    commented_unit: Option<(Scale, String, u64)>,
    /// The unit of the direct reading in the first row, unless its cell has one.
    pub(crate) direct_scale: Option<Scale>,
}

impl<'a> ReadingsFile<'a> {
    /// Reads up to the first measurement, so that faults of the whole file come before any output.
    /// `usual` is the unit of powers that have none.
    pub(crate) fn open(
        source: TableSource<'a>,
        own_names: OwnNames,
        usual: Option<Scale>,
    ) -> Result<Self> {
        let score = |cells: &[String]| own_names.score(cells);
        let mut reader = source.open(&HeaderSearch::new(&score, STACKED_SCORE).or_spaces())?;
        let mut first = FirstRows::read(&mut reader, &own_names)?;
        let header = reader.place.line(reader.header.line);
        let upper = reader.upper_level().cloned();
        levels::take_index_names(&mut reader.header, upper.as_ref(), &mut first.rows);
        let mut layout =
            first.layout(&reader, &own_names, usual).map_err(|error| error.at(&header))?;
        upper.iter().for_each(|upper| layout.take_upper_units(upper));
        let mut file = Self {
            reader,
            own_names,
            layout,
            fault: None,
            labview_units: None,
            summary_rows: SummaryRows::default(),
            gatherer: None,
            stated: Stated::default(),
            held: Vec::new(),
            ready: VecDeque::new(),
            titles: None,
            unit_warning: None,
            commented_unit: None,
            direct_scale: None,
        };
        file.start(first.rows).map_err(|error| error.at(&header))?;
        Ok(file)
    }

    fn start(&mut self, first_rows: Vec<TextRow>) -> Result<()> {
        self.note_units(self.reader.header.line);
        for title in std::mem::take(&mut self.reader.titles) {
            self.take_labview_line(&title);
            self.take_commented_unit(&title);
        }
        let mut rows = Vec::new();
        for row in first_rows {
            if self.take_labview_line(&row) {
                continue;
            } else if self.is_comment(&row) {
                self.take_commented_unit(&row);
            } else if !self.take_units(&row) {
                rows.push(row);
            }
        }
        if let Some(fault) = self.fault.take() {
            return Err(fault);
        }
        let named: Vec<(usize, &TextRow)> =
            rows.iter().filter_map(|row| Some((self.named(row)?.0, row))).collect();
        let first = named.first().map(|named| named.1).or(rows.last());
        let first = first.ok_or_else(|| {
            Error::input("there are no readings under the header", "add a row of them")
        })?;
        let named_unit = self.named(first).unwrap_or_default().1;
        self.layout.observe_units(first);
        self.layout
            .check_units(first, &named_unit)
            .map_err(|error| error.at(&self.place().line(first.line)))?;
        self.layout.drop_unused(first);
        self.direct_scale = self.layout.direct_scale(first);
        self.gatherer =
            self.layout.name_position.map(|_| Gatherer::new(&named, &self.layout.others));
        rows.into_iter().try_for_each(|row| self.take(row, false))
    }

    pub(crate) fn place(&self) -> &Place {
        &self.reader.place
    }

    pub(crate) fn header_place(&self) -> Place {
        self.place().line(self.reader.header.line)
    }

    /// The columns under the latest header that hold no reading, power or standard.
    pub(crate) fn others(&self) -> Rc<[OtherColumn]> {
        self.layout.others.clone()
    }

    pub(crate) fn has_power(&self) -> bool {
        self.layout.has(Role::Power) || self.stated.has_power()
    }

    /// That of the standard, if the table has one.
    pub(crate) fn method(&self) -> Option<Method> {
        self.layout.method().or(self.stated.method())
    }

    /// The first entry with a measurement among those that have been read ahead.
    pub(crate) fn peek_entry(&self) -> Option<&Entry> {
        self.ready.iter().find(|entry| entry.measurement.is_ok())
    }

    pub(crate) fn peek(&self) -> Option<&Measurement> {
        self.peek_entry()?.measurement.as_ref().ok()
    }

    pub(crate) fn next_entry(&mut self) -> Result<Option<Entry>> {
        while self.ready.is_empty() {
            let Some(row) = self.reader.next_row()? else {
                self.ready.extend(self.held.drain(..));
                self.ready.extend(self.gatherer.take().into_iter().flat_map(Gatherer::finish));
                break;
            };
            let line = row.line;
            self.take(row, true).map_err(|error| error.at(&self.place().line(line)))?;
        }
        Ok(self.ready.pop_front())
    }

    /// With one reading a row, which one it is, and any unit beside its name.
    fn named(&self, row: &TextRow) -> Option<(usize, String)> {
        self.own_names.reading(row.cell(self.layout.name_position?))
    }

    /// Sorts one row. Only the one that was read last can still become a header.
    fn take(&mut self, row: TextRow, is_last_read: bool) -> Result<()> {
        let (named, mut marks) = (self.named(&row), self.reader.marks);
        marks.observe(&row, self.layout.number_positions());
        if self.take_labview_line(&row) || (named.is_none() && self.take_stated(&row, &marks)?) {
            return Ok(());
        }
        self.layout.observe_units(&row);
        self.note_units(row.line);
        let mut measurement = match &self.fault {
            Some(fault) => Err(fault.clone()),
            None if named.is_none() && self.gatherer.is_some() => Err(Error::input(
                "the row names none of the six readings",
                format!("name it one of {}", NAMES.join(", ")),
            )),
            None => self
                .layout
                .check_width(&row, self.reader.is_spaced())
                .and_then(|()| self.layout.read(&row, &marks, named.as_ref())),
        };
        if named.is_some() {
            measurement = self.stated.complete(self.name_of(&row), measurement);
        }
        let is_unread = measurement.is_err() && named.is_none();
        match measurement {
            Ok(_) => self.check_commented_unit(&row),
            Err(_) => self.take_commented_unit(&row),
        }
        if (is_unread && is_last_read && self.take_header(&row))
            || ((is_unread || self.reader.is_spaced()) && self.is_comment(&row))
            || (is_unread && (self.take_units(&row) || self.take_unknown_header(&row)))
        {
            return Ok(());
        }

        let may_be_title =
            is_unread && (self.gatherer.is_some() || lines::may_be_title(&row, &self.layout));
        let others = self.layout.others.clone();
        let entry = Entry { row, others, marks, measurement, is_summary: false };
        let held_size: usize = self.held.iter().map(|entry| entry.row.size()).sum();
        if may_be_title && self.held.len() < TITLE_ROWS && held_size < HELD_LIMIT {
            self.held.push(entry);
            return Ok(());
        }
        self.reader.marks = marks;
        self.ready.extend(self.held.drain(..));
        let (Some(gatherer), Some((reading, _))) = (&mut self.gatherer, named) else {
            self.deliver(entry);
            return Ok(());
        };
        let mut ended = Vec::new();
        gatherer.add(reading, entry, &mut ended)?;
        ended.into_iter().for_each(|entry| self.deliver(entry));
        Ok(())
    }

    fn deliver(&mut self, mut entry: Entry) {
        let measurement = entry.measurement.as_ref().ok();
        if let Some(reason) = self.summary_rows.check(&entry.row, &entry.others, measurement) {
            let remedy = "delete it, or rename it if it is a measurement";
            (entry.measurement, entry.is_summary) = (Err(Error::input(reason, remedy)), true);
        }
        self.ready.push_back(entry);
    }

    /// Whether the next measurement would have to wait for the source.
    pub(crate) fn is_drained(&self) -> bool {
        self.ready.is_empty() && self.reader.is_drained()
    }

    pub(crate) fn warnings(&self) -> Vec<Warning> {
        let titles = self.titles.map(|(count, line)| {
            let message = format!(
                "{} above a later header skipped as titles; this is the first",
                counted(count, "row")
            );
            Warning::new(message, "start them with # to mark them as comments")
                .at(&self.place().line(line))
        });
        self.unit_warning.iter().chain(self.reader.warnings()).cloned().chain(titles).collect()
    }
}
