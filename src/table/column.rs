//! What a column is called, what it holds, and how people see it.

use crate::measurement::NAMES;
use crate::scenario::{Key, NAME_COLUMN};
use crate::units::Unit;

/// Results whose unit is a single letter, which would prove nothing in a user's own column.
/// The six readings are such results too.
const RESULT_STEMS: [&str; 9] =
    ["actual", "correction", "g0", "high", "low", "pg", "re_y", "sd", "u"];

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

/// What a column stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Role {
    /// The name of each row's design.
    Design,
    Key(Key),
    /// The error bound, which the claim limits.
    Bound,
    /// A result that departs from zero in either direction.
    Departure,
    /// Any other result.
    Result,
    /// A user's own column, of which nothing is known.
    Foreign,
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
    /// Unknown for a foreign column.
    #[cfg_attr(not(feature = "plot"), expect(dead_code, reason = "only figures read it"))]
    unit: Option<Unit>,
    /// Whether only files hold it.
    pub(super) is_detail: bool,
    pub(super) position: Position,
}

/// A result's name as its stem and the unit that ends it. `_s` is the siemens.
fn stem_and_unit(name: &str) -> (&str, Unit) {
    let split = |unit: Unit| Some((name.strip_suffix(unit.column_suffix())?, unit));
    Unit::ALL.into_iter().find_map(split).unwrap_or((name, Unit::Plain))
}

impl Column {
    /// A column of one of rollett's tables. Unless it passes through, its name ends in its unit.
    pub(crate) fn new(name: impl Into<String>, content: Content) -> Self {
        let column = Self::recognised(name, content);
        match (column.role, &column.content) {
            (Role::Foreign, Content::Passed) => column,
            (Role::Foreign, &Content::Quantity(unit)) => column.into_result(unit),
            (Role::Foreign, _) => {
                let (_, unit) = stem_and_unit(&column.name);
                column.into_result(unit)
            }
            _ => column,
        }
    }

    /// A column that comes from outside. It is foreign unless rollett writes one of that name.
    pub(super) fn recognised(name: impl Into<String>, content: Content) -> Self {
        let name = name.into();
        let (role, unit) = match (Key::of_column(&name), stem_and_unit(&name)) {
            (Some(key), _) => (Role::Key(key), Some(key.unit())),
            (_, (NAME_COLUMN, Unit::Plain)) => (Role::Design, Some(Unit::Plain)),
            (_, ("bound", Unit::Ratio)) => (Role::Bound, Some(Unit::Ratio)),
            (_, ("bias" | "error", unit @ Unit::Ratio))
            | (_, ("correction", unit @ (Unit::Ohm | Unit::Siemens))) => {
                (Role::Departure, Some(unit))
            }
            (_, (stem, unit @ (Unit::Ohm | Unit::Siemens | Unit::Watt)))
                if RESULT_STEMS.contains(&stem) || NAMES.contains(&stem) =>
            {
                (Role::Result, Some(unit))
            }
            _ => (Role::Foreign, None),
        };
        // A long note would push whatever follows it off the screen.
        let position = if name == "note" { Position::Late } else { Position::AsInFiles };
        Self { name, content, role, unit, is_detail: false, position }
    }

    fn into_result(self, unit: Unit) -> Self {
        Self { role: Role::Result, unit: Some(unit), ..self }
    }

    /// Leaves the column out of aligned tables.
    pub(crate) fn detail(self) -> Self {
        Self { is_detail: true, ..self }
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
}

/// What figures ask of a column.
#[cfg(feature = "plot")]
impl Column {
    /// A column of a file, of which only the name is known.
    pub(crate) fn stored(name: &str) -> Self {
        Self::recognised(name, Content::Passed)
    }

    /// `None` for a user's own column.
    pub(crate) fn unit(&self) -> Option<Unit> {
        self.unit
    }

    pub(crate) fn key(&self) -> Option<Key> {
        if let Role::Key(key) = self.role { Some(key) } else { None }
    }

    pub(crate) fn is_design(&self) -> bool {
        self.role == Role::Design
    }

    pub(crate) fn is_bound(&self) -> bool {
        self.role == Role::Bound
    }

    /// Whether its values depart from zero in either direction.
    pub(crate) fn is_signed(&self) -> bool {
        self.role == Role::Departure
    }

    /// Whether its cells stay text even where they spell a number, as the package 0402 does.
    pub(crate) fn holds_names(&self) -> bool {
        self.is_design() || self.key().is_some_and(|key| !key.is_numeric())
    }
}
