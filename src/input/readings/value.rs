//! One cell of a readings table becomes a number.

use super::columns::{Role, is_gain};
use crate::arrays::Mapped;
use crate::diagnostic::{Error, Result, Warning, quoted};
use crate::input::rows::is_unit;
use crate::measurement::{Method, Readings};
use crate::units::number::Decimal;
use crate::units::{Conversion, Unit, quantity};

/// No bench handles more watts, and no standard has more ohms or siemens. Instruments write such
/// numbers for "overload" or "no value": SCPI has 9.9E37 and 9.91E37.
const HIGHEST_POWER: f64 = 1e6;
const HIGHEST_STANDARD: f64 = 1e9;
/// A level that no meter reaches, and that some write for a power of 0 or less.
const LOWEST_LEVEL_DB: f64 = -200.0;

/// How a written number relates to its quantity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Scale {
    Absolute(Conversion),
    /// Decibels over the generator's power.
    Gain,
}

impl Scale {
    pub(super) const BASE: Self = Self::Absolute(Conversion::Decimal(0));

    pub(crate) fn is_megawatts(unit: &str, role: Role) -> bool {
        let is_symbol = unit.chars().count() <= "МВт".chars().count();
        is_symbol
            && role.unit() == Unit::Watt
            && Unit::Watt.scale(unit) == Some(Conversion::Decimal(6))
    }

    fn of(unit: &str, role: Role) -> Result<Self> {
        if role.is_reading() && is_gain(unit) {
            return Ok(Self::Gain);
        }
        quantity::scale(unit, role.unit()).map(Self::Absolute)
    }

    /// The scale of a unit in one row, where `MW` may be a slip or a spreadsheet's correction.
    pub(super) fn of_cell(unit: &str, role: Role) -> Result<Self> {
        if Self::is_megawatts(unit, role) {
            return Err(Error::input(format!("the unit {unit} is megawatts"), "write mW"));
        }
        Self::of(unit, role)
    }

    /// The scale of a cell that is beyond doubt a unit of this quantity, as `M` or `A` is not.
    pub(super) fn of_unit_cell(cell: &str, role: Role) -> Option<Self> {
        let is_whole = cell.chars().count() > 1 || is_unit(cell);
        Some(Self::stated(cell, role).ok().filter(|_| is_whole)?.0)
    }

