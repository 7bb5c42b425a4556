//! Values that a program gives a key: text, numbers, and networks that are in memory.

use std::path::Path;
use std::sync::Arc;

use super::declaration::Kind;
use super::file::NamedFile;
use super::numbers::NumericKey;
use super::typed;
use crate::diagnostic::{Error, Result};
use crate::input::Touchstone;
use crate::scenario::check::across_keys;
use crate::scenario::sweep::axis::AxisValues;
use crate::scenario::sweep::shared_unit::check_unit_is_not_shared;
use crate::scenario::{Axis, FILE_KEYS, Key, Scenario, Value};
use crate::sorting::CompactSort;

/// One value for a key.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum KeyValue {
    /// As [`Scenario::set`] takes it.
    Text(String),
    /// As [`Scenario::set_number`] takes it.
    Number(f64),
    /// In place of a Touchstone file; see [`Scenario::files_in_memory`].
    Network(Arc<Touchstone>),
}

impl KeyValue {
    /// This value, checked for `key`, which the caller has called `name`.
    fn checked(self, name: &str, key: Key) -> Result<Value> {
        match self {
            Self::Number(number) => return NumericKey::of(key, name)?.checked(number),
            Self::Text(text) => Key::named(name).map(|_| key.parse(&text, Path::new("")))?,
            Self::Network(network) => {
                Key::named(name).map(|_| key.hold(Arc::unwrap_or_clone(network)))?
            }
        }
        .map_err(|error| error.about(key))
    }

    fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }
}

impl Key {
    /// A typed value, if it passes the checks that the same value would get in a file.
    fn accept(self, converted: Result<Value>) -> Result<Value> {
        let checked = converted.and_then(|value| match value {
            Value::Number(number) if !self.allows(number) => {
                Err(self.refuse(&self.unit().show(number)))
            }
            Value::Impedance(_) | Value::Matrix(_) | Value::Ports(_) => {
                self.parse(&self.show(&value), Path::new("")).map(|_| value)
            }
            _ => Ok(value),
        });
        checked.map_err(|error| error.about(self))
    }

    /// A network as this key's value.
    pub(crate) fn hold(self, network: Touchstone) -> Result<Value> {
        if !matches!(self.declaration().kind, Kind::File) {
            return Err(Error::input("the value is a network", format!("give {}", self.range())));
        }
        Ok(Value::File(NamedFile::in_memory(network).into()))
    }
}

impl Scenario {
    /// Like [`Scenario::set`], with any kind of value.
    ///
    /// ```
    /// use rollett::input::Touchstone;
    /// use rollett::{KeyValue, Scenario};
    ///
    /// let part = Touchstone::from_bytes(b"# GHz Z RI R 50\n1 0.2 1\n", "part.s1p")?;
    /// let mut scenario = Scenario::default();
    /// scenario.set_value("dut.touchstone", KeyValue::Network(part.into()))?;
    /// assert_eq!(scenario.files_in_memory().len(), 1);
    /// # Ok::<(), rollett::Error>(())
    /// ```
    pub fn set_value(&mut self, key: &str, value: KeyValue) -> Result<&mut Self> {
        if let KeyValue::Text(text) = &value {
            return self.set(key, text);
        }
        let (name, key) = (key, self.key_for(key, std::slice::from_ref(&value))?);
        let value = value.checked(name, key)?;
        self.warnings.extend(self.doubt_of_new_error(key, false));
        self.assign(key, value)?;
        Ok(self)
    }

    /// The key that has this name or this column, in the unit of `values`.
    fn key_for(&self, name: &str, values: &[KeyValue]) -> Result<Key> {
        let key = match Key::named(name) {
            Ok(key) if key.stated().is_some() => key,
            named => return Key::of_column(name).map_or(named, Ok),
        };
        let spelling = |value: &KeyValue| match value {
            KeyValue::Number(number) => number.to_string(),
            other => other.text().unwrap_or_default().into(),
        };
        let texts: Vec<String> = values.iter().map(spelling).collect();
        let texts = Vec::from_iter(texts.iter().map(String::as_str));
        key.in_unit_of(&texts, self.declared(key)).map_err(|error| error.about(key))
    }

