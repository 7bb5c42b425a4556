//! `estimate`.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use rollett::input::TableSource;
use rollett::study::EstimateOptions;
use rollett::table::Estimates;

use crate::run::Runner;
use crate::scenario::Scenario;
use crate::source::Source;
use crate::table::Answer;

/// The options of `rollett estimate`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Request {
    scenario: Option<Scenario>,
    unit: Option<String>,
    power: Option<String>,
    standard: Option<String>,
    nominal: Option<String>,
    tolerance: Option<String>,
    sheet: Option<String>,
    encoding: Option<String>,
    decimal: Option<String>,
    columns: Vec<(String, String)>,
    groups: Vec<String>,
}

impl Request {
    fn reading<'a>(&self, source: TableSource<'a>) -> rollett::Result<TableSource<'a>> {
        let source = self.sheet.iter().fold(source, |source, sheet| source.sheet(sheet));
        let source = self.encoding.iter().try_fold(source, |source, name| source.encoding(name))?;
        self.decimal.iter().try_fold(source, |source, mark| source.decimal(mark))
    }

    fn options(&self) -> rollett::Result<EstimateOptions<'_>> {
        let mut all = EstimateOptions::default();
        all = self.scenario.iter().fold(all, |all, scenario| all.scenario(&scenario.0));
        all = self.groups.iter().fold(all, |all, column| all.group(column));
        all = self.nominal.iter().fold(all, |all, text| all.nominal(text));
        all = self.tolerance.iter().fold(all, |all, text| all.tolerance(text));
        all = self.unit.iter().try_fold(all, |all, text| all.unit(text))?;
        all = self.power.iter().try_fold(all, |all, text| all.power(text))?;
        all = self.standard.iter().try_fold(all, |all, text| all.standard(text))?;
        self.columns.iter().try_fold(all, |all, (column, heading)| all.column(column, heading))
    }
}

/// The estimates, and the line of the readings that each comes from.
#[pyfunction]
pub(crate) fn estimate<'py>(
    py: Python<'py>,
    runner: &Runner,
    readings: Source,
    request: Request,
) -> PyResult<(Answer, Bound<'py, PyArray1<u64>>)> {
    let (table, lines, warnings) = runner.run(py, move |progress| {
        let source = request.reading(readings.open("readings", progress)?)?;
        let mut estimates = Estimates::open(source, &request.options()?.progress(progress))?;
        let (mut table, mut lines) = (estimates.table(), Vec::new());
        while let Some(row) = estimates.next_row()? {
            table.push(row);
            lines.push(estimates.line());
        }
        let mut warnings = estimates.opening_warnings().to_vec();
        warnings.extend(estimates.closing_warnings());
        Ok((table, lines, warnings))
    })?;
    Ok((Answer::new(py, table, Vec::new(), &warnings)?, lines.into_pyarray(py)))
}
