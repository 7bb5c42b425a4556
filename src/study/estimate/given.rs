//! The generator's power and the standard, as a caller gives them.

use crate::diagnostic::{Error, Result, Warning, quoted};
use crate::input::readings::{Role, Scale};
use crate::measurement::Method;
use crate::units::number::{Decimal, exact};
use crate::units::{Conversion, Unit, quantity, trimmed};

/// Below this a bare standard is more likely in siemens than in ohms.
const UNUSUAL_STANDARD: f64 = 1.0;

pub(super) fn positive(text: &str, unit: Unit) -> Result<f64> {
    let value = quantity::parse(text, unit)?;
    let refusal =
        || Error::input(format!("{} is not positive", quoted(text)), "give a value above 0");
    if value > 0.0 { Ok(value) } else { Err(refusal()) }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum GivenPower {
    Watts(f64),
    /// A number without a unit.
    Bare(f64),
}

impl GivenPower {
    pub(super) fn parse(text: &str) -> Result<Self> {
        match Decimal::split(trimmed(text)) {
            Some((number, "")) => Conversion::Decimal(0).apply(number, None).map(Self::Bare),
            Some((_, unit)) if Scale::is_megawatts(unit.trim_start(), Role::Power) => {
                Err(Error::input(format!("{} is in megawatts", quoted(text)), "write mW"))
            }
            _ => positive(text, Unit::Watt).map(Self::Watts),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct GivenStandard {
    pub(super) method: Method,
    pub(super) value: f64,
    /// Whether it had no unit, and so was taken for ohms.
    pub(super) is_bare: bool,
}

impl GivenStandard {
    /// A bare number may be meant in siemens if the scenario is for admittance, or if it is small.
    pub(super) fn check(self, of_scenario: Option<Method>) -> Result<Option<Warning>> {
        let stated = format!("the standard {} has no unit", exact(self.value));
        let remedy = "write its unit, like \"50 ohm\" or \"20 mS\"";
        match of_scenario {
            Some(Method::Admittance) if self.is_bare => Err(Error::input(stated, remedy)),
            None if self.is_bare && self.value < UNUSUAL_STANDARD => {
                Ok(Some(Warning::new(format!("{stated}; it was read in ohms"), remedy)))
            }
            _ => Ok(None),
        }
    }
}