    /// Like [`Scenario::sweep`], over a list of values of any kind.
    pub fn sweep_values(
        &mut self,
        key: &str,
        values: impl IntoIterator<Item = KeyValue>,
    ) -> Result<&mut Self> {
        let (name, given) = (key, Vec::from_iter(values));
        let key = self.key_for(name, &given)?;
        let texts: Vec<&str> = given.iter().filter_map(KeyValue::text).collect();
        across_keys::can_sweep(key)
            .and_then(|()| check_unit_is_not_shared(key, &texts))
            .map_err(|error| error.about(key))?;
        let values = given.into_iter().map(|value| value.checked(name, key));
        self.sweep_checked(key, values.collect::<Result<_>>()?)
    }

    /// Like [`Scenario::set`], with one of the [`keys`](crate::keys) and a value of its type.
    pub fn set_key<T>(&mut self, key: typed::Key<T>, value: T) -> Result<&mut Self> {
        let untyped = Key::named(key.name())?;
        self.assign(untyped, untyped.accept((key.convert)(value))?)?;
        Ok(self)
    }

    /// Like [`Scenario::sweep`], with one of the [`keys`](crate::keys) and values of its type.
    pub fn sweep_key<T>(
        &mut self,
        key: typed::Key<T>,
        values: impl IntoIterator<Item = T>,
    ) -> Result<&mut Self> {
        let untyped = Key::named(key.name())?;
        across_keys::can_sweep(untyped).map_err(|error| error.about(untyped))?;
        let values = values.into_iter().map(|value| untyped.accept((key.convert)(value)));
        self.sweep_checked(untyped, values.collect::<Result<_>>()?)
    }

    fn sweep_checked(&mut self, key: Key, values: Vec<Value>) -> Result<&mut Self> {
        let values = AxisValues::list(values).map_err(|error| error.about(key))?;
        self.clear_conflicting_keys(key)?;
        self.warnings.extend(self.doubt_of_new_error(key, false));
        self.add_axis(Axis { key, values, place: None });
        Ok(self)
    }

    /// Like [`Scenario::set`], with a number in base units; a ratio is a fraction. Under the name
    /// of its column, a key takes the number in that column's unit.
    ///
    /// ```
    /// let mut scenario = rollett::Scenario::default();
    /// scenario.set_number("frequency", 433.92e6)?.set_number("meter.noise_pct", 0.3)?;
    /// assert_eq!(scenario.number("meter.noise")?, Some(0.003));
    /// # Ok::<(), rollett::Error>(())
    /// ```
    pub fn set_number(&mut self, key: &str, number: f64) -> Result<&mut Self> {
        self.set_value(key, KeyValue::Number(number))
    }

    /// Like [`Scenario::sweep`], with numbers as [`Scenario::set_number`] takes them.
    pub fn sweep_numbers(
        &mut self,
        key: &str,
        numbers: impl IntoIterator<Item = f64>,
    ) -> Result<&mut Self> {
        self.sweep_values(key, numbers.into_iter().map(KeyValue::Number))
    }

    /// The name and the text of a Touchstone file for each network that was given in memory.
    /// [`Scenario::to_toml`] names these files, so they belong in the same folder as its text.
    pub fn files_in_memory(&self) -> Vec<(String, String)> {
        let values: Vec<Value> = FILE_KEYS.iter().flat_map(|&key| self.extremes(key)).collect();
        let held = values.iter().filter_map(Value::file).filter(|file| file.is_in_memory);
        let mut files: Vec<_> =
            held.map(|file| (file.path.display().to_string(), file.data.to_text())).collect();
        files.compact_sort();
        files.dedup();
        files
    }
}
