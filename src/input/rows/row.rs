//! One row of a user's table.

use crate::units::trimmed;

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
    pub(in crate::input) fn place(&mut self, position: usize, text: String, was_number: bool) {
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
    pub(in crate::input) fn size(&self) -> usize {
        self.cells.iter().map(|cell| size_of::<String>() + cell.len()).sum()
    }

    pub(in crate::input) fn is_empty(&self) -> bool {
        self.cells.iter().all(|cell| trimmed(cell).is_empty())
    }
}
