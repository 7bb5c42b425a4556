//! Keys as numbers, for programs.

use crate::diagnostic::{Error, Result};
use crate::scenario::{Key, Scenario, Value};

/// A numeric key, named as itself or as its column.
#[derive(Clone, Copy)]
pub(crate) struct NumericKey {
    pub(crate) key: Key,
    /// Whether numbers are in the column's unit, which for a ratio is per cent.
    is_column: bool,
}

impl NumericKey {
    /// `name` is that of `key` or of its column.
    pub(crate) fn of(key: Key, name: &str) -> Result<Self> {
        if !key.is_numeric() {
            let remedy = format!("give it as text; it takes {}", key.range());
            return Err(Error::input(format!("{key} is not a number"), remedy));
        }
        Ok(Self { key, is_column: name == key.column() })
    }

    pub(crate) fn checked(self, number: f64) -> Result<Value> {
        let Self { key, is_column } = self;
        let number = if is_column { key.unit().of_column(number) } else { number };
        if key.allows(number) {
            return Ok(Value::Number(number));
        }
        Err(key.refuse(&key.unit().show(number)).about(key))
    }
}

impl Scenario {
    /// A numeric key's value, as [`Scenario::set_number`] takes it. `None` if it has none, or if
    /// the points differ in it.
    pub fn number(&self, key: &str) -> Result<Option<f64>> {
        let (name, key) = (key, Key::of_column(key).map_or_else(|| Key::named(key), Ok)?);
        let NumericKey { key, is_column } = NumericKey::of(key, name)?;
        let other = self
            .declared(key)
            .filter(|declared| declared.unit() != key.unit() && self.changes(key));
        if let Some(other) = other {
            let message = format!("the scenario does not give {key} in this unit");
            return Err(Error::input(
                message,
                format!("ask for {}, or for its text", other.column()),
            ));
        }
        Ok(self.shared(key).map(|n| if is_column { key.unit().in_column(n) } else { n }))
    }

    /// Any key's value, as [`Scenario::set`] takes it. `None` if it has none, or if the points
    /// differ in it.
    pub fn text(&self, key: &str) -> Result<Option<String>> {
        let key = Key::named(key)?;
        let key = self.declared(key).unwrap_or(key);
        let values = self.extremes(key);
        let is_shared = |first: &&Value| values.iter().all(|value| value == *first);
        let shared = values.first().filter(is_shared).filter(|value| **value != Value::Unset);
        Ok(shared.map(|value| key.show(value)))
    }
}
