//! The generator's power and the standard as rows of their own, in a log of one reading a row.

use std::collections::HashMap;

use super::columns::Role;
use super::value::Measurement;
use crate::diagnostic::{Error, Result};
use crate::measurement::Method;

/// The cells that tell a measurement from others.
type Name = Vec<String>;

/// Beyond this many names, the values of those whose readings have come are forgotten.
const MOST_NAMES: usize = 1 << 16;

/// The rows that state one quantity.
struct Statements<T> {
    latest: Option<Result<T>>,
    /// For the names that have no readings yet, and for those that have.
    unused: HashMap<Name, Result<T>>,
    used: HashMap<Name, Result<T>>,
}

impl<T> Default for Statements<T> {
    fn default() -> Self {
        Self { latest: None, unused: HashMap::new(), used: HashMap::new() }
    }
}

impl<T: Copy + PartialEq> Statements<T> {
    /// Whether a new row may be meant for the readings just above it, which have the name `above`.
    fn may_follow(&self, name: &Name, value: &Result<T>, above: Option<&Name>) -> bool {
        let (Some(above), Some(latest)) = (above, &self.latest) else { return above.is_some() };
        let had_none = name == above && !is_blank(name) && !self.used.contains_key(name);
        had_none && latest.as_ref().ok() != value.as_ref().ok()
    }

    fn set(&mut self, name: Name, value: Result<T>) {
        if is_blank(&name) {
            *self = Self::default();
        } else {
            if self.used.len() > MOST_NAMES {
                self.used.clear();
            }
            self.unused.insert(name, value.clone());
        }
        self.latest = Some(value);
    }

    /// The value that was stated under this name, or else the latest.
    fn of(&mut self, name: &Name) -> Result<Option<T>> {
        self.used.extend(self.unused.remove_entry(name));
        self.used.get(name).or(self.latest.as_ref()).cloned().transpose()
    }
}

fn is_blank(name: &Name) -> bool {
    name.iter().all(String::is_empty)
}

/// Each value holds for the readings below it, unless those have one under their own name.
#[derive(Default)]
pub(super) struct Stated {
    power: Statements<f64>,
    standard: Statements<(Method, f64)>,
    method: Option<Method>,
    /// That of the latest reading.
    above: Option<Name>,
}

impl Stated {
    /// Takes a row's value. An error if it may be meant for the readings above it.
    pub(super) fn set(
        &mut self,
        name: Name,
        role: Role,
        line: u64,
        value: Result<f64>,
    ) -> Result<()> {
        let (quantity, above) = (role.name(), self.above.as_ref());
        let value = value.map_err(|error| error.about(format_args!("{quantity} at line {line}")));
        let may_follow;
        if let Role::Standard(method) = role {
            let value = value.map(|size| (method, size));
            may_follow = self.standard.may_follow(&name, &value, above);
            self.standard.set(name, value);
            self.method = Some(method);
        } else {
            may_follow = self.power.may_follow(&name, &value, above);
            self.power.set(name, value);
        }
        if may_follow {
            let message =
                format!("{quantity} may hold for the readings above it or those below it");
            return Err(Error::input(message, "put it above its readings, or give it a column"));
        }
        Ok(())
    }

    pub(super) fn has_power(&self) -> bool {
        self.power.latest.is_some()
    }

    pub(super) fn method(&self) -> Option<Method> {
        self.method
    }

    /// Gives a reading's row whatever its own columns do not.
    pub(super) fn complete(
        &mut self,
        name: Name,
        reading: Result<Measurement>,
    ) -> Result<Measurement> {
        let (power, standard) = (self.power.of(&name), self.standard.of(&name));
        self.above = Some(name);
        let mut reading = reading?;
        if reading.power.is_none() {
            reading.power = power?;
        }
        if reading.standard.is_none() {
            reading.standard = standard?;
        }
        Ok(reading)
    }
}
