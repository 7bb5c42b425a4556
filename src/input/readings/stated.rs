//! The generator's power and the standard as rows of their own, in a log of one reading a row.

use super::Method;
use super::columns::Role;
use super::value::Measurement;
use crate::diagnostic::{Error, Result};

/// The latest of each, which holds for the readings below it.
#[derive(Default)]
pub(super) struct Stated {
    power: Option<Result<f64>>,
    standard: Option<(Method, Result<f64>)>,
    has_readings: bool,
}

impl Stated {
    /// Takes a row's value. An error if the first such row comes below readings, since it may then
    /// be meant for those above it.
    pub(super) fn set(&mut self, role: Role, line: u64, value: Result<f64>) -> Result<()> {
        let name = role.name();
        let is_first =
            if role == Role::Power { self.power.is_none() } else { self.standard.is_none() };
        if is_first && self.has_readings {
            let message = format!("{name} may hold for the readings above it or those below it");
            return Err(Error::input(message, "put it above its readings, or give it a column"));
        }
        let value = value.map_err(|error| error.about(format_args!("{name} at line {line}")));
        match role {
            Role::Standard(method) => self.standard = Some((method, value)),
            _ => self.power = Some(value),
        }
        Ok(())
    }

    pub(super) fn has_power(&self) -> bool {
        self.power.is_some()
    }

    pub(super) fn method(&self) -> Option<Method> {
        self.standard.as_ref().map(|standard| standard.0)
    }

    /// Gives a reading's row whatever its own columns do not.
    pub(super) fn complete(&mut self, measurement: Result<Measurement>) -> Result<Measurement> {
        self.has_readings = true;
        let mut measurement = measurement?;
        if let (None, Some(power)) = (measurement.power, &self.power) {
            measurement.power = Some(power.clone()?);
        }
        if let (None, Some((method, value))) = (measurement.standard, &self.standard) {
            measurement.standard = Some((*method, value.clone()?));
        }
        Ok(measurement)
    }
}
