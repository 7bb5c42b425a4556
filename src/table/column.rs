//! What a column is called, what it holds, and how people see it.

use super::Measure;
use super::words::{capitalised, in_words};
use crate::scenario::{Key, NAME_COLUMN};
use crate::units::Unit;

/// What a column holds, and how people see it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Content {
    Text,
    /// A user's cell, kept as text. It may spell a number.
    Passed,
    /// A whole number.
    Count,
    /// A number, shown with its unit.
    Quantity,
    /// A number, shown to this many significant digits.
    Digits(usize),
    /// A number, shown as finely as the interval of this result warrants.
    Within(Measure),
    /// A number, shown to the second digit of the row's standard uncertainty.
    BesideUncertainty,
}

/// What a column stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// The name of each row's design.
    Design,
    Key(Key),
    Result(Measure),
    /// Any other column, such as a user's own.
    Other,
}

/// Where a column stands for people. In files a new column always goes last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Position {
    First,
    Early,
    AsInFiles,
    Late,
}

/// One column of a table.
#[derive(Clone, Debug)]
pub struct Column {
    pub(crate) name: String,
    pub(super) content: Content,
    role: Role,
    /// Unknown for a user's own column.
    pub(crate) unit: Option<Unit>,
    /// Whether it holds the cost of a comparison's designs.
    #[cfg_attr(
        not(feature = "plot"),
        expect(dead_code, reason = "only figures and pages read it")
    )]
    pub(crate) is_cost: bool,
    /// Whether only files hold it.
    pub(super) is_detail: bool,
    pub(super) position: Position,
}

impl Column {
    pub(super) fn new(name: String, role: Role, unit: Option<Unit>, content: Content) -> Self {
        // A long note would push whatever follows it off the screen.
        let is_note = role == Role::Result(Measure::Note);
        let position = if is_note { Position::Late } else { Position::AsInFiles };
        Self { name, content, role, unit, is_cost: false, is_detail: false, position }
    }

    /// A result in its usual unit.
    pub(crate) fn of(measure: Measure, content: Content) -> Self {
        Self::in_unit(measure, measure.units()[0], content)
    }

    pub(super) fn in_unit(measure: Measure, unit: Unit, content: Content) -> Self {
        let name = format!("{}{}", measure.stem(), unit.column_suffix());
        Self::new(name, Role::Result(measure), Some(unit), content)
    }

    pub(crate) fn of_key(key: Key) -> Self {
        let content = if key.is_numeric() { Content::Quantity } else { Content::Text };
        Self::new(key.column(), Role::Key(key), Some(key.unit()), content)
    }

    pub(super) fn of_design() -> Self {
        Self::new(NAME_COLUMN.into(), Role::Design, Some(Unit::Plain), Content::Text)
    }

    /// A result that no other code asks for. Its name is `stem`, then the suffix of `unit`.
    pub(crate) fn other(stem: &str, unit: Unit, content: Content) -> Self {
        Self::new(format!("{stem}{}", unit.column_suffix()), Role::Other, Some(unit), content)
    }

    /// Leaves the column out of tables for people.
    pub(crate) fn detail(self) -> Self {
        Self { is_detail: true, ..self }
    }

    pub(super) fn with_cost(self, is_cost: bool) -> Self {
        Self { is_cost, ..self }
    }

    pub(super) fn shown_at(self, position: Position) -> Self {
        Self { position, ..self }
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

    pub(crate) fn key(&self) -> Option<Key> {
        if let Role::Key(key) = self.role { Some(key) } else { None }
    }

    #[cfg(feature = "plot")]
    pub(crate) fn measure(&self) -> Option<Measure> {
        if let Role::Result(measure) = self.role { Some(measure) } else { None }
    }

    pub(crate) fn is(&self, measure: Measure) -> bool {
        self.role == Role::Result(measure)
    }

    pub(crate) fn is_design(&self) -> bool {
        self.role == Role::Design
    }

    /// Whether its cells stay text even where they spell a number, as the package 0402 does.
    #[cfg(feature = "plot")]
    pub(crate) fn holds_names(&self) -> bool {
        self.is_design() || self.key().is_some_and(|key| !key.is_numeric())
    }

    /// What it holds, as that reads within a sentence. `unit` is the one that ends its name.
    pub(crate) fn in_words(&self, unit: Unit) -> String {
        match self.role {
            Role::Key(key) => in_words(key.name()),
            Role::Result(measure) => measure.in_words().into(),
            Role::Design | Role::Other => {
                let length = self.name.len().saturating_sub(unit.column_suffix().len());
                in_words(self.name.get(..length).unwrap_or(&self.name))
            }
        }
    }

    /// Its heading in words, with its unit unless each cell shows that. A user's own stays as it is.
    pub(crate) fn heading(&self) -> String {
        let Some(unit) = self.unit.filter(|_| !self.is_passed()) else { return self.name.clone() };
        let words = capitalised(&self.in_words(unit));
        match self.content {
            _ if unit == Unit::Plain => words,
            Content::Quantity | Content::Text => words,
            _ => format!("{words} ({})", unit.symbol()),
        }
    }
}

/// The position of the column that holds a result. A user's column of its name comes before it.
pub(crate) fn find(columns: &[Column], measure: Measure) -> Option<usize> {
    columns.iter().rposition(|column| column.is(measure))
}

/// The position of the column that names the designs.
#[cfg(feature = "plot")]
pub(crate) fn find_design(columns: &[Column]) -> Option<usize> {
    columns.iter().position(Column::is_design)
}
