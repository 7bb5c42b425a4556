//! A user's table: a file, or the columns of a DataFrame.

use std::path::PathBuf;

use numpy::{PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use rollett::Progress;
use rollett::input::{Field, TableSource};
use rollett::table::{Table, Values};

#[derive(FromPyObject)]
enum Cell {
    Text(String),
    Number(f64),
}

fn copied(array: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
    Ok(array.extract::<PyReadonlyArray1<'_, f64>>()?.to_vec()?)
}

#[derive(FromPyObject)]
enum Cells {
    Numbers(#[pyo3(from_py_with = copied)] Vec<f64>),
    Mixed(Vec<Cell>),
}

impl Cells {
    fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Mixed(cells) => cells.len(),
        }
    }

    fn field(&self, row: usize) -> Field {
        match self {
            Self::Numbers(numbers) => Field::Number(numbers[row]),
            Self::Mixed(cells) => match &cells[row] {
                Cell::Text(text) => Field::Text(text.clone()),
                Cell::Number(number) => Field::Number(*number),
            },
        }
    }

    fn into_values(self) -> Values {
        let text = |cell| match cell {
            Cell::Text(text) => text.into(),
            Cell::Number(number) => rollett::table::Cell::Number(number).to_string().into(),
        };
        match self {
            Self::Numbers(numbers) => Values::Numbers(numbers),
            Self::Mixed(cells) => Values::Texts(cells.into_iter().map(text).collect()),
        }
    }
}

/// Each column's name and cells.
#[derive(FromPyObject)]
pub(crate) struct Frame(Vec<(String, Cells)>);

impl Frame {
    pub(crate) fn into_table(self) -> rollett::Result<Table> {
        Table::from_columns(self.0.into_iter().map(|(name, cells)| (name, cells.into_values())))
    }
}

#[derive(FromPyObject)]
pub(crate) enum Source {
    File(PathBuf),
    Frame(Frame),
}

impl Source {
    /// Messages call a DataFrame `name`. `progress` hears of each of its rows.
    pub(crate) fn open<'a>(
        &'a self,
        name: &str,
        progress: &'a dyn Progress,
    ) -> rollett::Result<TableSource<'a>> {
        let columns = match self {
            Self::File(path) => return TableSource::from_path(path),
            Self::Frame(Frame(columns)) => columns,
        };
        let count = columns.iter().map(|(_, cells)| cells.len()).min().unwrap_or(0);
        progress.begin("Rows", count as u64);
        let rows = (0..count).map(|row| {
            progress.advance(1);
            columns.iter().map(|(_, cells)| cells.field(row)).collect()
        });
        let header = columns.iter().map(|(name, _)| name.clone()).collect();
        Ok(TableSource::from_rows(name, header, rows))
    }
}
