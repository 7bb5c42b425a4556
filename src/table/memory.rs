//! A whole table in memory, by columns.

use std::borrow::Cow;
use std::io::Write;

use super::recognise::recognise;
use super::{Cell, Column, Content, Format, Kind, TableWriter};
#[cfg(feature = "plot")]
use super::{Measure, find};
use crate::diagnostic::{Error, Result, quoted};

/// The cells of one column.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Values {
    /// NaN is an empty cell.
    Numbers(Vec<f64>),
    /// Names, notes, or cells that the user wrote.
    Texts(Vec<Cow<'static, str>>),
}

impl Values {
    fn len(&self) -> usize {
        match self {
            Self::Numbers(numbers) => numbers.len(),
            Self::Texts(texts) => texts.len(),
        }
    }
}

/// The claim behind a table of bounds, in per cent, where all rows share it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SharedClaim {
    pub(crate) limit: Option<f64>,
    pub(crate) coverage: Option<f64>,
}

/// Results with the columns and the values that the command line writes.
#[derive(Clone, Debug)]
pub struct Table {
    pub(crate) kind: Kind,
    columns: Vec<Column>,
    values: Vec<Values>,
    rows: usize,
    pub(crate) claim: SharedClaim,
    rig: String,
}

impl Table {
    pub(crate) fn new(kind: Kind, columns: Vec<Column>) -> Self {
        let empty = |column: &Column| match column.is_number() {
            true => Values::Numbers(Vec::new()),
            false => Values::Texts(Vec::new()),
        };
        let values = columns.iter().map(empty).collect();
        Self { kind, columns, values, rows: 0, claim: SharedClaim::default(), rig: String::new() }
    }

    pub(crate) fn of_rows(
        kind: Kind,
        columns: Vec<Column>,
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) -> Self {
        let mut table = Self::new(kind, columns);
        rows.into_iter().for_each(|row| table.push(row));
        table
    }

    /// A table of named columns of equal length, such as results that a program has filtered.
    pub fn from_columns(named: impl IntoIterator<Item = (String, Values)>) -> Result<Self> {
        let mut table = Self::new(Kind::Other, Vec::new());
        for (name, values) in named {
            if !table.columns.is_empty() && values.len() != table.rows {
                let message =
                    format!("{} has {} cells, not {}", quoted(&name), values.len(), table.rows);
                return Err(Error::input(message, "give columns of equal length"));
            }
            let content = match values {
                Values::Numbers(_) => Content::Digits(6),
                Values::Texts(_) => Content::Text,
            };
            table.rows = values.len();
            table.columns.push(Column::recognised(&name, content));
            table.values.push(values);
        }
        table.kind = recognise(&table.columns);
        Ok(table)
    }

    /// The claim's limit and coverage in per cent, each where all rows share it. Figures show them.
    pub fn claim(&self) -> [Option<f64>; 2] {
        [self.claim.limit, self.claim.coverage]
    }

    /// The same table under a claim, as [`Table::claim`] gives it.
    #[must_use]
    pub fn with_claim(self, [limit, coverage]: [Option<f64>; 2]) -> Self {
        Self { claim: SharedClaim { limit, coverage }, ..self }
    }

    /// A line that names the rig behind a study's answer, and what it takes as ideal. Figures show
    /// it. It is empty for a sweep, and for a table from elsewhere.
    pub fn rig(&self) -> &str {
        &self.rig
    }

    /// The same table with such a line, as [`Table::rig`] gives it.
    #[must_use]
    pub fn with_rig(self, line: &str) -> Self {
        Self { rig: line.into(), ..self }
    }

    /// Adds a row. Cells that it lacks are empty, and so is text in a column of numbers.
    pub fn push(&mut self, cells: impl IntoIterator<Item = Cell>) {
        let mut cells = cells.into_iter();
        for values in &mut self.values {
            match (values, cells.next().unwrap_or(Cell::EMPTY)) {
                (Values::Numbers(numbers), cell) => numbers.push(cell.number().unwrap_or(f64::NAN)),
                (Values::Texts(texts), Cell::Text(text)) => texts.push(text),
                (Values::Texts(texts), number) => texts.push(number.to_string().into()),
            }
        }
        self.rows += 1;
    }

    /// The columns, in order.
    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.rows
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.rows == 0
    }

    /// The cells of the column of this name.
    pub fn values(&self, name: &str) -> Option<&Values> {
        self.values.get(self.columns.iter().position(|column| column.name == name)?)
    }

    /// The cells of a column of numbers.
    pub fn numbers(&self, name: &str) -> Option<&[f64]> {
        if let Values::Numbers(numbers) = self.values(name)? { Some(numbers) } else { None }
    }

    /// The cells of the column that holds a result.
    #[cfg(feature = "plot")]
    pub(crate) fn values_of(&self, measure: Measure) -> Option<&Values> {
        self.values.get(find(&self.columns, measure)?)
    }

    /// The same, or none, for a result that is a number.
    #[cfg(feature = "plot")]
    pub(crate) fn numbers_of(&self, measure: Measure) -> &[f64] {
        if let Some(Values::Numbers(numbers)) = self.values_of(measure) { numbers } else { &[] }
    }

    /// Likewise for one that is text.
    #[cfg(feature = "plot")]
    pub(crate) fn texts_of(&self, measure: Measure) -> &[Cow<'static, str>] {
        if let Some(Values::Texts(texts)) = self.values_of(measure) { texts } else { &[] }
    }

    /// Each column with its cells, without a copy.
    pub fn into_columns(self) -> impl Iterator<Item = (Column, Values)> {
        self.columns.into_iter().zip(self.values)
    }

    /// Each row's cells.
    pub fn rows(&self) -> impl Iterator<Item = Vec<Cell>> {
        (0..self.rows).map(|row| {
            let cell = |values: &Values| match values {
                Values::Numbers(numbers) => Cell::Number(numbers[row]),
                Values::Texts(texts) => Cell::Text(texts[row].clone()),
            };
            self.values.iter().map(cell).collect()
        })
    }

    /// Writes the table to `out`, which `destination` names in errors. In the formats for people, a
    /// comparison [per](crate::Scenario::design_per) two keys is a grid of their bounds.
    pub fn write(&self, format: Format, mut out: impl Write, destination: &str) -> Result<()> {
        self.write_within(usize::MAX, format, &mut out, destination)
    }

    /// The same, with an aligned table kept within `width` columns of a terminal.
    pub(crate) fn write_within(
        &self,
        width: usize,
        format: Format,
        out: &mut dyn Write,
        destination: &str,
    ) -> Result<()> {
        let grid = format.is_for_people().then(|| self.to_grid()).flatten();
        let table = grid.as_ref().map_or(self, |grid| &grid.table);
        let mut writer = TableWriter::new(table.columns.clone(), format, out, destination)?;
        writer.fit(width);
        grid.iter().try_for_each(|grid| writer.caption(&grid.caption))?;
        table.rows().try_for_each(|row| writer.row(&row))?;
        writer.finish()
    }

    /// The table as text.
    pub fn to_text(&self, format: Format) -> String {
        let mut bytes = Vec::new();
        // Writing to memory cannot fail.
        self.write(format, &mut bytes, "memory").ok();
        String::from_utf8_lossy(&bytes).into_owned()
    }
}