    /// The scale of a unit that is stated for a whole column. Headers in capitals spell
    /// milliwatts `MW`, which draws a warning.
    pub(crate) fn stated(unit: &str, role: Role) -> Result<(Self, Option<Warning>)> {
        if !Self::is_megawatts(unit, role) {
            return Ok((Self::of(unit, role)?, None));
        }
        let warning = Warning::new(format!("the unit {unit} was read as milliwatts"), "write mW");
        Ok((Self::Absolute(Conversion::Decimal(-3)), Some(warning)))
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Value {
    /// In watts, ohms or siemens, or for a gain as a ratio.
    pub(super) size: f64,
    pub(super) is_gain: bool,
    /// What a spreadsheet would add up: the size, or the decibels.
    pub(super) summand: f64,
}

/// Whether a number has at least this many nines and no more than filler after them. Loggers write
/// such numbers for a missing value: −99.99 dBm, −999 or 9999.
fn is_all_nines(text: &str, least: usize) -> bool {
    let digits = text.trim_start_matches(['-', '+']);
    // A logger of single precision holds −99.99 as −99.98999786.
    let single = digits.starts_with("99").then(|| digits.parse::<f32>().ok()).flatten();
    let single = single.map(|number| number.to_string());
    let digits = single.as_deref().unwrap_or(digits);
    let after = digits.trim_start_matches('9');
    let is_long = digits.len() - after.len() >= least;
    let is_filler =
        |fraction: &str| ['0', '9'].iter().any(|&digit| fraction.chars().all(|c| c == digit));
    is_long && (after.is_empty() || after.strip_prefix(['.', ',']).is_some_and(is_filler))
}

pub(super) fn no_unit(text: &str) -> Error {
    let header = "put the unit in the header, like \"p1x (mW)\"";
    Error::input(
        format!("{} has no unit", quoted(text)),
        format!("give the unit of powers, or {header}"),
    )
    .with_flag_remedy(format!("give --unit mW (or W, uW, dBm), or {header}"))
}

/// Reads a cell whose decimal mark is settled. `usual` serves if it has no unit of its own.
pub(super) fn read(text: &str, role: Role, usual: Option<Scale>) -> Result<Value> {
    // Most cells of most large files need no more than the standard library's parser.
    let plain = if usual == Some(Scale::BASE) { text.parse().ok() } else { None };
    let (value, is_level) = match plain.filter(|size: &f64| size.is_finite()) {
        Some(size) => (Value { size, is_gain: false, summand: size }, false),
        None => spelt(text, role, usual)?,
    };
    let is_code = match role {
        Role::Standard(_) => value.size.abs() > HIGHEST_STANDARD,
        _ if is_level => {
            value.size > HIGHEST_POWER
                || value.summand <= LOWEST_LEVEL_DB
                || is_all_nines(text.trim_end_matches(|c: char| !c.is_ascii_digit()), 2)
        }
        _ => {
            value.size.abs() > HIGHEST_POWER
                || is_all_nines(text, if value.size < 0.0 { 3 } else { 4 })
        }
    };
    if is_code {
        let message =
            format!("{} is an instrument's code for an overload or no value", quoted(text));
        return Err(Error::input(message, "measure again"));
    }
    Ok(value)
}

/// What one step of a cell's last digit is worth, as a share of the `value` that it was read as.
pub(super) fn resolution(text: &str, value: Value) -> f64 {
    let Some((number, _)) = Decimal::split(text) else { return 0.0 };
    let is_level = value.summand != value.size;
    match number.value(0, None) {
        _ if is_level => number.last_digit() * std::f64::consts::LN_10 / 10.0,
        Ok(written) => number.last_digit() / written.abs(),
        Err(_) => 0.0,
    }
}

/// The value, and whether it is written in decibels.
fn spelt(text: &str, role: Role, usual: Option<Scale>) -> Result<(Value, bool)> {
    let (number, unit) = Decimal::split(text).ok_or_else(|| match text {
        "" => Error::input("the cell is empty", "enter the value"),
        _ => Error::input(format!("{} is not a number", quoted(text)), "enter the value"),
    })?;
    let linear = |size| (Value { size, is_gain: false, summand: size }, false);
    let scale = match unit.trim_start() {
        "" => usual.ok_or_else(|| no_unit(text))?,
        // The command line's spellings hold here too, such as 4k7.
        _ if matches!(role, Role::Standard(_)) => {
            return quantity::parse(text, role.unit()).map(linear);
        }
        unit if Scale::is_megawatts(unit, role) => {
            return Err(Error::input(format!("{} is in megawatts", quoted(text)), "write mW"));
        }
        unit => Scale::of(unit, role)?,
    };
    let reference_power = match scale {
        Scale::Absolute(Conversion::Level(power)) => f64::from(power),
        Scale::Gain => 0.0,
        Scale::Absolute(conversion) => return conversion.apply(number, None).map(linear),
    };
    let decibels = number.value(0, None)?;
    let size = 10f64.powf(decibels / 10.0 + reference_power);
    Ok((Value { size, is_gain: scale == Scale::Gain, summand: decibels }, true))
}

/// The six readings of a row, and as much of the rest as the table holds.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Measurement {
    pub(super) values: [Value; 6],
    pub(crate) power: Option<f64>,
    pub(crate) standard: Option<(Method, f64)>,
}

impl Measurement {
    /// The watts that stand in for a generator's power that nothing depends on.
    pub(crate) const POWER_OF_GAINS: f64 = 1e-3;

    /// The watts that the generator must exceed: no stable two-port gains in both directions.
    pub(crate) fn least_power(&self) -> f64 {
        let Readings { forward, reverse, .. } = self.readings(0.0, f64::NAN);
        forward
            .iter()
            .zip(reverse)
            .map(|(forward, reverse)| (forward * reverse).sqrt())
            .fold(0.0, f64::max)
    }

    /// Whether all six are gains, so that an estimate does not depend on the generator's power.
    pub(crate) fn is_all_gains(&self) -> bool {
        self.values.iter().all(|value| value.is_gain)
    }

    /// The readings under a generator of `power` watts.
    pub(crate) fn readings(&self, power: f64, standard: f64) -> Readings {
        let watts = |value: Value| if value.is_gain { value.size * power } else { value.size };
        Readings::from_sequence(self.values.mapped(watts), power, standard)
    }
}
