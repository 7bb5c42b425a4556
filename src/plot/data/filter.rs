//! Keeps the rows in which columns have given values.

use super::columns::position;
use super::levels::CellKey;
use super::quantity::Quantity;
use crate::diagnostic::{Error, Result, quoted, shortened};
use crate::table::{Cell, Column};
use crate::units::number::is_typed;
use crate::units::{quantity, trimmed};

/// The digits to which an error lists values that were computed, not typed.
const DIGITS: usize = 6;

/// A computed value matches within this share, so that a value copied from an error does.
const MATCH_TOLERANCE: f64 = 6e-6;

/// A typed value matches only within a rounding error, as 433.921 MHz is not 433.92 MHz.
const TYPED_TOLERANCE: f64 = 1e-12;

/// The most values that an error lists.
const LISTED: usize = 30;

/// A value as it was written, and as a number in its column's unit.
struct Wanted {
    text: String,
    number: Result<f64>,
    is_found: bool,
}

/// One column, and the values of which a row must have one.
struct Condition {
    position: usize,
    column: Column,
    wanted: Vec<Wanted>,
    /// The first distinct cells in the rows that met the earlier conditions.
    seen: Vec<Cell>,
}

pub(crate) struct Filter(Vec<Condition>);

impl Wanted {
    /// `name` is how the user named the column. With its unit in it, a bare number is in that unit.
    fn new(text: &str, name: &str, column: &Column) -> Self {
        let (text, unit) = (trimmed(text), Quantity::of(column).unit);
        let with_unit = || match column.key().filter(|key| key.is_numeric()) {
            Some(key) => key.number(text),
            None => quantity::parse(text, unit),
        };
        let bare = text.parse().ok().filter(|_| name == column.name);
        let number = bare.map_or_else(|| with_unit().map(|value| unit.in_column(value)), Ok);
        Self { text: text.into(), number, is_found: false }
    }

    fn matches(&self, cell: &Cell) -> bool {
        match (cell, &self.number) {
            (Cell::Text(text), _) => *text == self.text,
            (Cell::Number(number), _) if number.is_nan() => ["", "none"].contains(&&*self.text),
            (&Cell::Number(value), &Ok(number)) => {
                let tolerance = if is_typed(value) { TYPED_TOLERANCE } else { MATCH_TOLERANCE };
                value == number || (value / number - 1.0).abs() <= tolerance
            }
            (Cell::Number(_), Err(_)) => false,
        }
    }
}

impl Condition {
    fn accepts(&mut self, row: &[Cell]) -> bool {
        let cell = &row[self.position];
        let is_same = |seen: &Cell| CellKey::of(seen) == CellKey::of(cell);
        if self.seen.len() <= LISTED && !self.seen.iter().any(is_same) {
            self.seen.push(cell.clone());
        }
        let mut is_met = false;
        for wanted in self.wanted.iter_mut().filter(|wanted| wanted.matches(cell)) {
            (wanted.is_found, is_met) = (true, true);
        }
        is_met
    }

    fn refusal(&self, wanted: &Wanted, is_first: bool) -> Error {
        let name = self.column.key().map_or(self.column.name(), |key| key.name());
        let has_numbers =
            !self.column.holds_names() && self.seen.iter().all(|cell| cell.number().is_some());
        if let (Err(error), true) = (&wanted.number, has_numbers) {
            return error.clone().about(name);
        }
        let show = |cell: &Cell| match cell.number() {
            Some(number) if number.is_nan() => "none".into(),
            Some(number) if number.is_finite() && is_typed(number) => {
                Quantity::of(&self.column).show(number)
            }
            Some(number) if number.is_finite() => {
                Quantity::of(&self.column).show_to(number, DIGITS)
            }
            _ => shortened(&cell.to_string(), 60),
        };
        let values: Vec<String> = self.seen.iter().take(LISTED).map(show).collect();
        let more = if self.seen.len() > LISTED { ", …" } else { "" };
        let rows = if is_first { "no row" } else { "no row that meets the earlier conditions" };
        Error::input(
            format!("{rows} has {name} = {}", quoted(&wanted.text)),
            format!("its values are {}{more}", values.join(", ")),
        )
    }
}

impl Filter {
    /// Takes pairs of a column and a value. Those of one column are alternatives.
    pub(crate) fn new(columns: &[Column], pairs: &[(String, String)]) -> Result<Self> {
        let mut conditions: Vec<Condition> = Vec::new();
        for (name, text) in pairs {
            let position = position(columns, trimmed(name))?;
            let column = columns[position].clone();
            let wanted = Wanted::new(text, trimmed(name), &column);
            match conditions.iter_mut().find(|known| known.position == position) {
                Some(known) => known.wanted.push(wanted),
                None => conditions.push(Condition {
                    position,
                    column,
                    wanted: vec![wanted],
                    seen: Vec::new(),
                }),
            }
        }
        Ok(Self(conditions))
    }

    pub(crate) fn accepts(&mut self, row: &[Cell]) -> bool {
        self.0.iter_mut().all(|condition| condition.accepts(row))
    }

    /// Refuses the first value that no row had.
    pub(crate) fn finish(self) -> Result<()> {
        for (index, condition) in self.0.iter().enumerate() {
            if let Some(wanted) = condition.wanted.iter().find(|wanted| !wanted.is_found) {
                return Err(condition.refusal(wanted, index == 0));
            }
        }
        Ok(())
    }
}
