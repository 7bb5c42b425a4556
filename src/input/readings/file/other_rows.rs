//! The rows between measurements: comments, later headers, units and stated values.

use super::ReadingsFile;
use crate::diagnostic::{Error, Result, Warning};
use crate::input::readings::columns::{FULL_SCORE, Role, STACKED_SCORE};
use crate::input::readings::lines::{self, LabviewLine};
use crate::input::readings::stacked::Gatherer;
use crate::input::readings::summary_rows::SummaryRows;
use crate::input::readings::value::Scale;
use crate::input::rows::{DecimalMarks, HeaderSearch, TextRow, is_unit};
use crate::measurement::NAMES;

impl ReadingsFile<'_> {
    pub(super) fn is_comment(&self, row: &TextRow) -> bool {
        let is_spaced = self.reader.is_spaced();
        let has_no_readings = || match self.layout.name_position {
            Some(_) => self.named(row).is_none(),
            None => !self.layout.reading_cells(row).any(lines::is_number),
        };
        let is_set_apart = is_spaced && row.cell(0).len() <= "//".len();
        // A meter that has no value shows dashes too.
        let may_be_rule = || {
            is_spaced
                || row.line == self.reader.header.line + 1
                || self.layout.reading_cells(row).any(str::is_empty)
        };
        (lines::starts_as_comment(row) && (is_set_apart || has_no_readings()))
            || (row.is_rule() && may_be_rule())
    }

    /// With one reading a row, takes a row that states the power or the standard.
    pub(super) fn take_stated(&mut self, row: &TextRow, marks: &DecimalMarks) -> Result<bool> {
        let name = self.layout.name_position.and_then(|at| self.own_names.role(row.cell(at)));
        let Some((role, unit)) = name else { return Ok(false) };
        let Some(value) = self.layout.read_stated(row, marks, (role, &unit)) else {
            return Ok(false);
        };
        let place = self.place().line(row.line);
        self.stated
            .set(self.name_of(row), role, row.line, value)
            .map_err(|error| error.at(&place))?;
        Ok(true)
    }

    /// With one reading a row, the cells that tell a row's measurement from others.
    pub(super) fn name_of(&self, row: &TextRow) -> Vec<String> {
        let name = |gatherer: &Gatherer| gatherer.name(row, &self.layout.others);
        self.gatherer.as_ref().map(name).unwrap_or_default()
    }

    /// Lets a row that is a header take over.
    pub(super) fn take_header(&mut self, row: &TextRow) -> bool {
        let score = |cells: &[String]| self.own_names.score(cells);
        let enough = if self.gatherer.is_some() { STACKED_SCORE } else { FULL_SCORE };
        let search = HeaderSearch::new(&score, enough).or_spaces();
        if lines::has_many_numbers(row) || !self.reader.take_as_header(row, &search) {
            return false;
        }
        if let Some(first) = self.held.first() {
            self.titles.get_or_insert((0, first.row.line)).0 += self.held.len() as u64;
            self.held.clear();
        }
        (self.fault, self.summary_rows) = (None, SummaryRows::default());
        // A header that only returns keeps the units that were given under the first.
        let header = &self.reader.header.cells;
        if *header != self.layout.header {
            match self.layout.succeeded_by(header, &self.own_names) {
                Ok(layout) => self.layout = layout,
                Err(error) => self.fail_from(row.line, error),
            }
            self.note_units(row.line);
        }
        if let Some(units) = self.labview_units.clone() {
            self.take_units(&units);
        }
        true
    }

    /// Stops reading under a row that names the readings in words that are not known.
    pub(super) fn take_unknown_header(&mut self, row: &TextRow) -> bool {
        let named = row.cells.iter().filter(|cell| self.own_names.reading(cell).is_some()).count();
        let is_header = named >= NAMES.len() / 2 || lines::renames_readings(row, &self.layout);
        if is_header && !lines::has_many_numbers(row) {
            let message = format!("it does not name all of {}", NAMES.join(", "));
            self.fail_from(row.line, Error::input(message, "give it the first header's names"));
            return true;
        }
        // Joining two logs can glue the second's header to the first's last row.
        if named >= NAMES.len() - 1 {
            let error = Error::input("it shares its line with readings", "start it on a new line");
            self.fail_from(row.line, error);
        }
        false
    }

    /// Keeps the unit of a comment such as `# units: dBm`, to hold the next readings against it.
    pub(super) fn take_commented_unit(&mut self, row: &TextRow) {
        let text = row.cells.join(" ");
        let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let is_label = |word: &&str| ["unit", "units"].iter().any(|l| word.eq_ignore_ascii_case(l));
        let stated = words.skip_while(|word| !is_label(word)).find_map(|word| {
            let (scale, _) = Scale::stated(word, Role::Power).ok().filter(|_| is_unit(word))?;
            Some((scale, word.to_owned(), row.line))
        });
        self.commented_unit = stated.or(self.commented_unit.take());
    }

    /// Warns if the comment above this row of readings gives another unit than they were read in.
    pub(super) fn check_commented_unit(&mut self, row: &TextRow) {
        let Some((scale, unit, line)) = self.commented_unit.take() else { return };
        if self.layout.direct_scale(row).is_some_and(|used_scale| used_scale != scale) {
            let message = format!(
                "this comment gives the unit {unit}, but the readings below it were read in another"
            );
            let warning = Warning::new(
                message,
                "if those readings are in that unit, put a header with the unit above them",
            );
            self.unit_warning.get_or_insert(warning.at(&self.reader.place.line(line)));
        }
    }

    fn fail_from(&mut self, line: u64, error: Error) {
        self.fault = Some(error.about(format_args!("the header at line {line}")));
    }

    pub(super) fn take_units(&mut self, row: &TextRow) -> bool {
        let taken = self.layout.take_units(row);
        self.note_units(row.line);
        taken.unwrap_or_else(|error| {
            self.fail_from(row.line, error);
            true
        })
    }

    pub(super) fn note_units(&mut self, line: u64) {
        let warning =
            self.layout.warning.take().map(|warning| warning.at(&self.place().line(line)));
        self.unit_warning = self.unit_warning.take().or(warning);
    }

    pub(super) fn take_labview_line(&mut self, row: &TextRow) -> bool {
        let Some(line) = LabviewLine::of(row, &self.layout.header) else { return false };
        match line {
            LabviewLine::Units => {
                self.take_units(row);
                self.labview_units = Some(row.clone());
            }
            LabviewLine::DecimalMark(mark) => {
                self.reader.marks.stated = self.reader.marks.stated.or(Some(mark))
            }
            LabviewLine::Other => {}
        }
        true
    }
}
