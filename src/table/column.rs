//! What a column is called, what it holds, and how people see it.

#[cfg(feature = "cli")]
use super::{Cell, as_typed};
use crate::units::Unit;

/// What a column holds, and how people see it.
#[derive(Clone, Debug)]
pub(crate) enum Content {
    Text,
    /// A user's cell, kept as text. It may spell a number.
    Passed,
    /// A whole number.
    Count,
    /// A number, shown with its unit.
    Quantity(Unit),
    /// A number, shown to this many significant digits.
    Digits(usize),
    /// A number, shown as finely as the interval between these two columns warrants.
    Within([String; 2]),
    /// A number, shown to the second digit of the uncertainty in this column.
    Beside(String),
}

/// One column of a table.
#[derive(Clone, Debug)]
pub struct Column {
    pub(crate) name: String,
    pub(super) content: Content,
    /// Whether only files hold it.
    pub(super) is_detail: bool,
}

impl Column {
    pub(crate) fn new(name: impl Into<String>, content: Content) -> Self {
        Self { name: name.into(), content, is_detail: false }
    }

    /// Leaves the column out of aligned tables.
    pub(crate) fn detail(self) -> Self {
        Self { is_detail: true, ..self }
    }

    /// Its name, which ends in its unit: `bound_pct`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether its cells are numbers.
    pub fn is_number(&self) -> bool {
        !matches!(self.content, Content::Text | Content::Passed)
    }

    /// Whether its cells are whole numbers.
    pub fn is_count(&self) -> bool {
        matches!(self.content, Content::Count)
    }

    /// Whether its cells come from the user's own table, as the text that stood there.
    pub fn is_passed(&self) -> bool {
        matches!(self.content, Content::Passed)
    }

    /// The cell that this column wrote to CSV as `text`. `None` if it would not spell one so.
    #[cfg(feature = "cli")]
    pub(crate) fn read_back(&self, text: &str) -> Option<Cell> {
        if !self.is_number() {
            return Some(Cell::text(as_typed(text).to_string()));
        }
        let cell = Cell::Number(text.parse().unwrap_or(f64::NAN));
        (cell.to_string() == text).then_some(cell)
    }
}
