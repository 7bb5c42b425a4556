//! The table of `estimate`, whole or row by row.

mod columns;
mod notes;

use columns::{ResultColumn, passed_columns, result_columns};

use super::{Cell, Column, Kind, Table};
use crate::diagnostic::{Result, Warning};
use crate::input::TableSource;
use crate::study::EstimateOptions;
use crate::study::estimate::Estimation;

/// The rows of [`Table::of_readings`] one at a time, for a log too large to hold or still growing.
pub struct Estimates<'a> {
    estimation: Estimation<'a>,
    results: Vec<ResultColumn>,
    line: u64,
}

impl<'a> Estimates<'a> {
    /// Reads up to the first measurement, so that faults of the whole table come before any row.
    pub fn open(source: TableSource<'a>, options: &EstimateOptions<'a>) -> Result<Self> {
        let estimation = Estimation::open(source, options)?;
        Ok(Self { results: result_columns(estimation.contents), estimation, line: 0 })
    }

    /// The user's columns that pass through or make the groups, then the results.
    pub fn columns(&self) -> Vec<Column> {
        let mut columns = passed_columns(self.estimation.label_names(), &self.results);
        columns.extend(self.results.iter().map(|result| result.column.clone()));
        columns
    }

    /// A table with those columns and no rows yet.
    pub fn table(&self) -> Table {
        Table::new(Kind::Measurements, self.columns())
    }

    /// The cells of the next measurement. Groups come once every row has been read.
    pub fn next_row(&mut self) -> Result<Option<Vec<Cell>>> {
        let Some(mut outcome) = self.estimation.next_outcome()? else { return Ok(None) };
        self.line = outcome.line;
        let labels = std::mem::take(&mut outcome.labels).into_iter().map(Cell::text);
        Ok(Some(labels.chain(self.results.iter().map(|result| (result.cell)(&outcome))).collect()))
    }

    /// The line of the source at which the latest row's measurement or group begins.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// Whether the next row would have to wait for the source, which is the time to flush.
    pub fn is_drained(&self) -> bool {
        self.estimation.is_drained()
    }

    /// What is doubtful about the options, which is known before the first row.
    pub fn opening_warnings(&self) -> &[Warning] {
        self.estimation.opening_warnings()
    }

    /// What was doubtful about the rows, with one warning for each kind of note.
    pub fn closing_warnings(self) -> Vec<Warning> {
        self.estimation.file_warnings().chain(notes::warnings(&self.estimation)).collect()
    }
}

impl Table {
    /// The estimates from a table of readings, and the warnings that go with them. A row that has
    /// no estimate is kept, with the reason in its `note`.
    ///
    /// ```
    /// use rollett::{input::TableSource, study::EstimateOptions, table::Table};
    ///
    /// let log = "part,p1x,p10,p1,p2x,p20,p2\nR7,4.2122,2.6868,5.0119,4.2122,2.6868,5.0119\n";
    /// let options = EstimateOptions::default().unit("mW")?.power("10 mW")?.standard("50 ohm")?;
    /// let source = TableSource::from_reader(log.as_bytes(), "log");
    /// let (table, warnings) = Table::of_readings(source, &options)?;
    /// assert!((table.numbers("re_z_ohm").unwrap()[0] - 10.0).abs() < 0.01 && warnings.is_empty());
    /// # Ok::<(), rollett::Error>(())
    /// ```
    pub fn of_readings<'a>(
        source: TableSource<'a>,
        options: &EstimateOptions<'a>,
    ) -> Result<(Self, Vec<Warning>)> {
        let mut estimates = Estimates::open(source, options)?;
        let mut table = estimates.table();
        while let Some(row) = estimates.next_row()? {
            table.push(row);
        }
        let mut warnings = estimates.opening_warnings().to_vec();
        warnings.extend(estimates.closing_warnings());
        Ok((table, warnings))
    }
}
