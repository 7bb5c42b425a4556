//! The rows of a table that a user brings, whether as text, in a workbook or in memory.

mod heading;
mod marks;
mod source;

pub(crate) use heading::{Heading, is_frequency_unit, is_unit, unbracketed};
pub(crate) use marks::DecimalMarks;
pub use source::{Field, TableSource};

use super::delimited::{self, DelimitedReader, SPACES};
use crate::diagnostic::{Place, Result, Warning};
use crate::units::trimmed;

/// The most lines above a header.
pub(super) const TITLE_LIMIT: usize = 1000;

/// One row, with each cell as CSV would hold it.
#[derive(Clone, Debug)]
pub(crate) struct TextRow {
    /// Its line in the file, or its number in the sheet.
    pub(crate) line: u64,
    pub(crate) cells: Vec<String>,
    /// For each cell, whether it was a number before it became text. Empty for a text file.
    was_number: Vec<bool>,
}

impl TextRow {
    pub(crate) fn new(line: u64, cells: Vec<String>) -> Self {
        Self { line, cells, was_number: Vec::new() }
    }

    /// Adds a cell to a row of typed cells, after empty ones up to its `position`.
    pub(super) fn place(&mut self, position: usize, text: String, was_number: bool) {
        let width = self.cells.len().max(position + 1);
        self.cells.resize(width, String::new());
        self.was_number.resize(width, false);
        (self.cells[position], self.was_number[position]) = (text, was_number);
    }

    /// A cell without the space round it; empty beyond the row's end.
    pub(crate) fn cell(&self, position: usize) -> &str {
        self.cells.get(position).map_or("", |cell| trimmed(cell))
    }

    pub(crate) fn was_number(&self, position: usize) -> bool {
        self.was_number.get(position) == Some(&true)
    }

    /// Whether it only draws a line, or fences a table in Markdown.
    pub(crate) fn is_rule(&self) -> bool {
        let is_dash = |c: char| c.is_whitespace() || "-=_*+|:`".contains(c);
        self.cells.iter().flat_map(|cell| cell.chars()).all(is_dash)
    }

    /// About the memory that it takes, in bytes.
    pub(super) fn size(&self) -> usize {
        self.cells.iter().map(|cell| size_of::<String>() + cell.len()).sum()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.cells.iter().all(|cell| trimmed(cell).is_empty())
    }
}

/// How a table's header is told from the titles above it.
pub(crate) struct HeaderSearch<'s> {
    score: &'s dyn Fn(&[String]) -> usize,
    pub(super) enough: usize,
    pub(super) allows_spaces: bool,
}

impl<'s> HeaderSearch<'s> {
    /// The header is the first row that `score` rates `enough`, or else the best one. It has no
    /// cells if every row scores 0.
    pub(crate) fn new(score: &'s dyn Fn(&[String]) -> usize, enough: usize) -> Self {
        Self { score, enough, allows_spaces: false }
    }

    /// Also tries spaces as the delimiter, which suits only headers that no sentence resembles.
    pub(crate) fn or_spaces(self) -> Self {
        Self { allows_spaces: true, ..self }
    }

    pub(super) fn score(&self, cells: &[String]) -> usize {
        (self.score)(cells)
    }
}

type Rows<'a> = Box<dyn Iterator<Item = TextRow> + 'a>;

enum Body<'a> {
    Text(Box<DelimitedReader<'a>>),
    /// A sheet, or rows in memory.
    Cells(Rows<'a>),
}

/// A table whose header has been found, from [`TableSource::open`].
pub(crate) struct RowReader<'a> {
    pub(crate) header: TextRow,
    /// The file, with its sheet. `place.line(row.line)` names a row.
    pub(crate) place: Place,
    pub(crate) marks: DecimalMarks,
    /// The rows above the header; all that were searched if there is no full header.
    pub(super) titles: Vec<TextRow>,
    body: Body<'a>,
    warnings: Vec<Warning>,
}

impl<'a> RowReader<'a> {
    fn of_text(mut reader: DelimitedReader<'a>) -> Self {
        let lines = std::mem::take(&mut reader.titles);
        let title = |(line, text): (u64, &String)| {
            TextRow::new(line, delimited::split(text, reader.delimiter, Some(0)))
        };
        Self {
            header: reader.header.clone(),
            place: reader.place.clone(),
            marks: DecimalMarks::with_delimiter(reader.delimiter),
            titles: (1..).zip(&lines).map(title).collect(),
            body: Body::Text(Box::new(reader)),
            warnings: Vec::new(),
        }
    }

    fn of_cells(mut rows: Rows<'a>, place: Place, search: &HeaderSearch<'_>) -> Self {
        let (mut best_score, mut header, mut titles) = (0, TextRow::new(1, Vec::new()), Vec::new());
        for row in rows.by_ref().take(TITLE_LIMIT) {
            let score = search.score(&row.cells);
            if score > best_score {
                (best_score, header) = (score, row.clone());
            }
            if score >= search.enough {
                break;
            }
            titles.push(row);
        }
        let (marks, body) = (DecimalMarks::default(), Body::Cells(rows));
        Self { header, place, marks, titles, body, warnings: Vec::new() }
    }

    /// The next row that is not empty.
    pub(crate) fn next_row(&mut self) -> Result<Option<TextRow>> {
        match &mut self.body {
            Body::Text(reader) => reader.next_row(),
            Body::Cells(rows) => Ok(rows.find(|row| !row.is_empty())),
        }
    }

    /// Takes the row that was read last as the header from here on, if it is one.
    pub(crate) fn take_as_header(&mut self, row: &TextRow, search: &HeaderSearch<'_>) -> bool {
        match &mut self.body {
            Body::Text(reader) => {
                if !reader.take_as_header(row, search) {
                    return false;
                }
                self.header = reader.header.clone();
                self.marks.change_delimiter(reader.delimiter);
            }
            Body::Cells(_) if search.score(&row.cells) >= search.enough => {
                self.header = row.clone()
            }
            Body::Cells(_) => return false,
        }
        true
    }

    /// Whether white space parts the cells, so that an empty one cannot be seen.
    pub(crate) fn is_spaced(&self) -> bool {
        matches!(&self.body, Body::Text(reader) if reader.delimiter == SPACES)
    }

    /// Whether the next row would have to wait for the source.
    pub(crate) fn is_drained(&self) -> bool {
        matches!(&self.body, Body::Text(reader) if reader.is_drained())
    }

    /// What was doubtful so far about the encoding or the choice of a sheet.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = &Warning> {
        let of_text = if let Body::Text(reader) = &self.body { reader.warning() } else { None };
        self.warnings.iter().chain(of_text)
    }
}
