//! Values that a program gives a key: text, numbers, and networks that are in memory.

use std::path::Path;
use std::sync::Arc;

use super::declaration::Kind;
use super::file::NamedFile;
use super::numbers::NumericKey;
use crate::diagnostic::{Error, Result};
use crate::input::Touchstone;
use crate::scenario::check::across_keys;
use crate::scenario::sweep::axis::AxisValues;
use crate::scenario::sweep::shared_unit::check_unit_is_not_shared;
use crate::scenario::{Axis, FILE_KEYS, Key, Scenario, Value};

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
    /// The key that `name` stands for, and this value checked for it.
    fn checked(self, name: &str) -> Result<(Key, Value)> {
        let (key, value) = match self {
            Self::Number(number) => {
                let numeric = NumericKey::named(name)?;
                return Ok((numeric.key, numeric.checked(number)?));
            }
            Self::Text(text) => {
                let key = Key::named(name)?;
                (key, key.parse(&text, Path::new("")))
            }
            Self::Network(network) => {
                let key = Key::named(name)?;
                (key, key.hold(Arc::unwrap_or_clone(network)))
            }
        };
        Ok((key, value.map_err(|error| error.about(key))?))
    }

    fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }
}

impl Key {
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
        let (key, value) = value.checked(key)?;
        self.assign(key, value)?;
        Ok(self)
    }

    /// Like [`Scenario::sweep`], over a list of values of any kind.
    pub fn sweep_values(
        &mut self,
        key: &str,
        values: impl IntoIterator<Item = KeyValue>,
    ) -> Result<&mut Self> {
        let (name, given) = (key, Vec::from_iter(values));
        let key = Key::of_column(name).map_or_else(|| Key::named(name), Ok)?;
        let texts: Vec<&str> = given.iter().filter_map(KeyValue::text).collect();
        across_keys::can_sweep(key)
            .and_then(|()| check_unit_is_not_shared(key, &texts))
            .map_err(|error| error.about(key))?;
        let values = given.into_iter().map(|value| Ok(value.checked(name)?.1));
        let values = AxisValues::list(values.collect::<Result<_>>()?).map_err(|e| e.about(key))?;
        self.clear_conflicting_keys(key)?;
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
        files.sort();
        files.dedup();
        files
    }
}
