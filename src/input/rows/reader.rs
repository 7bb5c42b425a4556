//! A table whose header has been found, row by row.

use super::marks::DecimalMarks;
use super::row::TextRow;
use super::search::{HeaderSearch, TITLE_LIMIT};
use crate::diagnostic::{Place, Result, Warning};
use crate::input::delimited::{self, DelimitedReader, SPACES};

pub(super) type Rows<'a> = Box<dyn Iterator<Item = TextRow> + 'a>;

enum Body<'a> {
    Text(Box<DelimitedReader<'a>>),
    /// A sheet, or rows in memory.
    Cells(Rows<'a>),
}

/// A table whose header has been found, from `TableSource::open`.
pub(crate) struct RowReader<'a> {
    pub(crate) header: TextRow,
    /// The file, with its sheet. `place.line(row.line)` names a row.
    pub(crate) place: Place,
    pub(crate) marks: DecimalMarks,
    /// The rows above the header; all that were searched if there is no full header.
    pub(in crate::input) titles: Vec<TextRow>,
    body: Body<'a>,
    pub(super) warnings: Vec<Warning>,
}

impl<'a> RowReader<'a> {
    pub(super) fn of_text(mut reader: DelimitedReader<'a>) -> Self {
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

    pub(super) fn of_cells(mut rows: Rows<'a>, place: Place, search: &HeaderSearch<'_>) -> Self {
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

    /// The row directly above the header, which may be its upper level.
    pub(crate) fn upper_level(&self) -> Option<&TextRow> {
        let is_next_to_header = |row: &&TextRow| row.line + 1 == self.header.line;
        self.titles.last().filter(is_next_to_header).filter(|row| !row.cell(0).starts_with('#'))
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
